"""Fills a layout's free space with losing bids, greedily and with some chance."""

import math
from typing import NamedTuple

import numpy as np

from bannerd.solver.auto.layout import Layout, meets_rival, seat
from bannerd.solver.core.arrays import Floats, Ints, zeros
from bannerd.solver.core.chance import uniform
from bannerd.solver.core.compiling import subroutine
from bannerd.solver.core.problem import Problem

_MAX_BUCKETS = 256
_MAX_BLUR = 0.5
# The chance that a bid takes the least-full slots, and that a filling judges bids by one copy's surplus.
_SPREAD, _BY_COPY = 0.03, 0.2


class Filler(NamedTuple):
    open: Ints  # The slots that some bid might fit into, fullest first.
    unsorted: Ints
    fuller: Ints  # For each bucket of free space, how many open slots come before it. The last has them all.
    shift: int  # A slot's bucket is its free space without this many bits.
    shortest: int
    rate: float
    candidates: Ints
    appeal: Floats
    added: Ints


def new_filler(problem: Problem, rate: float) -> Filler:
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
def fill(problem: Problem, layout: Layout, filler: Filler, last_resort: int, stream: Ints, halt: Ints) -> int:
    """Places the most appealing bid that fits, until none does. Returns how many it listed in `added`."""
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
    """A counting sort, which also forgets the slots that have become too full for any bid."""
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
def _sift(problem: Problem, layout: Layout, filler: Filler, candidates: int) -> int:
    """Keeps the candidates that are losers with enough slots in high enough buckets. Returns how many."""
    kept, open_slots = 0, filler.fuller[-1]
    for index in range(candidates):
        bid = filler.candidates[kept] = filler.candidates[index]
        roomy = open_slots - filler.fuller[problem.height[bid] >> filler.shift]
        kept += (problem.frequency[bid] <= roomy) & ~layout.won[bid]
    return kept


@subroutine
def _judge(problem: Problem, filler: Filler, candidates: int, stream: Ints) -> None:
    """A bid's appeal is its surplus over a random price of space, blurred."""
    rate, blur = filler.rate * uniform(stream), _MAX_BLUR * uniform(stream)
    by_copy = uniform(stream) < _BY_COPY
    for index in range(candidates):
        bid = filler.candidates[index]
        surplus = problem.worth[bid] - rate * problem.height[bid] * problem.frequency[bid]
        if by_copy:
            surplus /= problem.frequency[bid]
        filler.appeal[bid] = surplus * (1 + blur * uniform(stream))


@subroutine
def _choose(problem: Problem, layout: Layout, filler: Filler, candidates: int) -> tuple[int, int]:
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
def _find_seats(problem: Problem, layout: Layout, filler: Filler, bid: int, spread: bool) -> bool:
    """Notes the most-full slots that are open to a bid, or the least-full. Tells whether there are enough."""
    height, label, missing = problem.height[bid], problem.label[bid], problem.frequency[bid]
    first, end = filler.fuller[height >> filler.shift], filler.fuller[-1]
    for index in range(first, end):
        if not 0 < missing <= end - index:
            break
        slot = filler.open[first + end - 1 - index if spread else index]
        if layout.room[slot] >= height and not (label and meets_rival(problem, layout, label, slot)):
            missing -= 1
            layout.seats[layout.first_seat[bid] + missing] = slot
    return bool(missing == 0)
