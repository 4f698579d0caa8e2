"""Shares out the time and the cores between `auto`'s two searches: branch and price, and drop and refill."""

import math
from functools import partial

import numpy as np

from bannerd.solver.auto.layout import affordable_layouts
from bannerd.solver.auto.master import Master
from bannerd.solver.auto.refill import keep_refilling, refill
from bannerd.solver.auto.shapes import Shapes, find_shapes
from bannerd.solver.auto.tree import BranchAndPrice
from bannerd.solver.core.arrays import zeros
from bannerd.solver.core.run import SearchRun
from bannerd.solver.paper.genetic import ga_lsmf

# The program over patterns is quick up to _FEW_ROWS, and is not tried past _MAX_ROWS.
_FEW_ROWS, _MAX_ROWS = 200, 1500
_MAX_ROWS_TIMES_ITEMS = 10_000_000
_PATTERN_SHARE_OF_ONE_CORE = 0.7
_STEPS_BEFORE_PATTERNS = 5_000


def improve(run: SearchRun, share: float) -> None:
    """Runs branch and price on one core, and drop and refill on the others. A single core takes turns."""
    if run.solved or not run.budget.seconds_left:
        return
    layouts = min(run.budget.threads, affordable_layouts(run.problem))
    first, *others = np.random.default_rng(run.budget.seed).spawn(max(2, layouts))
    refills = [partial(keep_refilling, random=random) for random in others] if layouts else [ga_lsmf]

    def patterns_then_refill(run: SearchRun) -> None:
        _search_patterns(run, first)
        if layouts > 1:
            keep_refilling(run, first)

    if run.budget.threads > 1:
        run.race([patterns_then_refill, *refills], share)
    else:
        spent = share * _PATTERN_SHARE_OF_ONE_CORE
        run.race([patterns_then_refill], spent)
        run.race(refills, (share - spent) / (1 - spent))


def improve_repeatably(run: SearchRun) -> None:
    """Runs one search after the other, so that the seed decides the result unless time runs out."""
    random = np.random.default_rng(run.budget.seed)
    if affordable_layouts(run.problem):
        refill(run, run.best, random, _STEPS_BEFORE_PATTERNS)
    if run.halted:
        return
    shapes = find_shapes(run.problem)
    if _is_tractable(run, shapes):
        BranchAndPrice(run, shapes, random).search()


def _is_tractable(run: SearchRun, shapes: Shapes) -> bool:
    return (
        shapes.rows <= _MAX_ROWS
        and shapes.rows * int(shapes.most.sum()) <= _MAX_ROWS_TIMES_ITEMS
        and run.problem.likely_placements <= run.budget.placements
    )


def _search_patterns(run: SearchRun, random: np.random.Generator) -> None:
    shapes = find_shapes(run.problem)
    if shapes.rows > _FEW_ROWS and run.problem.label.any():
        _bound_without_rivals(run)
    if run.guarantees_in(run.worth) < run.guarantees_in(run.bound):
        _lower_ceiling(run, shapes)
    # A tree can end without a proof, because a dive failed. The next tree's dive may succeed.
    while not run.halted and _is_tractable(run, shapes):
        BranchAndPrice(run, shapes, random).search()


def _lower_ceiling(run: SearchRun, shapes: Shapes) -> None:
    """Bounds the value alone, without the guarantees' premiums.

    While one more guarantee might fit, the tree's bound includes its premium, and so says nothing about
    value.
    """
    problem = run.problem._replace(worth=run.problem.worth % run.premium)
    if problem.worth.any() and _is_tractable(run, shapes):
        master = Master(problem, shapes, run.guaranteed, run.halt)
        master.limit_guarantees(run.guarantees_in(run.worth), run.guarantees_in(run.bound))
        for solution in master.solutions(shapes.most):
            run.ceiling = min(run.ceiling, math.floor(solution.prices.bound(master.must, master.may)))


def _bound_without_rivals(run: SearchRun) -> None:
    """Proves a bound that ignores rivals. There are then far fewer shapes, so it comes much sooner."""
    nobody = zeros(run.problem.bids)
    problem = run.problem._replace(label=nobody, category=nobody)
    shapes = find_shapes(problem)
    if _is_tractable(run, shapes):
        master = Master(problem, shapes, run.guaranteed, run.halt)
        for solution in master.solutions(shapes.most):
            run.prove(math.floor(solution.prices.bound(master.must, master.may)))
