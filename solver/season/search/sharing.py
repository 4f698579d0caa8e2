"""Divides each candidate's worth between its moments, and chooses the offers that a diagram tracks."""

import numpy as np
from numpy.typing import ArrayLike

from bannerd.solver.core.arrays import Flags, Floats, Ints, flags_at, zeros
from bannerd.solver.season.search.encoding import EncodedSeason, linked
from bannerd.solver.season.search.rows import RowTable

_NEWEST_PATH_WEIGHT = 0.07  # In the moving average `use`.
_SHIFT = 0.4  # The share of a member's worth that one `shift` may move.


class Sharing:
    """A *member* is one free candidate in one moment. A *stay* is all of a candidate's members in one zone.

    The shares of a candidate's members always add up to its worth. The bound holds for any such shares.
    """

    def __init__(self, encoded: EncodedSeason, free: Flags, chosen: Flags, zone: Ints) -> None:
        """Candidates that are not `free` stay as `chosen`. `zone` has a label for each moment."""
        self.encoded = encoded
        self.free = free
        self.settled = chosen & ~free
        everyone = len(free)
        pairs = free[encoded.pair_candidate] & encoded.matters[encoded.pair_moment]
        self._keys = np.sort((encoded.pair_moment * everyone + encoded.pair_candidate)[pairs])

        # For each member. They are sorted by moment, and then by candidate.
        self.moment, self.candidate = np.divmod(self._keys, everyone)
        self._even_share = encoded.worth[self.candidate] / self._for_candidate(np.ones(len(self._keys)))
        self.share: Floats = self._even_share.copy()
        self.use: Floats = np.zeros(len(self._keys))
        """How often the last paths held each member, from 0 to 1."""
        self.unhindered = free & ~flags_at(self.candidate, everyone)
        """The free offers that run in no moment."""

        moments, place = np.unique(self.moment), zeros(len(encoded.cover))
        self.moments = moments[np.argsort(zone[moments], kind="stable")]
        """Zone by zone, in the order of time."""
        place[self.moments] = np.arange(len(moments))

        # For each stay: its candidate, and the range of `moments` that it spans.
        stays, first, self.stay = np.unique(
            zone[self.moment] * everyone + self.candidate, return_index=True, return_inverse=True
        )
        self.owner = stays % everyone
        self.begins = place[self.moment[first]]
        self.ends = zeros(len(stays))
        np.maximum.at(self.ends, self.stay, place[self.moment] + 1)
        self.tracked: Flags = np.zeros(len(stays), np.bool_)
        self._running = zeros(len(moments))

    def follow_prices(self, table: RowTable, prices: Floats) -> None:
        """Shares out each worth in proportion to what the linear program charges for the space."""
        cells = table.moment[table.row] * len(self.free) + np.flatnonzero(self.free)[table.column]
        cost = table.weight * (prices[table.row] + 1e-9)
        claim = np.bincount(np.searchsorted(self._keys, cells), cost, len(self._keys)) + 1e-18
        self.share = self.encoded.worth[self.candidate] * claim / self._for_candidate(claim)

    def track(self, bits: int, urgency: Floats) -> bool:
        """Tracks more stays of offers, the most urgent first. Returns whether all are tracked now.

        At most `bits` tracked stays run at the same time.
        """
        waiting = np.flatnonzero(self.encoded.is_offer[self.owner] & ~self.tracked)
        for stay in waiting[np.argsort(-urgency[waiting], kind="stable")].tolist():
            running = self._running[self.begins[stay] : self.ends[stay]]
            if running.max() < bits:
                running += 1
                self.tracked[stay] = True
        return bool(self.tracked[waiting].all())

    def mean_use(self) -> Floats:
        """Returns for each candidate how often the last paths held it, from 0 to 1."""
        count = len(self.free)
        members = np.bincount(self.candidate, minlength=count).clip(1)
        return np.asarray(np.bincount(self.candidate, self.use, count) / members)

    def note_path(self, picked: Flags) -> None:
        self.use += _NEWEST_PATH_WEIGHT * (picked - self.use)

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


def zones_of(encoded: EncodedSeason) -> Ints:
    """Returns a zone's number for each moment, taking moments that share a line to be one zone.

    A wrong guess does no harm, since the bound holds for any numbering.
    """
    lines: dict[tuple[object, ...], int] = {}
    pairs = [
        (lines.setdefault((line.offer, line.name, moment.slots, moment.height), len(lines)), number)
        for number, moment in enumerate(encoded.originals)
        if encoded.matters[number]
        for line in moment.lines
    ]
    line, moment = np.array(pairs).T
    return linked(moment, line, len(encoded.cover), len(lines))
