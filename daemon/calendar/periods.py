"""Cutting time into periods. Planning, booking, quotes and availability all cut it here."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from bannerd.daemon.calendar.spans import Span
from bannerd.daemon.calendar.timing import Timing


class Period(NamedTuple):
    """A time in which the same timings hold, in Unix seconds.

    Bit k of `running` is set if timing k holds. A season has thousands of periods, and integers keep
    their sets small and quick to compare.
    """

    start: int
    end: int
    running: int


def cut_into_periods(
    timings: Sequence[Timing], start: int, end: int, horizon: Span | None = None
) -> list[Period]:
    """Returns this time, cut wherever one of the timings starts or stops holding."""
    switches: defaultdict[int, int] = defaultdict(int, {start: 0, end: 0})
    for number, timing in enumerate(timings):
        first, last = timing.flight_with_last_night()
        if first < end and start < last:
            for since, until in timing.ranges(start, end, horizon):
                switches[since] ^= 1 << number
                switches[until] ^= 1 << number
    periods, running = [], 0
    for since, until in pairwise(sorted(switches)):
        running ^= switches[since]
        periods.append(Period(since, until, running))
    return periods
