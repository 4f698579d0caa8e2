"""Tests a choice moment by moment: it either packs a moment, or learns a row that rules the choice out."""

from itertools import compress, pairwise

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.core.budget import Allowance
from bannerd.solver.model.season import Packing
from bannerd.solver.season.fit.patterns import deal
from bannerd.solver.season.fit.questions import Shortage, pack
from bannerd.solver.season.search.checking import AFRESH, FULLY, MARGIN, count_out, displace, find_overloads
from bannerd.solver.season.search.encoding import GUARANTEE, EncodedSeason, with_guarantees
from bannerd.solver.season.search.rows import KnownRows
from bannerd.solver.season.search.simplex import MAX_ROWS, new_simplex
from bannerd.solver.season.verdict import with_only

_STEPS_TO_PACK, _STEPS_IN_A_HURRY = 60_000, 3_000
# Where a moment has too many shapes for the simplex, each failure to pack gives up this much of its area.
_RETREAT = 0.01


class Knowledge:
    """What all threads have learnt: the rows, and a packing for each set of ads that was found to fit."""

    def __init__(self, encoded: EncodedSeason) -> None:
        self.encoded, self.rows = encoded, KnownRows(encoded)
        self.packed: dict[tuple[int, bytes], Ints | Packing] = {}
        moments = encoded.moments
        shape = np.repeat(np.arange(len(moments.height)), np.diff(moments.first_member))
        self.area: Floats = moments.frequency * moments.height[shape] / moments.room[encoded.moment_of_entry]
        """For each entry, the slots that its area would fill."""
        self.too_varied: Flags = (moments.first_item + moments.most)[moments.first_shape[1:] - 1] > MAX_ROWS
        for moment in np.flatnonzero(encoded.matters).tolist():
            entries = encoded.entries(moment)
            self.rows.add(moment, self.area[entries], moments.slots[moment])
            if self.too_varied[moment]:
                categories = moments.category[shape[entries]]
                for category in np.unique(categories[categories > 0]):
                    self.rows.add(
                        moment,
                        1.0 * moments.frequency[entries] * (categories == category),
                        moments.slots[moment],
                    )

    def present(self, moment: int, shares: Floats) -> Flags:
        return shares[self.encoded.moments.owner[self.encoded.entries(moment)]] > 0

    def is_packed(self, moment: int, shares: Floats) -> bool:
        return (moment, self.present(moment, shares).tobytes()) in self.packed

    def record(self, moment: int, chosen: Flags, packing: Packing) -> None:
        """Keeps a packing that was found elsewhere, less any ads that are not chosen."""
        present = self.present(moment, with_guarantees(chosen))
        names = {ad.name for ad in compress(self.encoded.ads[self.encoded.entries(moment)], present)}
        self.packed.setdefault((moment, present.tobytes()), with_only(packing, names))

    def packing(self, moment: int, shares: Floats) -> Packing:
        """Returns the packing of a moment that matters. A packer must have packed the same ads before."""
        encoded, present = self.encoded, self.present(moment, shares)
        found = self.packed[moment, present.tobytes()]
        if isinstance(found, list):
            return found
        moments, first = encoded.moments, encoded.entries(moment).start
        ends = moments.first_member[
            moments.first_shape[moment] : moments.first_shape[moment + 1] + 1
        ].tolist()
        flags = present.tolist()
        members = [
            [encoded.ads[entry] for entry in range(*pair) if flags[entry - first]] for pair in pairwise(ends)
        ]
        return deal(members, found[:, :-1].tolist(), found[:, -1].tolist())


