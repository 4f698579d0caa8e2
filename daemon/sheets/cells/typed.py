"""Parses single values that were typed into a form or after a flag."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal

from bannerd.daemon.errors import UserError, quoted
from bannerd.daemon.sheets.cells import numbers, shares
from bannerd.daemon.sheets.cells.dates import DayReader
from bannerd.daemon.sheets.cells.numbers import NumberColumn
from bannerd.daemon.sheets.table import Ambiguous, BadCell, trim


def parse_height(text: str) -> int:
    with _reading("height", text, "Write it in digits alone.") as cell:
        return NumberColumn([cell], numbers.written_height, None).count(cell)


def parse_size(text: str) -> tuple[int | None, int]:
    """Returns the width and height of a size such as 728x90. A single number has no width."""
    height = parse_height(text)
    return numbers.written_height(trim(text)).width, height


def parse_price(text: str) -> Decimal:
    with _reading("price", text, "Write it as 1250 or 1250.50, with no mark between the thousands.") as cell:
        price, rounded = NumberColumn([cell], numbers.written_price, None).price(cell)
        if rounded:
            raise BadCell("but a price has at most two decimals. Round it.")
        return Decimal(price)


def parse_views(text: str) -> int:
    with _reading("views_goal", text, "Write it in digits alone.") as cell:
        return NumberColumn([cell], numbers.written_views, None).count(cell)


def parse_day(text: str, field: str = "day") -> date:
    with _reading(field, text, "Write it as year-month-day, such as 2027-03-31.") as cell:
        return DayReader([cell], None).read(cell)


def parse_share(text: str, slots: int) -> tuple[int, str | None]:
    """Returns the frequency for 25%, 25, 0.25 or 1/4, and a warning if it had to be rounded."""
    with _reading("share", text, "Add the % sign.") as cell:
        frequency, remark = shares.to_slots(shares.read_share(cell, shares.whole_of([cell], "")), slots)
    return frequency, remark and f"share is {quoted(cell)}, {remark}"


def parse_frequency(text: str, slots: int) -> tuple[int, str | None]:
    """Returns the frequency for a number of slots or a share, and a warning if it had to be rounded."""
    with _reading("frequency", text, "Write it in digits alone.") as cell:
        if shares.is_share(cell):
            return parse_share(cell, slots)
        return NumberColumn([cell], numbers.written_count, None).count(cell), None


@contextmanager
def _reading(field: str, text: str, unambiguously: str) -> Iterator[str]:
    """Gives the trimmed text, and turns a bad cell into a UserError. `unambiguously` says how to write it."""
    try:
        yield trim(text)
    except Ambiguous as error:
        raise UserError(f"{field} is {quoted(text)}, {error.doubt} {unambiguously}") from None
    except BadCell as error:
        raise UserError(f"{field} is {quoted(text)}, {error}") from None
