"""The parent's side of a solver process."""

import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from threading import Event
from typing import Any

from bannerd import solver
from bannerd.daemon.solving.runner import Closed, Reply, SolverFailed

_POLL_SECONDS = 0.1
_COMPILE_SECONDS = 900
_STALL_SECONDS = 4


class SolverChild:
    """Starts on first use, and again after a failure. One call at a time, but any thread may close it."""

    def __init__(self) -> None:
        self.hurry = Event()
        """While it is set, searches end with their best schedule so far."""
        self._closed = False
        self._process: subprocess.Popen[bytes] | None = None
        self._pipe: Connection | None = None
        self._warm: set[solver.Algorithm] = set()

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    def warm_up(self, algorithm: solver.Algorithm) -> None:
        """Compiling may take minutes on a busy machine, so what counts as hung is using no CPU."""
        process, _ = self._started()
        if algorithm not in self._warm:
            self._ask(solver.warm_up, (algorithm,), _COMPILE_SECONDS, _stall_detector(process.pid))
            self._warm.add(algorithm)

    def call(self, function: Callable[..., Reply], *arguments: Any, timeout: float) -> Reply:
        """Runs a module-level function. Raises its `UserError`, or `SolverFailed`."""
        reply: Reply = self._ask(function, arguments, timeout, stalled=lambda: False)
        return reply

    def close(self) -> None:
        """A call that is under way, and any later one, raises `Closed`."""
        self._closed = True
        if process := self._process:
            process.kill()
            process.wait()

    def _ask(self, function: object, arguments: object, timeout: float, stalled: Callable[[], bool]) -> Any:
        process, pipe = self._started()
        started, told_to_hurry = time.monotonic(), False
        try:
            pipe.send((function, arguments))
            while not pipe.poll(_POLL_SECONDS):
                if (waited := time.monotonic() - started) > timeout or stalled():
                    self._discard()
                    raise SolverFailed(f"The solver gave no answer in {waited:.0f} s, and was stopped.")
                if self.hurry.is_set() and not told_to_hurry:
                    pipe.send(None)
                    told_to_hurry = True
            reply = pipe.recv()
        except (EOFError, OSError):
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
            self._discard()
            raise (Closed() if self._closed else SolverFailed(_obituary(process.returncode))) from None
        if isinstance(reply, SolverFailed):
            self._discard()  # Its memory may be in any state.
        if isinstance(reply, Exception):
            raise reply
        return reply

    def _started(self) -> tuple[subprocess.Popen[bytes], Connection]:
        if self._closed:
            raise Closed
        if not (self._process and self._pipe and self._process.poll() is None):
            self._discard()
            self._process, self._pipe = _spawn()
        return self._process, self._pipe

    def _discard(self) -> None:
        if self._process and self._pipe:
            self._process.kill()
            self._process.wait()
            self._pipe.close()
        self._process, self._pipe, self._warm = None, None, set()


def _spawn() -> tuple[subprocess.Popen[bytes], Connection]:
    ours, theirs = socket.socketpair()
    with ours, theirs:
        # A stopped child reads nothing, and a large task would then block its sender for ever.
        ours.setsockopt(socket.SOL_SOCKET, socket.SO_SNDTIMEO, (15).to_bytes(8, sys.byteorder) + bytes(8))
        command = [sys.executable, "-P", "-m", "bannerd.daemon.solving", f"{theirs.fileno()}", *sys.path]
        try:
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()], process_group=0
            )
        except OSError as error:
            raise SolverFailed(f"The solver could not be started: {error.strerror}.") from None
        return process, Connection(ours.detach())


def _obituary(status: int) -> str:
    if status == -signal.SIGKILL:
        return "The solver was killed, perhaps for lack of memory."
    if status < 0:
        return f"The solver crashed: {signal.strsignal(-status)}."
    return f"The solver exited with status {status}."


def _stall_detector(pid: int) -> Callable[[], bool]:
    last_ticks, last_progress = [""], time.monotonic()

    def stalled() -> bool:
        nonlocal last_ticks, last_progress
        try:
            state, *fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        except (OSError, ValueError):
            return False
        ticks = fields[10:12]
        if ticks != last_ticks or state in "RD":  # Waiting for a core or for the disk is no fault.
            last_ticks, last_progress = ticks, time.monotonic()
        return time.monotonic() - last_progress > _STALL_SECONDS

    return stalled
