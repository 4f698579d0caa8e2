"""Numbers and times as the templates write them."""

from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from bannerd.daemon.status.english import count


def number(value: int | Decimal | None) -> str:
    return "–" if value is None else f"{value:,.0f}"


def money(value: Decimal | None) -> str:
    return "–" if value is None else f"{value:,.2f}"


def percent(part: float | Decimal, whole: float | Decimal = 1, digits: int = 1) -> str:
    """Never rounds to 0% or 100% what is not."""
    if not whole:
        return "–"
    ratio, least = float(part) / float(whole), 10.0 ** -(digits + 2)
    if 0 < ratio < least:
        return f"<{least:.{digits}%}"
    if ratio < 1:
        ratio = min(ratio, 1 - least)
    return f"{100 * ratio:,.{digits}f}".rstrip("0").rstrip(".") + "%"


def day(value: date) -> str:
    return f"{value.day} {value:%b %Y}"


def clock_time(moment: datetime, timezone: str) -> str:
    local = moment.astimezone(ZoneInfo(timezone))
    return f"{local:%H:%M:%S}" if local.second else f"{local:%H:%M}"


def local_day(moment: datetime, timezone: str) -> str:
    local = moment.astimezone(ZoneInfo(timezone))
    return f"{local:%a} {local.day} {local:%b}"


def day_and_time(moment: datetime, timezone: str) -> str:
    return f"{local_day(moment, timezone)}, {clock_time(moment, timezone)}"


def span(seconds: int) -> str:
    parts = []
    for unit, length in (("d", 86_400), ("h", 3600), ("min", 60), ("s", 1)):
        amount, seconds = divmod(seconds, length)
        parts += [f"{amount} {unit}"] if amount else []
    return " ".join(parts[:2]) or "none"


def coordinate(value: float) -> str:
    return f"{round(value, 3):g}%"


FILTERS: dict[str, Callable[..., str]] = {
    function.__name__: function
    for function in (number, money, percent, day, clock_time, local_day, day_and_time, span, coordinate)
} | {"counted": count}
