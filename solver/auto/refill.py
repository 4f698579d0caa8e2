"""Drop and refill: takes a few bids out of a schedule, and fills the space greedily, with some chance.

Simulated annealing decides whether each such step is kept.
"""

import math
from typing import NamedTuple

import numpy as np

from bannerd.solver.auto.layout import Layout, lay_out, meets_rival, schedule_of, seat, unseat
from bannerd.solver.core.area_bound import going_rate
from bannerd.solver.core.arrays import Floats, Ints, zeros
from bannerd.solver.core.chance import below, new_stream, uniform
from bannerd.solver.core.compiling import lean_kernel, subroutine
from bannerd.solver.core.problem import EMPTY, ProblemArrays, ScheduleArrays
from bannerd.solver.core.run import SearchRun

_MAX_BUCKETS = 256
_MAX_BLUR = 0.5
_SPREAD = 0.03  # The chance that a bid takes the least-full slots.
_BY_COPY = 0.2  # The chance that a filling judges each bid by the surplus of a single copy.

_MOST_DROPPED = 6
# Temperatures, as shares of what a typical bid is worth.
_HOTTEST, _WARM, _COLD = 0.04, 0.001, 0.0003
_STAGES = 10
_FIRST_STEPS = 1000
_STEPS_BETWEEN_SAVES = 256


class Filler(NamedTuple):
    """The working arrays of `_fill`. Each thread needs its own."""

    open: Ints  # The slots that some bid might fit into, fullest first.
    unsorted: Ints
    fuller: Ints  # For each bucket of free space, how many open slots come before it. The last has them all.
    shift: int  # A slot's bucket is its free space without this many bits.
    shortest: int
    rate: float
    candidates: Ints
    appeal: Floats
    added: Ints


