"""The child's side of a solver process. Its arguments are a socket and the parent's import path."""

import os
import pickle
import signal
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from queue import SimpleQueue
from threading import Event, Lock, Thread
from types import FrameType

from bannerd.daemon.errors import UserError
from bannerd.daemon.solving.runner import Activity, SolverFailed, hurried

_NICENESS = 10
_WATCH_SECONDS = 0.1
_LOADERS = ("importlib", "numba")
_NONE = pickle.dumps(None)


def main() -> None:
    pipe = Connection(int(sys.argv[1]))
    sys.path[:] = sys.argv[2:]
    _give_way()
    calls: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_listen, args=(pipe, calls), daemon=True).start()
    at_work, sending = Event(), Lock()

    def send(message: object) -> None:
        with sending, suppress(BrokenPipeError):  # The listener ends the process.
            pipe.send(message)

    Thread(target=_report_loading, args=(send, at_work), daemon=True).start()
    while True:
        call = calls.get()
        at_work.set()
        send(_answer(call))
        at_work.clear()


def _give_way() -> None:
    """Lowers this process's priority, and makes it the first to be killed when memory runs out."""
    os.nice(_NICENESS)
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
    # A signal to the whole service must not look like a crash. The parent ends this process.
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)


def _listen(pipe: Connection, calls: SimpleQueue[bytes]) -> None:
    """Queues each call from the parent. A message of None asks the running search to hurry."""
    try:
        while True:
            if (message := pipe.recv_bytes()) == _NONE:
                hurried.set()
            else:
                hurried.clear()
                calls.put(message)
    finally:
        os._exit(0)  # The parent is gone, perhaps in the middle of a solve.


def _report_loading(send: Callable[[Activity], None], at_work: Event) -> None:
    """Tells the parent whenever this process starts or stops importing or compiling.

    Any call may need a module or a kernel that is not loaded yet, so this watches the stacks of all threads.
    """
    reported = Activity.LOADING
    while reported is Activity.LOADING or at_work.wait():
        loading = any(map(_is_loading, sys._current_frames().values()))
        activity = Activity.LOADING if loading else Activity.WORKING
        if activity is not reported:
            reported = activity
            send(activity)
        time.sleep(_WATCH_SECONDS)


def _is_loading(innermost: FrameType) -> bool:
    modules = (frame.f_globals.get("__name__", "") for frame, _line in traceback.walk_stack(innermost))
    return any(module.startswith(_LOADERS) for module in modules)


def _answer(call: bytes) -> object:
    try:
        function, arguments = pickle.loads(call)
        return function(*arguments)
    except UserError as error:
        return UserError(f"{error}")
    except Exception as error:
        from bannerd.db import DatabaseError

        return error if isinstance(error, DatabaseError) else SolverFailed.from_error(error)


if __name__ == "__main__":
    main()
