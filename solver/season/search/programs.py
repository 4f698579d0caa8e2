"""Gives a table of rows to HiGHS, as a linear or an integer program."""

import math
from collections.abc import Callable

import highspy
import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints
from bannerd.solver.core.highs import Options, new_program, run_program
from bannerd.solver.season.search.rows import RowTable

# The annealing finds better choices sooner than HiGHS's heuristics, so its time all goes into the proof.
_OPTIONS: Options = {
    "mip_rel_gap": 0.0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_STATUS = highspy.HighsModelStatus
_ENDED_SOUNDLY = _STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kInterrupt


def solve_linear(table: RowTable, worth: Floats, halt: Ints) -> tuple[Floats, Floats]:
    """Returns the candidates' best shares and the rows' prices, or those reached when a halt came."""
    highs, unit = _new_program(table, worth)
    highs.setOptionValue("presolve", "off")
    highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(bool(halt[0])))
    succeeded, solution = run_program(highs), highs.getSolution()
    if not (succeeded and solution.value_valid and solution.dual_valid):
        return np.ones(len(worth)), np.zeros(len(table.limit))
    return np.array(solution.col_value), unit * np.array(solution.row_dual).clip(0)


def branch_and_cut(
    table: RowTable,
    worth: Floats,
    known: Callable[[], Flags],
    seconds: float,
    on_bound: Callable[[float], bool],
) -> Flags:
    """Returns the best choice that obeys the rows. `known` returns the best choice of the other threads.

    `on_bound` is called as the bound falls, and ends the search by returning False.
    """
    highs, unit = _new_program(table, worth)
    count = len(worth)
    highs.setOptionValue("time_limit", seconds)
    highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
    start = known()
    highs.setSolution(count, np.arange(count), start.astype(float))

    def pass_on(event: highspy.HighsCallbackEvent) -> None:
        nonlocal start
        newest = known()
        if event.data_in and worth[newest].sum() > worth[start].sum():
            start = newest
            event.data_in.setSolution(start.astype(float))

    highs.cbMipUserSolution.subscribe(pass_on)
    highs.cbMipInterrupt.subscribe(
        lambda event: event.interrupt(not on_bound(unit * event.data_out.mip_dual_bound))
    )
    if not run_program(highs):
        return start
    info = highs.getInfo()
    if highs.getModelStatus() in _ENDED_SOUNDLY:
        on_bound(unit * info.mip_dual_bound)
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return np.array(highs.getSolution().col_value) > 0.5 if found else start


def _new_program(table: RowTable, worth: Floats) -> tuple[highspy.Highs, float]:
    """Returns the program and the unit of its objective, which keeps any currency within HiGHS's range."""
    highs = new_program(_OPTIONS)
    columns = len(worth)
    rows = len(table.limit)
    unit = float(worth.max(initial=0)) / 1e6 or 1.0
    highs.addVars(columns, np.zeros(columns), np.ones(columns))
    highs.changeColsCost(columns, np.arange(columns), worth / unit)
    cells = len(table.row), table.first_cell[:-1], table.column, table.weight
    highs.addRows(rows, np.full(rows, -math.inf), table.limit, *cells)
    return highs, unit
