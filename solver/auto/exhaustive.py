"""Tries every way to pack a few bids. A failed dive does not prove that they cannot fit, but this does."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints
from bannerd.solver.core.problem import ProblemArrays, ScheduleArrays

_MAX_SLOTS, _MAX_BIDS, _MAX_STEPS = 16, 24, 10_000

# A slot's free space, the bids that it bars, and its number. Bit 0 of those bids is the next one to place.
_Slot = tuple[int, int, int]


class Undecided(Exception):
    """There were too many ways to try."""


def pack_exhaustively(problem: ProblemArrays, winners: Flags) -> ScheduleArrays | None:
    """Returns a schedule of all the winners, or None if there is none. Raises Undecided."""
    bids = problem.by_height()
    bids = bids[winners[bids]]
    if problem.slots > _MAX_SLOTS or len(bids) > _MAX_BIDS:
        raise Undecided
    label = problem.label[bids]
    slots = zip(problem.room.tolist(), _bits(problem.barred, label), range(problem.slots), strict=True)
    seats = _ExhaustiveSearch(problem, bids).place(0, sorted(slots))
    if seats is None:
        return None
    return ScheduleArrays(np.repeat(bids, problem.frequency[bids]), np.array(seats, np.int64))


def _bits(label_sets: Ints, labels: Ints) -> list[int]:
    """Returns for each set of labels a number whose bit k says whether the set holds `labels[k]`."""
    held = label_sets[:, labels >> 6] >> (labels & 63) & 1
    return [int(bits) for bits in held @ (1 << np.arange(len(labels)))]


class _ExhaustiveSearch:
    def __init__(self, problem: ProblemArrays, bids: Ints) -> None:
        self.height = problem.height[bids].tolist()
        self.frequency = problem.frequency[bids].tolist()
        self.rivals = _bits(problem.bars[problem.label[bids]], problem.label[bids])
        self.area_left = problem.area[bids][::-1].cumsum()[::-1].tolist()
        self.failed = set[tuple[object, ...]]()
        self.steps = 0

    def place(self, bid: int, slots: list[_Slot]) -> list[int] | None:
        """Returns the slots of each copy of a bid and of those after it, or None if they do not fit."""
        if bid == len(self.height):
            return []
        self.steps += 1
        if self.steps > _MAX_STEPS:
            raise Undecided
        height, state = self.height[bid], (bid, *(slot[:2] for slot in slots))
        usable = sum(room for room, _, _ in slots if room >= self.height[-1])
        if usable < self.area_left[bid] or state in self.failed:
            return None
        open_slots = (slot for slot in slots if slot[0] >= height and not slot[1] & 1)
        alike = [[slot[2] for slot in group] for _, group in groupby(open_slots, lambda slot: slot[:2])]
        for taken in _choices(alike, self.frequency[bid]):
            after = [
                (room - height, (bars | self.rivals[bid] >> bid) >> 1, number)
                if number in taken
                else (room, bars >> 1, number)
                for room, bars, number in slots
            ]
            if (seats := self.place(bid + 1, sorted(after))) is not None:
                return taken + seats
        self.failed.add(state)
        return None


def _choices(alike: list[list[int]], count: int) -> Iterator[list[int]]:
    """Yields the ways to take `count` slots. The slots within one list of `alike` are interchangeable."""
    if not count:
        yield []
    elif count <= sum(map(len, alike)):
        for first in range(min(count, len(alike[0])), -1, -1):
            for others in _choices(alike[1:], count - first):
                yield alike[0][:first] + others