class MomentPacker:
    """Packs moments, and adds what it learns to the shared knowledge. Each thread needs its own.

    Its methods take `shares` in the form that `with_guarantees` returns. After a halt it finds no new
    overload, and packs nothing new.
    """

    def __init__(self, knowledge: Knowledge, halt: Ints) -> None:
        self.knowledge, self.encoded, self.moments = knowledge, knowledge.encoded, knowledge.encoded.moments
        self.simplex = new_simplex(self.moments, knowledge.area, halt)
        self._steps = _STEPS_TO_PACK
        self._is_bid = ~self.encoded.is_offer
        self._found = zeros(4 * MAX_ROWS, MAX_ROWS + 1)

    def hurry(self, steps: int = _STEPS_IN_A_HURRY) -> None:
        """Limits the steps of the exact program, which is tried when the compiled dives fail."""
        self._steps = steps

    def overloads(self, moments: Ints, shares: Floats, effort: int = FULLY, margin: float = MARGIN) -> Ints:
        """Returns those of some moments that could not hold the shares even if slots could be split."""
        found = zeros(len(moments))
        return found[: find_overloads(self.moments, self.simplex, moments, shares, margin, effort, found)]

    def displace(self, moments: Ints, shares: Floats) -> float:
        """Drops standard bids from `shares` until the moments hold the rest. Returns what they were worth."""
        return displace(self.moments, self.simplex, moments, shares, self.encoded.worth, self._is_bid)

    def trimmed(self, moments: Ints, chosen: Flags, free: Flags) -> Flags:
        """Returns a choice that packs in some moments, by dropping `free` candidates, standard bids first."""
        shares, worth = with_guarantees(chosen), self.encoded.worth
        for dispensable in (free & self._is_bid, free):
            displace(self.moments, self.simplex, moments, shares, worth, dispensable)
        for moment in moments.tolist():
            while not (self._pack(moment, shares) or self.simplex.halt[0]):
                owners = self.moments.owner[self.encoded.entries(moment)]
                owners = owners[(owners != GUARANTEE) & free[owners] & (shares[owners] > 0)]
                if not len(owners):
                    break
                shares[owners[worth[owners].argmin()]] = 0
        return shares[:-1] > 0

    def learn(self, moments: Ints, shares: Floats, margin: float = MARGIN) -> int:
        """Adds a row for each of some moments that is overloaded, and returns how many were new."""
        rows, weights = self.knowledge.rows, self.simplex.weights
        return sum(
            rows.add(moment, weights[self.encoded.entries(moment)], self.moments.slots[moment])
            for moment in self.overloads(moments, shares, AFRESH, margin).tolist()
        )

    def unpacked(self, moments: Ints, chosen: Flags) -> list[int]:
        """Packs some moments that matter. Returns those that failed, each of which gets a new row."""
        shares = with_guarantees(chosen)
        return [moment for moment in moments.tolist() if not self._pack(moment, shares)]

    def _pack(self, moment: int, shares: Floats) -> bool:
        present = self.knowledge.present(moment, shares)
        packed = self.knowledge.packed
        key = moment, present.tobytes()
        if key in packed:
            return True
        if self.simplex.halt[0]:
            return False
        count = count_out(self.moments, self.simplex, moment, shares, self._found, zeros(1))
        if count >= 0:
            shapes = self.moments.first_shape[moment + 1] - self.moments.first_shape[moment]
            packed[key] = self._found[:count, [*range(shapes), -1]]
            return True
        if self.learn(np.array([moment]), shares) or self.simplex.halt[0]:
            return False
        original = self.encoded.originals[moment]
        ads = self.encoded.ads[self.encoded.entries(moment)]
        outcome = pack(original.slots, original.height, list(compress(ads, present)), Allowance(self._steps))
        if isinstance(outcome, Shortage):
            self._forbid(moment, present, outcome.proved)
            return False
        packed[key] = outcome
        return True

    def _forbid(self, moment: int, present: Flags, proved: bool) -> None:
        """Adds a row that rules out having all of the `present` ads in a moment."""
        rows = self.knowledge.rows
        area = self.knowledge.area[self.encoded.entries(moment)]
        if self.knowledge.too_varied[moment]:
            rows.add(moment, area, (1 - _RETREAT) * float(area @ present), proved=False)
        rows.add(moment, present.astype(np.float64), present.sum() - 1.0, proved)
