"""The paper's genetic algorithm: one loop for GA, GA-LSLF and GA-LSMF."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.core.chance import below, uniform
from bannerd.solver.core.compiling import lean_kernel, subroutine
from bannerd.solver.core.decoder import Board, evaluate, new_board
from bannerd.solver.core.problem import ProblemArrays
from bannerd.solver.core.run import SearchRun
from bannerd.solver.paper.lslf import subset_lslf
from bannerd.solver.paper.lsmf import lsmf

# A generation that is quicker than this is bred in one thread, since waking others would take longer.
_PARALLEL_SECONDS = 0.0003


class Population(NamedTuple):
    """Each individual is a sequence of all the bids. Its fitness is the worth of its decoded schedule."""

    sequences: Ints
    fitness: Ints


class Mating(NamedTuple):
    """All that is needed to breed a generation. Each child has its own seed, so any thread may breed it."""

    sequences: Ints
    elite: Ints  # Empty for the first generation, which is random.
    wheel: Floats  # The elite's cumulative fitness.
    seeds: Ints
    crossover: float
    mutation: float


def ga(run: SearchRun) -> None:
    """Evolves a random population, and places each bid in its least-full slots."""
    _Evolution(run, spread=True).evolve(None)


def ga_lslf(run: SearchRun) -> None:
    """Evolves a population that includes SUBSET-LSLF's sequence, and places in the least-full slots."""
    _Evolution(run, spread=True).evolve(subset_lslf(run))


def ga_lsmf(run: SearchRun, generations: int | None = None) -> None:
    """Evolves a population that includes LSMF's sequence, and places in the most-full slots.

    `generations` is the number to breed if the settings give none.
    """
    _Evolution(run, spread=False).evolve(lsmf(run), generations)


class _Evolution:
    def __init__(self, run: SearchRun, spread: bool) -> None:
        self.run = run
        self.settings = run.budget.genetic
        self.spread = spread
        self.random = np.random.default_rng(run.budget.seed)
        self.boards = [new_board(run.problem) for _ in range(run.budget.threads)]
        self.quickest = math.inf

    def evolve(self, founder: Ints | None, generations: int | None = None) -> None:
        """Follows the paper's 14 steps. `founder` is the heuristic's sequence, if there is one."""
        run, size = self.run, self.settings.population
        if run.halted:
            return
        if self.settings.generations is not None:
            generations = self.settings.generations
        parents, children = (Population(zeros(size, run.problem.bids), zeros(size)) for _ in range(2))
        with ThreadPoolExecutor(len(self.boards), "genetic") as threads:
            self._breed(threads, self._mating(children, elite=0), parents)  # Steps 2 to 4.
            if founder is not None:
                parents.sequences[0] = founder
                parents.fitness[0] = evaluate(run.problem, self.boards[0], founder, self.spread, run.halt)
            self._pass_on_best(parents)
            for _ in islice(count(), generations):  # Step 14.
                if run.halted:
                    break
                self._breed(threads, self._mating(parents, math.ceil(self.settings.elite * size)), children)
                _keep_best(parents, children)
                parents, children = children, parents
                self._pass_on_best(parents)
                run.generations += 1

    def _mating(self, parents: Population, elite: int) -> Mating:
        """Steps 5 and 6: selects the `elite` fittest parents, and sets their chances."""
        fittest = np.argsort(-parents.fitness, kind="stable")[:elite]
        wheel = parents.fitness[fittest].cumsum(dtype=np.float64)
        seeds = self.random.integers(1 << 62, size=(len(parents.fitness), 1))
        return Mating(
            parents.sequences, fittest, wheel, seeds, self.settings.crossover, self.settings.mutation
        )

    def _breed(self, threads: ThreadPoolExecutor, mating: Mating, children: Population) -> None:
        """Steps 7 to 11: fills `children` by crossover and mutation, sharing the work among the threads."""
        started = time.perf_counter()
        shares = len(self.boards) if self.quickest > _PARALLEL_SECONDS else 1

        def breed_share(share: int) -> None:
            board, run = self.boards[share], self.run
            _breed_pairs(run.problem, board, self.spread, mating, children, share, shares, run.halt)

        others = [threads.submit(breed_share, share) for share in range(1, shares)]
        breed_share(0)
        self.quickest = min(self.quickest, (time.perf_counter() - started) * shares)
        for other in others:
            other.result()

    def _pass_on_best(self, population: Population) -> None:
        best = population.fitness.argmax()
        if population.fitness[best] > self.run.worth:
            self.run.consider(self.run.decode(population.sequences[best], self.spread))


def _keep_best(parents: Population, children: Population) -> None:
    """Steps 12 and 13: the best parent replaces the worst child, unless some child is as good."""
    best, worst = parents.fitness.argmax(), children.fitness.argmin()
    if parents.fitness[best] > children.fitness.max():
        children.sequences[worst], children.fitness[worst] = parents.sequences[best], parents.fitness[best]


@lean_kernel
def _breed_pairs(
    problem: ProblemArrays,
    board: Board,
    spread: bool,
    mating: Mating,
    children: Population,
    share: int,
    shares: int,
    halt: Ints,
) -> None:
    """Breeds and evaluates one thread's share of the children, two from each pair of parents."""
    size, bids = children.sequences.shape
    for first in range(2 * share, size, 2 * shares):
        mother, father = _spin(mating, mating.seeds[first]), _spin(mating, mating.seeds[first])
        cut = below(mating.seeds[first], bids) if uniform(mating.seeds[first]) < mating.crossover else bids
        for child in range(first, min(first + 2, size)):
            children.fitness[child] = 0
            if halt[0]:
                continue
            sequence, stream = children.sequences[child], mating.seeds[child]
            if len(mating.elite):
                _cross(mating.sequences[mother], mating.sequences[father], cut, sequence, board.won)
                if uniform(stream) < mating.mutation:
                    one = below(stream, bids)
                    other = (one + 1 + below(stream, bids - 1)) % bids
                    sequence[one], sequence[other] = sequence[other], sequence[one]
            else:
                _shuffle(sequence, stream)
            children.fitness[child] = evaluate(problem, board, sequence, spread, halt)
            mother, father = father, mother


@subroutine
def _spin(mating: Mating, stream: Ints) -> int:
    """Returns one of the elite, drawn by roulette wheel: its chance is in proportion to its fitness."""
    if not len(mating.elite):
        return 0
    mark, rank = uniform(stream) * mating.wheel[-1], 0
    while mating.wheel[rank] < mark:
        rank += 1
    return int(mating.elite[rank])


@subroutine
def _cross(mother: Ints, father: Ints, cut: int, child: Ints, inherited: Flags) -> None:
    """One-point crossover: the mother's head, then the missing bids in the father's order."""
    for position, bid in enumerate(mother):
        child[position] = bid
        inherited[bid] = position < cut
    for bid in father:
        if not inherited[bid]:
            child[cut] = bid
            cut += 1


@subroutine
def _shuffle(sequence: Ints, stream: Ints) -> None:
    for bid in range(len(sequence)):
        position = below(stream, bid + 1)
        sequence[bid] = sequence[position]
        sequence[position] = bid
