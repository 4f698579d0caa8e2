"""Keeps the packings that proved booked deals to fit.

Booking searches for longer than a planner or a warning may. They use its packings when they find none.
"""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from bannerd import solver
from bannerd.daemon.book import Zone
from bannerd.daemon.calendar import LAST_DAY, Span
from bannerd.daemon.selling.timeline import Footprint, page_problem
from bannerd.daemon.solving import check, placements_of
from bannerd.db import Connection
from bannerd.db.sales import booking
from bannerd.solver import season


@dataclass(frozen=True)
class Packing:
    """The slots of all guarantees that run at one time, in a zone and the zones tied to it.

    Bids are given by id. `height` is the zone's size along its direction.
    """

    slots: int
    height: int
    stacks: list[tuple[int, list[int]]]
    """Each has a number of slots, and the bids that they all hold."""

    @cached_property
    def bid_ids(self) -> frozenset[int]:
        return frozenset(bid_id for _slots, ids in self.stacks for bid_id in ids)

    @cached_property
    def placements(self) -> dict[int, Sequence[int]]:
        slots = season.slots_of(self.only(self.bid_ids), self.slots)
        return {int(name): held for name, held in placements_of(slots).items()}

    def only(self, bid_ids: Collection[int]) -> season.Packing:
        """Returns the places of some of its bids, in the solver's form."""
        return [season.Stack(n, tuple(f"{one}" for one in ids if one in bid_ids)) for n, ids in self.stacks]


@dataclass(frozen=True)
class NewPacking:
    """A packing to keep, with the days on which a deal's line in it may run."""

    zone: str
    first_day: date
    last_day: date
    packing: Packing


def packings_for(connection: Connection, zone: Zone, span: Span) -> list[Packing]:
    """Returns the zone's packings for the days of a span, newest first. Their bids may have changed since."""
    days = zone.day_of(span.starts_at), zone.day_of(span.ends_at)
    return _kept(connection, zone.name, *days)


def coming_packings(connection: Connection, zone: str, today: date) -> list[Packing]:
    return _kept(connection, zone, today, LAST_DAY)


def _kept(connection: Connection, zone: str, first_day: date, last_day: date) -> list[Packing]:
    return [_parsed(text) for text in booking.read_packings(connection, zone, first_day, last_day).values()]


def keep_packings(connection: Connection, new: Sequence[NewPacking]) -> None:
    """Stores packings, and drops the earlier ones whose bids are all in one of them."""
    for zone in {one.zone for one in new}:
        sets = [one.packing.bid_ids for one in new if one.zone == zone]
        earlier = booking.read_packings(connection, zone, min(one.first_day for one in new), LAST_DAY)
        outdone = [key for key, text in earlier.items() if any(map(_parsed(text).bid_ids.issubset, sets))]
        booking.delete_packings(connection, outdone)
    rows = [
        {"zone": one.zone, "first_day": one.first_day, "last_day": one.last_day, "stacks": _text(one.packing)}
        for one in new
    ]
    booking.insert_packings(connection, rows)


def known_packing(
    packings: Iterable[Packing], zones: Mapping[str, Zone], ads: Sequence[Footprint]
) -> season.Packing | None:
    """Returns a kept packing of just these ads, if there is one that is valid by their present terms."""
    if not (ads and all(ad.name.isdigit() for ad in ads)):
        return None
    bid_ids = {int(ad.name) for ad in ads}
    for packing in packings:
        if bid_ids <= packing.bid_ids and _holds(stacks := packing.only(bid_ids), zones, ads):
            return stacks
    return None


def _holds(stacks: season.Packing, zones: Mapping[str, Zone], ads: Sequence[Footprint]) -> bool:
    """Tells whether the stacks are a valid schedule for the ads as they are now."""
    zone = zones[ads[0].zone]
    if sum(stack.slots for stack in stacks) > zone.slots:
        return False
    placements = placements_of(season.slots_of(stacks, zone.slots))
    try:
        if season.is_tied(ads):
            check(page_problem(zones, ads), placements)
        else:
            bids = [solver.Bid(**ad._asdict()) for ad in ads]
            check(solver.Instance(slots=zone.slots, height=zone.room, bids=bids), placements)
    except solver.InvalidSchedule:
        return False
    return True


def _text(packing: Packing) -> str:
    return json.dumps([packing.slots, packing.height, packing.stacks], separators=(",", ":"))


def _parsed(text: str) -> Packing:
    return Packing(*json.loads(text))
