"""Figures that take long to work out for a large book. They are kept, and renewed in the background."""

import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from datetime import datetime, timedelta
from threading import Lock, Thread
from typing import Any, Generic, TypeVar

from bannerd.db import Database
from bannerd.db.sales import browsing

Value = TypeVar("Value")

LARGE_BOOK_ROWS = 500
"""With fewer zones and bids than this, figures are worked out for each page, and nothing is kept."""

_FRESH_FOR = timedelta(minutes=2)
_PATIENCE_SECONDS = 0.3
_MOST_KEPT, _MOST_WAITING = 24, 8


@dataclass(frozen=True)
class Figures(Generic[Value]):
    """A cached value. While `updating`, it is from before the latest edit, or None if there is none yet."""

    value: Value | None
    updating: bool = False


@dataclass(frozen=True)
class _Result:
    """What one calculation gave. `stamp` identifies the state of the database that it started from."""

    stamp: Hashable
    as_of: datetime
    seconds: float
    value: Any = None
    error: Exception | None = None


class FigureCache:
    def __init__(self) -> None:
        self._results: dict[Hashable, _Result] = {}
        self._threads: dict[Hashable, Thread] = {}
        self._lock = Lock()
        self._one_at_a_time = Lock()

    def get(
        self, database: Database, now: datetime, key: Hashable, work_out: Callable[[], Value]
    ) -> Figures[Value]:
        """Returns the result of `work_out`, or its last result if a new one would take too long."""
        with database.read() as connection:
            stamp = (
                browsing.read_stamp(connection) if browsing.has_rows(connection, LARGE_BOOK_ROWS) else None
            )
        if stamp is None:
            return Figures(work_out())
        result = self._results.get(key)
        if not _is_current(result, stamp, now - _FRESH_FOR):
            is_slow = result is not None and result.seconds > _PATIENCE_SECONDS
            thread = self._start(key, _Result(stamp, now, 0), work_out, _PATIENCE_SECONDS if is_slow else 0)
            if thread and not is_slow:
                thread.join(_PATIENCE_SECONDS)
            result = self._results.get(key)
        if result and result.error:
            with self._lock:
                self._results.pop(key, None)
            raise result.error
        return Figures(result.value if result else None, not _is_current(result, stamp, now - 2 * _FRESH_FOR))

    def _start(
        self, key: Hashable, asked: _Result, work_out: Callable[[], object], delay: float
    ) -> Thread | None:
        """Returns the thread that renews the figures under `key`, or None if too many threads are waiting.

        The thread starts work after `delay`, so that the page goes out before the two compete for the CPU.
        """
        with self._lock:
            if key not in self._threads and len(self._threads) < _MOST_WAITING:
                self._threads[key] = Thread(
                    target=self._renew, args=(key, asked, work_out, delay), daemon=True
                )
                self._threads[key].start()
            return self._threads.get(key)

    def _renew(self, key: Hashable, asked: _Result, work_out: Callable[[], object], delay: float) -> None:
        queued = time.monotonic()
        time.sleep(delay)
        with self._one_at_a_time:
            started, value, failure = time.monotonic(), None, None
            try:
                value = work_out()
            except Exception as error:  # The next visitor gets it, as if the page had done the work.
                failure = error
            ended = time.monotonic()
        # The result's age counts from the end of the work, or a slow one would be out of date at once.
        as_of = asked.as_of + timedelta(seconds=ended - queued)
        result = _Result(asked.stamp, as_of, ended - started, value, failure)
        with self._lock:
            others = [item for item in self._results.items() if item[0] != key]
            self._results = dict([*others[-_MOST_KEPT:], (key, result)])
            del self._threads[key]


def _is_current(result: _Result | None, stamp: Hashable, oldest: datetime) -> bool:
    return result is not None and result.stamp == stamp and result.as_of > oldest
