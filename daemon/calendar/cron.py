"""Cron expressions, read as Debian's cron reads them. Firings are found in local time and given in UTC."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from itertools import takewhile
from zoneinfo import ZoneInfo

from cronsim import CronSim, CronSimError

from bannerd.daemon.calendar.days import DAY, DAY_SECONDS, day_at, days_from, start_of_day

_NICKNAMES = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@midnight": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
    "@annually": "0 0 1 1 *",
}
_ANY_INSTANT = datetime(2001, 1, 1, tzinfo=UTC)
_SECOND = timedelta(seconds=1)
_LONGEST_CLOCK_CHANGE = timedelta(hours=3)


@lru_cache(maxsize=1024)
def check(expression: str) -> str:
    """Returns the expression, or raises a ValueError if it is no cron expression or never fires."""
    remedy = 'Give minute, hour, day, month and weekday, such as "0 0 * * *" for every midnight.'
    try:
        next(_parse(expression, _ANY_INSTANT))
    except CronSimError as error:
        raise ValueError(f"which is no cron expression ({f'{error}'.lower()}). {remedy}") from None
    except StopIteration:
        raise ValueError(f"which never fires. {remedy}") from None
    return expression


def in_english(expression: str) -> str:
    return _parse(expression, _ANY_INSTANT).explain()


def firings_after(expression: str, timezone: ZoneInfo, instant: datetime) -> Iterator[datetime]:
    # Started inside a repeated hour, cronsim can give a past time or miss one: start before the change.
    earlier = instant - _LONGEST_CLOCK_CHANGE
    steady = earlier.astimezone(timezone).utcoffset() == instant.astimezone(timezone).utcoffset()
    for firing in _parse(expression, (instant if steady else earlier).astimezone(timezone)):
        if (in_utc := firing.astimezone(UTC)) > instant:
            instant = in_utc
            yield in_utc


def next_firing(expression: str, timezone: ZoneInfo, instant: datetime) -> datetime:
    return next(firings_after(expression, timezone, instant))


def last_firing(expression: str, timezone: ZoneInfo, instant: datetime) -> datetime:
    """Returns the last firing at or before the instant.

    It is found by searching forwards, so that it always agrees with `next_firing`.
    """
    return _firing_before(expression, timezone, next_firing(expression, timezone, instant))


@lru_cache(maxsize=4096)
def _firing_before(expression: str, timezone: ZoneInfo, later: datetime) -> datetime:
    """Returns the firing before the firing `later`. It is cached, as it takes some twenty steps."""
    instant, reach = later - _SECOND, _SECOND
    while (latest := next_firing(expression, timezone, instant - reach)) > instant:
        reach *= 2
    for firing in firings_after(expression, timezone, latest):
        if firing > instant:
            break
        latest = firing
    return latest


@lru_cache(maxsize=4096)
def firings_around(expression: str, timezone: ZoneInfo, start: int, end: int) -> list[int]:
    """Returns the firings in Unix seconds, from the last at or before `start` to the first from `end` on."""
    first = last_firing(expression, timezone, datetime.fromtimestamp(start, UTC))
    last = next_firing(expression, timezone, datetime.fromtimestamp(max(start, end - 1), UTC))
    between: list[int] = []
    for day in days_from(day_at(start, timezone), day_at(end, timezone)):
        firings = _firings_on(expression, timezone, day)
        between += firings[bisect_right(firings, start) : bisect_left(firings, end)]
    return [int(first.timestamp()), *between, int(last.timestamp())]


@lru_cache(maxsize=4096)
def _firings_on(expression: str, timezone: ZoneInfo, day: date) -> list[int]:
    """Returns a local day's firings in Unix seconds.

    Every day that fires has the same times, so only a day with a clock change is stepped through.
    """
    start, end = start_of_day(day, timezone), start_of_day(day + DAY, timezone)
    firings = takewhile(end.__gt__, firings_after(expression, timezone, start - _SECOND))
    if (end - start).total_seconds() != DAY_SECONDS or start.astimezone(timezone).hour:
        return [int(firing.timestamp()) for firing in firings]
    midnight = int(start.timestamp())
    return [midnight + second for second in _times_of_day(expression)] if next(firings, None) else []


@lru_cache(maxsize=256)
def _times_of_day(expression: str) -> list[int]:
    fields = _parse(expression, _ANY_INSTANT)
    return sorted(3600 * h + 60 * m + s for h in fields.hours for m in fields.minutes for s in fields.seconds)


def weekly_minutes(expression: str) -> tuple[frozenset[int], set[int]] | None:
    """Returns the weekdays (0 is Monday) and minutes of the day that fire, or None if weeks differ."""
    fields = _parse(expression, _ANY_INSTANT)
    weekdays = [(day - 1) % 7 for day in fields.weekdays if isinstance(day, int)]
    if len(fields.days) < 31 or len(fields.months) < 12 or len(weekdays) < len(fields.weekdays):
        return None
    return frozenset(weekdays), {second // 60 for second in _times_of_day(expression)}


@lru_cache(maxsize=4096)
def matches(expression: str, timezone: ZoneInfo, instant: datetime) -> bool:
    """Returns whether the expression names the instant's minute on the local clock.

    It also matches if it fires in that minute in place of a minute that a clock change skipped.
    """
    minute = instant.astimezone(UTC).replace(second=0, microsecond=0)
    on_the_clock = minute.astimezone(timezone).replace(tzinfo=UTC)
    return any(
        next_firing(expression, zone, start - _SECOND) < start + 60 * _SECOND
        for zone, start in ((timezone, minute), (ZoneInfo("UTC"), on_the_clock))
    )


def _parse(expression: str, start: datetime) -> CronSim:
    return CronSim(_NICKNAMES.get(expression.strip().lower(), expression), start)
