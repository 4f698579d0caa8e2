"""Finds good choices: anneals one stretch of the season after another, and learns rows as it goes."""

import time

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.core.chance import new_stream
from bannerd.solver.season.search.encoding import with_guarantees
from bannerd.solver.season.search.packer import MomentPacker
from bannerd.solver.season.search.standing import Standing
from bannerd.solver.season.search.stretches import SeasonTimeline
from bannerd.solver.season.search.walk import SeasonWalk, anneal, lay_out, list_neighbours

# Temperatures, as shares of what a typical candidate is worth.
_HOT, _WARM, _MILD, _COLD = 0.5, 0.2, 0.1, 0.04
_STAGES, _MAX_REPAIRS = 12, 10
# A pass takes so many steps for each candidate, and each pass takes more than the one before.
_FIRST_STEPS, _FIRST_STEPS_WITH_BIDS, _MAX_STEPS, _GROWTH = 30.0, 6.0, 3000.0, 1.25
_LONG_STRETCH, _MAX_NEIGHBOURS = 500, 1000


class Annealer:
    """Improves the best choice by simulated annealing. Each thread needs its own."""

    def __init__(self, standing: Standing, timeline: SeasonTimeline, random: np.random.Generator) -> None:
        self.standing, self.encoded, self.timeline, self.random = standing, standing.encoded, timeline, random
        self.packer = MomentPacker(standing.knowledge, standing.halt)
        self.steps = _FIRST_STEPS if self.encoded.is_offer.all() else _FIRST_STEPS_WITH_BIDS

    def make_pass(self) -> None:
        """Anneals each stretch of offers with the standard bids beside them, and then those bids alone."""
        standing = self.standing
        is_offer = self.encoded.is_offer
        started = time.monotonic()
        # Both lengths help: a long stretch lets more offers give way, and a short one keeps small gains.
        short = min(int(2 * self.timeline.overlap) + 20, _LONG_STRETCH)
        size = short if self.random.random() < 0.5 else _LONG_STRETCH
        for stretch in (
            *self.timeline.stretches(standing.free & is_offer, size, self.random),
            *self.timeline.stretches(standing.free & ~is_offer, _LONG_STRETCH, self.random),
        ):
            if not standing.halt[0]:
                self._anneal(stretch, standing.best, self.random.uniform(_WARM, _HOT))
        affordable = 0.8 * standing.seconds_left / (time.monotonic() - started + 1e-9)
        self.steps = min(max(1.0, self.steps * min(_GROWTH, affordable)), _MAX_STEPS)

    def round(self, shares: Floats) -> None:
        """Tries the linear program's choice, rounded. It is hard to beat where offers or bids are many."""
        standing, encoded = self.standing, self.encoded
        standing.likelihood = shares.copy()
        chosen = np.where(standing.free, shares > 0.5, standing.best)
        moments = encoded.touched_by(standing.free)
        standing.consider(self.packer.trimmed(moments, chosen, standing.free), self.packer)

    def mend(self, chosen: Flags) -> None:
        """Anneals a choice that is good in one part of the season, but may break rows at that part's ends."""
        differing = chosen != self.standing.best
        if (differing & self.encoded.is_offer).any():
            self._anneal(self._near(differing) & self.encoded.is_offer, chosen, _MILD)

    def _near(self, candidates: Flags) -> Flags:
        """Returns some candidates with the free ones that share a moment with them."""
        return candidates | self.standing.free & self.encoded.held_by(self.encoded.touched_by(candidates))

    def _anneal(self, drawn: Flags, start: Flags, heat: float) -> None:
        """Anneals from the choice `start`, and passes what it finds to the standing.

        Each step begins with one of the `drawn` candidates. Those that share a moment with them may give way
        or fill in.
        """
        encoded, standing, is_offer = self.encoded, self.standing, self.encoded.is_offer
        offers = self._near(drawn) & is_offer if (drawn & is_offer).any() else drawn & is_offer
        free = offers | self._near(offers | drawn) & ~is_offer | (start != standing.best)
        moments, chosen = encoded.touched_by(free), start.copy()
        walk = self._new_walk(free, drawn, chosen)
        steps = int(self.steps * drawn.sum() / _STAGES) + 1
        matrix = None
        for stage, temperature in enumerate([*np.geomspace(heat, _COLD, _STAGES), *[_COLD] * _MAX_REPAIRS]):
            if matrix is None:
                table = standing.knowledge.rows.table(moments, free, chosen)
                matrix = lay_out(table, len(walk.worth))
                walk = walk._replace(slack=np.zeros(len(table.limit) + 1, np.int32))
            anneal(matrix, walk, temperature, steps, standing.halt)
            if standing.halt[0]:
                return
            chosen[free] = walk.best
            cooled = stage >= _STAGES - 1
            worth_passing_on = cooled or (stage > _STAGES // 2 and encoded.worth_of(chosen) > standing.worth)
            learnt = self.packer.learn(moments, with_guarantees(chosen))
            if cooled and offers.any() and (free & ~is_offer).any():
                # The best choice has well-placed standard bids, so this one needs them too to compete.
                bids = self._near((chosen != standing.best) & is_offer) & ~is_offer
                if bids.any():
                    self._anneal(bids, chosen, _MILD)
                return
            if learnt and cooled:  # With many moments, some row may be new every time.
                standing.consider(self.packer.trimmed(moments, chosen, free & standing.free), self.packer)
            if learnt or (worth_passing_on and not standing.consider(chosen, self.packer)):
                matrix = None
            elif cooled:
                return

    def _new_walk(self, free: Flags, drawn: Flags, chosen: Flags) -> SeasonWalk:
        worth: Floats = np.maximum(self.encoded.worth[free], 1e-9)
        cost, count = np.maximum(self.standing.cost[free], 1e-12), len(worth)
        blocking_row, blocking_weight, last_listed, waiting = zeros(4, count)
        first_neighbour, neighbours = self._neighbours(free)
        return SeasonWalk(
            worth=worth,
            appeal=np.minimum(worth / cost, 2) ** 3 * worth**0.7,
            scale=worth**0.7 * np.median(worth[drawn[free]]) ** 0.3,
            first_neighbour=first_neighbour,
            neighbours=neighbours,
            chosen=chosen[free],
            best=chosen[free],
            blocking_row=blocking_row,
            blocking_weight=blocking_weight,
            last_listed=last_listed,
            draws=np.repeat(
                np.arange(count), drawn[free] * (1 + 19 * self.standing.doubt()[free]).astype(np.int64)
            ),
            slack=np.zeros(1, np.int32),
            changed=zeros(2 * count + 1),
            waiting=waiting,
            stream=new_stream(self.random),
        )

    def _neighbours(self, free: Flags) -> tuple[Ints, Ints]:
        encoded, count = self.encoded, int(free.sum())
        pairs = free[encoded.pair_candidate] & encoded.matters[encoded.pair_moment]
        candidate = (np.cumsum(free) - 1)[encoded.pair_candidate[pairs]]
        moment = encoded.pair_moment[pairs]
        sizes = np.bincount(moment, minlength=len(encoded.cover))
        room = np.bincount(candidate, sizes[moment]).clip(0, _MAX_NEIGHBOURS).sum()
        first, neighbours = zeros(count + 1), zeros(int(room))
        moments = np.searchsorted(candidate, np.arange(count + 1)), moment
        members = np.append(0, sizes.cumsum()), candidate[np.argsort(moment, kind="stable")]
        list_neighbours(*moments, *members, zeros(count), _MAX_NEIGHBOURS, first, neighbours)
        return first, neighbours
