"""Finding the horizons that flights and dayparts select."""

from datetime import date, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from bannerd.daemon.book import Bid, Horizon, Zone, cron
from bannerd.daemon.book.days import start_of_day

LAST_DAY = date(2999, 12, 31)
"""A later day only says "for ever", and would take the arithmetic past the calendar's end."""

_SECOND = timedelta(seconds=1)
# Enough for a year of daily horizons, or two weeks of hourly ones that never match.
_LEAPS = 400


def midnight(zone: Zone, day: date) -> datetime:
    return start_of_day(min(day, LAST_DAY), zone.tzinfo)


def first_start(zone: Zone, since: datetime, daypart: str | None = None) -> datetime | None:
    """Of the first horizon that starts then or later, and matches the daypart."""
    return _first_start(zone.horizon_cron, zone.tzinfo, since, daypart)


def first_selected(zone: Zone, bid: Bid, since: datetime) -> Horizon | None:
    """The first horizon in which the bid competes, of those that start then or later."""
    if bid.first_day:
        since = max(since, midnight(zone, bid.first_day))
    starts_at = first_start(zone, since, bid.daypart)
    return next(zone.horizons_from(starts_at)) if starts_at and bid.selects(zone, starts_at) else None


@lru_cache(maxsize=4096)
def _first_start(
    horizon_cron: str, timezone: ZoneInfo, since: datetime, daypart: str | None
) -> datetime | None:
    """The two expressions take turns to leap to each other's next firing."""
    for _ in range(_LEAPS):
        starts_at = cron.next_firing(horizon_cron, timezone, since - _SECOND)
        if daypart is None or cron.matches(daypart, timezone, starts_at):
            return starts_at
        since = max(starts_at + _SECOND, cron.next_firing(daypart, timezone, starts_at).replace(second=0))
    return None
