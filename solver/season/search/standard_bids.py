"""Places a moment's standard bids beside the chosen offers, and proves the most that they can earn there.

It tries three methods in turn, until the bids are proved the best: a knapsack over the moment's rows, which
is exact for a few bids; the linear program, which comes close among many; and `auto`.
"""

import math
import time
from collections import Counter
from itertools import compress

import numpy as np

from bannerd.solver.api import solve
from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.core.budget import Budget
from bannerd.solver.model.instance import MAX_BIDS, Bid, Instance
from bannerd.solver.model.season import Stack
from bannerd.solver.season.search.encoding import with_guarantees
from bannerd.solver.season.search.knapsack import MAX_BRANCHED, fill, new_tree
from bannerd.solver.season.search.packer import Knowledge, MomentPacker
from bannerd.solver.season.search.programs import solve_linear
from bannerd.solver.season.search.rows import DenseRows, RowTable

ROUNDING = 1e-10
"""Amounts that differ by less than this share are equal."""

# A round ends in a packing or in a new row. These are the limits in a hurry, and with time to spare.
_FEW_ROUNDS, _ROUNDS = 3, 25
_FEW_NODES, _NODES, _STEPS_TO_PACK = 300, 10_000, 3_000
# Among many bids, only this many are searched: those of which the linear program is least sure.
_CORE, _CORE_NODES, _MARGIN = 30, 3_000, 1e-4
# Rows allow fractions of slots. Whenever whole ones are not found, this share more is left free.
_RETREAT = 0.004
_LEAST_SECONDS_OF_AUTO, _MOST_SECONDS_OF_AUTO = 0.1, 1.0


