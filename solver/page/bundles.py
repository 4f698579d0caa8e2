"""A page as arrays. A *bundle* wins or loses as one: it is a single bid, or the bids that air together."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import combinations, pairwise

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints, zeros
from bannerd.solver.model.page import Page, PageBid, PageSlots


def winners_of(on: Flags) -> Flags:
    winners: Flags = np.logical_or.reduce(on, axis=1)
    return winners


def copies_in(on: Flags) -> tuple[Ints, Ints]:
    """Returns the bundle and the slot of each copy, in the order of the slots."""
    bundle, slot = np.divmod(np.flatnonzero(on), on.shape[1])
    order = np.argsort(slot, kind="stable")
    return bundle[order], slot[order]


def _sponsor_of(bid: PageBid) -> Hashable:
    """Returns a key that two bids share exactly if they have the same sponsor."""
    return bid.sponsor or (("together", bid.together) if bid.together else ("alone", bid.name))


def _why_not_together(lines: Sequence[tuple[str, PageBid]]) -> str | None:
    """Returns why some bids, each given with its zone's name, can never air together, or None if they can."""
    for (zone, one), (other_zone, other) in combinations(lines, 2):
        both = f'"{one.name}" and "{other.name}" must air together, but'
        if one.frequency != other.frequency:
            return f"{both} their frequencies are {one.frequency} and {other.frequency}."
        if one.category and one.category == other.category:
            if zone == other_zone:
                return f'{both} the zone "{zone}" shows one ad of the category "{one.category}" at a time.'
            if _sponsor_of(one) != _sponsor_of(other):
                return f'{both} they are rivals in the category "{one.category}".'
    return None


class Bundles:
    """The bundles of a page, and their bids.

    A schedule of them is an array of flags called `on`: `on[bundle, slot]` says whether the slot holds the
    bundle.
    """

    def __init__(self, page: Page) -> None:
        self.page, self.bids, self.priced = page, page.bids, page.priced
        self.index = {bid.name: number for number, bid in enumerate(self.bids)}
        self.zone_height = np.array([zone.height for zone in page.zones], np.int64)

        # For each bid.
        self.zone_of = np.repeat(np.arange(len(page.zones)), [len(zone.bids) for zone in page.zones])
        self.bundle_of = _numbered([bid.together or number for number, bid in enumerate(self.bids)])
        self.sponsor = _numbered([_sponsor_of(bid) for bid in self.bids])
        self.category = _numbered([bid.category or number for number, bid in enumerate(self.bids)])
        # A bid past the page's size loses however far past it is, and so its numbers are kept small.
        tallest = int(self.zone_height.max())
        height = np.array([min(bid.height, tallest + 1) for bid in self.bids], np.int64)
        frequency = np.array([min(bid.frequency, page.slots + 1) for bid in self.bids], np.int64)
        cents = np.array([int(bid.price.scaleb(2)) if bid.price else 0 for bid in self.bids], np.int64)
        self.bid_area = height * frequency
        self.bid_value = cents if self.priced else self.bid_area

        # For each bundle.
        self.count = int(self.bundle_of.max(initial=-1)) + 1
        self.members: list[list[int]] = [[] for _ in range(self.count)]
        for bid, bundle in enumerate(self.bundle_of.tolist()):
            self.members[bundle].append(bid)
        self.height = zeros(self.count, len(page.zones))
        np.add.at(self.height, (self.bundle_of, self.zone_of), height)
        self.frequency = frequency[[members[0] for members in self.members]]
        self.area = self.height.sum(axis=1) * self.frequency
        self.value = self._totals(self.bid_value)
        self.guarantees = self._totals(np.array([bid.kind == "guaranteed" for bid in self.bids], np.int64))
        self.rivals = self._find_rivals()
        self.flaws = [self._flaw(members) for members in self.members]
        """Why a bundle could not air even on an empty page, or None."""

    def zone_name(self, bid: int) -> str:
        return self.page.zones[int(self.zone_of[bid])].name

    def categories(self) -> list[Ints]:
        """Returns the bids of each category that has more than one."""
        shared = np.flatnonzero(np.bincount(self.category) > 1)
        return [np.flatnonzero(self.category == category) for category in shared]

    def encode(self, slots: PageSlots) -> Flags:
        """Returns `on` for a valid schedule."""
        on = np.zeros((self.count, self.page.slots), np.bool_)
        for stacks in slots.values():
            bids = [self.index[name] for names in stacks for name in names]
            on[self.bundle_of[bids], np.repeat(np.arange(len(stacks)), [*map(len, stacks)])] = True
        return on

    def name_slots(self, on: Flags, bids: Ints) -> list[list[str]]:
        """Returns the names of those of `bids` that each slot holds."""
        rank, slot = copies_in(on[self.bundle_of[bids]])
        names = np.array([self.bids[bid].name for bid in bids], object)[rank].tolist()
        ends = np.bincount(slot, minlength=on.shape[1]).cumsum().tolist()
        return [names[start:end] for start, end in pairwise([0, *ends])]

    def decode(self, on: Flags) -> dict[str, list[list[str]]]:
        return {
            zone.name: self.name_slots(on, np.flatnonzero(self.zone_of == number))
            for number, zone in enumerate(self.page.zones)
        }

    def room_beside(self, on: Flags) -> Ints:
        """Returns the free height by zone and slot."""
        room = np.repeat(self.zone_height[:, None], on.shape[1], axis=1)
        for bundle, zone in np.argwhere(self.height * winners_of(on)[:, None]):
            room[zone] -= self.height[bundle, zone] * on[bundle]
        return room

    def _totals(self, of_bids: Ints) -> Ints:
        totals = zeros(self.count)
        np.add.at(totals, self.bundle_of, of_bids)
        return totals

    def _find_rivals(self) -> Flags:
        rivals = np.zeros((self.count, self.count), np.bool_)
        for bids in self.categories():
            zone = self.zone_of[bids]
            sponsor = self.sponsor[bids]
            bundle = self.bundle_of[bids]
            for rank in range(len(bids)):
                rivals[bundle[rank], bundle[(zone == zone[rank]) | (sponsor != sponsor[rank])]] = True
        np.fill_diagonal(rivals, False)
        return rivals

    def _flaw(self, members: list[int]) -> str | None:
        lines = [(self.zone_name(bid), self.bids[bid]) for bid in members]
        if reason := _why_not_together(lines):
            return reason
        subject = "It is" if len(members) == 1 else "With the bids that it airs with, it is"
        heights = defaultdict[int, int](int)
        for bid in members:
            heights[self.zone_of[bid]] += self.bids[bid].height
        for number, height in heights.items():
            zone = self.page.zones[number]
            if height > zone.height:
                return f'{subject} {height} tall, but the zone "{zone.name}" is only {zone.height}.'
        if (frequency := lines[0][1].frequency) > self.page.slots:
            return f"It wants {frequency} slots, but the page has only {self.page.slots}."
        return None


def _numbered(keys: Sequence[Hashable]) -> Ints:
    """Returns a number for each key, from 0. Equal keys get the same number."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
