"""Cron expressions, read as Debian's cron reads them. Firings are found in local time and given in UTC."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from cronsim import CronSim, CronSimError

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
    reach = _SECOND
    while (latest := next_firing(expression, timezone, moment - reach)) > moment:
        reach *= 2
    for firing in firings_after(expression, timezone, latest):
        if firing > moment:
            break
        latest = firing
    return latest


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
