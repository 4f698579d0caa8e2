"""Proposes a page's winners by an integer program. It allows more than really fits, so it also gives a bound.

The program has one yes-or-no column for each bundle. Its rows say that the sponsors of a category need slots
of their own, and that each zone's winners fit into the zone. When a proposal overfills a zone, the prices of
`auto`'s program over that zone's patterns give a new row.
"""

import math
from typing import NamedTuple

import highspy
import numpy as np

from bannerd.solver.auto.master import Master
from bannerd.solver.auto.shapes import find_shapes
from bannerd.solver.core.area_bound import area_bound
from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.core.budget import Timer
from bannerd.solver.core.highs import Options, new_program, run_program
from bannerd.solver.core.problem import ProblemArrays, ScheduleArrays, encode
from bannerd.solver.page.bundles import Bundles, copies_in

_OPTIONS: Options = {
    "mip_rel_gap": 0.0,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
}
_SHARE_OF_TIME = 0.15
_MAX_COST = 1e8
_TOLERANCE = 1e-4
_MAX_SHAPE_ROWS = 150


class WinnersQuestion(NamedTuple):
    """Asks for the winners that are worth most.

    They include all that `must` win, and only those that `may`.
    """

    worth: Ints
    must: Flags
    may: Flags
    rows: list[tuple[Ints, int]]  # Further rows, each with its limit.
    margins: Floats  # For each resource, the slots that are to be left spare.


class WinnersAnswer(NamedTuple):
    """The share with which each bundle wins, if a solution was found, and a bound on the worth."""

    wins: Floats | None
    bound: float


class _Category:
    """The row of one category. Its sponsors never share a slot, so their slots add up.

    A sponsor with bids in several zones needs as many slots as it has in its busiest zone.
    """

    def __init__(self, bundles: Bundles, bids: Ints) -> None:
        self.bundle_of, self.count = bundles.bundle_of[bids], bundles.count
        self.frequency = bundles.frequency[self.bundle_of]
        # A pair is one sponsor in one zone.
        zones = len(bundles.page.zones)
        pairs, self.pair = np.unique(
            bundles.sponsor[bids] * zones + bundles.zone_of[bids], return_inverse=True
        )
        self.sponsor = pairs // zones

    def tightest_row(self, wins: Floats) -> Floats:
        """Returns the row that counts each sponsor's bids in the zone where `wins` gives it most slots."""
        order = np.argsort(-np.bincount(self.pair, self.frequency * wins[self.bundle_of]))
        counted = np.isin(self.pair, order[np.unique(self.sponsor[order], return_index=True)[1]])
        return np.bincount(self.bundle_of, self.frequency * counted, self.count).astype(np.float64)


class _Zone:
    """The bids that compete for the space that the fixed ones leave in one zone."""

    def __init__(self, bundles: Bundles, zone: int, fixed: Flags, competing: Flags) -> None:
        page, bids = bundles.page, np.flatnonzero(bundles.zone_of == zone)
        placed = ScheduleArrays(*copies_in(fixed[bundles.bundle_of[bids]]))
        problem = encode(page.alone(page.zones[zone]), {}).after(placed)
        free = np.flatnonzero(competing[bundles.bundle_of[bids]])
        problem = problem.only(free)
        self.problem = problem._replace(worth=problem.area)
        self.bound = area_bound(problem._replace(worth=bundles.bid_value[bids[free]]))
        self.bundle_of = bundles.bundle_of[bids[free]]
        self.count = bundles.count
        self.master = _master_for(self.problem) if len(free) else None

    def area_row(self) -> Floats:
        return self._row(self.problem.area.astype(float), max(1, int(self.problem.room.sum())))

    def tightest_row(self, wins: Floats, timer: Timer) -> Floats:
        """Returns a row that every schedule keeps. If `wins` cannot fit, it is a row that `wins` breaks."""
        master = self.master
        share = wins[self.bundle_of].clip(0, 1)
        row = self.area_row()
        if master is None or not timer.seconds_left:
            return row
        master.highs.changeColsBounds(len(share), np.arange(len(share)), share, share)
        for solution in master.solutions(master.shapes.most):
            rent, surplus = solution.prices
            if rent > 0:
                row = self._row(self.problem.worth - surplus, rent)
            if solution.shortfall < _TOLERANCE or not timer.seconds_left:
                break
        return row

    def _row(self, costs: Floats, limit: float) -> Floats:
        """Returns the costs by bundle, scaled so that their limit is the number of slots."""
        row = np.bincount(self.bundle_of, costs, self.count) * (self.problem.slots / limit)
        return np.where(row > 1e-7, row, 0)


