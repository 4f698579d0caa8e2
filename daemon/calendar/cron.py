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
_ANY_MOMENT = datetime(2001, 1, 1, tzinfo=UTC)
_SECOND = timedelta(seconds=1)
_LONGEST_CLOCK_CHANGE = timedelta(hours=3)


@lru_cache(maxsize=1024)
def check(expression: str) -> str:
    """A pydantic validator."""
    remedy = 'Give minute, hour, day, month and weekday, such as "0 0 * * *" for every midnight.'
    try:
        next(_parse(expression, _ANY_MOMENT))
    except CronSimError as error:
        raise ValueError(f"which is no cron expression ({f'{error}'.lower()}). {remedy}") from None
    except StopIteration:
        raise ValueError(f"which never fires. {remedy}") from None
    return expression


def in_english(expression: str) -> str:
    return _parse(expression, _ANY_MOMENT).explain()


def firings_after(expression: str, timezone: ZoneInfo, moment: datetime) -> Iterator[datetime]:
    # Started inside a repeated hour, cronsim can give a past time or miss one: start before the change.
    earlier = moment - _LONGEST_CLOCK_CHANGE
    steady = earlier.astimezone(timezone).utcoffset() == moment.astimezone(timezone).utcoffset()
    for firing in _parse(expression, (moment if steady else earlier).astimezone(timezone)):
        if (in_utc := firing.astimezone(UTC)) > moment:
            moment = in_utc
            yield in_utc


def next_firing(expression: str, timezone: ZoneInfo, moment: datetime) -> datetime:
    return next(firings_after(expression, timezone, moment))


def last_firing(expression: str, timezone: ZoneInfo, moment: datetime) -> datetime:
    """The latest at or before `moment`. Found by going forwards, so that it agrees with `next_firing`."""
    return _firing_before(expression, timezone, next_firing(expression, timezone, moment))


@lru_cache(maxsize=4096)
def _firing_before(expression: str, timezone: ZoneInfo, later: datetime) -> datetime:
    """It takes some twenty steps, and is the same for every moment of a horizon."""
    moment, reach = later - _SECOND, _SECOND
    while (latest := next_firing(expression, timezone, moment - reach)) > moment:
        reach *= 2
    for firing in firings_after(expression, timezone, latest):
        if firing > moment:
            break
        latest = firing
    return latest


@lru_cache(maxsize=4096)
def firings_around(expression: str, timezone: ZoneInfo, start: int, end: int) -> list[int]:
    """In Unix seconds: the last firing at or before `start`, all up to `end`, and the first from `end` on."""
    first = last_firing(expression, timezone, datetime.fromtimestamp(start, UTC))
    last = next_firing(expression, timezone, datetime.fromtimestamp(max(start, end - 1), UTC))
    between: list[int] = []
    for day in days_from(day_at(start, timezone), day_at(end, timezone)):
        firings = _firings_on(expression, timezone, day)
        between += firings[bisect_right(firings, start) : bisect_left(firings, end)]
    return [int(first.timestamp()), *between, int(last.timestamp())]


@lru_cache(maxsize=4096)
def _firings_on(expression: str, timezone: ZoneInfo, day: date) -> list[int]:
    """Days that fire are all alike unless the clock changes, which spares stepping through each."""
    start, end = start_of_day(day, timezone), start_of_day(day + DAY, timezone)
    firings = takewhile(end.__gt__, firings_after(expression, timezone, start - _SECOND))
    if (end - start).total_seconds() != DAY_SECONDS or start.astimezone(timezone).hour:
        return [int(firing.timestamp()) for firing in firings]
    midnight = int(start.timestamp())
    return [midnight + second for second in _times_of_day(expression)] if next(firings, None) else []


@lru_cache(maxsize=256)
def _times_of_day(expression: str) -> list[int]:
    fields = _parse(expression, _ANY_MOMENT)
    return sorted(3600 * h + 60 * m + s for h in fields.hours for m in fields.minutes for s in fields.seconds)


def weekly_minutes(expression: str) -> tuple[frozenset[int], set[int]] | None:
    """Its weekdays (0 is Monday) and minutes of the day, or None unless it is the same in every week."""
    fields = _parse(expression, _ANY_MOMENT)
    weekdays = [(day - 1) % 7 for day in fields.weekdays if isinstance(day, int)]
    if len(fields.days) < 31 or len(fields.months) < 12 or len(weekdays) < len(fields.weekdays):
        return None
    return frozenset(weekdays), {second // 60 for second in _times_of_day(expression)}


@lru_cache(maxsize=4096)
def matches(expression: str, timezone: ZoneInfo, moment: datetime) -> bool:
    """Whether the expression names the minute on the local clock, or fires at it for a skipped one."""
    minute = moment.astimezone(UTC).replace(second=0, microsecond=0)
    on_the_clock = minute.astimezone(timezone).replace(tzinfo=UTC)
    return any(
        next_firing(expression, zone, start - _SECOND) < start + 60 * _SECOND
        for zone, start in ((timezone, minute), (ZoneInfo("UTC"), on_the_clock))
    )


def _parse(expression: str, start: datetime) -> CronSim:
    return CronSim(_NICKNAMES.get(expression.strip().lower(), expression), start)
