"""The level of a zone's traffic on each past day, without weekdays, outages and viral days."""

from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bannerd.daemon.audience.traffic import Floats, PastTraffic
from bannerd.daemon.audience.week import LEAST_COVER, Week, divide

_HALF_LIFE_DAYS = 5
_FENCE = 1.25
"""A day counts for at most this multiple of its neighbours' upper quartile, and likewise below."""
_OUTAGE = 0.1
"""A day with less than this part of its month's lower quartile was an outage, not a loss of audience."""


@dataclass(frozen=True)
class Levels:
    """Each array has an entry for each day up to `last_day`, in the views of a whole mean day."""

    last_day: date
    """The last day that is known."""
    actual: Floats
    """The day's views, or NaN. A viral day is cut down to the fence, but a poor day is not raised."""
    smooth: Floats
    """The level over the week around the day, or NaN."""
    level: Floats
    """The level as it looked at the end of the day, or NaN if less than a week was known by then."""
    present: float
    proven: float
    """The part of `present` that is certain. It is below 1 until a shorter interval has had a day."""


def daily_levels(traffic: PastTraffic, week: Week) -> Levels | None:
    """Returns the level on each day, or None if no day is known well enough."""
    cover = (week.hours[traffic.weekdays] * ~np.isnan(traffic.views)).sum(axis=1)
    days = np.flatnonzero(cover >= LEAST_COVER)
    if not len(days):
        return None
    actual, proven = np.nansum(traffic.views[days], axis=1) / cover[days], 1.0
    if traffic.intervals is not None:
        actual, proven = _in_present_interval(actual, traffic.intervals[days], traffic.intervals[-1])

    working = actual >= _OUTAGE * _quartiles(actual, 29)[0]
    low, high = _quartiles(actual[working], 15)
    fenced = np.clip(actual[working], low / _FENCE, high * _FENCE + 1)
    actual[working] = np.minimum(actual[working], fenced)

    length = days[-1] + 1
    weights, views, by_day = np.zeros(length), np.zeros(length), np.full(length, np.nan)
    weights[days[working]] = cover[days[working]]
    views[days[working]] = fenced * cover[days[working]]
    by_day[days] = actual
    recency = 2 ** ((np.arange(length) - length) / _HALF_LIFE_DAYS)
    level = divide(np.cumsum(views * recency), np.cumsum(weights * recency), np.nan)
    return Levels(
        last_day=traffic.first_day + timedelta(days=int(days[-1])),
        actual=by_day,
        smooth=divide(_weekly_sums(views), _weekly_sums(weights), np.nan),
        level=np.where(np.arange(length) >= days[0] + 6, level, np.nan),
        present=float(level[-1]),
        proven=proven,
    )


def _in_present_interval(views: Floats, intervals: Floats, present: float) -> tuple[Floats, float]:
    """Returns the days' views as if the interval had always been the present one, and `Levels.proven`.

    Halving the interval doubles the views of people who stay, and adds none for people who leave at once. The
    weeks before and after a change show where between those two cases a zone lies.
    """
    views = views.copy()
    edges = [0, *(np.flatnonzero(np.diff(intervals)) + 1), len(views)]
    for change, end in pairwise(edges[1:]):
        before, after = np.median(views[:change][-7:]), np.median(views[change:end][:7])
        in_proportion = intervals[change - 1] / intervals[change]
        measured = after / before if before else in_proportion
        views[:change] *= np.median([1, measured, in_proportion])
    unmeasured = intervals[-1] / present
    return views * unmeasured, min(1, 1 / unmeasured)


def _quartiles(values: Floats, width: int) -> tuple[Floats, Floats]:
    """Returns the lower and the upper quartile of the `width` values that are nearest to each value."""
    width = min(width, len(values))
    windows = np.sort(sliding_window_view(values, width), axis=1)
    nearest = np.clip(np.arange(len(values)) - width // 2, 0, len(windows) - 1)
    return windows[nearest, width // 4], windows[nearest, -1 - width // 4]


def _weekly_sums(values: Floats) -> Floats:
    return np.convolve(values, np.ones(7))[3:-3]
