"""Shares out the time and the cores between annealing and proving."""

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
from bannerd.solver.season.search.diagram import bound_by_diagrams
from bannerd.solver.season.search.encoding import Encoded
from bannerd.solver.season.search.packer import Knowledge, Packer
from bannerd.solver.season.search.sharing import Sharing
from bannerd.solver.season.search.standing import Standing
from bannerd.solver.season.search.stretches import Timeline

_POLL_SECONDS = 0.02
_MAX_THREADS = 8
# Shares of the time. A proof is quicker once the first passes have found a good choice and most rows.
_OPENING, _ANNEALING, _DIAGRAMS = 0.12, 0.45, 0.7
_OPENING_PASSES = 10


def bound_by_diagrams_alone(encoded: Encoded) -> float:
    """Returns the diagrams' bound on the worth of offers and standard bids, without any other search."""
    everyone = np.ones(len(encoded.worth), np.bool_)
    standing = Standing(Knowledge(encoded), everyone, ~everyone, math.inf)
    packer = Packer(standing.knowledge, standing.halt)
    priced = Prover(standing, Timeline(standing.encoded, standing.free), 1).relax(packer)
    bound_by_diagrams(standing, Sharing(standing, *priced), packer, math.inf)
    return standing.bound


def search(standing: Standing, budget: Budget, on_poll: Callable[[], None]) -> None:
    """Improves the choice and the bound until they meet, the standing's time is up, or the budget's is."""
    if standing.solved or not (budget.seconds_left and standing.seconds_left):
        return
    team = _Team(standing, min(budget.threads, _MAX_THREADS), budget.seed)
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


class _Team:
    """The first thread proves. The others anneal, and then help it if the season is in parts."""

    def __init__(self, standing: Standing, threads: int, seed: int) -> None:
        self.standing, self.threads, self.seed = standing, threads, seed
        self.timeline = Timeline(standing.encoded, standing.free)
        self.prover = Prover(standing, self.timeline, threads)
        self.started, self.seconds = time.monotonic(), standing.seconds_left
        self.drawing = 0 if self.prover.next_count > 1 else 1
        """The thread that bounds by diagrams. In a short season the first keeps to branch and cut."""
        self.priced = threading.Event()

    def work(self, number: int) -> None:
        standing, prover = self.standing, self.prover
        annealer = Annealer(standing, self.timeline, np.random.default_rng([self.seed, number]))
        if number == 0:
            try:
                prover.relax(annealer.packer)
            finally:
                self.priced.set()
            annealer.round(prover.shares[:-1])
        self.priced.wait(_OPENING * self.seconds)
        for _ in range(_OPENING_PASSES):
            if self._before(_OPENING):
                annealer.make_pass()
        if number == self.drawing and prover.priced and standing.seconds_left:
            sharing = Sharing(standing, *(prover.priced if number else prover.relax(annealer.packer)))
            share = _DIAGRAMS if self.threads > 1 and not number else _ANNEALING
            bound_by_diagrams(standing, sharing, annealer.packer, self.started + share * self.seconds)
        while self._before(_ANNEALING) and (number > 0 or (self.threads == 1 and prover.next_count > 1)):
            annealer.make_pass()
        while standing.seconds_left:
            chosen = prover.work(annealer.packer) if number == 0 or prover.waiting else None
            if chosen is None:
                annealer.make_pass()
            elif not (standing.solved or standing.halt[0]):
                annealer.mend(chosen)

    def _before(self, share: float) -> bool:
        return bool(self.standing.seconds_left) and time.monotonic() < self.started + share * self.seconds
