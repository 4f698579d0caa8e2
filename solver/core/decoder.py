"""Turns a sequence of bids into a schedule.

Each bid in turn takes the most-full slots that are open to it, or with `spread` the least-full, and is
skipped if too few are. The work is done on groups of slots that are alike, kept in order of free space.
A bid splits at most one group, so the cost does not grow with the number of slots.
"""

from typing import NamedTuple

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints, zeros
from bannerd.solver.core.compiling import lean_kernel, subroutine
from bannerd.solver.core.problem import FIELD, FIRST, ROOM, Problem, Schedule
from bannerd.solver.core.rivals import holds

_GROUPS, _TAKEN, _POOL_AT = range(3)


class Board(NamedTuple):
    """The slots while a sequence is decoded. Each thread needs its own."""

    groups: Ints
    barred: Ints  # Valid in the row of each group's first slot.
    taken: Ints  # The groups that the last bid went into,
    vacated: Ints  # and their places in `groups`.
    sizes: Ints  # How much of `groups` and of `taken` is in use, and the size at which to pool.
    won: Flags


def new_board(problem: Problem) -> Board:
    groups, taken, vacated = zeros(3, problem.slots + 1)
    # The padding keeps the busiest cells of two threads out of one cache line.
    sizes = zeros(32)[16:]
    return Board(
        groups, zeros(*problem.barred.shape), taken, vacated, sizes, np.zeros(problem.bids, np.bool_)
    )


def decode(problem: Problem, order: Ints, spread: bool, halt: Ints, most: int, margin: int = 0) -> Schedule:
    """The schedule of a sequence, of at most `most` placements, with `margin` left free in every slot.

    A halt skips the remaining bids.
    """
    most = min(most, int(problem.frequency.sum()), int(problem.room.sum() // problem.height.min()))
    bid, slot = np.empty((2, most), np.int64)
    placements = _record(problem, new_board(problem), order, spread, margin, Schedule(bid, slot), halt)
    return Schedule(bid[:placements].copy(), slot[:placements].copy())


@lean_kernel
def evaluate(problem: Problem, board: Board, order: Ints, spread: bool, halt: Ints) -> int:
    """The worth of a sequence. `board.won` tells its winners."""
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
    problem: Problem, board: Board, order: Ints, spread: bool, margin: int, schedule: Schedule, halt: Ints
) -> int:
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
def clear(problem: Problem, board: Board) -> None:
    for index, group in enumerate(problem.groups):
        board.groups[index] = group
        first = group >> FIRST & FIELD
        for word in range(board.barred.shape[1]):
            board.barred[first, word] = problem.barred[first, word]
    board.sizes[_GROUPS] = len(problem.groups)
    board.sizes[_POOL_AT] = 8


@subroutine
def place(problem: Problem, board: Board, bid: int, spread: bool, margin: int) -> bool:
    """Places all copies of a bid, or none. Ties go to the first slot, or with `spread` to the last."""
    groups, size, label = board.groups, board.sizes[_GROUPS], problem.label[bid]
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
    low = 0
    while size:
        half = size >> 1
        low += (size - half) * (groups[low + half] >> ROOM < room)
        size = half
    return low


@subroutine
def _split(board: Board, index: int, spare: int, spread: bool) -> None:
    """Gives back the slots of the last group taken that the bid does not need."""
    rank = 0 if spread else board.sizes[_TAKEN] - 1
    group = board.taken[rank]
    first, count = group >> FIRST & FIELD, group & FIELD
    head_count = spare if spread else count - spare
    head, tail = group - count + head_count, group + (head_count << FIRST) - head_count
    board.taken[rank], board.groups[index] = (tail, head) if spread else (head, tail)
    for word in range(board.barred.shape[1]):
        board.barred[first + head_count, word] = board.barred[first, word]


@subroutine
def _bar_rivals(problem: Problem, board: Board, label: int) -> None:
    for group in board.taken[: board.sizes[_TAKEN]]:
        for word in range(board.barred.shape[1]):
            board.barred[group >> FIRST & FIELD, word] |= problem.bars[label, word]


@subroutine
def _reinsert(board: Board, highest: int, height: int, grown: bool) -> None:
    """Merges the taken groups, now fuller, back into order. They left zeros at `highest` and below."""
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
def pool(problem: Problem, board: Board) -> None:
    """Now and then joins groups of equal room. Without rivals that loses only which slots they are."""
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
