"""A zone's past traffic, hour by hour, and reading it from the database."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

import numpy as np
from numpy.typing import NDArray

from bannerd.daemon.book import Zone
from bannerd.daemon.calendar import start_of_day
from bannerd.db import Connection
from bannerd.db.counting.traffic import interval_changes, read_traffic

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

_REMEMBERED = timedelta(weeks=2 * 52 + 8)  # Two years of seasons, and the weeks that lead up to them.


@dataclass(frozen=True)
class PastTraffic:
    """A zone's past traffic.

    `views` has a row for each day from `first_day` on, and a column for each hour. An unknown hour is NaN.
    """

    first_day: date
    views: Floats
    intervals: Floats | None = None
    """The zone's `interval_seconds` on each day, and last its present value. None if it never changed."""

    @property
    def weekdays(self) -> Integers:
        """The weekday of each row, with 0 for Monday."""
        return (self.first_day.weekday() + np.arange(len(self.views))) % 7

    @property
    def known_days(self) -> int:
        """How many days have six known hours or more."""
        return int((np.isfinite(self.views).sum(axis=1) >= 6).sum())


def load_traffic(connection: Connection, zone: Zone, now: datetime) -> PastTraffic:
    """Returns the zone's traffic up to today. The running hour is not over, so it counts as unknown."""
    today = zone.day_of(now)
    days = read_traffic(connection, zone.name, today - _REMEMBERED, today)
    # Servers write zeros from the day on which a zone is added, which may be long before its tag is pasted.
    first_day = min((day for day, hours in days.items() if any(one > 0 for one in hours)), default=today)
    views = np.full(((today - first_day).days + 1, 24), np.nan)
    for day, hours in days.items():
        if day >= first_day:
            views[(day - first_day).days] = hours
    views[-1, now.astimezone(zone.tzinfo).hour :] = np.nan

    changes = interval_changes(connection, zone.name, start_of_day(first_day, zone.tzinfo))
    intervals = np.full(len(views) + 1, float(zone.interval_seconds))
    for made_at, old_seconds in reversed(changes):
        began = zone.horizon_at(made_at).ends_at.astimezone(zone.tzinfo)
        row = min((began.date() - first_day).days, len(views))
        intervals[:row] = old_seconds
        if began.time() != time():  # The interval changed within that day, so its views are of two kinds.
            views[row : row + 1] = np.nan
    return PastTraffic(first_day, views, intervals if changes else None)
