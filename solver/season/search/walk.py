"""The compiled steps of the annealing, and the matrix of rows that they work on.

A step puts one candidate in, takes out what is in its way, and fills the space that is left.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bannerd.solver.core.arrays import Flags, Floats, Ints
from bannerd.solver.core.chance import below, uniform
from bannerd.solver.core.compiling import lean_kernel, subroutine
from bannerd.solver.season.search.rows import RowTable

Cells = NDArray[np.int32]

_SCALE = 1 << 22
"""What a row's limit becomes. Weights are rounded down, so that nothing is lost that the row allows."""

# The chance that a step which draws a chosen candidate takes it out.
_DROP = 0.2
_USEFUL_RELIEF = 2.5  # Freeing more than this many times what a row lacks brings no further benefit.
_BLUR = 2.0  # Noise adds up to this many times a candidate's appeal to it.


class Matrix(NamedTuple):
    """The rows in whole numbers, laid out so that a candidate's weights lie in neighbouring cells."""

    # By row: its candidates, and their weights.
    first_member: Ints
    member: Ints
    member_weight: Cells
    # By candidate: its runs of neighbouring rows. A run has a first row, and its place in `weight`.
    first_run: Ints
    run_row: Ints
    run_start: Ints
    weight: Cells


def lay_out(table: RowTable, candidates: int) -> Matrix:
    weight = np.minimum(table.weight / table.limit[table.row] * _SCALE, _SCALE + 1).astype(np.int32)
    order = np.argsort(table.column, kind="stable")
    column, row = table.column[order], table.row[order]
    starts = np.flatnonzero((np.diff(column, prepend=-1) != 0) | (np.diff(row, prepend=-2) != 1))
    return Matrix(
        first_member=table.first_cell,
        member=table.column,
        member_weight=weight,
        first_run=np.searchsorted(column[starts], np.arange(candidates + 1)),
        run_row=row[starts],
        run_start=np.append(starts, len(order)),
        weight=weight[order],
    )


@subroutine
def _run_of(matrix: Matrix, slack: Cells, run: int) -> tuple[Cells, Cells]:
    """Returns a run's weights, and the slack of its rows."""
    start = matrix.run_start[run]
    end = matrix.run_start[run + 1]
    row = matrix.run_row[run]
    return matrix.weight[start:end], slack[row : row + end - start]


@subroutine
def _take(matrix: Matrix, slack: Cells, candidate: int) -> None:
    for run in range(matrix.first_run[candidate], matrix.first_run[candidate + 1]):
        weights, slacks = _run_of(matrix, slack, run)
        for cell in range(len(weights)):
            slacks[cell] -= weights[cell]


@subroutine
def _give_back(matrix: Matrix, slack: Cells, candidate: int) -> None:
    for run in range(matrix.first_run[candidate], matrix.first_run[candidate + 1]):
        weights, slacks = _run_of(matrix, slack, run)
        for cell in range(len(weights)):
            slacks[cell] += weights[cell]


@subroutine
def _worst_row(matrix: Matrix, slack: Cells, candidate: int, times: int) -> tuple[int, int]:
    """Returns the row that would lack most room with `times` more of a candidate, and its weight there.

    The row is -1 if none would lack room.
    """
    lack, worst = np.int32(0), -1
    for run in range(matrix.first_run[candidate], matrix.first_run[candidate + 1]):
        weights, slacks = _run_of(matrix, slack, run)
        most, factor = lack, np.int32(times)
        for cell in range(len(weights)):
            most = max(most, np.int32(factor * weights[cell] - slacks[cell]))
        if most > lack:
            lack, worst = most, run
    if worst < 0:
        return -1, 0
    weights, slacks = _run_of(matrix, slack, worst)
    cell = 0
    while times * weights[cell] - slacks[cell] != lack:
        cell += 1
    return matrix.run_row[worst] + cell, weights[cell]


class SeasonWalk(NamedTuple):
    """The state of one annealing. Each thread needs its own."""

    # For each candidate.
    worth: Floats
    appeal: Floats
    scale: Floats  # What the temperature is a share of, in a step that starts from it.
    first_neighbour: Ints
    neighbours: Ints  # Those that share a moment with it.
    chosen: Flags
    best: Flags
    # The row that last kept it out, and its weight there. That row usually still does, so it is tried first.
    blocking_row: Ints
    blocking_weight: Ints
    last_listed: Ints  # The step in which it was last considered for filling.

    draws: Ints  # The candidates from which steps start, the doubtful ones many times.
    slack: Cells
    changed: Ints
    waiting: Ints
    stream: Ints


@lean_kernel
def anneal(matrix: Matrix, walk: SeasonWalk, temperature: float, steps: int, halt: Ints) -> None:
    """Makes `chosen` obey the rows, takes `steps` steps, and leaves the best choice that it saw in `best`."""
    _settle(matrix, walk)
    above_best = 0.0
    for step in range(1, steps + 1):
        if halt[0]:
            break
        drawn = walk.draws[below(walk.stream, len(walk.draws))]
        if walk.chosen[drawn] and uniform(walk.stream) > _DROP:
            continue
        least_gain = temperature * walk.scale[drawn] * math.log(1 - uniform(walk.stream))
        changes, gain = _force(matrix, walk, drawn)
        if gain > -math.inf:
            waiting = _list_waiting(walk, changes, step)
            changes, gain = _fill(matrix, walk, waiting, changes, gain, least_gain)
        if gain < least_gain:
            for change in range(changes):
                _flip(matrix, walk, walk.changed[change])
            continue
        above_best += gain
        if above_best > 0:
            above_best = 0.0
            _remember(walk)


