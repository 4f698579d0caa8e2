"""When a bid runs, and the periods into which several bids cut time.

A bid runs where its flight, its hours, its daypart and its zone's hours all hold. Planning, booking, quotes
and availability all get their periods from `cut_into_periods`.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple
from zoneinfo import ZoneInfo

from bannerd.daemon.calendar import cron, days, hours
from bannerd.daemon.calendar.days import DAY, DAY_SECONDS
from bannerd.daemon.calendar.spans import Range, Span, difference, intersection, moment_of, union

END_OF_TIME = days.wall_midnight(days.LAST_DAY + DAY)
"""The Unix second at which a flight without a last day ends."""

_SECOND = timedelta(seconds=1)


class Run(NamedTuple):
    """An unbroken time in which a bid runs, in Unix seconds, and the day that it belongs to.

    Prices go by the wall clock, and `weight` is the half seconds of wall time that each real second counts
    for. It is 2, but 1 in each pass of an hour that a clock change repeats. The seconds of a skipped hour are
    added to the run that ends or starts at the jump.
    """

    day: date
    start: int
    end: int
    weight: int = 2
    skipped_before: int = 0
    skipped_after: int = 0

    @property
    def wall_time(self) -> int:
        """Its length by the wall clock, in half seconds."""
        return (self.end - self.start) * self.weight + 2 * (self.skipped_before + self.skipped_after)

    def within(self, start: int, end: int) -> "Run":
        """Returns the part of the run in this time, which must overlap it."""
        if start <= self.start and self.end <= end:
            return self
        before, after = self.skipped_before * (start <= self.start), self.skipped_after * (self.end <= end)
        return Run(self.day, max(start, self.start), min(end, self.end), self.weight, before, after)


@dataclass(frozen=True, slots=True)
class Timing:
    """All that decides when a bid runs. `horizon_cron` is needed only with a daypart.

    Where a method takes a `horizon`, the daypart is matched against that horizon's start. Pass a plan's
    horizon, which may differ from what the cron expression gives today.
    """

    timezone: str = "UTC"
    first_day: date | None = None
    last_day: date | None = None
    hours: str | None = None
    zone_hours: str | None = None
    daypart: str | None = None
    horizon_cron: str | None = None

    @property
    def round_the_clock(self) -> bool:
        """Whether it runs at all times of its flight."""
        return not (self.hours or self.zone_hours or self.daypart)

    def spans(self, within: Span, horizon: Span | None = None) -> list[Span]:
        """Returns the parts of this time in which the bid runs, in order and apart."""
        return [Span.of_unix(*stretch) for stretch in self.ranges(*within.unix, horizon)]

    def ranges(self, start: int, end: int, horizon: Span | None = None) -> list[Range]:
        """Returns the same as `spans`, in Unix seconds."""
        if self.round_the_clock:
            return intersection([(start, end)], [self.flight()])
        return union((run.start, run.end) for run in self.runs(start, end, horizon))

    def holds_at(self, instant: datetime, horizon: Span | None = None) -> bool:
        return bool(self.ranges(*Span(instant, instant + _SECOND).unix, horizon))

    def day_at(self, instant: datetime) -> date:
        """Returns the day that an instant belongs to. With "Fri 22:00-02:00", Saturday 01:00 is Friday's."""
        second = int(instant.timestamp())
        run = next(replace(self, daypart=None).runs(second, second + 1), None)
        return run.day if run else days.day_at(second, ZoneInfo(self.timezone))

    def start_of(self, day: date) -> int:
        """Returns the Unix second at which a day's own time begins: midnight, or the end of a night."""
        midnight = int(days.start_of_day(day, ZoneInfo(self.timezone)).timestamp())
        runs = replace(self, daypart=None).runs(midnight, midnight + DAY_SECONDS)
        return max((run.end for run in runs if run.day < day), default=midnight)

    def over_at(self, instant: datetime) -> bool:
        """Returns whether the flight, or the last of the dated hours, has ended."""
        dated = (hours.parse(text).last_day for text in (self.hours, self.zone_hours) if text)
        last_day = min(filter(None, [self.last_day, *dated]), default=days.LAST_DAY)
        now = int(instant.timestamp())
        today = days.day_at(now, ZoneInfo(self.timezone))
        return today >= last_day and not self.ranges(now, now + 3 * DAY_SECONDS)

    def flight(self) -> Range:
        """Returns the time from the start of the first day to the end of the last, whatever the hours."""
        return _flight(self.timezone, self.first_day, self.last_day)

    def flight_with_last_night(self) -> Range:
        """Returns a time that holds all of the flight, with any hours that pass its last midnight."""
        start, end = self.flight()
        return start, end if self.round_the_clock else min(END_OF_TIME, end + 2 * DAY_SECONDS)

    def runs(self, start: int, end: int, horizon: Span | None = None) -> Iterator[Run]:
        """Yields the runs within this time, in order of their days."""
        timezone = ZoneInfo(self.timezone)
        first = max(days.day_at(start, timezone) - DAY, self.first_day or days.FIRST_DAY)
        last = min(days.day_at(end, timezone), self.last_day or days.LAST_DAY)
        for day in days.days_from(first, last) if start < end else ():
            for run in _runs_on(day, timezone, self.hours, self.zone_hours, day == self.first_day):
                if run.start < end and start < run.end:
                    yield from self._in_daypart(run.within(start, end), horizon)

    def _in_daypart(self, run: Run, horizon: Span | None) -> list[Run]:
        if not (self.daypart and self.horizon_cron):
            return [run]
        timezone = ZoneInfo(self.timezone)
        if horizon and horizon.unix[0] <= run.start and run.end <= horizon.unix[1]:
            return [run] if cron.matches(self.daypart, timezone, horizon.starts_at) else []
        selected = _selected_horizons(self.daypart, self.horizon_cron, timezone, run.start, run.end)
        return [run.within(*stretch) for stretch in selected]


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


