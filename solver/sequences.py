"""Late-acceptance search over sequences, in which each bid may also be spread over the least-full slots."""

from typing import NamedTuple

import numpy as np

from bannerd.solver.arrays import Flags, Ints, zeros
from bannerd.solver.chance import below, new_stream, uniform
from bannerd.solver.decoder import Board, evaluate, new_board
from bannerd.solver.jit import lean_kernel
from bannerd.solver.problem import Problem
from bannerd.solver.run import Run

_STEP, _WORTH, _WINNERS = range(3)


class Walk(NamedTuple):
    order: Ints  # Winners first.
    spread: Flags
    trial: Ints
    history: Ints  # A step is taken if it is no worse than now, or than this many steps ago.
    state: Ints
    stream: Ints


def search_sequences(run: Run, order: Ints, random: np.random.Generator, memory: int, steps: int) -> None:
    """Walks from a sequence, and offers every schedule that beats the best."""
    problem, board = run.problem, new_board(run.problem)
    spread = np.zeros(problem.bids, np.bool_)
    walk = Walk(order.copy(), spread, order.copy(), zeros(memory), zeros(3), new_stream(random))
    while _advance(problem, board, walk, steps, run.worth, run.halt):
        run.offer(run.decode(walk.order, walk.spread))


@lean_kernel
def _advance(problem: Problem, board: Board, walk: Walk, steps: int, to_beat: int, halt: Ints) -> bool:
    """Walks until it beats `to_beat`, and tells whether it did. The first step changes nothing."""
    state = walk.state
    while state[_STEP] < steps and not halt[0]:
        flipped = _move(walk) if state[_STEP] else -1
        worth = evaluate(problem, board, walk.trial, walk.spread, halt)
        past = state[_STEP] % len(walk.history)
        if worth >= state[_WORTH] or worth >= walk.history[past] > 0:
            _accept(walk, board.won, worth)
        elif flipped >= 0:
            walk.spread[flipped] ^= True
        walk.history[past] = state[_WORTH]
        state[_STEP] += 1
        if state[_WORTH] > to_beat:
            return True
    return False


@lean_kernel
def _move(walk: Walk) -> int:
    """Makes `trial` a neighbour of `order`. Returns the bid whose rule it flipped, or -1."""
    trial, stream = walk.trial, walk.stream
    for position, bid in enumerate(walk.order):
        trial[position] = bid
    one = below(stream, walk.state[_WINNERS])
    other = below(stream, walk.state[_WINNERS] if uniform(stream) < 0.3 else len(trial))
    kind = uniform(stream)
    if kind < 0.05:
        walk.spread[trial[one]] ^= True
        return int(trial[one])
    if kind < 0.5:
        trial[one], trial[other] = trial[other], trial[one]
    else:
        step = 1 if other < one else -1
        for position in range(other, one, step):
            trial[position], trial[position + step] = trial[position + step], trial[position]
    return -1


@lean_kernel
def _accept(walk: Walk, won: Flags, worth: int) -> None:
    """Takes the trial, with its losers moved to the end, which changes nothing in its schedule."""
    winners = 0
    for bid in walk.trial:
        winners += won[bid]
    front, back = 0, winners
    for bid in walk.trial:
        if won[bid]:
            walk.order[front] = bid
            front += 1
        else:
            walk.order[back] = bid
            walk.spread[bid] = False
            back += 1
    walk.state[_WORTH], walk.state[_WINNERS] = worth, winners
