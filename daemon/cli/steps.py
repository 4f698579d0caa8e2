"""Progress of work on the database that may take minutes."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

_QUIET_SECONDS = 3


@contextmanager
def steps(stream: TextIO) -> Iterator[Callable[[str], None]]:
    """Gives a function that takes the name of each step, and prints the current step every few seconds.

    Work that ends sooner prints nothing.
    """
    current, done, began = deque(["Connecting"], 1), threading.Event(), time.monotonic()

    def report() -> None:
        while not done.wait(_QUIET_SECONDS):
            print(f"{time.monotonic() - began:4.0f} s  {current[-1]}...", file=stream, flush=True)

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield current.append
    finally:
        done.set()
        reporter.join()