@lru_cache(maxsize=65_536)
def _flight(timezone: str, first_day: date | None, last_day: date | None) -> Range:
    first = min(max(first_day or days.FIRST_DAY, days.FIRST_DAY), days.LAST_DAY)
    last = min(last_day or days.LAST_DAY, days.LAST_DAY)
    return Span(*(days.start_of_day(day, ZoneInfo(timezone)) for day in (first, last + DAY))).unix


@lru_cache(maxsize=4096)
def _selected_horizons(
    daypart: str, horizon_cron: str, timezone: ZoneInfo, start: int, end: int
) -> list[Range]:
    horizons = pairwise(cron.firings_around(horizon_cron, timezone, start, end))
    return union(one for one in horizons if cron.matches(daypart, timezone, moment_of(one[0])))


@lru_cache(maxsize=65_536)
def _runs_on(
    day: date, timezone: ZoneInfo, own_hours: str | None, zone_hours: str | None, is_first_day: bool
) -> list[Run]:
    times = _times_on(day, own_hours, zone_hours)
    if not is_first_day:  # Time that the night before reaches into belongs to that night.
        times = difference(times, _shifted(_times_on(day - DAY, own_hours, zone_hours), -DAY_SECONDS))
    change = days.clock_change_near(day, timezone)
    return sorted(
        run
        for time in _shifted(times, days.wall_midnight(day))
        for run in _runs_of_wall_time(day, time, change)
    )


def _times_on(day: date, own_hours: str | None, zone_hours: str | None) -> list[Range]:
    """Returns the times that belong to this day, in seconds from its start on the wall clock."""
    if own_hours and zone_hours:
        opening = hours.parse(zone_hours)
        around = (_shifted(opening.on(day + step * DAY), step * DAY_SECONDS) for step in (-1, 0, 1))
        return intersection(hours.parse(own_hours).on(day), union(time for times in around for time in times))
    text = own_hours or zone_hours
    return hours.parse(text).on(day) if text else [(0, DAY_SECONDS)]


def _shifted(times: list[Range], seconds: int) -> list[Range]:
    return [(start + seconds, end + seconds) for start, end in times]


def _runs_of_wall_time(day: date, time: Range, change: days.ClockChange) -> list[Run]:
    """Returns the runs in which the wall clock shows this time. A clock change splits it into several."""
    (start, end), (at, before, after) = time, change
    low, high = sorted((at + before, at + after))  # The wall clock skips this stretch, or repeats it.
    early = Run(day, start - before, min(end, low) - before)
    late = Run(day, max(start, high) - after, end - after)
    within = max(start, low), min(end, high)
    if after < before:
        passes = [Run(day, within[0] - offset, within[1] - offset, weight=1) for offset in (before, after)]
        runs = [early, *passes, late]
    elif start < low:
        runs = [early._replace(skipped_after=max(0, within[1] - within[0])), late]
    else:
        runs = [late._replace(skipped_before=max(0, within[1] - within[0]))]
    return [run for run in runs if run.start < run.end]
