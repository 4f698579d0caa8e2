"""Work that repeats in the background."""

import logging
import threading
import time
from collections.abc import Callable

log = logging.getLogger(__name__)


class Ticker:
    """A thread that does a job at once and then again after each pause. It cannot hold up an exit."""

    def __init__(self, job: Callable[[], object], pause_seconds: float) -> None:
        self.ran = threading.Event()
        self._job, self._pause_seconds = job, pause_seconds
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._repeat, name=job.__name__, daemon=True)
        self._thread.start()

    def stop(self, deadline: float) -> None:
        """Waits for a running job, but not beyond this `time.monotonic()`."""
        self._stopping.set()
        self._thread.join(max(deadline - time.monotonic(), 0))

    def _repeat(self) -> None:
        while True:
            try:
                self._job()
            except Exception:
                log.exception("The background job %s failed, and will be tried again.", self._thread.name)
            self.ran.set()
            if self._stopping.wait(self._pause_seconds):
                return