class StandardBids:
    """Its methods take `chosen`, a flag for each candidate, and change only the flags of standard bids."""

    def __init__(self, knowledge: Knowledge, budget: Budget) -> None:
        self.encoded, self.rows, self.budget = knowledge.encoded, knowledge.rows, budget
        self.packer = MomentPacker(knowledge, zeros(1))
        self.packer.hurry(_STEPS_TO_PACK)
        self.contested: Flags = np.zeros(len(self.encoded.cover), np.bool_)
        """For each moment, whether it has standard bids."""
        self.contested[self.encoded.touched_by(~self.encoded.is_offer)] = True
        self._best: dict[tuple[int, bytes], Flags] = {}
        self._proved_by_auto: dict[tuple[int, bytes], float] = {}

    def of(self, moment: int) -> Ints:
        """Returns the standard bids of a moment, as candidates."""
        candidates = self.rows.candidates(moment)
        return candidates[np.searchsorted(candidates, self.encoded.offers) :]

    def earned(self, moment: int, chosen: Flags) -> float:
        bids = self.of(moment)
        return float(self.encoded.worth[bids[chosen[bids]]].sum())

    def ceiling(self, moment: int, chosen: Flags, thorough: bool) -> float:
        """Returns the most that the bids can earn beside the chosen offers, by what is known so far."""
        by_rows, _ = self._fill(self.rows.dense(moment), chosen, _NODES if thorough else _FEW_NODES)
        return min(by_rows, self._proved_by_auto.get(self._key(moment, chosen), math.inf))

    def place(self, moments: list[int], chosen: Flags, deadline: float) -> None:
        """Chooses better bids for some moments where it can. Past the deadline it only makes a quick try."""

        def seconds_left() -> float:
            return max(0.0, min(self.budget.seconds_left, deadline - time.monotonic()))

        doubtful = [moment for moment in moments if not self.place_few(moment, chosen, seconds_left() > 0)]
        for moment in doubtful:
            if seconds_left():
                self._place_many(moment, chosen, deadline)
        doubtful = [moment for moment in doubtful if self._key(moment, chosen) not in self._proved_by_auto]
        for done, moment in enumerate(doubtful):
            seconds = seconds_left() / (len(doubtful) - done)
            if seconds < _LEAST_SECONDS_OF_AUTO:
                break
            self._place_by_auto(moment, chosen, min(seconds, _MOST_SECONDS_OF_AUTO))

    def _key(self, moment: int, chosen: Flags) -> tuple[int, bytes]:
        candidates = self.rows.candidates(moment)
        return moment, chosen[candidates[candidates < self.encoded.offers]].tobytes()

    def place_few(self, moment: int, chosen: Flags, thorough: bool) -> bool:
        """Improves a moment's bids by the knapsack alone. Returns whether they are then proved the best."""
        bids, key = self.of(moment), self._key(moment, chosen)
        if key in self._best:
            chosen[bids] = self._best[key]
            return True
        if chosen[bids].all():
            return True
        self.packer.hurry(_STEPS_TO_PACK if thorough else 0)
        for _ in range(_ROUNDS if thorough else _FEW_ROUNDS):
            rows, known = self.rows.dense(moment), self.rows.proved
            # Of very many bids, the knapsack only adds some to those that are chosen.
            loose = None if len(bids) <= MAX_BRANCHED else ~chosen[rows.candidates] & self._is_bid(rows)
            most, picks = self._fill(rows, chosen, _NODES if thorough else _FEW_NODES, loose)
            if self._adopt(moment, chosen, picks):
                if loose is None and self.earned(moment, chosen) >= most * (1 - ROUNDING):
                    self._best[key] = chosen[bids]
                break
            if self.rows.proved == known:
                break
        return key in self._best

    def _is_bid(self, rows: DenseRows) -> Flags:
        return rows.candidates >= self.encoded.offers

    def _fill(
        self, rows: DenseRows, chosen: Flags, nodes: int, loose: Flags | None = None
    ) -> tuple[float, Flags]:
        """Returns a bound for the loose bids, by default all, and flags for the bids that were picked."""
        is_bid, picked = self._is_bid(rows), chosen[rows.candidates]
        worth = self.encoded.worth[rows.candidates]
        tree = new_tree(*rows.weight.shape)
        bound = fill(
            rows.weight.ravel(), rows.limit, worth, is_bid if loose is None else loose, picked, tree, nodes
        )
        return bound, picked[is_bid]

    def _adopt(self, moment: int, chosen: Flags, picks: Flags) -> bool:
        """Takes the picks if they earn more than the chosen bids.

        Returns False if they do, but do not pack.
        """
        bids = self.of(moment)
        if self.encoded.worth[bids[picks]].sum() <= self.earned(moment, chosen):
            return True
        before, chosen[bids] = chosen[bids], picks
        if failed := self.packer.unpacked(np.array([moment]), chosen):
            chosen[bids] = before
        return not failed

    def _place_many(self, moment: int, chosen: Flags, deadline: float) -> None:
        """Follows the linear program where it is sure of a bid, and searches among the rest."""
        surplus = self.lower_ceiling(moment, chosen)
        trial = chosen.copy()
        retreat = 0.0
        bids, slots = self.of(moment), self.encoded.moments.slots[moment]
        loose = np.zeros(len(self.rows.candidates(moment)), np.bool_)
        loose[len(loose) - len(bids) + np.argsort(abs(surplus))[:_CORE]] = True
        trial[bids] = surplus > 0
        for _ in range(_ROUNDS):
            rows, known = self.rows.dense(moment), self.rows.proved
            rows = rows._replace(limit=rows.limit - retreat)
            picks = self._fill(rows, trial, _CORE_NODES, loose)[1]
            if self._adopt(moment, chosen, picks) or time.monotonic() > deadline:
                return
            retreat += _RETREAT * slots * (0.1 if self.rows.proved > known else 1)

    def lower_ceiling(self, moment: int, chosen: Flags) -> Floats:
        """Solves the linear program, and returns each bid's surplus as a share of its worth.

        It also adds one row that is the sum of the others at their prices. From that row, `ceiling` gets a
        bound as low as the program's.
        """
        bids = self.of(moment)
        shares = with_guarantees(chosen)
        free = np.zeros_like(chosen)
        free[bids] = True
        worth = self.encoded.worth[bids]
        for _ in range(_ROUNDS):
            rows = self.rows.dense(moment)
            _, weight, limit = rows.over(free, chosen)
            row, column = np.indices(weight.shape).reshape(2, -1)
            table = RowTable(np.full(len(limit), moment), limit, row, column, weight.ravel())
            shares[bids], prices = solve_linear(table, worth, zeros(1))
            if not self.packer.learn(np.array([moment]), shares, _MARGIN):
                break
        if prices.any():
            self.rows.add_mean(moment, rows, prices)
        return 1 - np.bincount(table.column, table.weight * prices[table.row], len(bids)) / worth

    def _place_by_auto(self, moment: int, chosen: Flags, seconds: float) -> None:
        encoded = self.encoded
        original = self.encoded.originals[moment]
        entries = self.encoded.entries(moment)
        owners, ads = encoded.moments.owner[entries], encoded.ads[entries]
        is_bid = owners >= encoded.offers
        prices = {bid.name: bid.price for bid in original.bids}
        book = [
            Bid(
                name=ad.name,
                height=ad.height,
                frequency=ad.frequency,
                category=ad.category,
                kind="standard" if standard else "guaranteed",
                price=prices[ad.name] if standard else None,
            )
            for ad, standard, present in zip(ads, is_bid, with_guarantees(chosen)[owners], strict=True)
            if standard or present
        ]
        if len(book) > MAX_BIDS:
            return
        instance = Instance(slots=original.slots, height=original.height, bids=book)
        budget = self.budget
        result = solve(instance, time_limit=seconds, seed=budget.seed, threads=budget.threads, stop=budget)
        if result.short:
            return
        self._proved_by_auto[self._key(moment, chosen)] = float(result.bound * original.weight)
        if float(result.value * original.weight) > self.earned(moment, chosen):
            stacks = Counter(tuple(sorted(names)) for names in result.slots if names)
            placed = {name for names in stacks for name in names}
            chosen[owners[is_bid]] = [ad.name in placed for ad in compress(ads, is_bid)]
            self.packer.knowledge.record(moment, chosen, [Stack(n, names) for names, n in stacks.items()])
