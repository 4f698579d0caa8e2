"""Proves how much any choice can be worth.

Every choice that can be packed obeys the rows, so a bound for the rows is a bound for the season. The linear
program gives a first bound. Branch and cut gives a lower one, but its work grows exponentially with the
season's length. So a long season is split into shorter parts, whose bounds are added. An offer that spans
several parts has its worth divided between them, in proportion to what its space costs in each.
"""

import threading
import time
from dataclasses import dataclass

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints, flags_at
from bannerd.solver.season.search.encoding import with_guarantees
from bannerd.solver.season.search.packer import MomentPacker
from bannerd.solver.season.search.programs import branch_and_cut, solve_linear
from bannerd.solver.season.search.rows import RowTable
from bannerd.solver.season.search.standing import Standing
from bannerd.solver.season.search.stretches import SeasonTimeline

_MAX_ROUNDS, _MARGIN, _RELAXING_SHARE = 15, 1e-3, 0.08
# Each cut loosens the bound, so a part has several times as many candidates as cross one cut.
_PART_IN_OVERLAPS, _SMALLEST_PART, _LARGEST_PART = 3.2, 60, 1500


@dataclass
class _SeasonPart:
    """Some consecutive moments, their free candidates, and the best bound that is known for them."""

    moments: Ints
    free: Flags
    worth: Floats  # Each free candidate's share.
    bound: float


class Prover:
    """Hands out the season's parts to the threads. When all are solved, it starts again with half as many."""

    def __init__(self, standing: Standing, timeline: SeasonTimeline, threads: int) -> None:
        self.standing, self.encoded, self.timeline = standing, standing.encoded, timeline
        size = np.clip(_PART_IN_OVERLAPS * timeline.overlap, _SMALLEST_PART, _LARGEST_PART)
        self.next_count = max(1, round(standing.free.sum() / size))
        self.waiting: list[_SeasonPart] = []
        self.shares = with_guarantees(standing.best & ~standing.free)
        """The choice of the last linear program."""
        self.priced: tuple[RowTable, Floats] | None = None
        """Its rows and their prices."""
        self._moments = self.encoded.touched_by(standing.free)
        self._settled = standing.best & ~standing.free
        self._parts: list[_SeasonPart] = []
        self._outside = self._settled  # The settled candidates, and those that no row hinders.
        self._threads, self._busy, self._known_rows = threads, 0, 0
        self._lock = threading.Lock()

    def relax(self, packer: MomentPacker) -> tuple[RowTable, Floats]:
        """Solves the linear program, adding rows while it overloads a moment. Returns the rows and prices."""
        standing, free, worth = self.standing, self.standing.free, self.encoded.worth
        deadline = time.monotonic() + _RELAXING_SHARE * standing.seconds_left
        shares, rounds = self.shares, 0
        while True:
            rounds += 1
            self._known_rows = standing.knowledge.rows.proved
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

    def work(self, packer: MomentPacker) -> Flags | None:
        """Solves one part, and returns the best choice with that part's solution put into it.

        Returns None if no part is waiting.
        """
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

    def _cut(self, table: RowTable, prices: Floats) -> None:
        """Splits the season into `next_count` parts, and divides each candidate's worth between them."""
        free = np.flatnonzero(self.standing.free)
        everyone = len(self.standing.free)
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
            surplus = (worth - np.bincount(column, cost[cells])).clip(0).sum()
            bound = (prices[rows] * table.limit[rows]).sum() + surplus
            if len(columns):
                parts.append(_SeasonPart(moments, flags_at(free[columns], everyone), worth, bound))
        self._parts, self._outside = parts, self._settled | flags_at(free[claims == 0], everyone)
        self.waiting = sorted(parts, key=lambda part: -len(part.worth))
        self.next_count //= 2

    def _solve(self, part: _SeasonPart, seconds: float) -> Flags:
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

    def _try(self, chosen: Flags, packer: MomentPacker) -> None:
        """Passes on a part's choice if it fits. If new rows were found, the season will be solved again."""
        shares = with_guarantees(chosen)
        overloaded = packer.overloads(self.encoded.touched_by(chosen != self.standing.best), shares)
        if len(overloaded):
            packer.learn(overloaded, shares)
        else:
            self.standing.consider(chosen, packer)
        if self.standing.knowledge.rows.proved > self._known_rows:
            self.next_count = max(1, self.next_count)
