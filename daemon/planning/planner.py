"""The planner. APScheduler's timers only say "look now": what is missing follows from the database."""

import logging
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from threading import Event, Thread

from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger

from bannerd.daemon.clock import Clock, system_clock
from bannerd.daemon.planning import housekeeping
from bannerd.daemon.planning.deadlines import Ticket, fair_share
from bannerd.daemon.planning.pacing import Pacer
from bannerd.daemon.planning.queue import Queue
from bannerd.daemon.planning.solver_pool import SolverPool
from bannerd.daemon.selling import Booker
from bannerd.daemon.solving import Closed, SolverChild
from bannerd.db import Database, DatabaseError

log = logging.getLogger(__name__)

_LOOK_SECONDS = 1
_LONGEST_REVIEW_SECONDS = 2
_UNRESPONSIVE_SECONDS = 60


class Timers:
    """APScheduler's timers, made safe against jumps of the clock. Each also fires at the start."""

    def __init__(self) -> None:
        logging.getLogger("apscheduler").setLevel(logging.WARNING)  # It logs every tick.
        self._scheduler = BackgroundScheduler(
            timezone=UTC,
            executors={"default": {"type": "debug"}},  # No pool, whose threads would hold up an exit.
            job_defaults={"misfire_grace_time": None},
        )

    def every(self, seconds: int, function: Callable[[], None]) -> None:
        """Calls a function at this interval. It must return at once, since all timers share a thread."""
        self._scheduler.add_job(function, _AfterAPause(seconds), next_run_time=datetime.now(UTC))

    def chore(self, seconds: int, function: Callable[[], None]) -> None:
        """Calls a function at this interval in its own thread, so a locked database delays no other timer."""
        thread = Thread()

        def run() -> None:
            try:
                function()
            except (Closed, DatabaseError):
                pass  # The planner is stopping, or reports the outage itself.
            except Exception:
                log.exception("A chore of the planner failed, and will be tried again.")

        def begin() -> None:
            nonlocal thread
            if not thread.is_alive():
                thread = Thread(target=run, name="chore", daemon=True)
                thread.start()

        self.every(seconds, begin)

    def start(self) -> None:
        self._scheduler.start()

    def fire_at(self, instant: datetime) -> None:
        """Makes all timers fire at this instant. They would otherwise stall when the clock is set back."""
        for job in self._scheduler.get_jobs():
            job.modify(next_run_time=instant)

    def stop(self) -> None:
        if self._scheduler.running:
            self._scheduler.shutdown(wait=False)


class _AfterAPause(BaseTrigger):  # type: ignore[misc]
    """Fires a fixed time after now. APScheduler's own trigger would list every tick that a jump skips."""

    def __init__(self, seconds: int) -> None:
        self._pause = timedelta(seconds=seconds)

    def get_next_fire_time(self, _previous: datetime | None, now: datetime) -> datetime:
        return now + self._pause


class Planner:
    """Plans every zone of a database, together with any other planners that use it."""

    def __init__(
        self,
        database: Database,
        *,
        solvers: int = 2,
        retention_days: int = 90,
        plan_detail_days: int | None = None,
        clock: Clock = system_clock,
    ) -> None:
        self._solvers, self._clock = solvers, clock
        self._awake, self._poll_wanted, self._stopping = Event(), Event(), Event()
        self._queue = Queue(database, clock)
        self._waiting: list[Ticket] = []
        self._pool = SolverPool(database, solvers, clock, on_finish=self._awake.set)
        self._thread = Thread(target=self._run, name="planner", daemon=True)
        self._last_step = time.monotonic()
        self._outage = False
        self._timers = Timers()
        self._timers.every(_LOOK_SECONDS, self.look_again)
        self._booking_solver = SolverChild()  # Its own, so that booking never makes a plan late.
        self._timers.chore(2, Booker(database, self._booking_solver, clock).book_what_is_due)
        self._timers.chore(5, Pacer(database, clock).pace_what_is_due)
        self._timers.chore(15, lambda: housekeeping.shorten_change_logs(database))
        self._timers.chore(3600, lambda: housekeeping.delete_unused_uploads(database, clock()))
        self._timers.chore(3600, lambda: housekeeping.prune_assignments(database, clock(), retention_days))
        if plan_detail_days:
            self._timers.chore(
                3600, lambda: housekeeping.drop_plan_details(database, clock(), plan_detail_days)
            )

    def add_chore(self, seconds: int, chore: Callable[[], None]) -> None:
        """Runs a function at this interval, in a thread of its own."""
        self._timers.chore(seconds, chore)

    def start(self) -> None:
        self._timers.start()
        self._thread.start()

    def stop(self) -> None:
        """Returns within two seconds. A search that is under way is dropped, and its zone set free."""
        self._stopping.set()
        self._awake.set()
        if self._thread.is_alive():
            self._thread.join(0.5)
        self._timers.stop()
        self._booking_solver.close()
        self._pool.stop(patience_seconds=1)

    def look_again(self) -> None:
        self._poll_wanted.set()
        self._awake.set()

    def responsive(self) -> bool:
        """Returns whether the loop is turning. A database outage counts as fine: no restart mends it."""
        return time.monotonic() - self._last_step < _UNRESPONSIVE_SECONDS

    def _run(self) -> None:
        while not self._stopping.is_set():
            if not self._awake.wait(2 * _LOOK_SECONDS):
                self._timers.fire_at(system_clock())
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

    def _step(self) -> None:
        for zone, retry_seconds in self._pool.finished():
            self._queue.look_again(zone, retry_seconds)
        # While zones are waiting, those that are done are read at the next tick, and so only once.
        looks = self._poll_wanted.is_set() or not self._waiting
        if looks:
            self._poll_wanted.clear()
            self._look()
        if self._stopping.is_set():
            return
        now = self._clock()
        while self._waiting and self._pool.idle:
            self._pool.begin(self._waiting[0].zone, fair_share(self._waiting, self._solvers, now))
            del self._waiting[0]
        if looks and any(ticket.overdue(now) for ticket in self._waiting):
            self._pool.make_room()

    def _look(self) -> None:
        """Updates the list of waiting zones. After two seconds it stops, and goes on at the next step."""
        self._waiting = []
        self._queue.poll()
        if self._outage:
            log.info("The database is back, and planning goes on.")
        self._outage = False
        deadline = time.monotonic() + _LONGEST_REVIEW_SECONDS
        for zone, job in self._queue.review(self._pool.zones):
            self._last_step = time.monotonic()
            self._pool.hurry_if_outdated(zone, job)
            if self._last_step > deadline:
                self.look_again()
                break
        self._waiting = self._queue.waiting(self._pool.zones)
