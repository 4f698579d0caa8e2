"""Decides exactly whether ads fit, by an integer program that gives each pattern a number of slots.

It uses the shapes, patterns and needs of `auto`, but finds the patterns with NumPy instead of Numba.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np

from bannerd.solver.core.arrays import Floats, Ints
from bannerd.solver.core.budget import Allowance
from bannerd.solver.core.highs import new_program, run_program
from bannerd.solver.core.threads import in_own_thread
from bannerd.solver.model.season import Packing
from bannerd.solver.season.fit.patterns import Shape, all_patterns, best_patterns, deal, group_by_shape
from bannerd.solver.season.fit.space import Placeable

_TOLERANCE = 1e-6
_STEPS_PER_SOLVE, _STEPS_PER_TREE = 300, 30_000
_MAX_SHAPES, _MAX_NODES = 150, 200


class PackingAndLimit(NamedTuple):
    """A packing, if one was found, and the most slots that any packing can leave open to a newcomer.

    The `limit` is negative if the ads cannot fit at all.
    """

    packing: Packing | None
    limit: int


def leave_most_open(
    slots: int, height: int, ads: Sequence[Placeable], newcomer: Shape, enough: int, allowance: Allowance
) -> PackingAndLimit:
    """Packs ads so as to leave the most slots open to a newcomer. It stops once `enough` are open."""
    members = group_by_shape(ads, height, newcomer.category)
    if len(members) > _MAX_SHAPES or not allowance.spend(_STEPS_PER_SOLVE):
        return PackingAndLimit(None, slots)
    # Starting one thread here saves starting one for each run of HiGHS.
    return in_own_thread(
        lambda: _answer(_Program(slots, height, members, newcomer, allowance), members, enough)
    )


def _answer(program: "_Program", members: dict[Shape, list[Placeable]], enough: int) -> PackingAndLimit:
    limit = program.relax()
    if limit < 0:
        return PackingAndLimit(None, limit)
    uses = program.dive()
    if uses is None or program.open_slots(uses) < min(limit, enough):
        uses, limit = program.branch(uses, limit)
    if uses is None:
        return PackingAndLimit(None, limit)
    used = np.flatnonzero(uses)
    return PackingAndLimit(
        deal(list(members.values()), program.patterns[used].tolist(), uses[used].tolist()), limit
    )


class _Program:
    """The program has a row for each need and one for the slots, and a column for each pattern.

    The t most frequent ads of a shape are a need, and a slot with p places can give them min(p, t). The first
    column stands for extra slots, which no real packing has. The newcomer is the last shape. It has no need,
    and the objective counts its places.
    """

    def __init__(
        self,
        slots: int,
        height: int,
        members: dict[Shape, list[Placeable]],
        newcomer: Shape,
        allowance: Allowance,
    ) -> None:
        self.slots, self.height, self.allowance = slots, height, allowance
        self.shapes = (*members, newcomer)
        needs = [
            (number, size, sum(ad.frequency for ad in (ads if size == shape.most else ads[:size])))
            for number, (shape, ads) in enumerate(members.items())
            for size in range(1, shape.most + 1)
        ]
        self.need_shape, self.need_size, self.copies = np.array(needs, np.int64).reshape(-1, 3).T
        self.patterns: Ints = np.zeros((0, len(self.shapes)), np.int64)
        self.highs = self._new_program()
        listed = all_patterns(self.shapes, height)
        self.complete = listed is not None
        self._add(np.diag([shape.most for shape in self.shapes]) if listed is None else listed)

    def _new_program(self) -> highspy.Highs:
        highs = new_program({"presolve": "off"})
        rows, nothing = len(self.copies), np.zeros(0, np.int32)
        lower, upper = np.append(self.copies, -math.inf), np.append(np.full(rows, math.inf), self.slots)
        highs.addRows(rows + 1, lower, upper, 0, nothing, nothing, np.zeros(0))
        # Extra slots, at a high cost, keep the program feasible.
        highs.addCol(-100.0 * self.slots, 0, math.inf, 1, np.array([rows]), np.array([-1.0]))
        return highs

    def _places(self, patterns: Ints) -> Ints:
        places: Ints = np.minimum(patterns[:, self.need_shape], self.need_size)
        return places

    def _add(self, patterns: Ints) -> None:
        count = len(patterns)
        matrix = np.column_stack([self._places(patterns), np.ones(count)])
        columns, rows = np.nonzero(matrix)
        starts = np.searchsorted(columns, np.arange(count))
        cost = patterns[:, -1].astype(float)
        lower = np.zeros(count)
        upper = np.full(count, math.inf)
        self.highs.addCols(count, cost, lower, upper, len(rows), starts, rows, matrix[columns, rows])
        self.patterns = np.vstack([self.patterns, patterns])

    def open_slots(self, uses: Ints) -> int:
        return int(uses @ self.patterns[: len(uses), -1] + self.slots - uses.sum())

    def relax(self) -> int:
        """Solves with fractions of slots, adding patterns as they are needed. Returns the limit proved."""
        limit = self.slots
        while self.allowance.spend(_STEPS_PER_SOLVE + len(self.patterns)):
            if not run_program(self.highs):
                break
            *duals, rent = self.highs.getSolution().row_dual
            prices = np.maximum(0, np.negative(duals))
            patterns = self.patterns if self.complete else self._price(prices)
            if patterns is None:
                break
            worths = self._places(patterns) @ prices + patterns[:, -1]
            # Any prices give a limit, so that it does not rest on HiGHS's accuracy.
            earned = self.slots * worths.max(initial=0)
            limit = min(limit, math.floor(earned * (1 + 1e-12) - prices @ self.copies + _TOLERANCE))
            better = worths > rent + _TOLERANCE * max(1, rent)
            if limit < 0 or self.complete or not better.any():
                break
            self._add(patterns[better])
        return limit

    def _price(self, prices: Floats) -> Ints | None:
        """Returns the best patterns.

        A shape's p-th place earns the prices of its needs of size p and more.
        """
        ends = np.cumsum([shape.most for shape in self.shapes[:-1]])
        earnings = [part[::-1].cumsum()[::-1].cumsum() for part in np.split(prices, ends)[:-1]]
        return best_patterns(self.shapes, self.height, [*earnings, np.ones(1)], self.allowance)

    def _uses(self) -> Floats | None:
        """Returns the slots of each pattern in the last solution, or None if that took extra slots."""
        values = np.array(self.highs.getSolution().col_value)
        return values[1:] if len(values) and values[0] < _TOLERANCE else None

    def dive(self) -> Ints | None:
        """Returns whole uses of the patterns, by rounding one up at a time, or None if that fails."""
        while self.allowance.steps >= 0 and (uses := self._uses()) is not None:
            whole = np.floor(uses + _TOLERANCE)
            if (uses - whole).max() < _TOLERANCE:
                return self._checked(whole)
            whole[(uses - whole).argmax()] += 1
            self._require(whole)
            self.relax()
        return None

    def branch(self, known: Ints | None, limit: int) -> tuple[Ints | None, int]:
        """Returns the best uses and the limit after HiGHS's own search among the patterns so far."""
        count = len(self.patterns)
        if not self.allowance.spend(_STEPS_PER_TREE + 100 * count):
            return known, limit
        self._require(np.zeros(count))
        self.highs.changeColBounds(0, 0, 0)
        self.highs.changeColsIntegrality(count, np.arange(1, count + 1), np.ones(count, np.uint8))
        self.highs.setOptionValue("mip_max_nodes", _MAX_NODES)
        self.highs.setOptionValue("mip_rel_gap", 0.0)
        if not run_program(self.highs):
            return known, limit
        status, uses = self.highs.getModelStatus(), self._uses()
        found = None if uses is None else self._checked(uses.round())
        if found is not None and (known is None or self.open_slots(found) > self.open_slots(known)):
            known = found
        if self.complete and status == highspy.HighsModelStatus.kOptimal and known is not None:
            return known, self.open_slots(known)
        return known, -1 if self.complete and status == highspy.HighsModelStatus.kInfeasible else limit

    def _require(self, least: Floats) -> None:
        count = len(least)
        self.highs.changeColsBounds(count, np.arange(1, count + 1), least, np.full(count, math.inf))

    def _checked(self, whole: Floats) -> Ints | None:
        uses = whole.astype(np.int64)
        enough = (uses @ self._places(self.patterns[: len(uses)]) >= self.copies).all()
        return uses if enough and uses.sum() <= self.slots else None
