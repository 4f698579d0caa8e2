"""What the main process and a worker tell each other."""

import signal
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from bannerd.daemon.settings import Settings

if TYPE_CHECKING:
    from fastapi import APIRouter

# A worker's pulse: it writes one of these bytes at least once a second. Any other output is an error message.
LOADING, READY = b"\0", b"\1"

RouterFactory = Callable[[], "APIRouter"]


@dataclass(frozen=True)
class WorkerSetup:
    settings: Settings
    extra_routers: Sequence[RouterFactory] = ()


@dataclass(frozen=True)
class Dismissal:
    """A way to end a worker: the signal, how long its requests get to finish, and when it is killed."""

    signal: signal.Signals
    drain_seconds: int
    kill_seconds: int


STOP = Dismissal(signal.SIGTERM, drain_seconds=1, kill_seconds=4)
# After a reload nobody waits for the old workers, so an upload or a quote may take its time.
RETIRE = Dismissal(signal.SIGUSR1, drain_seconds=60, kill_seconds=75)
