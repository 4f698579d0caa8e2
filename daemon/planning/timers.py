"""APScheduler's timers, made proof against jumps of the system clock."""

import logging
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from threading import Thread

from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger

from bannerd.daemon.solving import Closed
from bannerd.db import DatabaseError

log = logging.getLogger(__name__)


class Timers:
    """Each fires at the start, and then at its interval."""

    def __init__(self) -> None:
        logging.getLogger("apscheduler").setLevel(logging.WARNING)  # It logs every tick.
        self._scheduler = BackgroundScheduler(
            timezone=UTC,
            executors={"default": {"type": "debug"}},  # No pool, whose threads would hold up an exit.
            job_defaults={"misfire_grace_time": None},
        )

    def every(self, seconds: int, function: Callable[[], None]) -> None:
        """The function must return at once."""
        self._scheduler.add_job(function, _AfterAPause(seconds), next_run_time=datetime.now(UTC))

    def chore(self, seconds: int, function: Callable[[], None]) -> None:
        """The function runs in a thread of its own, so that a locked database holds up no other timer."""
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

    def fire_at(self, moment: datetime) -> None:
        """APScheduler waits for a time on the system clock, so it falls silent when that is set back."""
        for job in self._scheduler.get_jobs():
            job.modify(next_run_time=moment)

    def stop(self) -> None:
        if self._scheduler.running:
            self._scheduler.shutdown(wait=False)


class _AfterAPause(BaseTrigger):  # type: ignore[misc]
    """After a jump forwards, APScheduler's own interval trigger would list every tick that it missed."""

    def __init__(self, seconds: int) -> None:
        self._pause = timedelta(seconds=seconds)

    def get_next_fire_time(self, _previous: datetime | None, now: datetime) -> datetime:
        return now + self._pause
