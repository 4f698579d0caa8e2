"""Periods: the parts of a horizon in which the same bids compete."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import Generic, TypeVar

from bannerd.daemon.book.bid import Bid
from bannerd.daemon.book.when import cron
from bannerd.daemon.book.when.days import DAY, start_of_day
from bannerd.daemon.book.when.spans import Span
from bannerd.daemon.book.when.timing import Timing
from bannerd.daemon.book.zone import Zone

AnyBid = TypeVar("AnyBid", bound=Bid)


@dataclass(frozen=True)
class Period(Generic[AnyBid]):
    span: Span
    bids: list[AnyBid]


def periods(zone: Zone, bids: Iterable[AnyBid], horizon: Span) -> list[Period[AnyBid]]:
    """Cuts a horizon wherever one of the bids starts or stops running. Closed hours are periods without bids.

    The bids keep their order. House ads cut nothing, and are left out.
    """
    timed = [(bid, Timing.of(bid, zone)) for bid in bids if bid.kind != "house"]
    start, end = horizon.unix
    switches: defaultdict[int, set[Timing]] = defaultdict(set, {start: set(), end: set()})
    for timing in {timing for _bid, timing in timed}:
        for stretch in timing.ranges(start, end, horizon):
            for edge in stretch:
                switches[edge].add(timing)
    found, running = [], set[Timing]()
    for since, until in pairwise(sorted(switches)):
        running ^= switches[since]
        found.append(Period(Span.of_unix(since, until), [bid for bid, timing in timed if timing in running]))
    return found


def next_change_of_terms(zone: Zone, moment: datetime) -> datetime:
    """When an edit made at this moment takes its space: the next horizon or midnight, whichever is first."""
    midnight = start_of_day(zone.day_of(moment) + DAY, zone.tzinfo)
    return min(midnight, cron.next_firing(zone.horizon_cron, zone.tzinfo, moment))
