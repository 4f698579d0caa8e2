"""Which of a zone's bids run together, over months or years.

Times are Unix seconds here, and a set of bids is the bits of an integer, since a season has many thousands.
"""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar
from zoneinfo import ZoneInfo

from bannerd.daemon.book import Bid, Timing, Zone
from bannerd.daemon.book.categories import category_key
from bannerd.daemon.book.when import hours
from bannerd.daemon.book.when.days import DAY_SECONDS, LAST_DAY
from bannerd.daemon.book.when.spans import Range, intersection, union

AnyBid = TypeVar("AnyBid", bound=Bid)

MOST_DAYS = 3 * 365 + 1
"""The longest time that is booked, quoted or listed at once: three years."""
END_OF_TIME = Timing().flight()[1]

# Each has two days to spare, for hours that pass midnight.
_WEEK, _YEAR = 9 * DAY_SECONDS, 368 * DAY_SECONDS
_LONGEST_PIECE = 32 * DAY_SECONDS


class Ad(NamedTuple):
    """What packing needs to know of a bid. `height` is its size along the zone's direction."""

    name: str
    height: int
    frequency: int
    category: str | None

    @classmethod
    def of(cls, bid: Bid, zone: Zone) -> "Ad":
        """A stored bid goes by its id, which is unique and survives a renaming."""
        category = category_key(bid.category) if bid.category else None
        return cls(
            f"{getattr(bid, 'id', None) or f'new {bid.name}'}", bid.size(zone), bid.frequency or 0, category
        )


class Stretch(NamedTuple):
    """A time throughout which the same bids are `running`."""

    start: int
    end: int
    running: int


class Timeline(Generic[AnyBid]):
    """Bids with one timing share a bit of `running`."""

    def __init__(self, zone: Zone, bids: Sequence[AnyBid]) -> None:
        self.zone, self.bids = zone, bids
        self.ads = [Ad.of(bid, zone) for bid in bids]
        positions: defaultdict[Timing, list[int]] = defaultdict(list)
        for position, bid in enumerate(bids):
            positions[Timing.of(bid, zone)].append(position)
        self.timings, self._positions = list(positions), list(positions.values())
        self._flights = [flight_with_last_night(timing) for timing in self.timings]

    def positions_in(self, running: int) -> list[int]:
        """Returns the places in `bids` of those that run, in order."""
        bits = re.finditer("1", f"{running:b}"[::-1])
        return sorted(position for bit in bits for position in self._positions[bit.start()])

    def bids_in(self, running: int) -> list[AnyBid]:
        return [self.bids[position] for position in self.positions_in(running)]

    def ads_in(self, running: int) -> list[Ad]:
        return [self.ads[position] for position in self.positions_in(running)]

    def stretches(self, start: int, end: int) -> list[Stretch]:
        """Cuts this time wherever a bid starts or stops running."""
        switches: defaultdict[int, int] = defaultdict(int, {start: 0, end: 0})
        for number, (timing, flight) in enumerate(zip(self.timings, self._flights, strict=True)):
            if flight[0] < end and start < flight[1]:
                bit = 1 << number
                for since, until in timing.ranges(start, end):
                    switches[since] ^= bit
                    switches[until] ^= bit
        found, running = [], 0
        for since, until in pairwise(sorted(switches)):
            running ^= switches[since]
            found.append(Stretch(since, until, running))
        return found

    def moments(self, within: Sequence[Range]) -> dict[int, list[Range]]:
        """Returns each set of bids that runs in these times, with the times at which it does, in order."""
        found: defaultdict[int, list[Range]] = defaultdict(list)
        if within:
            stretches = self.stretches(within[0][0], within[-1][1])
            for since, until in within:
                for start, end, running in _overlapping(stretches, since, until):
                    found[running].append((max(since, start), min(until, end)))
        return found

    def days(self, timing: Timing, start: int, end: int) -> dict[date, set[int]]:
        """Returns, for each day on which a timing runs in this time, the sets of bids that it meets."""
        found: defaultdict[date, set[int]] = defaultdict(set)
        stretches = self.stretches(start, end)
        for run in timing.runs(start, end):
            found[run.day].update(stretch.running for stretch in _overlapping(stretches, run.start, run.end))
        return found

    def telling_times(self, start: int, end: int, *others: Timing) -> list[Range]:
        """Returns times that show every set of bids that runs between `start` and `end`, in pieces.

        Hours repeat weekly, so the week after each start and end of a flight tells all. That keeps a flight
        without an end from costing more than a short one.
        """
        timings = [*self.timings, *others]
        changes = {start, *(change for timing in timings for change in _changes(timing))}
        times = intersection(_whole_repeats(changes, timings), [(start, end)])
        return [piece for since, until in times for piece in pieces(since, until)]


def pieces(start: int, end: int) -> list[Range]:
    """Cuts a time into about months, so that a question about it can end early."""
    return list(pairwise([*range(start, end, _LONGEST_PIECE), end]))


def flight_with_last_night(timing: Timing) -> Range:
    """Returns a time that holds all of a flight, with hours that pass its last midnight."""
    start, end = timing.flight()
    return start, end if timing.round_the_clock else min(END_OF_TIME, end + 2 * DAY_SECONDS)


def first_run(timing: Timing, since: int) -> int | None:
    """Returns when a timing next runs, or None if it never does."""
    start, end = flight_with_last_night(timing)
    start = max(start, since)
    for time in intersection(_whole_repeats({start, *_changes(timing)}, [timing]), [(start, end)]):
        for piece in pieces(*time):
            if ranges := timing.ranges(*piece):
                return ranges[0][0]
    return None


def _whole_repeats(starts: Iterable[int], timings: Sequence[Timing]) -> list[Range]:
    """Returns the time from each start in which the timings show all of their hours."""
    if any(map(_follows_the_calendar, timings)):
        return union((start, start + _YEAR) for start in starts)
    timezone = ZoneInfo(timings[0].timezone if timings else "UTC")

    def weeks(start: int) -> int:
        """When the clocks go forward, an hour is missing from the first."""
        ends = (min(max(0, second), END_OF_TIME) for second in (start - DAY_SECONDS, start + _WEEK))
        return len({datetime.fromtimestamp(second, timezone).utcoffset() for second in ends})

    return union((start, start + weeks(start) * _WEEK) for start in starts)


def _overlapping(stretches: list[Stretch], start: int, end: int) -> Iterator[Stretch]:
    for position in range(bisect_right(stretches, start, key=lambda one: one.end), len(stretches)):
        if stretches[position].start >= end:
            break
        yield stretches[position]


def _changes(timing: Timing) -> Iterable[int]:
    """Returns the ends of a flight, and the starts of the days that its hours name by date."""
    rules = (rule for text in (timing.hours, timing.zone_hours) if text for rule in hours.parse(text).rules)
    dates = {day for days, _times in rules for day in days if isinstance(day, date) and day < LAST_DAY}
    return [*timing.flight(), *(Timing(timing.timezone, day).flight()[0] for day in dates)]


def _follows_the_calendar(timing: Timing) -> bool:
    """Tells whether a daypart, or the horizons that it selects, may name months or their days."""
    expressions = [timing.daypart, timing.horizon_cron] if timing.daypart else []
    return any(expression and expression.split()[-3:-1] != ["*", "*"] for expression in expressions)
