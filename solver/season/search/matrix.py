"""The rows in whole numbers, laid out so that adding or removing a candidate runs over neighbouring cells."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bannerd.solver.core.arrays import Ints
from bannerd.solver.core.compiling import subroutine
from bannerd.solver.season.search.rows import Table

Cells = NDArray[np.int32]

SCALE = 1 << 22
"""What a row's limit becomes. Weights are rounded down, so that nothing is lost that the row allows."""


class Matrix(NamedTuple):
    # By row: its candidates, and their weights.
    first_member: Ints
    member: Ints
    member_weight: Cells
    # By candidate: its runs of neighbouring rows. A run has a first row, and its place in `weight`.
    first_run: Ints
    run_row: Ints
    run_start: Ints
    weight: Cells


def lay_out(table: Table, candidates: int) -> Matrix:
    weight = np.minimum(table.weight / table.limit[table.row] * SCALE, SCALE + 1).astype(np.int32)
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
def run_of(matrix: Matrix, slack: Cells, run: int) -> tuple[Cells, Cells]:
    """Returns a run's weights, and the slack of its rows."""
    start, end, row = matrix.run_start[run], matrix.run_start[run + 1], matrix.run_row[run]
    return matrix.weight[start:end], slack[row : row + end - start]


@subroutine
def take(matrix: Matrix, slack: Cells, candidate: int) -> None:
    for run in range(matrix.first_run[candidate], matrix.first_run[candidate + 1]):
        weights, slacks = run_of(matrix, slack, run)
        for cell in range(len(weights)):
            slacks[cell] -= weights[cell]


@subroutine
def give_back(matrix: Matrix, slack: Cells, candidate: int) -> None:
    for run in range(matrix.first_run[candidate], matrix.first_run[candidate + 1]):
        weights, slacks = run_of(matrix, slack, run)
        for cell in range(len(weights)):
            slacks[cell] += weights[cell]


@subroutine
def worst_row(matrix: Matrix, slack: Cells, candidate: int, times: int) -> tuple[int, int]:
    """Returns the row that lacks most for `times` more of a candidate, and its weight there, or row -1."""
    lack, worst = np.int32(0), -1
    for run in range(matrix.first_run[candidate], matrix.first_run[candidate + 1]):
        weights, slacks = run_of(matrix, slack, run)
        most, factor = lack, np.int32(times)
        for cell in range(len(weights)):
            most = max(most, np.int32(factor * weights[cell] - slacks[cell]))
        if most > lack:
            lack, worst = most, run
    if worst < 0:
        return -1, 0
    weights, slacks = run_of(matrix, slack, worst)
    cell = 0
    while times * weights[cell] - slacks[cell] != lack:
        cell += 1
    return matrix.run_row[worst] + cell, weights[cell]
