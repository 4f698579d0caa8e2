"""Runs an algorithm on one problem."""

import importlib
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from bannerd.solver.budget import Budget
from bannerd.solver.genetic import ga, ga_lslf, ga_lsmf
from bannerd.solver.instance import Bid, Instance
from bannerd.solver.lslf import subset_lslf
from bannerd.solver.lsmf import lsmf
from bannerd.solver.problem import encode
from bannerd.solver.run import Run
from bannerd.solver.sequences import search_sequences
from bannerd.solver.settings import Algorithm, GeneticSettings

PAPER_METHODS: dict[Algorithm, Callable[[Run], object]] = {
    "subset-lslf": subset_lslf,
    "lsmf": lsmf,
    "ga": ga,
    "ga-lslf": ga_lslf,
    "ga-lsmf": ga_lsmf,
}

# Counted in steps, not seconds, so that one seed gives one result.
_GUARANTEE_WALKS, _GUARANTEE_STEPS = 10, 5_000


def apply_algorithm(algorithm: Algorithm, run: Run, share: float) -> None:
    """Spends at most a share of the time that is left."""
    if algorithm == "auto":
        run.race([partial(_with_stopgap, ga_lsmf)], share)
        run.ga_lsmf_best = run.best
    elif algorithm == "ip":
        from bannerd.solver.ip import solve_ip

        run.race([partial(_with_stopgap, solve_ip)], share)
    else:
        run.race([partial(_with_stopgap, PAPER_METHODS[algorithm])], share)


def load_kernels(algorithm: Algorithm) -> None:
    """Calls every kernel of an algorithm once, on a toy problem."""
    toy = Instance(slots=2, height=3, bids=[Bid(name=name, height=2, frequency=1) for name in "abc"])
    budget = Budget(math.inf, seed=0, threads=1, genetic=GeneticSettings(population=2, generations=1))
    run = Run(encode(toy, {}), budget)
    place_greedily(run)
    run.problem.after(run.best).open_slots(run.best.bid)
    search_sequences(run, run.problem.by_density(), np.random.default_rng(0), memory=1, steps=1)
    if algorithm == "auto":
        ga_lsmf(run)
    elif algorithm == "ip":
        importlib.import_module("bannerd.solver.ip")
    else:
        PAPER_METHODS[algorithm](run)


def place_most(run: Run) -> None:
    """Places the guaranteed bids, which is too important to leave to one heuristic."""
    problem, random = run.problem, np.random.default_rng(run.budget.seed)
    for order in (problem.by_height(), np.argsort(-problem.frequency, kind="stable"), problem.by_density()):
        for spread in (False, True):
            if not run.halted:
                run.offer(run.decode(order, spread))
    for _ in range(_GUARANTEE_WALKS):
        if not run.halted:
            search_sequences(run, problem.by_density(), random, memory=50, steps=_GUARANTEE_STEPS)


def place_greedily(run: Run) -> None:
    run.offer(run.decode(run.problem.by_density()))


def _with_stopgap(method: Callable[[Run], object], run: Run) -> None:
    """Keeps a greedy schedule in hand, in case time runs out before the method has one of its own."""
    stopgap = run.decode(run.problem.by_density())
    method(run)
    if not run.worth:
        run.offer(stopgap)
