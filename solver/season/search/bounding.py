"""Proves how much any choice can be worth.

The rows hold for every choice that can be packed, so a bound for them is a bound for the season. The linear
program gives the first. Branch and cut does better, but its work grows exponentially with the season's
length. So a long season is cut into parts that are solved apart, and an offer that runs in several gives
each a share of its worth, in proportion to what its space there costs. The parts' bounds add up to a bound.
"""

import threading
import time
from dataclasses import dataclass

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints, flags_at
from bannerd.solver.season.search.encoding import with_guarantees
from bannerd.solver.season.search.packer import Packer
from bannerd.solver.season.search.programs import branch_and_cut, solve_linear
from bannerd.solver.season.search.rows import Table
from bannerd.solver.season.search.standing import Standing
from bannerd.solver.season.search.stretches import Timeline

_MAX_ROUNDS, _MARGIN, _RELAXING_SHARE = 15, 1e-3, 0.08
# Each seam loosens the bound, so a part is several times as long as the offers that cross its seams.
_PART_IN_OVERLAPS, _SMALLEST_PART, _LARGEST_PART = 3.2, 60, 1500


@dataclass
class _Part:
    moments: Ints
    free: Flags
    worth: Floats  # Each free candidate's share.
    bound: float


class Prover:
    """Threads take parts from it. When all are done, it cuts the season into half as many."""

    def __init__(self, standing: Standing, timeline: Timeline, threads: int) -> None:
        self.standing, self.encoded, self.timeline = standing, standing.encoded, timeline
        size = np.clip(_PART_IN_OVERLAPS * timeline.overlap, _SMALLEST_PART, _LARGEST_PART)
        self.next_count = max(1, round(standing.free.sum() / size))
        self.waiting: list[_Part] = []
        self.shares = with_guarantees(standing.best & ~standing.free)
        """The choice of the last linear program."""
        self.priced: tuple[Table, Floats] | None = None
        """Its rows and their prices."""
        self._moments = self.encoded.touched_by(standing.free)
        self._settled = standing.best & ~standing.free
        self._parts: list[_Part] = []
        self._outside = self._settled  # The settled candidates, and those that no row hinders.
        self._threads, self._busy, self._known_rows = threads, 0, 0
        self._lock = threading.Lock()

    def relax(self, packer: Packer) -> tuple[Table, Floats]:
        """Solves the linear program, with new rows until it overloads no moment. Returns rows and prices."""
        standing, free, worth = self.standing, self.standing.free, self.encoded.worth
        deadline = time.monotonic() + _RELAXING_SHARE * standing.seconds_left
        shares, rounds = self.shares, 0
        while True:
            self._known_rows, rounds = standing.knowledge.rows.proved, rounds + 1
            table = standing.knowledge.rows.table(self._moments, free, self._settled, proved_only=True)
            shares[:-1][free], prices = solve_linear(table, worth[free], standing.halt)
            # Any prices that are not negative give a bound, so it does not rest on HiGHS's accuracy.
            standing.cost[free] = np.bincount(table.column, table.weight * prices[table.row], free.sum())
            surplus = (worth - standing.cost)[free].clip(0).sum()
            standing.prove(self.encoded.worth_of(self._settled) + (prices * table.limit).sum() + surplus)
            over = rounds == _MAX_ROUNDS or standing.halt[0] or time.monotonic() > deadline
            if over or not packer.learn(self._moments, shares, _MARGIN):
                self.priced = table, prices
                return table, prices

    def work(self, packer: Packer) -> Flags | None:
        """Solves one part, for its share of the time. Returns the best choice with that part's, or None."""
        with self._lock:
            if self.next_count and not (self.waiting or self._busy):
                self._cut(*self.relax(packer))
            if not self.waiting:
                return None
            seconds = self.standing.seconds_left * min(1.0, 1.3 * self._threads / len(self.waiting))
            part = self.waiting.pop()
            self._busy += 1
        chosen = self._solve(part, seconds)
        if not self.standing.halt[0]:
            self._try(chosen, packer)
        with self._lock:
            self._busy -= 1
        return chosen

    def _cut(self, table: Table, prices: Floats) -> None:
        free, everyone = np.flatnonzero(self.standing.free), len(self.standing.free)
        seams = self.timeline.seams(self.next_count)
        cost = table.weight * prices[table.row]
        claim = cost + 1e-9 * table.weight + 1e-18  # So that space which costs nothing has a share too.
        claims = np.bincount(table.column, claim, len(free))
        first_rows = np.searchsorted(table.moment, [0, *seams, len(self.encoded.cover)])
        first_cells, parts = table.first_cell[first_rows], []
        for number, moments in enumerate(np.split(self._moments, np.searchsorted(self._moments, seams))):
            rows, cells = slice(*first_rows[number : number + 2]), slice(*first_cells[number : number + 2])
            columns, column = np.unique(table.column[cells], return_inverse=True)
            worth = self.encoded.worth[free[columns]] * np.bincount(column, claim[cells]) / claims[columns]
            bound = (prices[rows] * table.limit[rows]).sum() + (
                worth - np.bincount(column, cost[cells])
            ).clip(0).sum()
            if len(columns):
                parts.append(_Part(moments, flags_at(free[columns], everyone), worth, bound))
        self._parts, self._outside = parts, self._settled | flags_at(free[claims == 0], everyone)
        self.waiting = sorted(parts, key=lambda part: -len(part.worth))
        self.next_count //= 2

    def _solve(self, part: _Part, seconds: float) -> Flags:
        standing = self.standing

        def on_bound(bound: float) -> bool:
            if bound < part.bound:
                part.bound = bound
                standing.prove(self.encoded.worth_of(self._outside) + sum(each.bound for each in self._parts))
            return not standing.halt[0]

        table = standing.knowledge.rows.table(part.moments, part.free, self._settled, proved_only=True)
        found = branch_and_cut(table, part.worth, lambda: standing.best[part.free], seconds, on_bound)
        chosen = standing.best | self._outside
        chosen[part.free] = found
        return chosen

    def _try(self, chosen: Flags, packer: Packer) -> None:
        """Offers a part's choice if it fits. If rows have been learnt, the whole is worth solving again."""
        shares = with_guarantees(chosen)
        overloaded = packer.overloads(self.encoded.touched_by(chosen != self.standing.best), shares)
        if len(overloaded):
            packer.learn(overloaded, shares)
        else:
            self.standing.offer(chosen, packer)
        if self.standing.knowledge.rows.proved > self._known_rows:
            self.next_count = max(1, self.next_count)
