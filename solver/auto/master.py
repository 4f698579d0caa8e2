"""The linear program over patterns, which HiGHS solves while patterns and needs are added to it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import highspy
import numpy as np

from bannerd.solver.auto.needs import Needs
from bannerd.solver.auto.pricing import Pricer
from bannerd.solver.auto.shapes import Shapes
from bannerd.solver.core.area_bound import going_rate
from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.core.highs import new_program, run_program
from bannerd.solver.core.problem import ProblemArrays

# A variable this close to a whole number counts as whole.
TOLERANCE = 1e-6

# HiGHS's simplex strategies. Among many bids the dual one is quicker: a pivot can decide thousands of them.
_EITHER, _DUAL, _MANY_BIDS = 0, 1, 1000
_MAX_COST = 1e8
_MAX_PATTERN_CELLS = 2_000_000


class Prices(NamedTuple):
    """A bound's proof: no schedule is worth more than the `rent` of all slots plus its winners' `surplus`."""

    rent: float
    surplus: Floats

    def bound(self, must: Flags, may: Flags) -> float:
        return self.rent + float(self.surplus[must | may & (self.surplus > 0)].sum())


class FractionalSolution(NamedTuple):
    """A solution of the linear program, in which bids may win in part and slots may be split."""

    wins: Floats  # For each bid, from 0 to 1.
    uses: Floats  # For each pattern, a number of slots.
    shortfall: float  # The copies of bids that must win, but have no place.
    prices: Prices
    final: bool  # Whether nothing was left to add to the program.


class Master:
    """The linear program that chooses winners and patterns: the master problem of column generation.

    Its columns are, in order: the bids, a shortfall for each shape, the idle slots of each kind, and the
    patterns. Its rows are the kinds of slot, the number of guarantees that win, and the needs.
    """

    def __init__(self, problem: ProblemArrays, shapes: Shapes, guaranteed: Flags, halt: Ints) -> None:
        self.problem, self.shapes, self.guaranteed, self.halt = problem, shapes, guaranteed, halt
        self.guarantees = 0, int(guaranteed.sum())
        self.pricer, self.needs = Pricer(problem, shapes), Needs(shapes)
        self.slot_worth = going_rate(problem) * int(problem.room.max())
        self.unit = max(self.slot_worth / 10, int(problem.worth.max()) / _MAX_COST)
        self.kinds = len(shapes.supply)
        self.first_pattern = problem.bids + shapes.rows
        self.idle = np.arange(self.first_pattern - self.kinds, self.first_pattern)
        self.patterns = zeros(0, len(shapes.height) + 1)
        self.pattern_store = (
            self.patterns
        )  # `patterns` is a view of its first rows, so that adding some is quick.
        # No pattern is used this often, but the dual simplex method is quicker with a limit.
        self.unlimited = problem.slots + 1.0
        self.known = set[bytes]()
        self.must = np.zeros(problem.bids, np.bool_)
        self.may = np.ones(problem.bids, np.bool_)
        self.highs = self._new_program()
        self._add_needs(self.needs.whole_shapes())

    def _new_program(self) -> highspy.Highs:
        strategy = _DUAL if self.problem.bids > _MANY_BIDS else _EITHER
        highs = new_program({"presolve": "off", "simplex_strategy": strategy})
        halt = self.halt
        highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(bool(halt[0])))
        worth, kinds = self.problem.worth / self.unit, self.kinds
        # Shortfalls, at a high cost, keep the program feasible whichever bids must win.
        cost = np.concatenate([worth, np.full(len(self.shapes.height), -10 * worth.max()), np.zeros(kinds)])
        upper = np.append(np.ones(len(worth)), np.full(self.shapes.rows, math.inf))
        highs.addCols(len(cost), cost, np.zeros(len(cost)), upper, *_sparse(zeros(len(cost), 0)))
        supply = self.shapes.supply.astype(float)
        highs.addRows(
            kinds, np.full(kinds, -math.inf), supply, kinds, np.arange(kinds), self.idle, np.ones(kinds)
        )
        guaranteed = np.flatnonzero(self.guaranteed)
        highs.addRow(-math.inf, math.inf, len(guaranteed), guaranteed, np.ones(len(guaranteed)))
        return highs

    @property
    def crowded(self) -> bool:
        """Whether so many patterns have piled up that a fresh program would be quicker."""
        rows = self.shapes.rows
        return len(self.patterns) > 5 * rows + min(1000 + 10 * rows, _MAX_PATTERN_CELLS // rows)

    def choose(self, must: Flags, may: Flags) -> None:
        """Sets which bids must win, and which may."""
        bids = np.flatnonzero((must != self.must) | (may != self.may))
        self.highs.changeColsBounds(len(bids), bids, must[bids].astype(float), may[bids].astype(float))
        self.must, self.may = must, may

    def limit_guarantees(self, least: int, most: int) -> None:
        """Sets how many guarantees may win."""
        if (least, most) != self.guarantees:
            self.guarantees = least, most
            self.highs.changeRowBounds(self.kinds, least, most)

    def restrict(self, least: Floats, most: Floats) -> None:
        """Sets in how many slots each pattern may be used."""
        self.highs.changeColsBounds(len(least), self.first_pattern + np.arange(len(least)), least, most)

    def reward_idle_slots(self, share_of_worth: float) -> None:
        reward = share_of_worth * self.slot_worth / self.unit
        self.highs.changeColsCost(self.kinds, self.idle, np.full(self.kinds, reward))

    def solutions(self, most: Ints) -> Iterator[FractionalSolution]:
        """Yields a solution after each round of new patterns and needs, until none is missing.

        A halt ends it sooner. A new pattern holds at most `most` bids of each shape.
        """
        bids, final = self.problem.bids, False
        while not final and self._optimize():
            found = self.highs.getSolution()
            values, duals = np.array(found.col_value), np.array(found.row_dual)
            wins, shortfall, _, uses = np.split(values, [bids, self.idle[0], self.first_pattern])
            prices, patterns = self._price(duals, most)
            used = np.flatnonzero(uses > 0)
            needs = self.needs.broken(
                wins * self.problem.frequency, self.patterns[used], uses[used], shortfall
            )
            final = not (self.add_patterns(patterns) or needs)
            if needs:
                self._add_needs(needs)
            yield FractionalSolution(wins, uses, shortfall.sum(), prices, final)

    def solve(self, most: Ints) -> FractionalSolution | None:
        """Returns the final solution, or None if a halt or numerical trouble came first."""
        return next((solution for solution in self.solutions(most) if solution.final), None)

    def _optimize(self) -> bool:
        """Runs HiGHS, and returns whether it succeeded. After numerical trouble it tries once more afresh."""
        for _ in range(2):
            if self.halt[0]:
                break
            if run_program(self.highs) and self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                return True
            self.highs.clearSolver()
        return False

    def _price(self, duals: Floats, most: Ints) -> tuple[Prices, Ints]:
        """Returns the prices that prove a bound, and the patterns that would improve the solution.

        Any duals of the right sign give a bound, so the bound does not rest on HiGHS's accuracy.
        """
        rents = duals[: self.kinds].clip(0)
        fee = self.unit * float(duals[self.kinds])
        costs, earnings = self.needs.share_out(duals[self.kinds + 1 :].clip(0))
        limits, patterns = self.pricer.price(earnings, most, rents, self.halt)
        # Each term is widened by more than floating point can lose in all the additions that follow.
        error = (len(earnings) + len(duals) + self.kinds + 64) * 2.0**-52
        rent = self.unit * float(limits @ self.shapes.supply) * (1 + error)
        surplus = self.problem.worth * (1 + error) - self.unit * self.problem.frequency * costs * (1 - error)
        fees = max(fee * count for count in self.guarantees) + 2 * abs(fee) * self.guarantees[1] * error
        return Prices(rent + fees, surplus - fee * self.guaranteed), patterns

    def add_patterns(self, patterns: Ints) -> bool:
        """Adds the patterns that the program lacks, and returns whether there were any."""
        keys = map(np.ndarray.tobytes, patterns)
        fresh = {key: row for row, key in enumerate(keys) if key not in self.known}
        if fresh:
            self.known.update(fresh)
            patterns, free = patterns[list(fresh.values())], np.zeros(len(fresh))
            kinds = patterns[:, -1:] == np.arange(self.kinds)
            matrix = np.hstack([kinds, zeros(len(fresh), 1), -self.needs.places_for(patterns)])
            self.highs.addCols(len(fresh), free, free, free + self.unlimited, *_sparse(matrix))
            self._store(patterns)
        return bool(fresh)

    def _store(self, patterns: Ints) -> None:
        first, end = len(self.patterns), len(self.patterns) + len(patterns)
        if end > len(self.pattern_store):
            self.pattern_store = np.pad(self.patterns, [(0, 2 * end - first), (0, 0)])
        self.pattern_store[first:end] = patterns
        self.patterns = self.pattern_store[:end]

    def _add_needs(self, sets: list[Ints]) -> None:
        first_need = len(self.needs.shape)
        self.needs.add(sets)
        for bids, places in zip(sets, self.needs.places_for(self.patterns, first_need).T, strict=True):
            shortfall = self.problem.bids + self.shapes.of_bid[bids[:1]]
            holding = np.flatnonzero(places)
            columns = np.concatenate([bids, shortfall, self.first_pattern + holding])
            factors = np.concatenate([self.problem.frequency[bids], [-1], -places[holding]])
            self.highs.addRow(-math.inf, 0, len(columns), columns, factors)


def _sparse(matrix: Ints) -> tuple[int, Ints, Ints, Floats]:
    rows, columns = np.nonzero(matrix)
    return (
        len(rows),
        np.searchsorted(rows, np.arange(len(matrix))),
        columns,
        matrix[rows, columns].astype(float),
    )
