"""Settings of the interpreter that keep background work from stalling requests, or writers of SQLite."""

import gc
import sys
import time

# A thread waits this long for a busy one after each call to a socket or to SQLite, even while it holds the
# database's lock. Python's default is 5 ms. A waiting thread wakes this often, which costs CPU, so the
# planner, whose threads are all busy at once, has the longer wait.
_WORKER_SWITCH_SECONDS, _PLANNER_SWITCH_SECONDS = 0.00025, 0.001
_SLOW_COLLECTION_SECONDS = 0.02
_THAW_AFTER_SECONDS = 86_400
_OLDEST_GENERATION = 2


def shorten_stalls(*, in_worker: bool = False) -> None:
    sys.setswitchinterval(_WORKER_SWITCH_SECONDS if in_worker else _PLANNER_SWITCH_SECONDS)
    gc.callbacks.append(_Freezer().on_collection)


class _Freezer:
    """Keeps the objects that have survived a slow garbage collection out of later collections.

    A full collection stops every thread, and would visit the snapshots of all zones each time. A frozen
    object is still freed when its last reference goes. Only cycles stay, so once a day all are thawed.
    """

    def __init__(self) -> None:
        self._began = 0.0
        self._thawed_at = time.monotonic()

    def on_collection(self, phase: str, info: dict[str, int]) -> None:
        if info["generation"] != _OLDEST_GENERATION:
            return
        if phase == "stop":
            if time.thread_time() - self._began > _SLOW_COLLECTION_SECONDS:
                gc.freeze()
            return
        self._began = time.thread_time()
        if time.monotonic() - self._thawed_at > _THAW_AFTER_SECONDS:
            self._thawed_at = time.monotonic()
            gc.unfreeze()
