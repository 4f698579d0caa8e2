"""Shares out each candidate's worth among its moments, and says which offers a decision diagram tracks."""

import numpy as np
from numpy.typing import ArrayLike

from bannerd.solver.core.arrays import Flags, Floats, Ints, flags_at, zeros
from bannerd.solver.season.search.encoding import Encoded, linked
from bannerd.solver.season.search.rows import Table
from bannerd.solver.season.search.standing import Standing

# The weight of the newest path in `use`, and the share of a member's worth that one `shift` may move.
_NEWS, _SHIFT = 0.07, 0.4
# An offer that is worth 87% of what its space costs is half as urgent to track as one that is worth it all.
_STEEPNESS = 5


class Sharing:
    """A *member* is one free candidate in one moment, and a *stay* is all of its members in one zone.

    A candidate's members always have shares that add up to its worth, which is all that the bound needs.
    """

    def __init__(self, standing: Standing, table: Table, prices: Floats) -> None:
        """The first shares follow what the linear program charges for the space."""
        encoded, everyone = standing.encoded, len(standing.free)
        pairs = standing.free[encoded.pair_candidate] & encoded.matters[encoded.pair_moment]
        keys = np.sort((encoded.pair_moment * everyone + encoded.pair_candidate)[pairs])

        # For each member. They are sorted by moment, and then by candidate.
        self.moment, self.candidate = np.divmod(keys, everyone)
        cells = table.moment[table.row] * everyone + np.flatnonzero(standing.free)[table.column]
        cost = table.weight * (prices[table.row] + 1e-9)
        claim = np.bincount(np.searchsorted(keys, cells), cost, len(keys)) + 1e-18
        worth = encoded.worth[self.candidate]
        self.share: Floats = worth * claim / self._for_candidate(claim)
        self._even_share = worth / self._for_candidate(np.ones(len(keys)))
        self.use: Floats = np.zeros(len(keys))
        """How often the last paths held each member, from 0 to 1."""
        self.unhindered = standing.free & ~flags_at(self.candidate, everyone)
        """The free offers that run in no moment."""

        zone, moments, place = _zones(encoded), np.unique(self.moment), zeros(len(encoded.cover))
        self.moments = moments[np.argsort(zone[moments], kind="stable")]
        """Zone by zone, in the order of time."""
        place[self.moments] = np.arange(len(moments))

        # For each stay: its candidate, and the range of `moments` that it spans.
        stays, first, self.stay = np.unique(
            zone[self.moment] * everyone + self.candidate, return_index=True, return_inverse=True
        )
        self.owner, self.begins, self.ends = stays % everyone, place[self.moment[first]], zeros(len(stays))
        np.maximum.at(self.ends, self.stay, place[self.moment] + 1)
        self.tracked: Flags = np.zeros(len(stays), np.bool_)
        self._running = zeros(len(moments))
        value_for_money = np.minimum(encoded.worth / (standing.cost + 1e-9), 1)[self.owner]
        by_urgency = np.argsort(-(value_for_money**_STEEPNESS) * (self.ends - self.begins), kind="stable")
        self.waiting: list[int] = by_urgency[encoded.is_offer[self.owner[by_urgency]]].tolist()
        """The offers' stays that are not tracked yet, those first that gain most by being loose."""

    def track(self, bits: int) -> None:
        """Tracks more stays, so that up to `bits` of them run at the same time."""
        for stay in self.waiting:
            running = self._running[self.begins[stay] : self.ends[stay]]
            if running.max() < bits:
                running += 1
                self.tracked[stay] = True
        self.waiting = [stay for stay in self.waiting if not self.tracked[stay]]

    def note_path(self, picked: Flags) -> None:
        self.use += _NEWS * (picked - self.use)

    def add_to_stays(self, stays: Ints, amounts: Floats) -> None:
        """Adds to the shares of some stays. The amounts of each offer must add up to nothing."""
        self.share += (np.bincount(stays, amounts, len(self.owner)) / np.bincount(self.stay))[self.stay]

    def shift(self) -> None:
        """Moves each candidate's worth towards those of its members that the paths held least."""
        weight = abs(self.share) + self._even_share / 2 + 1e-18
        mean_use = self._for_candidate(weight * self.use) / self._for_candidate(weight)
        self.share -= _SHIFT * weight * (self.use - mean_use)

    def _for_candidate(self, amounts: ArrayLike) -> Floats:
        """Returns for each member the sum of some amounts over all the members of its candidate."""
        return np.bincount(self.candidate, np.asarray(amounts)).astype(np.float64)[self.candidate]


def _zones(encoded: Encoded) -> Ints:
    """Labels moments so that those which share a line have one label. The bound holds for any labels."""
    lines: dict[tuple[object, ...], int] = {}
    pairs = [
        (lines.setdefault((line.offer, line.name, moment.slots, moment.height), len(lines)), number)
        for number, moment in enumerate(encoded.originals)
        if encoded.matters[number]
        for line in moment.lines
    ]
    line, moment = np.array(pairs).T
    return linked(moment, line, len(encoded.cover), len(lines))
