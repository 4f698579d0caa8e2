"""The planner's solver processes, each with a thread that does one job at a time."""

import logging
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from threading import Thread

from bannerd.daemon.clock import Clock
from bannerd.daemon.errors import UserError
from bannerd.daemon.planning.agenda import Job
from bannerd.daemon.planning.lease import Busy
from bannerd.daemon.planning.work import Work
from bannerd.daemon.solving import Closed, SolverChild, SolverFailed
from bannerd.db import Database, DatabaseError

log = logging.getLogger(__name__)

_LEAST_SECONDS_BEFORE_A_HURRY = 1.0


@dataclass
class _Running:
    work: Work
    child: SolverChild
    worked_before: float
    thread: Thread = field(init=False)
    retry_seconds: float | None = None
    """Set when the work has ended."""

    @property
    def seconds_searched(self) -> float:
        return self.child.seconds_worked - self.worked_before


class SolverPool:
    """The solver processes, and the zone that each works on. Only `stop` may be called from other threads."""

    def __init__(self, database: Database, size: int, clock: Clock, on_finish: Callable[[], None]) -> None:
        self._database, self._clock, self._on_finish = database, clock, on_finish
        self._children = [SolverChild() for _ in range(size)]
        self._idle = list(self._children)  # A stack, so that a second process starts only when needed.
        self._running: dict[str, _Running] = {}

    @property
    def zones(self) -> list[str]:
        return list(self._running)

    @property
    def idle(self) -> int:
        return len(self._idle)

    def begin(self, zone: str, most_seconds: float) -> None:
        child = self._idle.pop()
        child.hurry.clear()
        work = Work(self._database, zone, child, self._clock, most_seconds, child.hurry)
        running = _Running(work, child, child.seconds_worked)
        running.thread = Thread(target=self._work, args=(running,), name=f"plan {zone}", daemon=True)
        running.thread.start()
        self._running[zone] = running

    def finished(self) -> Iterator[tuple[str, float]]:
        """Yields each zone whose work has ended, with the seconds to wait before looking at it again."""
        for zone, running in list(self._running.items()):
            if running.retry_seconds is not None:
                self._idle.append(self._running.pop(zone).child)
                yield zone, running.retry_seconds

    def hurry_if_outdated(self, zone: str, needed: Job | None) -> None:
        running = self._running.get(zone)
        if running and running.work.job and needed and needed.key != running.work.job.key:
            running.work.hurry.set()

    def make_room(self) -> None:
        """Hurries the search that has had the most time. Loading and compiling are not part of that."""
        longest = max(self._running.values(), key=lambda running: running.seconds_searched)
        if longest.seconds_searched > _LEAST_SECONDS_BEFORE_A_HURRY:
            longest.work.hurry.set()

    def stop(self, patience_seconds: float) -> None:
        """Ends the searches, and waits a moment for the leases to be given back."""
        under_way, deadline = list(self._running.values()), time.monotonic() + patience_seconds
        for child in self._children:
            child.close()
        for running in under_way:
            running.thread.join(max(0, deadline - time.monotonic()))

    def _work(self, running: _Running) -> None:
        running.retry_seconds = _attempt(running.work)
        self._on_finish()


def _attempt(work: Work) -> float:
    """Does the work, and returns the seconds to wait before looking at its zone again."""
    try:
        work.do()
    except (Busy, Closed, UserError):
        return 1
    except (DatabaseError, SolverFailed) as error:
        log.error("Zone %s: planning failed, and will be tried again. %s", work.zone, error)
        return 3
    except Exception:
        log.exception("Zone %s: planning failed, and will be tried again.", work.zone)
        return 30
    return 0
