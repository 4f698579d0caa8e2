"""How often a bid with a goal of views must air. Nothing here reads a clock or the database."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from bannerd.daemon.audience.forecast import ENOUGH_DAYS, MOST_DAYS_AHEAD, Forecast
from bannerd.daemon.audience.traffic import PastTraffic
from bannerd.daemon.calendar import (
    DAY,
    DAY_SECONDS,
    Range,
    Span,
    Timing,
    day_at,
    intersection,
    length,
    moment_of,
    start_of_day,
)
from bannerd.db.counting.deliveries import Delivery

_EARLY = 0.03
"""A bid aims to finish with this part of its flight's time to spare: about a day in a month."""
_LOOKS_IN_TIME_LEFT = 4
_SHORTEST_WAIT = timedelta(minutes=15)
_DAYS_COMPARED = 14
_HIGHEST_VIEW_RATE = 2.0
_ASSUMED_VIEWS = 200
"""A bid's view rate starts as if this many views had come at a rate of 1, so a few views move it little."""


@dataclass(frozen=True)
class PaceInputs:
    """A bid's goal and what it has had. `reserve` and `most` are frequencies, out of the zone's `slots`."""

    goal: int
    delivered: int
    slots: int
    reserve: int
    most: int
    """The most that it may take now: its reserve, and all that no other guarantee needs."""
    most_later: int | None = None
    """The most that it can count on in the rest of its flight, if that is not `most`."""
    view_rate: float = 1.0
    """The bid's views over the views that its share of the zone's traffic should give."""


@dataclass(frozen=True)
class Pace:
    frequency: int
    look_again_at: datetime | None
    """None once the goal is met or the flight is over."""
    shortfall: int = 0
    """The views that are expected to be missing at the end, even at the most that the bid may take."""

    @property
    def shortfall_likely(self) -> bool:
        return self.shortfall > 0


def reserve_for(goal: int, safe: float, slots: int) -> int | None:
    """Returns the frequency that delivers the goal 19 times in 20, or None if the whole zone would not."""
    return math.ceil(goal * slots / safe) if 0 < goal <= safe else None


def view_rate(own_views: int, share_of_traffic: float) -> float:
    """Returns a bid's views over the views that its share of the zone's traffic should have given it.

    The rate is below 1 for an ad at the foot of a tall zone, which is seen less often than the zone.
    """
    return (own_views + _ASSUMED_VIEWS) / (share_of_traffic + _ASSUMED_VIEWS)


def recent_view_rate(
    counts: Sequence[Delivery], traffic: PastTraffic, timing: Timing, interval_seconds: int
) -> float:
    """Returns a bid's `view_rate` over its last two weeks on air, from its counts by day."""
    own_views, share_of_traffic = 0, 0.0
    for count in [count for count in counts if count.scheduled][-_DAYS_COMPARED:]:
        row = (count.day - traffic.first_day).days
        if not 0 <= row < len(traffic.views):
            continue
        midnight = int(start_of_day(count.day, ZoneInfo(timing.timezone)).timestamp())
        runs = timing.ranges(midnight, midnight + DAY_SECONDS)
        hours = ((midnight + 3600 * hour, midnight + 3600 * (hour + 1)) for hour in range(24))
        is_known = np.isfinite(traffic.views[row])
        seconds = np.array([length(intersection(runs, [hour])) for hour in hours]) * is_known
        if seconds.any():
            in_an_hour = np.average(np.nan_to_num(traffic.views[row]), weights=seconds)
            own_views += count.views
            share_of_traffic += in_an_hour * count.scheduled * interval_seconds / 3600
    return min(_HIGHEST_VIEW_RATE, view_rate(own_views, share_of_traffic))


def pace(progress: PaceInputs, forecast: Forecast | None, timing: Timing, now: datetime) -> Pace:
    """Returns the frequency that the bid needs from `now` until the planner's next look.

    That is the missing views over the views that one slot is expected to give in the rest of the flight,
    aiming to finish a little early. Without a forecast the bid gets its reserve. With a forecast that knows
    under a week, it gets its reserve until it has had views.
    """
    missing = progress.goal - progress.delivered
    second, longest = int(now.timestamp()), MOST_DAYS_AHEAD * DAY_SECONDS
    opens, closes = timing.flight_with_last_night()
    flight = timing.ranges(max(opens, second - longest), min(closes, max(opens, second) + longest))
    left = intersection(flight, [(second, closes)])
    if missing <= 0 or not left:
        return Pace(0, None, max(0, missing))
    look_again_at = _next_look(left, now, ZoneInfo(timing.timezone))
    if not forecast or (forecast.known_days < ENOUGH_DAYS and not progress.delivered):
        return Pace(min(progress.reserve, progress.most), look_again_at)

    # From here on, views are those that one slot gives this bid.
    start, end = left[0][0], left[-1][1]
    of_one_slot = progress.view_rate / progress.slots
    expected, safe = (of_one_slot * views for views in forecast.estimate(timing, Span.of_unix(start, end)))
    next_day = (
        of_one_slot * forecast.estimate(timing, Span.of_unix(start, min(start + DAY_SECONDS, end))).views
    )
    most_later = progress.most if progress.most_later is None else progress.most_later
    shortfall = max(0, round(missing - progress.most * next_day - most_later * (expected - next_day)))
    if not safe:
        return Pace(progress.most, look_again_at, shortfall)

    spare = _EARLY * length(flight) / length(left)
    needed = missing / max(expected * (1 - spare), (next_day or expected) * (1 - _EARLY))
    if spare >= 1:  # The bid was meant to be finished by now.
        needed = max(needed, progress.reserve)
    if next_day:
        # What it leaves for later must fit into the most that it may take then, even if traffic is poor.
        poor_day = next_day * safe / expected
        needed = max(needed, (missing - most_later * (safe - poor_day)) / poor_day)
    return Pace(min(progress.most, math.ceil(needed)), look_again_at, shortfall)


def _next_look(left: list[Range], now: datetime, timezone: ZoneInfo) -> datetime:
    """Returns the next midnight, or the time after a quarter of what is left if that is sooner."""
    midnight = start_of_day(day_at(int(now.timestamp()), timezone) + DAY, timezone)
    wait = max(_SHORTEST_WAIT, timedelta(seconds=length(left) // _LOOKS_IN_TIME_LEFT))
    return min(midnight, moment_of(left[0][0]) + wait)
