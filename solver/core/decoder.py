"""Turns a sequence of bids into a schedule.

Each bid in turn takes the most-full slots that are open to it, or with `spread` the least-full. A bid is
skipped if too few slots are open. The decoder works on groups of slots that are alike, which it keeps in
order of free space. A bid splits at most one group, so the cost does not grow with the number of slots.
"""

from typing import NamedTuple

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints, zeros
from bannerd.solver.core.compiling import lean_kernel, subroutine
from bannerd.solver.core.problem import FIELD, FIRST, ROOM, ProblemArrays, ScheduleArrays
from bannerd.solver.core.rivals import holds

_GROUPS, _TAKEN, _POOL_AT = range(3)


class Board(NamedTuple):
    """The slots while a sequence is decoded. Each thread needs its own."""

    groups: Ints
    barred: Ints  # Valid in the row of each group's first slot.
    taken: Ints  # The groups that the last bid went into.
    vacated: Ints  # The places that those had in `groups`.
    sizes: Ints  # How much of `groups` and of `taken` is in use, and the size at which to pool.
    won: Flags


def new_board(problem: ProblemArrays) -> Board:
    groups, taken, vacated = zeros(3, problem.slots + 1)
    # The padding keeps the busiest cells of two threads out of one cache line.
    sizes = zeros(32)[16:]
    return Board(
        groups, zeros(*problem.barred.shape), taken, vacated, sizes, np.zeros(problem.bids, np.bool_)
    )


