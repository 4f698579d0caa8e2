"""Which of a zone's or a page's bids run together, over months or years.

Times are Unix seconds here. A set of bids is held as the bits of an integer, which is always called
`running`, because a season has many thousands of such sets.
"""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import pairwise
from typing import Any, Generic, NamedTuple, TypeVar
from zoneinfo import ZoneInfo

from bannerd.daemon.book import Bid, Page, StoredBid, Zone, name_key, sponsor_key
from bannerd.daemon.calendar import (
    DAY,
    DAY_SECONDS,
    END_OF_TIME,
    LAST_DAY,
    Period,
    Range,
    Timing,
    cut_into_periods,
    hours,
    intersection,
    union,
)
from bannerd.solver import season
from bannerd.solver.page import Page as PageProblem
from bannerd.solver.page import PageBid, PageZone

AnyBid = TypeVar("AnyBid", bound=Bid)

MOST_DAYS = 3 * 365 + 1
"""The longest time that is booked, quoted or listed at once: three years."""

# The week and the year each have two days to spare, for hours that pass midnight.
_WEEK, _YEAR = 9 * DAY_SECONDS, 368 * DAY_SECONDS
_LONGEST_PIECE = 32 * DAY_SECONDS


class Footprint(NamedTuple):
    """What packing needs to know of a bid. `height` is its size along the zone's direction."""

    name: str
    height: int
    frequency: int
    category: str | None
    zone: str = ""
    sponsor: str = ""
    together: str | None = None

    @classmethod
    def of(cls, bid: Bid, zone: Zone, together: str | None = None) -> "Footprint":
        """Returns a bid's footprint. A stored bid is named by its id, which survives a renaming."""
        name = str(getattr(bid, "id", None) or f"new {bid.name}")
        category = name_key(bid.category) or None
        sponsor = sponsor_key(bid.advertiser, bid.deal, name) if zone.page else ""
        return cls(name, bid.size(zone), bid.frequency or 0, category, zone.name, sponsor, together)


class Timeline(Generic[AnyBid]):
    """Some bids, and the sets of them that run at the same time.

    Bids with equal timings share one bit of a set. Stored bids may be in any zone of the `page`.
    """

    def __init__(self, zone: Zone, bids: Sequence[AnyBid], page: Page | None = None) -> None:
        self.zone, self.bids, self.page = zone, bids, page
        self.zones = page.zones if page else {zone.name: zone}
        self.ads = [*map(self.ad_of, bids)]
        positions: defaultdict[Timing, list[int]] = defaultdict(list)
        for position, bid in enumerate(bids):
            positions[self.timing_of(bid)].append(position)
        self.timings, self._positions = list(positions), list(positions.values())

    def zone_of(self, bid: Bid) -> Zone:
        return self.zones[bid.zone] if self.page and isinstance(bid, StoredBid) else self.zone

    def timing_of(self, bid: Bid) -> Timing:
        return bid.timing(self.zone_of(bid))

    def ad_of(self, bid: Bid) -> Footprint:
        together = self.page.roadblock_of(bid) if self.page and isinstance(bid, StoredBid) else None
        return Footprint.of(bid, self.zone_of(bid), together)

    def tied_to_zone(self, ads: Sequence[Footprint]) -> list[Footprint]:
        """Returns the ads in the timeline's own zone, and in all that rivals and roadblocks tie to it."""
        if not self.zone.page:
            return list(ads)
        return next(
            (group for group in season.tied_groups(ads) if any(ad.zone == self.zone.name for ad in group)), []
        )

    def pack(
        self, ads: Sequence[Footprint], allowance: season.Allowance | None = None
    ) -> season.Packing | season.Shortage:
        heights = {name: zone.room for name, zone in self.zones.items()}
        return season.pack_page(self.zone.slots, heights, ads, allowance)

    def shortage(self, ads: Sequence[Footprint], allowance: season.Allowance) -> season.Shortage | None:
        """Returns why the ads that are `tied_to_zone` do not fit, or None if they do."""
        if not season.is_tied(ads := self.tied_to_zone(ads)):
            return season.find_shortage(self.zone.slots, self.zone.room, ads, allowance)
        outcome = self.pack(ads, allowance)
        return outcome if isinstance(outcome, season.Shortage) else None

    def positions_in(self, running: int) -> list[int]:
        """Returns the indexes into `bids` of a set's members, in order."""
        bits = re.finditer("1", f"{running:b}"[::-1])
        return sorted(position for bit in bits for position in self._positions[bit.start()])

    def bids_in(self, running: int) -> list[AnyBid]:
        return [self.bids[position] for position in self.positions_in(running)]

    def ads_in(self, running: int) -> list[Footprint]:
        return [self.ads[position] for position in self.positions_in(running)]

    def periods(self, start: int, end: int) -> list[Period]:
        return cut_into_periods(self.timings, start, end)

    def moments(self, within: Sequence[Range]) -> dict[int, list[Range]]:
        """Returns each set of bids that runs in these times, with the times at which it does, in order."""
        found: defaultdict[int, list[Range]] = defaultdict(list)
        if within:
            periods = self.periods(within[0][0], within[-1][1])
            for since, until in within:
                for start, end, running in _overlapping(periods, since, until):
                    found[running].append((max(since, start), min(until, end)))
        return found

    def days(self, timing: Timing, start: int, end: int) -> dict[date, set[int]]:
        """Returns, for each day on which a timing runs in this time, the sets of bids that it meets."""
        found: defaultdict[date, set[int]] = defaultdict(set)
        periods = self.periods(start, end)
        for run in timing.runs(start, end):
            found[run.day].update(period.running for period in _overlapping(periods, run.start, run.end))
        return found

    def representative_times(self, start: int, end: int, *others: Timing) -> list[Range]:
        """Returns a few pieces of time in which every set of bids between `start` and `end` occurs.

        Hours repeat weekly, so it is enough to look at the week after each start and end of a flight. A
        flight without an end therefore costs no more than a short one.
        """
        timings = [*self.timings, *others]
        changes = {start, *(change for timing in timings for change in _changes(timing))}
        times = intersection(_whole_repeats(changes, timings), [(start, end)])
        return [piece for since, until in times for piece in pieces(since, until)]


