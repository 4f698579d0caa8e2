"""Finds better choices by deciding some of the offers again, across the whole season at once.

The other offers stay as they are in the best choice. So few are reopened that one decision diagram can track
them all, and its longest path is then the best way to decide them. Unlike the annealing, this weighs each
offer against the best standard bids that could have its space.
"""

import numpy as np

from bannerd.solver.core.arrays import Flags, flags_at, zeros
from bannerd.solver.season.search.diagram import MAX_BITS, Diagram
from bannerd.solver.season.search.packer import MomentPacker
from bannerd.solver.season.search.sharing import Sharing
from bannerd.solver.season.search.standard_bids import ROUNDING, StandardBids
from bannerd.solver.season.search.standing import Standing

_FIRST_BITS, _STATES_PER_LAYER = 10, 1000
# A path is found several times, since its edges' values fall when they are looked at closely.
_ROUNDS_OF_NEW_ROWS, _PATHS = 3, 4
_LEAST_URGENCY = 0.1


class Reopener:
    """Improves the best choice by reopening a few offers in each pass. Each thread needs its own."""

    def __init__(
        self, standing: Standing, bids: StandardBids, packer: MomentPacker, random: np.random.Generator
    ) -> None:
        self.standing, self.encoded, self.bids = standing, standing.encoded, bids
        self.packer, self.random, self.bits = packer, random, _FIRST_BITS

    def make_pass(self) -> None:
        standing, encoded = self.standing, self.encoded
        best = self._with_best_bids(standing.best.copy())
        standing.consider(best, self.packer)
        whole = Sharing(encoded, standing.free & encoded.is_offer, best, zeros(len(encoded.cover)))
        # Offers on which the best choice and the relaxation disagree are the likeliest to be wrong.
        doubt = abs(best - standing.likelihood) + _LEAST_URGENCY * standing.doubt()
        whole.track(self.bits, doubt[whole.owner] / self.random.exponential(size=len(whole.owner)))
        free = flags_at(whole.owner[whole.tracked], len(best))
        free |= encoded.held_by(encoded.touched_by(free)) & ~encoded.is_offer
        if free.any() and (chosen := self._decide(free, best)) is not None:
            changed = encoded.touched_by((chosen != best) & encoded.is_offer)
            chosen = np.where(encoded.held_by(changed), chosen, best)
            standing.consider(self._with_best_bids(self.packer.trimmed(changed, chosen, free)), self.packer)

    def _decide(self, free: Flags, best: Flags) -> Flags | None:
        """Returns the diagram's choice, which may not quite pack, or None if `best` cannot be beaten."""
        sharing = Sharing(self.encoded, free, best, zeros(len(self.encoded.cover)))
        sharing.track(self.bits, np.zeros(len(sharing.owner)))
        diagram = Diagram(sharing, self.bits, self.packer)
        built = diagram.build()
        is_small = built and diagram.states < _STATES_PER_LAYER * len(diagram.path)
        self.bits = min(MAX_BITS, self.bits + 1) if is_small else max(1, self.bits - 1)
        if not built:
            return None
        for round_ in range(_ROUNDS_OF_NEW_ROWS + 1):
            found = []
            for _ in range(_PATHS):
                if diagram.find_path() <= self.encoded.worth_of(best) * (1 + ROUNDING) or diagram.halt[0]:
                    return None
                found.append(sharing.settled | flags_at(sharing.candidate[diagram.members.picked], len(free)))
            if round_ == _ROUNDS_OF_NEW_ROWS or not diagram.learn():
                break
        return max(found, key=self.encoded.worth_of)

    def _with_best_bids(self, chosen: Flags) -> Flags:
        for moment in np.flatnonzero(self.bids.contested).tolist():
            if self.standing.seconds_left:
                self.bids.place_few(moment, chosen, thorough=True)
        return chosen