def _new_filler(problem: ProblemArrays, rate: float) -> Filler:
    room = int(problem.room.max())
    shift = (room // _MAX_BUCKETS).bit_length()
    return Filler(
        open=zeros(problem.slots),
        unsorted=zeros(problem.slots),
        fuller=zeros((room >> shift) + 2),
        shift=shift,
        shortest=int(problem.height.min()),
        rate=rate,
        candidates=zeros(problem.bids),
        appeal=np.zeros(problem.bids),
        added=zeros(problem.bids),
    )


@subroutine
def _fill(
    problem: ProblemArrays, layout: Layout, filler: Filler, last_resort: int, stream: Ints, halt: Ints
) -> int:
    """Places the most appealing loser that fits, until none does. Returns how many it listed in `added`."""
    for slot in range(len(layout.room)):
        filler.open[slot] = slot
    filler.fuller[-1] = len(layout.room)
    _sort_open_slots(layout, filler)
    for bid in range(len(layout.won)):
        filler.candidates[bid] = bid
    candidates, added = _sift(problem, layout, filler, len(layout.won)), 0
    _judge(problem, filler, candidates, stream)
    if last_resort >= 0:
        filler.appeal[last_resort] = -1e30
    while not halt[0]:
        bid, candidates = _choose(problem, layout, filler, candidates)
        if bid < 0:
            break
        if uniform(stream) < _SPREAD:
            _find_seats(problem, layout, filler, bid, True)
        seat(problem, layout, bid, layout.seats)
        filler.added[added] = bid
        added += 1
        _sort_open_slots(layout, filler)
        candidates = _sift(problem, layout, filler, candidates)
    return added


@subroutine
def _sort_open_slots(layout: Layout, filler: Filler) -> None:
    """Sorts the open slots by free space, and drops those that have become too full for any bid."""
    fuller, count = filler.fuller, 0
    for index in range(fuller[-1]):
        slot = filler.unsorted[count] = filler.open[index]
        count += layout.room[slot] >= filler.shortest
    for bucket in range(len(fuller)):
        fuller[bucket] = 0
    for index in range(count):
        fuller[layout.room[filler.unsorted[index]] >> filler.shift] += 1
    total = 0
    for bucket in range(len(fuller)):
        total = fuller[bucket] = total + fuller[bucket]
    for index in range(count - 1, -1, -1):
        bucket = layout.room[filler.unsorted[index]] >> filler.shift
        fuller[bucket] -= 1
        filler.open[fuller[bucket]] = filler.unsorted[index]


@subroutine
def _sift(problem: ProblemArrays, layout: Layout, filler: Filler, candidates: int) -> int:
    """Keeps the candidates that are losers and may still find enough slots. Returns how many it kept."""
    kept, open_slots = 0, filler.fuller[-1]
    for index in range(candidates):
        bid = filler.candidates[kept] = filler.candidates[index]
        roomy = open_slots - filler.fuller[problem.height[bid] >> filler.shift]
        kept += (problem.frequency[bid] <= roomy) & ~layout.won[bid]
    return kept


@subroutine
def _judge(problem: ProblemArrays, filler: Filler, candidates: int, stream: Ints) -> None:
    """Sets each candidate's appeal: what it pays above a random price of space, with some noise."""
    rate, blur = filler.rate * uniform(stream), _MAX_BLUR * uniform(stream)
    by_copy = uniform(stream) < _BY_COPY
    for index in range(candidates):
        bid = filler.candidates[index]
        surplus = problem.worth[bid] - rate * problem.height[bid] * problem.frequency[bid]
        if by_copy:
            surplus /= problem.frequency[bid]
        filler.appeal[bid] = surplus * (1 + blur * uniform(stream))


@subroutine
def _choose(problem: ProblemArrays, layout: Layout, filler: Filler, candidates: int) -> tuple[int, int]:
    """Returns the most appealing candidate that fits, or -1, and how many candidates may still fit."""
    best, appeal, kept = -1, -math.inf, 0
    for index in range(candidates):
        bid = filler.candidates[index]
        if filler.appeal[bid] > appeal:
            if not _find_seats(problem, layout, filler, bid, False):
                continue
            best, appeal = bid, filler.appeal[bid]
        filler.candidates[kept] = bid
        kept += 1
    return best, kept


@subroutine
def _find_seats(problem: ProblemArrays, layout: Layout, filler: Filler, bid: int, spread: bool) -> bool:
    """Notes the most-full slots open to a bid, or the least-full. Returns whether there are enough."""
    height = problem.height[bid]
    label = problem.label[bid]
    missing = problem.frequency[bid]
    first, end = filler.fuller[height >> filler.shift], filler.fuller[-1]
    for index in range(first, end):
        if not 0 < missing <= end - index:
            break
        slot = filler.open[first + end - 1 - index if spread else index]
        if layout.room[slot] >= height and not (label and meets_rival(problem, layout, label, slot)):
            missing -= 1
            layout.seats[layout.first_seat[bid] + missing] = slot
    return bool(missing == 0)


class RefillWalk(NamedTuple):
    """The state of one annealing. `former_seats` has the slots of the `dropped` bids, to undo a step."""

    dropped: Ints
    former_seats: Ints
    steps_left: Ints
    stream: Ints


def keep_refilling(run: SearchRun, random: np.random.Generator) -> None:
    """Anneals again and again, each time for longer. After a run without a gain, it may start from empty."""
    steps, stuck = _FIRST_STEPS, False
    while not run.halted:
        before = run.worth
        start = EMPTY if stuck and random.random() < 0.5 else run.best
        refill(run, start, random, steps, heat=_WARM * (_HOTTEST / _WARM) ** random.random() ** 2)
        steps += steps // 8
        stuck = run.worth == before


def refill(
    run: SearchRun, start: ScheduleArrays, random: np.random.Generator, steps: int, heat: float = _WARM
) -> None:
    """Anneals a schedule, and passes to `run` each one that beats its best."""
    problem, rate = run.problem, going_rate(run.problem)
    layout, filler = lay_out(problem, start), _new_filler(problem, rate)
    walk = RefillWalk(zeros(_MOST_DROPPED), zeros(len(layout.seats)), zeros(1), new_stream(random))
    worth = int(problem.worth[layout.won].sum())
    for temperature in rate * np.median(problem.area) * np.geomspace(heat, _COLD, _STAGES):
        walk.steps_left[0] = math.ceil(steps / _STAGES)
        while walk.steps_left[0] and not run.halted:
            worth = _anneal(problem, layout, filler, walk, temperature, worth, run.worth, run.halt)
            if worth > run.worth:
                run.consider(schedule_of(problem, layout))


@lean_kernel
def _anneal(
    problem: ProblemArrays,
    layout: Layout,
    filler: Filler,
    walk: RefillWalk,
    temperature: float,
    worth: int,
    record: int,
    halt: Ints,
) -> int:
    """Takes steps, and returns the worth that they lead to.

    Above `record` it accepts no loss, and returns soon so that the caller can save the schedule.
    """
    while walk.steps_left[0] and not halt[0]:
        walk.steps_left[0] -= 1
        dropped = _drop(problem, layout, walk)
        last_resort = walk.dropped[0] if dropped and uniform(walk.stream) < 0.5 else -1
        added = _fill(problem, layout, filler, last_resort, walk.stream, halt)
        gain = 0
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
        if worth > record and walk.steps_left[0] % _STEPS_BETWEEN_SAVES == 0:
            break
    return worth


@subroutine
def _drop(problem: ProblemArrays, layout: Layout, walk: RefillWalk) -> int:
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
    """Returns a random slot, which has free space unless such slots are rare."""
    for _ in range(30):
        slot = below(stream, len(layout.room))
        if layout.room[slot]:
            break
    return slot
