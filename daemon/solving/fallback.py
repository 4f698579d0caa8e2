"""LSMF runs first, so that a schedule is in hand whatever happens to the zone's own algorithm."""

import logging
import time
from dataclasses import replace

from bannerd.daemon.solving.runner import Runner, SolverFailed
from bannerd.daemon.solving.task import Solution, Task, solve_task

log = logging.getLogger(__name__)

_LSMF_SECONDS = 2.0
_LEAST_GRACE_SECONDS, _MOST_GRACE_SECONDS = 3.0, 10.0


def solve_or_fall_back(runner: Runner, task: Task, seconds_left: float) -> Solution:
    """`seconds_left` is until the plan is needed. Raises `SolverFailed` if even LSMF fails twice."""
    needed_at = time.monotonic() + seconds_left
    fallback = _run_lsmf(runner, task)
    if task.algorithm == "lsmf":
        return fallback
    if task.algorithm == "auto" and _cannot_be_bettered(fallback, task):
        update = {"algorithm": "auto", "ga_lsmf_value": fallback.result.value}
        return replace(fallback, result=fallback.result.model_copy(update=update))
    try:
        return _run(runner, task, needed_at)
    except SolverFailed as failure:
        return replace(fallback, failure=f"{failure}")


def _run_lsmf(runner: Runner, task: Task) -> Solution:
    limit = task.time_limit if task.algorithm == "lsmf" else _LSMF_SECONDS
    task = replace(task, algorithm="lsmf", time_limit=limit)
    try:
        return _run(runner, task)
    except SolverFailed as failure:
        log.warning("%s Starting another.", failure)
        return _run(runner, task)


def _cannot_be_bettered(solution: Solution, task: Task) -> bool:
    """The best revenue may still leave room for more unpriced bids."""
    return solution.result.optimal and not (task.instance.priced and solution.result.rejected)


def _run(runner: Runner, task: Task, needed_at: float = float("inf")) -> Solution:
    runner.warm_up(task.algorithm)
    spare = needed_at - time.monotonic() - task.time_limit
    # A plan that is late already gains nothing by impatience.
    grace = min(max(spare, _LEAST_GRACE_SECONDS), _MOST_GRACE_SECONDS) if spare > 0 else _MOST_GRACE_SECONDS
    bulk = (len(task.instance.bids) + task.instance.slots) / 2000
    return runner.call(solve_task, task, timeout=task.time_limit + grace + bulk)
