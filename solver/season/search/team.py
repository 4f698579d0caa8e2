"""Shares out the time and the cores between improving the choice and proving the bound."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, wait

import numpy as np

from bannerd.solver.core.budget import Budget
from bannerd.solver.core.threads import own_threads
from bannerd.solver.season.search.annealing import Annealer
from bannerd.solver.season.search.bounding import Prover
from bannerd.solver.season.search.decomposing import bound_by_diagrams
from bannerd.solver.season.search.encoding import EncodedSeason
from bannerd.solver.season.search.packer import Knowledge, MomentPacker
from bannerd.solver.season.search.reopening import Reopener
from bannerd.solver.season.search.standard_bids import StandardBids
from bannerd.solver.season.search.standing import Standing
from bannerd.solver.season.search.stretches import SeasonTimeline

_POLL_SECONDS = 0.02
_MAX_THREADS = 8
# Shares of the time. A proof is quicker once the first passes have found a good choice and most rows.
_OPENING, _ANNEALING, _DIAGRAMS_ON_ONE_CORE = 0.12, 0.45, 0.7
_OPENING_PASSES, _PARTS_OF_A_SHORT_SEASON = 10, 2
# The share of a thread's search that goes into reopening. The annealing is poor at placing standard bids.
_REOPENING, _REOPENING_BESIDE_BIDS = 0.2, 0.8


def bound_by_diagrams_alone(encoded: EncodedSeason) -> float:
    """Returns the diagrams' bound on the worth of offers and standard bids, without any other search."""
    everyone = np.ones(len(encoded.worth), np.bool_)
    standing = Standing(Knowledge(encoded), everyone, ~everyone, math.inf)
    packer = MomentPacker(standing.knowledge, standing.halt)
    table, prices = Prover(standing, SeasonTimeline(encoded, everyone), 1).relax(packer)
    standing.bound = math.inf
    for _ in bound_by_diagrams(standing, table, prices, packer):
        pass
    return standing.bound


def search(standing: Standing, budget: Budget, on_poll: Callable[[], None]) -> None:
    """Improves the choice and the bound until they meet, or the time of the standing or the budget is up."""
    if standing.solved or not (budget.seconds_left and standing.seconds_left):
        return
    team = _Team(standing, budget)
    with own_threads(team.threads) as threads:
        try:
            running = futures = {threads.submit(team.work, number) for number in range(team.threads)}
            while running and budget.seconds_left and standing.seconds_left and not standing.solved:
                done, running = wait(running, min(_POLL_SECONDS, standing.seconds_left), FIRST_EXCEPTION)
                on_poll()
                if any(future.exception() for future in done):
                    break
        finally:
            standing.halt[0] = 1
    for future in futures:
        future.result()


class _Improver:
    """Divides one thread's search for better choices between annealing and reopening."""

    def __init__(self, standing: Standing, timeline: SeasonTimeline, budget: Budget, thread: int) -> None:
        random = np.random.default_rng([budget.seed, thread])
        self.annealer = Annealer(standing, timeline, random)
        self.reopener = Reopener(
            standing, StandardBids(standing.knowledge, budget), self.annealer.packer, random
        )
        self.share = _REOPENING if standing.encoded.is_offer.all() else _REOPENING_BESIDE_BIDS
        self.seconds_owed = 0.0
        """How far the reopening is behind its share of the time."""

    def make_pass(self) -> None:
        started = time.monotonic()
        # Nothing is owed before the first pass, which goes to the method with the larger share.
        reopening = self.seconds_owed > 0 if self.seconds_owed else self.share == _REOPENING_BESIDE_BIDS
        (self.reopener if reopening else self.annealer).make_pass()
        self.seconds_owed += (self.share - reopening) * (time.monotonic() - started)


class _Team:
    """Gives each thread its work. The first thread proves the bound, and the others improve the choice.

    In a short season, the first thread runs branch and cut, which may well finish, and the second tries the
    diagrams. In a long season, the first tries the diagrams, and all turn to branch and cut once those no
    longer lower the bound.
    """

    def __init__(self, standing: Standing, budget: Budget) -> None:
        self.standing = standing
        self.budget = budget
        self.threads = min(budget.threads, _MAX_THREADS)
        self.timeline = SeasonTimeline(standing.encoded, standing.free)
        self.prover = Prover(standing, self.timeline, self.threads)
        self.started, self.seconds = time.monotonic(), standing.seconds_left
        self.is_long = self.prover.next_count > _PARTS_OF_A_SHORT_SEASON
        self.priced = threading.Event()

    def work(self, number: int) -> None:
        standing, prover = self.standing, self.prover
        improver = _Improver(standing, self.timeline, self.budget, number)
        annealer = improver.annealer
        if number == 0:
            try:
                prover.relax(annealer.packer)
            finally:
                self.priced.set()
            annealer.round(prover.shares[:-1])
        self.priced.wait(_OPENING * self.seconds)
        has_help = self.is_long and number == 0 and self.threads > 1
        for _ in range(1 if has_help else _OPENING_PASSES):
            if self._before(_OPENING):
                improver.make_pass()
        if number == (0 if self.is_long else 1) and prover.priced and standing.seconds_left:
            until = 1 if has_help else _DIAGRAMS_ON_ONE_CORE if self.is_long else _ANNEALING
            for _ in bound_by_diagrams(standing, *prover.priced, annealer.packer):
                if not self._before(until):
                    break
        while self._before(_ANNEALING) and (number > 0 or (self.threads == 1 and prover.next_count > 1)):
            improver.make_pass()
        while standing.seconds_left:
            chosen = prover.work(annealer.packer) if number == 0 or prover.waiting else None
            if chosen is None:
                improver.make_pass()
            elif not (standing.solved or standing.halt[0]):
                annealer.mend(chosen)

    def _before(self, share: float) -> bool:
        """Returns whether less than a share of the time has passed."""
        return bool(self.standing.seconds_left) and time.monotonic() < self.started + share * self.seconds
