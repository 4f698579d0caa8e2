"""Drop and refill: take out a few bids, fill the space greedily, and judge that by simulated annealing."""

import math
from typing import NamedTuple

import numpy as np

from bannerd.solver.auto.filling import Filler, fill, new_filler
from bannerd.solver.auto.layout import Layout, lay_out, schedule_of, seat, unseat
from bannerd.solver.core.area_bound import going_rate
from bannerd.solver.core.arrays import Ints, zeros
from bannerd.solver.core.chance import below, new_stream, uniform
from bannerd.solver.core.compiling import lean_kernel, subroutine
from bannerd.solver.core.problem import EMPTY, Problem, Schedule
from bannerd.solver.core.run import Run

_MOST_DROPPED = 6
# Temperatures, as shares of what a typical bid is worth.
_HOTTEST, _WARM, _COLD = 0.04, 0.001, 0.0003
_STAGES = 10
_FIRST_STEPS = 1000
_STEPS_BETWEEN_OFFERS = 256


class Walk(NamedTuple):
    dropped: Ints
    former_seats: Ints
    steps_left: Ints
    stream: Ints


def keep_refilling(run: Run, random: np.random.Generator) -> None:
    """Anneals again and again, each time for longer. When the best schedule is stuck, it may start afresh."""
    steps, stuck = _FIRST_STEPS, False
    while not run.halted:
        before, start = run.worth, EMPTY if stuck and random.random() < 0.5 else run.best
        refill(run, start, random, steps, heat=_WARM * (_HOTTEST / _WARM) ** random.random() ** 2)
        steps, stuck = steps + steps // 8, run.worth == before


def refill(run: Run, start: Schedule, random: np.random.Generator, steps: int, heat: float = _WARM) -> None:
    """Anneals a schedule, and offers whatever beats the best."""
    problem, rate = run.problem, going_rate(run.problem)
    layout, filler = lay_out(problem, start), new_filler(problem, rate)
    walk = Walk(zeros(_MOST_DROPPED), zeros(len(layout.seats)), zeros(1), new_stream(random))
    worth = int(problem.worth[layout.won].sum())
    for temperature in rate * np.median(problem.area) * np.geomspace(heat, _COLD, _STAGES):
        walk.steps_left[0] = math.ceil(steps / _STAGES)
        while walk.steps_left[0] and not run.halted:
            worth = _anneal(problem, layout, filler, walk, temperature, worth, run.worth, run.halt)
            if worth > run.worth:
                run.offer(schedule_of(problem, layout))


@lean_kernel
def _anneal(
    problem: Problem,
    layout: Layout,
    filler: Filler,
    walk: Walk,
    temperature: float,
    worth: int,
    record: int,
    halt: Ints,
) -> int:
    """Takes steps, and returns the worth that they lead to. It returns early rather than lose a record."""
    while walk.steps_left[0] and not halt[0]:
        walk.steps_left[0] -= 1
        dropped = _drop(problem, layout, walk)
        last_resort = walk.dropped[0] if dropped and uniform(walk.stream) < 0.5 else -1
        added, gain = fill(problem, layout, filler, last_resort, walk.stream, halt), 0
        for bid in filler.added[:added]:
            gain += problem.worth[bid]
        for bid in walk.dropped[:dropped]:
            gain -= problem.worth[bid]
        if gain >= 0 or (worth <= record and uniform(walk.stream) < math.exp(gain / temperature)):
            worth += gain
        else:
            for bid in filler.added[:added]:
                unseat(problem, layout, bid, layout.seats)
            for bid in walk.dropped[:dropped]:
                seat(problem, layout, bid, walk.former_seats)
        if worth > record and walk.steps_left[0] % _STEPS_BETWEEN_OFFERS == 0:
            break
    return worth


@subroutine
def _drop(problem: Problem, layout: Layout, walk: Walk) -> int:
    """Takes out a few bids, which tend to share slots or to lie beside free space. Returns how many."""
    stream, dropped, slot = walk.stream, 0, 0
    for _ in range(1 + below(stream, len(walk.dropped))):
        if not (dropped and layout.depth[slot]) or uniform(stream) < 0.3:
            slot = _slot_with_room(layout, stream)
            if dropped and uniform(stream) < 0.5:
                bid = walk.dropped[below(stream, dropped)]
                slot = walk.former_seats[layout.first_seat[bid] + below(stream, problem.frequency[bid])]
        if layout.depth[slot]:
            walk.dropped[dropped] = layout.stack[slot, below(stream, layout.depth[slot])]
            unseat(problem, layout, walk.dropped[dropped], walk.former_seats)
            dropped += 1
    return dropped


@subroutine
def _slot_with_room(layout: Layout, stream: Ints) -> int:
    """A random slot: one with free space, unless those are rare."""
    for _ in range(30):
        slot = below(stream, len(layout.room))
        if layout.room[slot]:
            break
    return slot
