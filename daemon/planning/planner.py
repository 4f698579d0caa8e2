"""The planner. APScheduler's timers only say "look now": what is missing follows from the database."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from threading import Event, Thread

from apscheduler.schedulers.background import BackgroundScheduler

from bannerd.daemon.clock import Clock, system_clock
from bannerd.daemon.planning import housekeeping
from bannerd.daemon.planning.crew import Crew
from bannerd.daemon.planning.queue import Queue
from bannerd.daemon.planning.timing import fair_share
from bannerd.db import Database, DatabaseError

log = logging.getLogger(__name__)

_LOOK_SECONDS = 1
_UNRESPONSIVE_SECONDS = 60


class Planner:
    """Plans every zone of a database, together with any other planners that use it."""

    def __init__(
        self, database: Database, *, solvers: int = 2, retention_days: int = 90, clock: Clock = system_clock
    ) -> None:
        self._solvers, self._clock = solvers, clock
        self._awake, self._poll_wanted, self._stopping = Event(), Event(), Event()
        self._queue = Queue(database, clock)
        self._crew = Crew(database, solvers, clock, on_finish=self._awake.set)
        self._thread = Thread(target=self._run, name="planner", daemon=True)
        self._last_step = time.monotonic()
        self._outage = False
        self._timers = BackgroundScheduler(
            timezone=UTC,
            executors={"default": {"type": "debug"}},  # No pool, whose threads would hold up an exit.
            job_defaults={"misfire_grace_time": None, "coalesce": True},
            logger=_quiet_logger(),
        )
        self._every(_LOOK_SECONDS, self.look_again)
        self._every(15, _Chore(lambda: housekeeping.shorten_change_logs(database)).begin)
        self._every(
            3600, _Chore(lambda: housekeeping.prune_assignments(database, clock(), retention_days)).begin
        )

    def start(self) -> None:
        self._timers.start()
        self._thread.start()

    def stop(self) -> None:
        """Returns within two seconds. A search that is under way is dropped, and its zone set free."""
        self._stopping.set()
        self._awake.set()
        if self._timers.running:
            self._thread.join(0.5)
            self._timers.shutdown(wait=False)
        self._crew.stop(patience_seconds=1)

    def look_again(self) -> None:
        self._poll_wanted.set()
        self._awake.set()

    def responsive(self) -> bool:
        """True during an outage of the database too: a restart would not mend that."""
        return time.monotonic() - self._last_step < _UNRESPONSIVE_SECONDS

    def _every(self, seconds: int, function: Callable[[], None]) -> None:
        self._timers.add_job(function, "interval", seconds=seconds, next_run_time=datetime.now(UTC))

    def _run(self) -> None:
        while not self._stopping.is_set():
            if not self._awake.wait(2 * _LOOK_SECONDS):
                self._restart_timers()
            self._awake.clear()
            self._last_step = time.monotonic()
            try:
                self._step()
            except DatabaseError as error:
                if not self._outage:
                    log.error("Planning waits for the database. %s", error)
                self._outage = True
            except Exception:
                log.exception("The planner met a fault, and goes on.")

    def _restart_timers(self) -> None:
        """APScheduler waits for a time on the system clock, so it falls silent when that is set back."""
        for job in self._timers.get_jobs():
            job.modify(next_run_time=datetime.now(UTC))
        self._poll_wanted.set()

    def _step(self) -> None:
        for zone, retry_seconds in self._crew.finished():
            self._queue.look_again(zone, retry_seconds)
        if self._poll_wanted.is_set():
            self._poll_wanted.clear()
            self._queue.poll()
            if self._outage:
                log.info("The database is back, and planning goes on.")
            self._outage = False
        for zone, agenda in self._queue.review():
            self._last_step = time.monotonic()
            self._crew.hurry_if_outdated(zone, agenda.job)
        if not self._stopping.is_set():
            self._hand_out()

    def _hand_out(self) -> None:
        now, waiting = self._clock(), self._queue.waiting(self._crew.zones)
        while waiting and self._crew.idle:
            self._crew.begin(waiting[0].zone, fair_share(waiting, self._solvers, now))
            del waiting[0]
        if any(ticket.overdue(now) for ticket in waiting):
            self._crew.make_room()


class _Chore:
    """Runs in a thread of its own, one at a time, so that a locked database holds up no timer."""

    def __init__(self, function: Callable[[], None]) -> None:
        self._function, self._thread = function, Thread()

    def begin(self) -> None:
        if not self._thread.is_alive():
            self._thread = Thread(target=self._run, name="housekeeping", daemon=True)
            self._thread.start()

    def _run(self) -> None:
        with suppress(DatabaseError):  # The planner reports an outage, and the timer tries again.
            self._function()


def _quiet_logger() -> logging.Logger:
    """APScheduler logs every tick."""
    logger = logging.getLogger("apscheduler")
    logger.setLevel(logging.WARNING)
    return logger
