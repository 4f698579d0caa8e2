"""The child's side of a solver process. Its arguments are a socket and the parent's import path."""

import os
import pickle
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from queue import SimpleQueue
from threading import Thread

from bannerd.daemon.errors import UserError
from bannerd.daemon.solving.runner import SolverFailed, hurried

_NICENESS = 10
_NONE = pickle.dumps(None)


def main() -> None:
    pipe, sys.path[:] = Connection(int(sys.argv[1])), sys.argv[2:]
    _give_way()
    calls: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_listen, args=(pipe, calls), daemon=True).start()
    with suppress(BrokenPipeError):
        while True:
            pipe.send(_answer(calls.get()))


def _give_way() -> None:
    """Serving comes first, for the CPU and when memory runs out."""
    os.nice(_NICENESS)
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
    # A signal to the whole service must not look like a crash. The parent ends this process.
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)


def _listen(pipe: Connection, calls: SimpleQueue[bytes]) -> None:
    try:
        while True:
            if (message := pipe.recv_bytes()) == _NONE:
                hurried.set()
            else:
                hurried.clear()
                calls.put(message)
    finally:
        os._exit(0)  # The parent is gone, perhaps in the middle of a solve.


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
