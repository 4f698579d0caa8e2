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

from bannerd.daemon.solving.runner import Activity, Closed, Reply, SearchName, SolverFailed, load_kernels

_POLL_SECONDS = 0.1
_MOST_LOADING_SECONDS = 3600
_WARM_UP_SECONDS = 30
"""For the toy searches that make Numba load its kernels."""
_STALL_SECONDS = 4


class SolverChild:
    """A process that runs the solver. It starts on first use, and again after a failure.

    It takes one call at a time, but any thread may close it.
    """

    def __init__(self) -> None:
        self.hurry = Event()
        """While it is set, searches end with their best schedule so far."""
        self.seconds_worked = 0.0
        """The time that its calls have taken so far, without starting, importing and compiling."""
        self._closed = False
        self._process: subprocess.Popen[bytes] | None = None
        self._pipe: Connection | None = None
        self._activity = Activity.LOADING
        self._warm: set[SearchName] = set()

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    def warm_up(self, algorithm: SearchName) -> None:
        self._started()
        if algorithm not in self._warm:
            self.call(load_kernels, algorithm, timeout=_WARM_UP_SECONDS)
            self._warm.add(algorithm)

    def close(self) -> None:
        """Ends the process. A call that is under way, and any later call, raises `Closed`."""
        self._closed = True
        if process := self._process:
            process.kill()
            process.wait()

    def call(self, function: Callable[..., Reply], *arguments: Any, timeout: float) -> Reply:
        """Returns what a module-level function returns in the child.

        It raises the function's `UserError`, or `SolverFailed`. Time that the process spends on starting,
        importing and compiling does not count against `timeout`.
        """
        process, pipe = self._started()
        try:
            pipe.send((function, arguments))
            reply: Reply = self._await_reply(process, pipe, timeout)
        except (EOFError, OSError):
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
            self._discard()
            raise (Closed() if self._closed else SolverFailed(_explain_exit(process.returncode))) from None
        if isinstance(reply, SolverFailed):
            self._discard()  # Its memory may be in any state.
        if isinstance(reply, Exception):
            raise reply
        return reply

    def _await_reply(self, process: subprocess.Popen[bytes], pipe: Connection, timeout: float) -> Any:
        """Returns the child's reply, or stops a child that hangs and raises `SolverFailed`.

        Compiling may take minutes on a busy machine. So a child that is loading counts as hung only if it
        uses no CPU, or takes over an hour.
        """
        spent, told_to_hurry = dict.fromkeys(Activity, 0.0), False
        checked_at, stalled = time.monotonic(), _stall_detector(process.pid)
        while True:
            has_message, now = pipe.poll(_POLL_SECONDS), time.monotonic()
            spent[self._activity] += now - checked_at
            self.seconds_worked += now - checked_at if self._activity is Activity.WORKING else 0
            checked_at = now
            if has_message:
                message = pipe.recv()
                if not isinstance(message, Activity):
                    return message
                self._activity = message
            elif (
                spent[Activity.WORKING] > timeout
                or spent[Activity.LOADING] > _MOST_LOADING_SECONDS
                or (self._activity is Activity.LOADING and stalled())
            ):
                self._discard()
                raise SolverFailed(
                    f"The solver gave no answer in {sum(spent.values()):.0f} s, and was stopped."
                )
            if self.hurry.is_set() and not told_to_hurry:
                pipe.send(None)
                told_to_hurry = True

    def _started(self) -> tuple[subprocess.Popen[bytes], Connection]:
        if self._closed:
            raise Closed
        if not (self._process and self._pipe and self._process.poll() is None):
            self._discard()
            self._process, self._pipe = _spawn()
            self._activity = Activity.LOADING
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


def _explain_exit(status: int) -> str:
    if status == -signal.SIGKILL:
        return "The solver was killed, perhaps for lack of memory."
    if status < 0:
        return f"The solver crashed: {signal.strsignal(-status)}."
    return f"The solver exited with status {status}."


def _stall_detector(pid: int) -> Callable[[], bool]:
    """Returns a function that says whether a process has used no CPU for some seconds."""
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