@lean_kernel
def list_neighbours(
    first_pair: Ints,
    pair_moment: Ints,
    first_held: Ints,
    held: Ints,
    seen: Ints,
    most: int,
    first: Ints,
    neighbours: Ints,
) -> None:
    """Lists for each candidate up to `most` candidates that share a moment with it."""
    count = 0
    for candidate in range(len(seen)):
        for moment in pair_moment[first_pair[candidate] : first_pair[candidate + 1]]:
            for other in held[first_held[moment] : first_held[moment + 1]]:
                if count - first[candidate] == most:
                    break
                if seen[other] <= candidate:
                    seen[other], neighbours[count] = candidate + 1, other
                    count += 1
        first[candidate + 1] = count


@subroutine
def _settle(matrix: Matrix, walk: SeasonWalk) -> None:
    """Works out the rows' slack, and takes candidates out until none is negative."""
    for row in range(len(walk.slack)):
        walk.slack[row] = _SCALE
    for candidate in range(len(walk.chosen)):
        walk.blocking_row[candidate] = walk.blocking_weight[candidate] = walk.last_listed[candidate] = 0
        if walk.chosen[candidate]:
            walk.chosen[candidate] = False
            if _force(matrix, walk, candidate)[1] == -math.inf:
                _flip(matrix, walk, candidate)
    _remember(walk)


@subroutine
def _remember(walk: SeasonWalk) -> None:
    for candidate in range(len(walk.chosen)):
        walk.best[candidate] = walk.chosen[candidate]


@subroutine
def _flip(matrix: Matrix, walk: SeasonWalk, candidate: int) -> float:
    """Puts a candidate in or takes it out, and returns the gain."""
    walk.chosen[candidate] = not walk.chosen[candidate]
    if walk.chosen[candidate]:
        _take(matrix, walk.slack, candidate)
        return float(walk.worth[candidate])
    _give_back(matrix, walk.slack, candidate)
    return -float(walk.worth[candidate])


@subroutine
def _force(matrix: Matrix, walk: SeasonWalk, candidate: int) -> tuple[int, float]:
    """Flips a candidate, and takes out others until the rows hold. Returns how many changed, and the gain."""
    walk.changed[0], changes, gain = candidate, 1, _flip(matrix, walk, candidate)
    while True:
        row, _ = _worst_row(matrix, walk.slack, candidate, 0)
        if row < 0:
            return changes, gain
        leaving = _least_missed(matrix, walk, row, candidate)
        if leaving < 0:
            return changes, -math.inf
        walk.changed[changes] = leaving
        changes, gain = changes + 1, gain + _flip(matrix, walk, leaving)


@subroutine
def _least_missed(matrix: Matrix, walk: SeasonWalk, row: int, staying: int) -> int:
    """Returns the chosen candidate that frees most of a row for its worth, with some noise, or -1."""
    useful, leaving, most = -_USEFUL_RELIEF * walk.slack[row], -1, 0.0
    for cell in range(matrix.first_member[row], matrix.first_member[row + 1]):
        candidate = matrix.member[cell]
        if walk.chosen[candidate] and candidate != staying:
            luck = 0.3 + uniform(walk.stream)
            relief = min(matrix.member_weight[cell], useful) * luck * luck / walk.worth[candidate]
            if relief > most:
                leaving, most = candidate, relief
    return leaving


@subroutine
def _list_waiting(walk: SeasonWalk, changes: int, step: int) -> int:
    """Lists the candidates that may fit where others have just left, and returns how many."""
    count, walk.last_listed[walk.changed[0]] = 0, step
    for left in walk.changed[:changes]:
        if not walk.chosen[left]:
            for other in walk.neighbours[walk.first_neighbour[left] : walk.first_neighbour[left + 1]]:
                unblocked = walk.slack[walk.blocking_row[other]] >= walk.blocking_weight[other]
                if unblocked & (not walk.chosen[other]) & (walk.last_listed[other] != step):
                    walk.last_listed[other], walk.waiting[count] = step, other
                    count += 1
    return count


@subroutine
def _fill(
    matrix: Matrix, walk: SeasonWalk, waiting: int, changes: int, gain: float, least_gain: float
) -> tuple[int, float]:
    """Puts in the most appealing candidate that fits, again and again. Returns the changes and the gain.

    It stops when none fits, or when all the rest together could not bring the gain up to `least_gain`.
    """
    while waiting:
        best, most, kept, hope = -1, -1.0, 0, gain
        for candidate in walk.waiting[:waiting]:
            if (
                walk.chosen[candidate]
                or walk.slack[walk.blocking_row[candidate]] < walk.blocking_weight[candidate]
            ):
                continue
            appeal = walk.appeal[candidate] * (1 + _BLUR * uniform(walk.stream))
            if appeal > most:
                row, weight = _worst_row(matrix, walk.slack, candidate, 1)
                if row >= 0:
                    walk.blocking_row[candidate], walk.blocking_weight[candidate] = row, weight
                    continue
                best, most = candidate, appeal
            walk.waiting[kept] = candidate
            kept, hope = kept + 1, hope + walk.worth[candidate]
        if best < 0 or hope < least_gain:
            break
        walk.changed[changes] = best
        waiting = kept
        changes = changes + 1
        gain = gain + _flip(matrix, walk, best)
    return changes, gain
