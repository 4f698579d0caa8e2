"""Keeping a number of HTTP workers alive."""

import asyncio
import logging
import math
import os
import pickle
import signal
import socket
import sys
import time
from asyncio.subprocess import PIPE, Process
from contextlib import suppress

from bannerd.daemon.errors import UserError
from bannerd.daemon.process.messages import LOADING, READY, Dismissal, WorkerSetup

log = logging.getLogger(__name__)

_SILENT_SECONDS = 30  # Generous: killing a worker that is only busy drops its requests.
_START_SECONDS = 80
_PAUSES = (0, 0.5, 1, 2, 5)
_SETTLED_SECONDS = 10


class Pool:
    """Workers with the same setup. They import their libraries at once, and wait for `serve` to send it."""

    def __init__(self, listeners: list[socket.socket], size: int) -> None:
        self._descriptors = [listener.fileno() for listener in listeners]
        self._size = size if listeners else 0
        self._setup: asyncio.Future[bytes] = asyncio.Future()
        self._started: asyncio.Future[str | None] = asyncio.Future()
        self._processes: set[Process] = set()
        self._answering_since: dict[Process, float] = {}
        self._keepers = [asyncio.create_task(self._keep_one_alive()) for _ in range(self._size)]

    async def serve(self, setup: WorkerSetup) -> None:
        """Sends the setup to the workers, and returns when all of them can answer."""
        self._setup.set_result(pickle.dumps(setup))
        if self._size and (failure := await self._started):
            raise UserError(failure)

    def answering(self) -> bool:
        return bool(self._answering_since) or not self._size

    async def dismiss(self, dismissal: Dismissal) -> None:
        for keeper in self._keepers:
            keeper.cancel()
        await asyncio.gather(*self._keepers, return_exceptions=True)
        await asyncio.gather(*(_dismiss(process, dismissal) for process in self._processes))

    async def _keep_one_alive(self) -> None:
        quick_deaths = 0
        while True:
            fate, seconds_served = await self._run_one()
            if not self._started.done():
                self._started.set_result(fate)
                return
            quick_deaths = 0 if seconds_served > _SETTLED_SECONDS else quick_deaths + 1
            pause = _PAUSES[min(quick_deaths, len(_PAUSES) - 1)]
            log.error("%s Starting another worker in %g s.", fate, pause)
            await asyncio.sleep(pause)

    async def _run_one(self) -> tuple[str, float]:
        """Runs a worker until it ends. Returns a message about its end, and the seconds that it served."""
        try:
            process = await _spawn(self._descriptors)
        except OSError as error:
            return f"Cannot start a worker: {error.strerror}.", 0
        self._processes.add(process)
        assert process.stdin
        process.stdin.write(await asyncio.shield(self._setup))
        complaint = await self._follow_pulse(process)
        _send(process, signal.SIGKILL)
        seconds_served = time.monotonic() - self._answering_since.pop(process, math.inf)
        status = await process.wait()
        self._processes.discard(process)
        ending = f"was ended by signal {-status}" if status < 0 else f"exited with status {status}"
        return complaint or f"A worker {ending}.", max(0, seconds_served)

    async def _follow_pulse(self, process: Process) -> str:
        """Waits until the worker's pulse stops. Returns the reason, or "" if it is not known."""
        assert process.stdout
        # Counting waits, rather than reading a clock, forgives a pause of the whole machine.
        missed = 0
        while missed < (_SILENT_SECONDS if process in self._answering_since else _START_SECONDS):
            try:
                async with asyncio.timeout(1):
                    said = await process.stdout.read(4096)
            except TimeoutError:
                missed += 1
                continue
            if not said.startswith((LOADING, READY)):
                return said.decode(errors="replace")
            missed = 0
            if READY in said:
                self._answering_since.setdefault(process, time.monotonic())
            if len(self._answering_since) == self._size and not self._started.done():
                self._started.set_result(None)
        return f"A worker could not answer for {missed} s, and was killed."


async def _spawn(descriptors: list[int]) -> Process:
    # -P keeps the user's folder out of the import path.
    command = [sys.executable, "-P", "-m", "bannerd.daemon.process.worker", *map(str, descriptors)]
    # A terminal signals its whole group. In a group of their own, workers leave that to the main process.
    return await asyncio.create_subprocess_exec(
        *command, stdin=PIPE, stdout=PIPE, pass_fds=descriptors, process_group=0
    )


async def _dismiss(process: Process, dismissal: Dismissal) -> None:
    _send(process, dismissal.signal)
    try:
        await asyncio.wait_for(process.wait(), dismissal.kill_seconds)
    except TimeoutError:
        log.warning("A worker took over %d s to finish, and was killed.", dismissal.kill_seconds)
        _send(process, signal.SIGKILL)
        await process.wait()


def _send(process: Process, number: signal.Signals) -> None:
    """Sends a signal. `Process.send_signal` is avoided, because it may reap the child and lose its status."""
    if process.returncode is None:
        with suppress(ProcessLookupError):
            os.kill(process.pid, number)
