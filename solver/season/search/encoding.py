"""A season as arrays.

A *candidate* is what the search takes or leaves: an offer, or one standard bid in one moment. The offers are
numbered first. An *entry* is one ad in one moment. Its `owner` is a candidate, or GUARANTEE.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints, flags_at
from bannerd.solver.model.season import Moment, Season
from bannerd.solver.season.fit.patterns import group_by_shape
from bannerd.solver.season.fit.space import Placeable

GUARANTEE = -1


class MomentArrays(NamedTuple):
    """The moments, their shapes and their entries.

    Moment m has the shapes from `first_shape[m]` up to `first_shape[m + 1]`. `first_entry` and `first_member`
    are read in the same way.
    """

    # For each moment. Heights are in units of their common divisor there.
    slots: Ints
    room: Ints
    first_shape: Ints
    first_entry: Ints
    # For each shape, as in `auto`. Its entries are neighbours.
    height: Ints
    category: Ints
    most: Ints
    first_item: Ints
    first_member: Ints
    # For each entry.
    owner: Ints
    frequency: Ints


class EncodedSeason:
    """The part of a season that concerns some offers: their lines, and their moments in the order of time."""

    def __init__(self, season: Season, offers: Collection[str]) -> None:
        self.names = [offer.name for offer in season.offers if offer.name in offers]
        self.offers = len(self.names)
        self.numbers = {name: number for number, name in enumerate(self.names)}
        self._worths = [float(offer.worth) for offer in season.offers if offer.name in offers]
        self.positions = [
            position
            for position, moment in sorted(enumerate(season.moments), key=lambda pair: pair[1].time)
            if any(line.offer in offers for line in moment.lines)
        ]
        """Where each moment stands in the season."""
        self.originals = [season.moments[position] for position in self.positions]
        self.ads: list[Placeable] = []
        self.moments = self._encode(self.originals)
        self.worth: Floats = np.array(self._worths)
        self.is_offer = np.arange(len(self.worth)) < self.offers
        self.moment_of_entry = np.repeat(np.arange(len(self.positions)), np.diff(self.moments.first_entry))
        self.cover = self._find_covers()
        """For each moment, the moment whose packing it can use. It *matters* if it needs one of its own."""
        self.matters = self.cover == np.arange(len(self.cover))

        # Each pair of a candidate and one of its moments, sorted by candidate.
        owner, count = self.moments.owner, max(1, len(self.cover))
        self.pair_candidate, self.pair_moment = np.divmod(
            np.unique((owner * count + self.moment_of_entry)[owner != GUARANTEE]), count
        )
        self._first_pair = np.searchsorted(self.pair_candidate, np.arange(len(self.worth) + 1))

    def worth_of(self, chosen: Flags) -> float:
        # A long dot product would wake BLAS's threads, which then spin on the cores that the search needs.
        return float((self.worth * chosen).sum())

    def entries(self, moment: int) -> slice:
        return slice(self.moments.first_entry[moment], self.moments.first_entry[moment + 1])

    def moments_of(self, candidate: int) -> Ints:
        return self.pair_moment[self._first_pair[candidate] : self._first_pair[candidate + 1]]

    def touched_by(self, candidates: Flags) -> Ints:
        """Returns the moments that matter and hold any of some candidates."""
        touched = flags_at(self.pair_moment[candidates[self.pair_candidate]], len(self.cover))
        return np.flatnonzero(self.matters & touched)

    def held_by(self, moments: Ints) -> Flags:
        """Returns for each candidate whether it runs in any of some moments."""
        pairs = flags_at(moments, len(self.cover))[self.pair_moment]
        return flags_at(self.pair_candidate[pairs], len(self.worth))

    def first_alike(self) -> Ints:
        """Returns for each standard bid the same bid in the first moment with the same size and bids."""
        alike = np.arange(len(self.worth))
        firsts = dict[tuple[object, ...], Ints]()
        for number, moment in enumerate(self.originals):
            owners = self.moments.owner[self.entries(number)]
            if len(bids := np.sort(owners[owners >= self.offers])):
                key = moment.slots, moment.height, *(tuple(vars(bid).values()) for bid in moment.bids)
                alike[bids] = firsts.setdefault(key, bids)
        return alike

    def _find_covers(self) -> Ints:
        """Returns `cover`. A moment is covered by another of the same size that holds all of its ads."""
        keys: dict[tuple[object, ...], int] = {}
        owners, contents = self.moments.owner.tolist(), []
        for number, moment in enumerate(self.originals):
            size, entries = (moment.slots, moment.height), self.entries(number)
            contents.append({
                keys.setdefault((size, owner, ad.name, ad.height, ad.frequency, ad.category), len(keys))
                for owner, ad in zip(owners[entries], self.ads[entries], strict=True)
            })  # fmt: skip
        cover = np.arange(len(contents))
        holders = defaultdict[int, list[int]](list)
        for number in sorted(range(len(contents)), key=lambda number: -len(contents[number])):
            content = contents[number]
            fewest = min((holders[ad] for ad in content), key=len)
            cover[number] = next((other for other in fewest if content <= contents[other]), number)
            if cover[number] == number:
                for ad in content:
                    holders[ad].append(number)
        return cover

    def _encode(self, moments: Sequence[Moment]) -> MomentArrays:
        columns: defaultdict[str, list[int]] = defaultdict(list)
        for moment in moments:
            owners = self._owners(moment)
            everyone: list[Placeable] = [*moment.bids, *moment.lines]
            ads = [ad for ad in everyone if ad.name in owners]
            unit, items = math.gcd(*(ad.height for ad in ads)), 0
            columns["slots"].append(moment.slots)
            columns["room"].append(moment.height // unit)
            columns["first_shape"].append(len(columns["height"]))
            columns["first_entry"].append(len(self.ads))
            categories = {"": 0}
            for shape, members in group_by_shape(ads, moment.height, "").items():
                columns["height"].append(shape.height // unit)
                columns["category"].append(categories.setdefault(shape.category, len(categories)))
                columns["most"].append(shape.most)
                columns["first_item"].append(items)
                columns["first_member"].append(len(self.ads))
                columns["owner"] += [owners[ad.name] for ad in members]
                self.ads += members
                items += shape.most
        columns["frequency"] = [ad.frequency for ad in self.ads]
        columns["first_shape"].append(len(columns["height"]))
        columns["first_entry"].append(len(self.ads))
        columns["first_member"].append(len(self.ads))
        return MomentArrays(*(np.array(columns[name], np.int64) for name in MomentArrays._fields))

    def _owners(self, moment: Moment) -> dict[str, int]:
        """Returns the owner of each ad that takes part. Each standard bid becomes a new candidate."""
        owners = {line.name: self.numbers[line.offer] for line in moment.lines if line.offer in self.numbers}
        for bid in moment.bids:
            if bid.kind == "guaranteed":
                owners[bid.name] = GUARANTEE
            elif (
                bid.price and moment.weight and bid.height <= moment.height and bid.frequency <= moment.slots
            ):
                owners[bid.name] = len(self._worths)
                self._worths.append(float(bid.price * moment.weight))
        return owners


def with_guarantees(chosen: Flags | Floats) -> Floats:
    """Returns each candidate's share, followed by a 1, which the index GUARANTEE (-1) reads."""
    return np.append(chosen, 1.0)


def linked(node: Ints, tie: Ints, nodes: int, ties: int) -> Ints:
    """Returns a label for each node, such that nodes have the same label if a chain of ties connects them.

    `node[k]` is attached to `tie[k]`. There are `nodes` nodes and `ties` ties.
    """
    label, lowest = np.arange(nodes), np.full(ties, nodes)
    while True:
        np.minimum.at(lowest, tie, label[node])
        if (lowest[tie] == label[node]).all():
            return label
        np.minimum.at(label, node, lowest[tie])
        label = label[label]
