"""The search of one problem: its best schedule, its bound, and the threads that improve them."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Future, wait

from bannerd.solver.core.area_bound import area_bound
from bannerd.solver.core.arrays import Ints, zeros
from bannerd.solver.core.budget import Budget
from bannerd.solver.core.decoder import decode
from bannerd.solver.core.problem import EMPTY, ProblemArrays, ScheduleArrays
from bannerd.solver.core.threads import own_threads

SearchTask = Callable[["SearchRun"], object]

_POLL_SECONDS = 0.02
# Past its time, a search may take this long to find a first schedule, and as long again to write one out.
_GRACE_SECONDS = 0.03


class SearchRun:
    """What the threads that search one problem share: the best schedule, the bound, and when to stop.

    A task passes its schedules to `consider` and its bounds to `prove`, and returns soon after `halted` is
    true. Kernels cannot read a clock, so they watch the cell `halt`, which the thread that called `race`
    sets.
    """

    def __init__(
        self, problem: ProblemArrays, budget: Budget, bound: int | None = None, premium: int = 0
    ) -> None:
        self.problem = problem
        self.budget = budget
        self.best = EMPTY
        self.worth = 0
        self.bound = area_bound(problem) if bound is None else bound
        self.premium = premium or int(problem.worth.sum()) + 1
        """What a guaranteed bid is worth beyond its value. It is more than all values together."""
        self.guaranteed = problem.worth >= self.premium
        self.ceiling = self.premium
        """A bound on the value, without premiums, of schedules with at least as many guarantees as `best`."""
        self.generations = 0
        self.on_poll: Callable[[], None] = lambda: None
        self.halt = zeros(1)
        self._overdue = zeros(1)
        self._deadline = budget.deadline
        self._lock = threading.Lock()

    @property
    def halted(self) -> bool:
        return bool(self.halt[0])

    @property
    def solved(self) -> bool:
        return self.worth >= self.bound

    @property
    def seconds_left(self) -> float:
        return max(0.0, min(self.budget.seconds_left, self._deadline - time.monotonic()))

    def guarantees_in(self, worth: int) -> int:
        return worth // self.premium

    def consider(self, schedule: ScheduleArrays) -> None:
        """Keeps a valid schedule if it is the best so far."""
        worth = self.problem.worth_of(schedule)
        with self._lock:
            if worth > self.worth:
                self.best, self.worth = schedule, worth
            self._halt_if_solved()

    def prove(self, bound: int) -> None:
        """Takes note that no schedule is worth more than `bound`."""
        with self._lock:
            self.bound = min(self.bound, bound)
            self._halt_if_solved()

    def decode(self, order: Ints, spread: bool = False, margin: int = 0) -> ScheduleArrays:
        """Returns the schedule of a sequence. It goes on briefly after a halt, so that no find is lost."""
        return decode(self.problem, order, spread, self._overdue, self.budget.placements, margin)

    def race(self, tasks: Sequence[SearchTask], share: float = 1.0) -> None:
        """Runs each task in a thread, for a share of the time that is left, or until the bound is met."""
        if self.solved:
            return
        self._deadline = time.monotonic() + share * self.budget.seconds_left
        self.halt[0] = self._overdue[0] = 0
        with own_threads(len(tasks)) as threads:
            try:
                futures = [threads.submit(task, self) for task in tasks]
                self._supervise(futures)
            finally:
                self.halt[0] = self._overdue[0] = 1
        for future in futures:
            future.result()

    def _halt_if_solved(self) -> None:
        if self.solved:  # Writing the cell back unchanged could undo another thread's halt.
            self.halt[0] = 1

    def _supervise(self, futures: list[Future[object]]) -> None:
        """Waits until the time is up, sets `halt`, and gives the tasks a moment to finish."""
        self._wait(futures, lambda: self.seconds_left)
        grace = time.monotonic() + _GRACE_SECONDS
        self._wait(futures, lambda: 0 if self.worth else grace - time.monotonic())
        self.halt[0] = 1
        self._wait(futures, lambda: grace + _GRACE_SECONDS - time.monotonic())

    def _wait(self, futures: list[Future[object]], seconds_left: Callable[[], float]) -> None:
        while (seconds := seconds_left()) > 0:
            done, running = wait(futures, min(seconds, _POLL_SECONDS), FIRST_EXCEPTION)
            self.on_poll()
            if not running or any(future.exception() for future in done):
                return