def decode(
    problem: ProblemArrays, order: Ints, spread: bool, halt: Ints, most: int, margin: int = 0
) -> ScheduleArrays:
    """Returns the schedule of a sequence, with at most `most` placements and `margin` free in every slot.

    Once `halt` is set, the remaining bids are skipped.
    """
    most = min(most, int(problem.frequency.sum()), int(problem.room.sum() // problem.height.min()))
    bid, slot = np.empty((2, most), np.int64)
    placements = _record(problem, new_board(problem), order, spread, margin, ScheduleArrays(bid, slot), halt)
    return ScheduleArrays(bid[:placements].copy(), slot[:placements].copy())


@lean_kernel
def evaluate(problem: ProblemArrays, board: Board, order: Ints, spread: bool, halt: Ints) -> int:
    """Returns the worth of a sequence, and marks its winners in `board.won`."""
    clear(problem, board)
    worth = 0
    for bid in order:
        tall = problem.height[bid] > board.groups[board.sizes[_GROUPS] - 1] >> ROOM
        board.won[bid] = not tall and not halt[0] and place(problem, board, bid, spread, 0)
        if board.won[bid]:
            worth += problem.worth[bid]
            pool(problem, board)
    return worth


@lean_kernel
def _record(
    problem: ProblemArrays,
    board: Board,
    order: Ints,
    spread: bool,
    margin: int,
    schedule: ScheduleArrays,
    halt: Ints,
) -> int:
    """Writes a sequence's placements into `schedule`, and returns how many there are."""
    clear(problem, board)
    placements = 0
    for bid in order:
        recordable = placements + problem.frequency[bid] <= len(schedule.bid)
        if recordable and not halt[0] and place(problem, board, bid, spread, margin):
            for group in board.taken[: board.sizes[_TAKEN]]:
                first = group >> FIRST & FIELD
                for slot in range(first, first + (group & FIELD)):
                    schedule.bid[placements], schedule.slot[placements] = bid, slot
                    placements += 1
    return placements


@subroutine
def clear(problem: ProblemArrays, board: Board) -> None:
    for index, group in enumerate(problem.groups):
        board.groups[index] = group
        first = group >> FIRST & FIELD
        for word in range(board.barred.shape[1]):
            board.barred[first, word] = problem.barred[first, word]
    board.sizes[_GROUPS] = len(problem.groups)
    board.sizes[_POOL_AT] = 8


@subroutine
def place(problem: ProblemArrays, board: Board, bid: int, spread: bool, margin: int) -> bool:
    """Places all copies of a bid or none, and returns whether it placed them.

    Among equally full slots it takes the first, or with `spread` the last.
    """
    groups = board.groups
    size = board.sizes[_GROUPS]
    label = problem.label[bid]
    lowest = _first_with_room(groups, size, problem.height[bid] + margin)
    index, step = (size - 1, -1) if spread else (lowest, 1)
    missing, count = problem.frequency[bid], 0
    while missing > 0 and lowest <= index < size:
        if not (label and holds(board.barred, groups[index] >> FIRST & FIELD, label)):
            board.vacated[count] = index
            missing -= groups[index] & FIELD
            count += 1
        index += step
    if missing > 0:
        return False
    for rank in range(count):
        board.taken[count - 1 - rank if spread else rank] = groups[board.vacated[rank]]
    board.sizes[_TAKEN] = count
    highest = board.vacated[0 if spread else count - 1]
    for index in board.vacated[:count]:
        groups[index] = 0
    if missing < 0:
        _split(board, board.vacated[count - 1], -missing, spread)
    if label:
        _bar_rivals(problem, board, label)
    _reinsert(board, highest, problem.height[bid], missing < 0)
    return True


@subroutine
def _first_with_room(groups: Ints, size: int, room: int) -> int:
    """Returns the index of the first group that has at least `room` free, by bisection."""
    low = 0
    while size:
        half = size >> 1
        low += (size - half) * (groups[low + half] >> ROOM < room)
        size = half
    return low


@subroutine
def _split(board: Board, index: int, spare: int, spread: bool) -> None:
    """Gives back the `spare` slots of the last group taken, which the bid does not need."""
    rank = 0 if spread else board.sizes[_TAKEN] - 1
    group = board.taken[rank]
    first, count = group >> FIRST & FIELD, group & FIELD
    head_count = spare if spread else count - spare
    head, tail = group - count + head_count, group + (head_count << FIRST) - head_count
    board.taken[rank], board.groups[index] = (tail, head) if spread else (head, tail)
    for word in range(board.barred.shape[1]):
        board.barred[first + head_count, word] = board.barred[first, word]


@subroutine
def _bar_rivals(problem: ProblemArrays, board: Board, label: int) -> None:
    for group in board.taken[: board.sizes[_TAKEN]]:
        for word in range(board.barred.shape[1]):
            board.barred[group >> FIRST & FIELD, word] |= problem.bars[label, word]


@subroutine
def _reinsert(board: Board, highest: int, height: int, grown: bool) -> None:
    """Merges the taken groups, which are now fuller, back into the sorted list.

    Their old places hold zeros, of which `highest` is the last. If a group was split, the list has `grown`.
    """
    groups, read, write = board.groups, highest, highest
    if grown:
        for index in range(board.sizes[_GROUPS], highest + 1, -1):
            groups[index] = groups[index - 1]
        board.sizes[_GROUPS] += 1
        write += 1
    for rank in range(board.sizes[_TAKEN] - 1, -1, -1):
        group = board.taken[rank] - (height << ROOM)
        while read >= 0 and (groups[read] > group or groups[read] == 0):
            if groups[read]:
                groups[write] = groups[read]
                write -= 1
            read -= 1
        groups[write] = group
        write -= 1


@subroutine
def pool(problem: ProblemArrays, board: Board) -> None:
    """Joins the groups of equal room, once there are many.

    That forgets which slots a group holds, so it is done only without rivals, and only to find a worth.
    """
    groups, size = board.groups, board.sizes[_GROUPS]
    if size < board.sizes[_POOL_AT] or len(problem.bars) > 1:
        return
    # Each pooled group starts at slot 0, so that its parts stay within the rows of `barred`.
    last = -1
    for group in groups[:size]:
        if last >= 0 and group >> ROOM == groups[last] >> ROOM:
            groups[last] += group & FIELD
        else:
            last += 1
            groups[last] = group >> ROOM << ROOM | group & FIELD
    board.sizes[_GROUPS] = last + 1
    board.sizes[_POOL_AT] = last + last // 4 + 8
