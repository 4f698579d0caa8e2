"""Runs one of the algorithms on a problem.

Each places the guarantees first, and the other bids around them.
"""

import gc
import importlib
import math
import time
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints
from bannerd.solver.core.budget import Budget
from bannerd.solver.core.problem import EMPTY, ProblemArrays, ScheduleArrays, encode
from bannerd.solver.core.run import SearchRun, SearchTask
from bannerd.solver.model.instance import Bid, Instance
from bannerd.solver.model.settings import Algorithm, GeneticSettings
from bannerd.solver.paper.genetic import ga, ga_lslf, ga_lsmf
from bannerd.solver.paper.lslf import subset_lslf
from bannerd.solver.paper.lsmf import lsmf

# Each places the other bids around the guarantees. `ip` and `auto` then go on from that schedule.
_HEURISTICS: dict[Algorithm, SearchTask] = {
    "subset-lslf": subset_lslf,
    "lsmf": lsmf,
    "ga": ga,
    "ga-lslf": ga_lslf,
    "ga-lsmf": ga_lsmf,
    "ip": lambda run: None,
    "auto": partial(ga_lsmf, generations=20),
}
_GUARANTEED_SHARE, _GENETIC_SHARE_OF_AUTO = 0.5, 0.05


class HeuristicResult(NamedTuple):
    """The schedule that an algorithm's heuristic reached, and the generations that it bred."""

    schedule: ScheduleArrays
    generations: int


def apply_algorithm(algorithm: Algorithm, run: SearchRun, share: float) -> HeuristicResult:
    """Improves `run` for at most a share of the time that is left. Returns what the heuristic reached."""
    placed = _place_guaranteed(run)
    start = _fill_around(algorithm, run, placed, ~run.guaranteed, share)
    if algorithm == "auto":
        from bannerd.solver.auto.portfolio import improve

        improve(run, share)
    elif algorithm == "ip":
        from bannerd.solver.paper.ip import solve_ip

        run.race([solve_ip], share)
    return start


def open_round(
    problem: ProblemArrays, placed: ScheduleArrays, wanted: Flags, budget: Budget, premium: int = 0
) -> tuple[SearchRun, Ints]:
    """Returns a search in which the `wanted` bids compete for the space that `placed` leaves.

    The second value lists the bids that take part, which are the wanted ones that could fit.
    """
    left = problem.after(placed)
    bids = left.fitting(wanted)
    return SearchRun(left.only(bids), budget, premium=premium), bids


@cache
def load_kernels(algorithm: Algorithm) -> None:
    """Calls every kernel of an algorithm once, on a toy problem whose area bound cannot be met."""
    toy = Instance(slots=2, height=3, bids=[Bid(name=name, height=2, frequency=1) for name in "abc"])
    budget = Budget(math.inf, seed=0, threads=1, genetic=GeneticSettings(population=2, generations=1))
    run = SearchRun(encode(toy, {}), budget)
    _HEURISTICS[algorithm](run)
    schedule = run.decode(run.problem.by_density())
    run.problem.after(schedule).open_slots(schedule.bid)
    if algorithm == "auto":
        from bannerd.solver.auto.portfolio import improve_repeatably

        improve_repeatably(run)
    elif algorithm == "ip":
        importlib.import_module("bannerd.solver.paper.ip")
    # Numba's many objects make a full collection due, which would take 0.1 s out of some later solve.
    gc.collect()


def _place_guaranteed(run: SearchRun) -> ScheduleArrays:
    """Returns slots for as many guarantees as possible.

    This is the same for every algorithm: it tries a few simple orders, and then the searches of `auto`.
    """
    if not run.guaranteed.any():
        return EMPTY
    first, bids = open_round(run.problem, EMPTY, run.guaranteed, run.budget, run.premium)
    first.race([_try_simple_orders], _GUARANTEED_SHARE)
    if not first.solved and run.budget.seconds_left:
        started = time.monotonic()
        load_kernels("auto")
        run.budget.postpone(time.monotonic() - started)
        from bannerd.solver.auto.portfolio import improve_repeatably

        first.race([improve_repeatably], _GUARANTEED_SHARE)
    run.prove(first.bound + int(run.problem.worth[~run.guaranteed].sum()))
    return first.best.widened(bids)


def _try_simple_orders(run: SearchRun) -> None:
    problem = run.problem
    for order in (problem.by_height(), np.argsort(-problem.frequency, kind="stable"), problem.by_density()):
        for spread in (False, True):
            if not run.halted:
                run.consider(run.decode(order, spread))


def _fill_around(
    algorithm: Algorithm, run: SearchRun, placed: ScheduleArrays, wanted: Flags, share: float
) -> HeuristicResult:
    """Runs the algorithm's heuristic on the `wanted` bids, in the space that `placed` leaves."""
    rest, bids = open_round(run.problem, placed, wanted, run.budget)
    placed_worth = run.problem.worth_of(placed)
    greedy = SearchRun(rest.problem, run.budget, rest.bound)

    def pass_on(search: SearchRun) -> None:
        if placed_worth + search.worth > run.worth:
            run.consider(placed.plus(search.best.widened(bids)))
        run.on_poll()

    # The greedy schedule is used if time runs out before the heuristic has one.
    greedy.race([_place_by_density], share)
    if algorithm == "auto":
        pass_on(greedy)
        share *= _GENETIC_SHARE_OF_AUTO
    rest.on_poll = partial(pass_on, rest)
    rest.race([_HEURISTICS[algorithm]], share)
    if not rest.worth:
        rest.consider(greedy.best)
    pass_on(rest)
    return HeuristicResult(placed.plus(rest.best.widened(bids)), rest.generations)


def _place_by_density(run: SearchRun) -> None:
    run.consider(run.decode(run.problem.by_density()))