def _master_for(problem: ProblemArrays) -> Master | None:
    """Returns the program over a zone's patterns.

    With too many shapes the program ignores rivals. If there are still too many, this returns None.
    """
    nobody = zeros(problem.bids)
    for simpler in (problem, problem._replace(label=nobody, category=nobody)):
        shapes = find_shapes(simpler)
        if shapes.rows <= _MAX_SHAPE_ROWS:
            return Master(simpler, shapes, nobody > 0, zeros(1))
    return None


class Relaxation:
    """The rows that are known so far. Every schedule's winners keep `row @ winners <= slots` for each.

    Each row belongs to one *resource*, which is a zone or a category. The zones come first.
    """

    def __init__(self, bundles: Bundles, fixed: Flags, competing: Flags) -> None:
        self.slots = bundles.page.slots
        self.zones = [_Zone(bundles, zone, fixed, competing) for zone in range(len(bundles.page.zones))]
        self.categories = [_Category(bundles, bids) for bids in bundles.categories()]
        self.resources = len(self.zones) + len(self.categories)
        self.rows = np.array([zone.area_row() for zone in self.zones])
        self.resource = np.arange(len(self.zones))

    def learn(self, wins: Floats, timer: Timer) -> bool:
        """Adds rows that `wins` breaks, and returns whether there were any."""
        rows = [zone.tightest_row(wins, timer) for zone in self.zones]
        rows += [category.tightest_row(wins) for category in self.categories]
        broken = [number for number, row in enumerate(rows) if row @ wins > self.slots + _TOLERANCE]
        self.rows = np.vstack([self.rows, *(rows[number] for number in broken)])
        self.resource = np.append(self.resource, np.array(broken, np.int64))
        return bool(broken)

    def allows(self, winners: Flags) -> bool:
        return bool((self.rows @ winners <= self.slots + _TOLERANCE).all())

    def slots_for(self, wins: Floats) -> Floats:
        """Returns how many slots of each resource these shares of the bundles need."""
        needed = np.zeros(self.resources)
        np.maximum.at(needed, self.resource, self.rows @ wins)
        return needed

    def answer(self, question: WinnersQuestion, timer: Timer, *, whole: bool) -> WinnersAnswer:
        """Solves the program, again and again while its solution breaks a row that it lacked.

        With `whole`, each bundle wins or loses. Otherwise a bundle may win in part.
        """
        wins, bound = None, math.inf
        while timer.seconds_left:
            found = self._optimize(question, timer, whole)
            # Rounding to whole winners can break a row that HiGHS takes to be kept, again and again.
            repeated = wins is not None and found.wins is not None and np.array_equal(wins, found.wins)
            wins, bound = found.wins, min(bound, found.bound)
            if wins is None or repeated or not self.learn(wins, timer):
                break
        return WinnersAnswer(wins, bound)

    def _optimize(self, question: WinnersQuestion, timer: Timer, whole: bool) -> WinnersAnswer:
        highs = new_program({**_OPTIONS, "time_limit": _SHARE_OF_TIME * timer.seconds_left})
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(not timer.seconds_left))
        count = len(question.worth)
        unit = max(1, int(question.worth.max()) / _MAX_COST)
        highs.addVars(count, question.must.astype(float), question.may.astype(float))
        highs.changeColsCost(count, np.arange(count), question.worth / unit)
        highs.changeColsIntegrality(count, np.arange(count), np.full(count, whole, np.uint8))
        limits = self.slots - question.margins[self.resource]
        limits = np.maximum(limits, self.rows @ question.must)
        for row, limit in [*zip(self.rows, limits, strict=True), *question.rows]:
            used = np.flatnonzero(row)
            highs.addRow(-math.inf, limit, len(used), used, row[used].astype(float))
        if not run_program(highs):
            return WinnersAnswer(None, math.inf)
        info = highs.getInfo()
        solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return WinnersAnswer(None, math.inf)
        wins = np.array(highs.getSolution().col_value)
        if whole:
            return WinnersAnswer(wins.round(), unit * info.mip_dual_bound)
        return WinnersAnswer(wins, unit * info.objective_function_value if solved else math.inf)
