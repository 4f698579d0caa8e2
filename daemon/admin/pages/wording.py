"""Numbers, money and times as the templates write them."""

from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from zoneinfo import ZoneInfo

from jinja2 import pass_context
from jinja2.runtime import Context

from bannerd.daemon.actions.values import Values
from bannerd.daemon.admin.pages.labels import in_labels, label_of, plainly
from bannerd.daemon.book import digits_of
from bannerd.daemon.calendar import hours_in_words
from bannerd.daemon.selling import per_unit
from bannerd.daemon.status import count
from bannerd.db.planning.records import rounded_up_percent


def number(value: int | Decimal | None) -> str:
    return "–" if value is None else f"{value:,.0f}"


@pass_context
def money(page: Context, value: Decimal | None) -> str:
    """Returns an amount with its currency.

    A symbol touches the amount, and a code such as CHF stands apart.
    """
    if value is None:
        return "–"
    currency = page.get("currency", "")
    space = "\N{NO-BREAK SPACE}" if currency[-1:].isalpha() else ""
    digits = 2 if value % 1 else digits_of(currency)
    return f"{'−' if value < 0 else ''}{currency}{space}{abs(value):,.{digits}f}"


def percent(part: float | Decimal, whole: float | Decimal = 1, digits: int = 1) -> str:
    """Returns a percentage. It shows 0% or 100% only if that is exact."""
    if not whole:
        return "–"
    ratio, least = float(part) / float(whole), 10.0 ** -(digits + 2)
    if 0 < ratio < least:
        return f"<{least:.{digits}%}"
    if ratio < 1:
        ratio = min(ratio, 1 - least)
    written = f"{100 * ratio:,.{digits}f}"
    return (written.rstrip("0").rstrip(".") if digits else written) + "%"


def exact_share(frequency: int, slots: int) -> str:
    """Returns a share that reads back as the same frequency: 12.5%, or 1/3."""
    share = Fraction(frequency, slots)
    return f"{float(100 * share):g}%" if (10_000 * share).denominator == 1 else f"{share}"


def side_of(zone: Values) -> str:
    """Returns the column that holds an ad's size in this zone."""
    return "width" if zone["direction"] == "row" else "height"


def day(value: date) -> str:
    return f"{value.day} {value:%b %Y}"


def month(value: date) -> str:
    return f"{value:%B %Y}"


def flight(first_day: date | None, last_day: date | None) -> str:
    if not (first_day and last_day):
        return (
            f"from {day(first_day)}" if first_day else f"until {day(last_day)}" if last_day else "every day"
        )
    if first_day == last_day:
        return day(first_day)
    start = f"{first_day.day} {first_day:%b}" if first_day.year == last_day.year else day(first_day)
    return f"{start} – {day(last_day)}"


def hours_said(text: str | None) -> str:
    """Returns how the hours are understood, or nothing if they are empty or cannot be read."""
    try:
        return f"{hours_in_words(text)}." if text and text.strip() else ""
    except ValueError:
        return ""


def clock_time(moment: datetime, timezone: str) -> str:
    local = moment.astimezone(ZoneInfo(timezone))
    return f"{local:%H:%M:%S}" if local.second else f"{local:%H:%M}"


def local_day(moment: datetime, timezone: str) -> str:
    local = moment.astimezone(ZoneInfo(timezone))
    return f"{local:%a} {local.day} {local:%b}"


def day_and_time(moment: datetime, timezone: str) -> str:
    return f"{local_day(moment, timezone)}, {clock_time(moment, timezone)}"


def date_and_time(moment: datetime, timezone: str) -> str:
    local = moment.astimezone(ZoneInfo(timezone))
    return f"{day(local)}, {local:%H:%M}"


def span(seconds: int) -> str:
    parts = []
    for unit, length in (("d", 86_400), ("h", 3600), ("min", 60), ("s", 1)):
        amount, seconds = divmod(seconds, length)
        parts += [f"{amount} {unit}"] if amount else []
    return " ".join(parts[:2]) or "none"


def coordinate(value: float) -> str:
    return f"{round(value, 3):g}%"


_OF_NUMBERS = (number, money, percent, exact_share, side_of, coordinate)
_OF_TIMES = (day, month, flight, hours_said, clock_time, local_day, day_and_time, date_and_time, span)
FILTERS: dict[str, Callable[..., str]] = {
    function.__name__: function
    for function in (*_OF_NUMBERS, *_OF_TIMES, in_labels, label_of, plainly, per_unit)
} | {"counted": count, "gap": rounded_up_percent}
