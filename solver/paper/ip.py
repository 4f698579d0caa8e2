"""The paper's integer program, in HiGHS: y[i] is 1 if bid i wins, and x[i, j] if it is in slot j."""

import threading
from concurrent.futures import wait
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from bannerd.solver.core.arrays import Flags, Ints
from bannerd.solver.core.highs import new_program, run_program
from bannerd.solver.core.problem import ProblemArrays, ScheduleArrays
from bannerd.solver.core.run import SearchRun
from bannerd.solver.core.threads import own_threads
from bannerd.solver.model.settings import TooLarge

# Past this size HiGHS seldom gets beyond its first relaxation.
MAX_COEFFICIENTS = 500_000

_MAX_OBJECTIVE = 2**30
# Added to HiGHS's bound. It is far above HiGHS's tolerances, and below the step between two whole values.
_SAFETY_MARGIN = 0.25
_POLL_SECONDS = 0.01


def solve_ip(run: SearchRun) -> None:
    """Passes HiGHS's schedules and bounds to `run` as they come.

    HiGHS can go for seconds without looking at the clock. So it runs in another thread, which is abandoned
    when the time is up.
    """
    search = _IpSearch(run)
    if run.halted:
        return
    thread = own_threads(1)
    solving = thread.submit(search.solve)
    thread.shutdown(wait=False)
    while not (solving.done() or run.halted):
        wait([solving], _POLL_SECONDS)
    search.abandon()
    if solving.done():
        solving.result()


class _IpSearch:
    def __init__(self, run: SearchRun) -> None:
        self.run = run
        self.unit = max(1.0, int(run.problem.worth.sum()) / _MAX_OBJECTIVE)
        self.highs = _model(run.problem, self.unit)
        self.abandoned = False
        self.lock = threading.Lock()

    def solve(self) -> None:
        highs = self.highs
        highs.setOptionValue("time_limit", self.run.seconds_left)
        highs.cbMipImprovingSolution.subscribe(lambda event: self._pass_on(event.data_out.mip_solution))
        highs.cbMipInterrupt.subscribe(self._check_in)
        if not run_program(highs):
            return
        if highs.getSolution().value_valid:
            self._pass_on(highs.getSolution().col_value)
        if highs.getModelStatus() in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
            self._prove(highs.getInfo().mip_dual_bound)

    def abandon(self) -> None:
        """Stops passing schedules and bounds to the run."""
        with self.lock:
            self.abandoned = True

    def _check_in(self, event: Any) -> None:
        self._prove(event.data_out.mip_dual_bound)
        if self.abandoned:
            event.interrupt()

    def _pass_on(self, values: ArrayLike) -> None:
        problem = self.run.problem
        x = np.asarray(values)[problem.bids :].reshape(problem.bids, problem.slots)
        schedule = ScheduleArrays(*map(np.ascontiguousarray, np.nonzero(x > 0.5)))
        # Within HiGHS's tolerances, a very tall slot could overflow by a little.
        fullness = np.bincount(schedule.slot, problem.height[schedule.bid], problem.slots)
        with self.lock:
            if not self.abandoned and (fullness <= problem.room).all():
                self.run.consider(schedule)

    def _prove(self, bound: float) -> None:
        with self.lock:
            if not self.abandoned and 0 < bound < highspy.kHighsInf:
                self.run.prove(int((bound + _SAFETY_MARGIN) * self.unit))


def _model(problem: ProblemArrays, unit: float) -> highspy.Highs:
    bids, slots = problem.bids, problem.slots
    per_slot = 2 * bids + int(np.count_nonzero(problem.category))
    _refuse_if_large(problem, per_slot * slots)
    pairs = _listed_pairs(problem)
    _refuse_if_large(problem, (per_slot + pairs.size) * slots)
    y = np.arange(bids)
    x = bids + np.arange(bids * slots).reshape(bids, slots)

    highs = new_program({"mip_rel_gap": 0.0})
    columns = np.arange(y.size + x.size, dtype=np.int32)
    upper = np.append(np.ones(bids), ~_holds(problem.barred, problem.label).T).astype(np.float64)
    highs.addVars(len(columns), np.zeros(len(columns)), upper)
    highs.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
    highs.changeColsCost(bids, columns[:bids], problem.worth / unit)

    _add_rows(highs, x.T, problem.height, problem.room)
    _add_rows(highs, np.c_[y, x], np.c_[-problem.frequency, np.ones(x.shape)], 0)
    for category in np.unique(problem.category[problem.category > 0]):
        _add_rows(highs, x[problem.category == category].T, 1, 1)
    _add_rows(highs, x[pairs].transpose(0, 2, 1).reshape(-1, 2), 1, 1)
    return highs


def _add_rows(highs: highspy.Highs, columns: Ints, factors: ArrayLike, most: ArrayLike) -> None:
    """Adds a constraint for each row of `columns`: the weighted sum of its variables is from 0 to `most`."""
    rows, width = columns.shape
    highs.addRows(
        rows,
        np.zeros(rows),
        np.full(rows, most, np.float64),
        columns.size,
        np.arange(rows, dtype=np.int32) * width,
        columns.astype(np.int32).ravel(),
        np.full(columns.shape, factors, np.float64).ravel(),
    )


def _listed_pairs(problem: ProblemArrays) -> Ints:
    """Returns the pairs of rivals that no category covers. Each bid of such a pair has a label of its own."""
    category, found = problem.category, [np.empty((0, 2), np.int64)]
    listed = np.flatnonzero(problem.label != category)
    for rank, bid in enumerate(listed):
        earlier = listed[:rank]
        rivals = earlier[_holds(problem.bars[problem.label[[bid]]], problem.label[earlier])[0]]
        rivals = rivals[(category[rivals] != category[bid]) | (category[bid] == 0)]
        found.append(np.c_[rivals, np.full(len(rivals), bid)])
    return np.concatenate(found)


def _holds(sets: Ints, labels: Ints) -> Flags:
    """Returns for each row of bits and each label whether the row holds the label."""
    return (sets[:, labels >> 6] >> (labels & 63) & 1).astype(np.bool_)


def _refuse_if_large(problem: ProblemArrays, coefficients: int) -> None:
    if coefficients > MAX_COEFFICIENTS:
        raise TooLarge(
            f"The integer program for {problem.bids:,} bids in {problem.slots:,} slots has "
            f"{coefficients:,} coefficients or more, and ip takes at most {MAX_COEFFICIENTS:,}. "
            "Use the algorithm auto."
        )
