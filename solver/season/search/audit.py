"""Makes sure that no offer is booked at a loss.

The search compares the schedules that it has found. If its schedules without an offer are poor, it counts too
little as that offer's cost. So the audit counts the cost from a *ceiling*, which is the most that the
standard bids can provably earn.
"""

import time

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints
from bannerd.solver.season.search.encoding import linked, with_guarantees
from bannerd.solver.season.search.standard_bids import ROUNDING, StandardBids

# Among thousands of bids, a schedule of a few seconds is so far below its ceiling that no small offer could
# be proved to pay. So at most this share of an offer's worth is charged to it for that distance.
_MOST_DOUBT = 0.1
# About one waiting offer in this many turns out to be a close call.
_CLOSE_CALLS = 3


class Audit:
    """Checks the packed choice `chosen`, and changes it in place. Only the `free` offers may change.

    `ceilings` has for each moment the most that its standard bids can earn without any offer.
    """

    def __init__(
        self, bids: StandardBids, chosen: Flags, free: Flags, ceilings: Floats, deadline: float
    ) -> None:
        self.bids, self.encoded, self.deadline = bids, bids.encoded, deadline
        self.chosen = chosen
        self.free = free & bids.encoded.is_offer
        self.ceilings = ceilings
        self.losses: dict[int, float] = {}
        """The loss that was counted against each offer that the audit declined."""
        self._vacated: set[int] = set()

    @property
    def _seconds_left(self) -> float:
        return max(0.0, min(self.bids.budget.seconds_left, self.deadline - time.monotonic()))

    def improve(self, declined: list[int]) -> None:
        """Spends half of the time on placing the standard bids better, and on retrying declined offers."""
        kept = self._seconds_left / 2
        moments = self.encoded.touched_by(self.chosen & self.encoded.is_offer)
        self._place(moments[self.bids.contested[moments]].tolist(), self.chosen)
        for offer in declined:
            if self._seconds_left > kept:
                self._reconsider(offer)

    def _reconsider(self, offer: int) -> None:
        """Books a declined offer if it fits and pays once the bids have been placed around it with care."""
        encoded, bids, moments = self.encoded, self.bids, self._moments(offer)
        trial, everywhere = self.chosen.copy(), encoded.moments_of(offer)
        trial[offer] = True
        everywhere = everywhere[encoded.matters[everywhere]]
        before = sum(bids.earned(moment, self.chosen) for moment in moments)
        if before - sum(bids.ceiling(moment, trial, False) for moment in moments) >= encoded.worth[offer]:
            return
        for moment in moments:
            trial[bids.of(moment)] = False
        if bids.packer.unpacked(everywhere, trial):
            return
        self._place(moments, trial)
        if before - sum(bids.earned(moment, trial) for moment in moments) < encoded.worth[offer]:
            self.chosen[:] = trial

    def decline_losers(self) -> None:
        """Declines offers until each pays by itself, and each group that shares moments pays as a whole."""
        waiting = self.free & self.chosen
        while waiting.any():
            for offer in sorted(np.flatnonzero(waiting).tolist(), key=self.encoded.worth.__getitem__):
                share = min(0.5, _CLOSE_CALLS / waiting.sum())
                waiting[offer] = False
                if self._loses(offer, share):
                    waiting |= self._decline(offer)
            self._refill()
            # The groups are checked last, because their check is a proof, and rests on no estimate.
            if not (waiting & self.chosen).any():
                for offer in self._in_losing_groups():
                    waiting |= self._decline(offer)
            self._refill()
            waiting &= self.chosen

    def _refill(self) -> None:
        """Gives the space of the declined offers to the standard bids."""
        self._place(sorted(self._vacated), self.chosen, share=0.8)
        self._vacated.clear()

    def _moments(self, offer: int) -> list[int]:
        moments = self.encoded.moments_of(offer)
        return list(moments[self.bids.contested[moments]].tolist())

    def _place(self, moments: list[int], chosen: Flags, share: float = 0.5) -> None:
        self.bids.place(moments, chosen, time.monotonic() + share * self._seconds_left)

    def _ceiling(self, moment: int, chosen: Flags, thorough: bool) -> float:
        return min(float(self.ceilings[moment]), self.bids.ceiling(moment, chosen, thorough))

    def _loses(self, offer: int, share: float) -> bool:
        """Returns whether an offer costs the standard bids more than it is worth.

        In a close case it first lowers the ceilings, and then spends up to a `share` of the remaining time on
        better schedules.
        """
        worth, moments = float(self.encoded.worth[offer]), self._moments(offer)
        allowed = worth + ROUNDING * self.ceilings[moments].sum()
        without = self.chosen.copy()
        without[offer] = False
        loss = self._loss(moments, without, worth, thorough=False)
        if loss > allowed and self._seconds_left:
            for moment in moments:
                if self._seconds_left:
                    self.bids.lower_ceiling(moment, without)
            loss = self._loss(moments, without, worth, thorough=True)
        if loss > allowed and self._seconds_left:
            self._place(moments, self.chosen, share / 2)
            self._place(moments, without, share / 2)
            loss = self._loss(moments, without, worth, thorough=True)
        if loss > allowed:
            self.losses[offer] = loss
        return bool(loss > allowed)

    def _loss(self, moments: list[int], without: Flags, worth: float, thorough: bool) -> float:
        """Returns the loss that is charged to an offer. `without` is the choice without it.

        That is how far the offer lowers the ceilings, plus a limited charge for the distance between the
        schedules beside the offer and their ceilings.
        """
        earned = sum(self.bids.earned(moment, self.chosen) for moment in moments)
        higher = float(self.ceilings[moments].sum())
        if higher - earned > worth:
            higher = sum(self._ceiling(moment, without, thorough) for moment in moments)
        if higher - earned <= worth:
            return higher - earned
        lower = sum(self._ceiling(moment, self.chosen, thorough) for moment in moments)
        found = sum(self.bids.earned(moment, without) for moment in moments) - earned
        return max(found, higher - lower + min(lower - earned, _MOST_DOUBT * worth))

    def _in_losing_groups(self) -> list[int]:
        """Returns the offers of each group that is worth less than the bids may lose in its moments."""
        encoded, booked = self.encoded, self.free & self.chosen
        required = self.chosen & encoded.is_offer & ~self.free
        losses = np.zeros(len(encoded.cover))
        beside_required = set(encoded.touched_by(required).tolist())
        for moment in encoded.touched_by(booked).tolist():
            if self.bids.contested[moment]:
                ceiling = self._ceiling(moment, required, True) if moment in beside_required else None
                most = self.ceilings[moment] if ceiling is None else ceiling
                losses[moment] = most * (1 - ROUNDING) - self.bids.earned(moment, self.chosen)
        pairs = booked[encoded.pair_candidate] & (losses > 0)[encoded.pair_moment]
        offer = encoded.pair_candidate[pairs]
        moment = encoded.pair_moment[pairs]
        group = linked(offer, moment, encoded.offers, len(losses))
        moments, first = np.unique(moment, return_index=True)
        loss = np.bincount(group[offer[first]], losses[moments], encoded.offers)
        worth = np.bincount(group, encoded.worth[: encoded.offers], encoded.offers)
        losing: Ints = np.flatnonzero((loss > worth)[group])
        for offer in losing.tolist():
            self.losses[offer] = encoded.worth[offer] + loss[group[offer]] - worth[group[offer]]
        return list(losing.tolist())

    def _decline(self, offer: int) -> Flags:
        """Takes an offer out. Returns the booked offers that shared standard bids with it, to check again."""
        knowledge = self.bids.packer.knowledge
        before = with_guarantees(self.chosen)
        moments = self._moments(offer)
        everywhere = self.encoded.moments_of(offer)
        self.chosen[offer] = False
        for moment in everywhere[self.encoded.matters[everywhere]].tolist():
            knowledge.record(moment, self.chosen, knowledge.packing(moment, before))
        self._vacated.update(moments)
        # Unfilled space would be charged to the other offers. Once time is up, it is filled once a round.
        if self._seconds_left:
            self._refill()
        return self.encoded.held_by(np.array(moments, np.int64)) & self.free & self.chosen
