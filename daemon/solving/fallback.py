"""Solves tasks with a fallback.

LSMF runs first, so there is a schedule even if the zone's algorithm fails.
"""

import logging
import math
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from bannerd.daemon.solving.runner import Runner, SolverFailed
from bannerd.daemon.solving.task import Solution, Task, pack_guarantees, solve_task
from bannerd.solver.page import Page

log = logging.getLogger(__name__)

_LEAST_LSMF_SECONDS, _MOST_LSMF_SECONDS = 0.2, 2.0
_LEAST_GRACE_SECONDS, _MOST_GRACE_SECONDS = 3.0, 10.0


def solve_together(
    runner: Runner, tasks: Sequence[Task], seconds: float, seconds_until_needed: float
) -> list[Solution]:
    """Returns a solution for each task. Raises `SolverFailed` if even LSMF fails twice.

    The tasks share the seconds. If one is proved optimal early, the others get the time that it saved.
    """
    needed_at = time.monotonic() + seconds_until_needed
    quick = [_quick_solution(runner, task, _seconds_for_lsmf(task, seconds, len(tasks))) for task in tasks]
    tasks, solutions = [task for task, _ in quick], [solution for _, solution in quick]
    unsettled = [index for index, task in enumerate(tasks) if not _is_final(solutions[index], task)]
    unsettled.sort(key=lambda index: len(tasks[index].instance.bids))
    # A search is followed by choosing its rotation, which takes about as long as it did for LSMF.
    overheads = [solutions[index].seconds - solutions[index].result.seconds for index in unsettled]
    if len(tasks) > 1 or any(isinstance(task.instance, Page) for task in tasks):
        seconds -= sum(solution.seconds for solution in solutions)
    for done, index in enumerate(unsettled):
        share = max(0.0, seconds - sum(overheads[done:-1])) / (len(unsettled) - done)
        solutions[index] = _search(
            runner, replace(tasks[index], time_limit=share), solutions[index], needed_at
        )
        seconds -= share if solutions[index].failure else solutions[index].seconds
    return [_labelled_as_asked(solution, task) for solution, task in zip(solutions, tasks, strict=True)]


def _seconds_for_lsmf(task: Task, seconds: float, tasks: int) -> float:
    share = seconds if tasks == 1 else max(_LEAST_LSMF_SECONDS, seconds / tasks)
    if task.algorithm == "lsmf":
        return share
    return _MOST_LSMF_SECONDS if tasks == 1 else min(share / 2, _MOST_LSMF_SECONDS)


def _quick_solution(runner: Runner, task: Task, seconds: float) -> tuple[Task, Solution]:
    """Returns LSMF's solution, and the task with slots reserved for all guarantees if it needed them."""
    quick = replace(task, algorithm="lsmf", time_limit=seconds, start=None)
    solution = _run_twice(runner, quick)
    if task.fixed is None and not task.reserved.keys() >= set(solution.result.short):
        # The same check told the seller that the guarantees fit, so the plan must place what it places.
        with suppress(SolverFailed):
            packed = runner.call(pack_guarantees, task.instance, timeout=_MOST_GRACE_SECONDS)
            task = replace(task, reserved=packed or task.reserved)
    if task.is_honoured_by(solution):
        return task, solution
    around = _run_twice(runner, replace(quick, fixed=task.reserved))
    return task, replace(around, seconds=solution.seconds + around.seconds, used_reserved=True)


def _is_final(solution: Solution, task: Task) -> bool:
    """Returns whether LSMF's solution makes the task's own search needless."""
    if isinstance(task.instance, Page):
        return not solution.placements and solution.result.optimal  # Only the search spaces the ads evenly.
    if task.algorithm != "auto":
        return task.algorithm == "lsmf"
    # The best revenue may still leave room for more unpriced bids.
    may_hold_more = task.instance.priced and solution.result.rejected
    proved = solution.result.optimal and not (solution.used_reserved and solution.result.rejected)
    return proved and not may_hold_more


def _search(runner: Runner, task: Task, quick: Solution, needed_at: float) -> Solution:
    """Returns what the task's own algorithm finds, unless it fails, or drops a guarantee that LSMF placed."""
    # `auto` never places fewer guarantees than its start has, so it is free to move them.
    if (quick.used_reserved and task.algorithm != "auto") or (task.reserved and quick.result.short):
        task = replace(task, fixed=task.reserved, start=None)
    elif task.algorithm == "auto" and (quick.used_reserved or not isinstance(task.instance, Page)):
        task = replace(task, start=task.start or quick.placements)
    try:
        found = _run(runner, task, needed_at)
    except SolverFailed as failure:
        return replace(quick, failure=f"{failure}")
    if task.is_honoured_by(found) and len(found.result.short) <= len(quick.result.short):
        return found
    return replace(quick, seconds=found.seconds, ran_out=found.ran_out)


def _labelled_as_asked(solution: Solution, task: Task) -> Solution:
    """Returns the solution as `auto`'s, if the task asked for `auto` but LSMF's schedule was kept."""
    if task.algorithm != "auto" or solution.result.algorithm in ("auto", "page") or solution.failure:
        return solution
    update = {"algorithm": "auto", "ga_lsmf_value": solution.result.value}
    return replace(solution, result=solution.result.model_copy(update=update))


def _run_twice(runner: Runner, task: Task) -> Solution:
    try:
        return _run(runner, task)
    except SolverFailed as failure:
        log.warning("%s Starting another.", failure)
        return _run(runner, task)


def _run(runner: Runner, task: Task, needed_at: float = math.inf) -> Solution:
    runner.warm_up("page" if isinstance(task.instance, Page) else task.algorithm)
    spare = needed_at - time.monotonic() - task.time_limit
    # If the plan is already late, stopping a slow solver sooner would gain nothing.
    grace = min(max(spare, _LEAST_GRACE_SECONDS), _MOST_GRACE_SECONDS) if spare > 0 else _MOST_GRACE_SECONDS
    bulk = (len(task.instance.bids) + task.instance.slots) / 2000
    return runner.call(solve_task, task, timeout=task.time_limit + grace + bulk)