def page_problem(
    zones: Mapping[str, Zone], ads: Sequence[Footprint], standard: Mapping[str, Decimal | None] = {}
) -> PageProblem:
    """Returns the ads as input for the page's solver. Those without an entry in `standard` are guarantees."""

    def bid(ad: Footprint) -> PageBid:
        kind: Any = "standard" if ad.name in standard else "guaranteed"
        return PageBid(**ad._asdict(), kind=kind, price=standard.get(ad.name))

    return PageProblem(
        slots=next(iter(zones.values())).slots,
        zones=[
            PageZone(name=name, height=zone.room, bids=[bid(ad) for ad in ads if ad.zone == name])
            for name, zone in zones.items()
        ],
    )


def maximal_sets(sets: set[int]) -> list[int]:
    """Returns the sets of bids that are not part of another set. If these fit, all the sets do."""
    return [one for one in sets if not any(one != other and one & other == one for other in sets)]


def pieces(start: int, end: int) -> list[Range]:
    """Returns a time in pieces of about a month, so that a search through it can stop early."""
    return list(pairwise([*range(start, end, _LONGEST_PIECE), end]))


def first_run(timing: Timing, since: int) -> int | None:
    """Returns when a timing next runs, or None if it never does."""
    start, end = timing.flight_with_last_night()
    start = max(start, since)
    for time in intersection(_whole_repeats({start, *_changes(timing)}, [timing]), [(start, end)]):
        for piece in pieces(*time):
            if ranges := timing.ranges(*piece):
                return ranges[0][0]
    return None


def first_common_run(one: Timing, other: Timing, since: int) -> int | None:
    """Returns when two timings next hold at once, or None if they never do."""
    times = _whole_repeats({since, *_changes(one), *_changes(other)}, [one, other])
    for within in [(since, END_OF_TIME)], [one.flight_with_last_night()], [other.flight_with_last_night()]:
        times = intersection(times, within)
    common = (
        intersection(one.ranges(*piece), other.ranges(*piece)) for time in times for piece in pieces(*time)
    )
    return next((ranges[0][0] for ranges in common if ranges), None)


def _whole_repeats(starts: Iterable[int], timings: Sequence[Timing]) -> list[Range]:
    """Returns, from each start, enough time for the timings to repeat: a week, or else a year."""
    if any(map(_follows_the_calendar, timings)):
        return union((start, start + _YEAR) for start in starts)
    timezone = ZoneInfo(timings[0].timezone if timings else "UTC")

    def weeks(start: int) -> int:
        """Returns 2 if the clocks change in the first week, which may then lack an hour, or else 1."""
        ends = (min(max(0, second), END_OF_TIME) for second in (start - DAY_SECONDS, start + _WEEK))
        return len({datetime.fromtimestamp(second, timezone).utcoffset() for second in ends})

    return union((start, start + weeks(start) * _WEEK) for start in starts)


def _overlapping(periods: list[Period], start: int, end: int) -> Iterator[Period]:
    for position in range(bisect_right(periods, start, key=lambda one: one.end), len(periods)):
        if periods[position].start >= end:
            break
        yield periods[position]


def _changes(timing: Timing) -> Iterable[int]:
    """Returns the instants at which the weekly pattern changes: around the flight, and each dated day."""
    named = (day for text in (timing.hours, timing.zone_hours) if text for day in hours.parse(text).dates)
    dates = {edge for day in named if day < LAST_DAY for edge in (day, day + 2 * DAY)}
    return [*timing.flight(), *(Timing(timing.timezone, day).flight()[0] for day in dates)]


def _follows_the_calendar(timing: Timing) -> bool:
    """Tells whether a daypart, or the horizons that it selects, may name months or their days."""
    expressions = [timing.daypart, timing.horizon_cron] if timing.daypart else []
    return any(expression and expression.split()[-3:-1] != ["*", "*"] for expression in expressions)
