"""Local days, and what the wall clock shows when it is put forward or back."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

DAY = timedelta(days=1)
DAY_SECONDS = 86_400
# Sellers type 9999-12-31 for "no end". Days are kept to this range, so that arithmetic cannot overflow.
FIRST_DAY, LAST_DAY = date(1970, 1, 3), date(9000, 1, 1)

_EPOCH = date(1970, 1, 1).toordinal()


class ClockChange(NamedTuple):
    """At the Unix second `at`, the offset from UTC goes from `before` to `after` seconds."""

    at: int
    before: int
    after: int


class Day(NamedTuple):
    """A zone's calendar day, in Unix seconds."""

    date: date
    start: int
    end: int


def start_of_day(day: date, timezone: ZoneInfo) -> datetime:
    return datetime.combine(day, time(), timezone).astimezone(UTC)


def day_at(second: int, timezone: ZoneInfo) -> date:
    return datetime.fromtimestamp(second, timezone).date()


def days_from(first: date, last: date) -> Iterator[date]:
    """Yields the days from `first` to `last`, both included."""
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))


def split_into_days(stretch: tuple[int, int], timezone: ZoneInfo) -> Iterator[tuple[date, tuple[int, int]]]:
    """Cuts a stretch of Unix seconds at each local midnight."""
    start, end = stretch
    while start < end:
        day = day_at(start, timezone)
        midnight = int(start_of_day(day + DAY, timezone).timestamp())
        until = min(end, midnight) if midnight > start else end
        yield day, (start, until)
        start = until


def add_months(day: date, months: int) -> date:
    """Returns the same day so many months later, or that month's last day if the month is too short."""
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def last_of_month(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])


def wall_midnight(day: date) -> int:
    """Returns the day's start by the wall clock: in Unix seconds, as if the place were in UTC."""
    return (day.toordinal() - _EPOCH) * DAY_SECONDS


@lru_cache(maxsize=16_384)
def clock_change_near(day: date, timezone: ZoneInfo) -> ClockChange:
    """Returns the clock change from a day before this day to two days after it.

    If there is none, `before` and `after` are equal.
    """
    early, late = wall_midnight(day) - DAY_SECONDS, wall_midnight(day) + 3 * DAY_SECONDS
    before, after = _offset(early, timezone), _offset(late, timezone)
    while before != after and late - early > 1:
        middle = (early + late) // 2
        early, late = (middle, late) if _offset(middle, timezone) == before else (early, middle)
    return ClockChange(late, before, after)


def _offset(second: int, timezone: ZoneInfo) -> int:
    return int((datetime.fromtimestamp(second, timezone).utcoffset() or timedelta()).total_seconds())
