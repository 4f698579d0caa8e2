"""Threads that the solver starts itself. HiGHS runs only in these, for the reason that `highs.py` gives."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")

_this_thread = threading.local()


def own_threads(count: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(count, "solver", setattr, (_this_thread, "is_own", True))


def in_own_thread(work: Callable[[], Result]) -> Result:
    """Calls `work` in a thread of the solver's, and returns its result. It starts a thread if need be."""
    if hasattr(_this_thread, "is_own"):
        return work()
    with own_threads(1) as thread:
        return thread.submit(work).result()
