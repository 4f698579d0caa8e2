"""A schedule that can be edited a bid at a time."""

from typing import NamedTuple

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints, zeros
from bannerd.solver.core.compiling import lean_kernel, subroutine
from bannerd.solver.core.problem import ProblemArrays, ScheduleArrays
from bannerd.solver.core.rivals import holds

_MAX_CELLS = 16_000_000


class Layout(NamedTuple):
    """A *seat* is the slot of one copy of a bid."""

    # For each slot: its free space, and its bids, which are the first `depth` of its row of `stack`.
    room: Ints
    depth: Ints
    stack: Ints
    # For each bid: whether it is placed, and where in `seats` the list of its slots starts.
    won: Flags
    first_seat: Ints
    seats: Ints


def affordable_layouts(problem: ProblemArrays) -> int:
    """Returns how many layouts of a problem may be in memory at once."""
    return _MAX_CELLS // (problem.slots * _deepest_stack(problem) + int(problem.frequency.sum()))


def lay_out(problem: ProblemArrays, schedule: ScheduleArrays) -> Layout:
    layout = Layout(
        problem.room.copy(),
        zeros(problem.slots),
        zeros(problem.slots, _deepest_stack(problem)),
        problem.winners(schedule),
        np.cumsum(problem.frequency) - problem.frequency,
        zeros(int(problem.frequency.sum())),
    )
    by_bid = np.argsort(schedule.bid, kind="stable")
    layout.seats[np.repeat(layout.won, problem.frequency)] = schedule.slot[by_bid]
    _seat_winners(problem, layout)
    return layout


def schedule_of(problem: ProblemArrays, layout: Layout) -> ScheduleArrays:
    winners = np.flatnonzero(layout.won)
    slots = layout.seats[np.repeat(layout.won, problem.frequency)]
    return ScheduleArrays(np.repeat(winners, problem.frequency[winners]), slots)


def _deepest_stack(problem: ProblemArrays) -> int:
    return int(np.searchsorted(np.sort(problem.height).cumsum(), problem.room.max(), "right"))


@lean_kernel
def _seat_winners(problem: ProblemArrays, layout: Layout) -> None:
    for bid in range(len(layout.won)):
        if layout.won[bid]:
            seat(problem, layout, bid, layout.seats)


@subroutine
def seat(problem: ProblemArrays, layout: Layout, bid: int, seats: Ints) -> None:
    """Puts a bid into the slots that are listed for it in `seats`."""
    layout.won[bid] = True
    for copy in range(layout.first_seat[bid], layout.first_seat[bid] + problem.frequency[bid]):
        slot = layout.seats[copy] = seats[copy]
        layout.room[slot] -= problem.height[bid]
        layout.stack[slot, layout.depth[slot]] = bid
        layout.depth[slot] += 1


@subroutine
def unseat(problem: ProblemArrays, layout: Layout, bid: int, seats: Ints) -> None:
    """Takes a bid out of its slots, and lists them in `seats`."""
    layout.won[bid] = False
    for copy in range(layout.first_seat[bid], layout.first_seat[bid] + problem.frequency[bid]):
        slot = seats[copy] = layout.seats[copy]
        layout.room[slot] += problem.height[bid]
        layout.depth[slot] -= 1
        position = layout.depth[slot]
        while layout.stack[slot, position] != bid:
            position -= 1
        layout.stack[slot, position] = layout.stack[slot, layout.depth[slot]]


@subroutine
def meets_rival(problem: ProblemArrays, layout: Layout, label: int, slot: int) -> bool:
    for position in range(layout.depth[slot]):
        if holds(problem.bars, label, problem.label[layout.stack[slot, position]]):
            return True
    return holds(problem.barred, slot, label)
