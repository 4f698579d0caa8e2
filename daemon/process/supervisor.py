"""The main process: it starts the parts, answers signals, and tells systemd how things stand."""

import asyncio
import logging
import os
import signal
import socket
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from bannerd.daemon.errors import UserError
from bannerd.daemon.process.listeners import local_url, open_listeners
from bannerd.daemon.process.logs import configure_logs
from bannerd.daemon.process.messages import RETIRE, STOP, RouterFactory, WorkerSetup
from bannerd.daemon.process.pool import Pool
from bannerd.daemon.process.stalls import shorten_stalls
from bannerd.daemon.process.systemd import SystemdNotifier
from bannerd.daemon.process.threads import in_thread
from bannerd.daemon.settings import Settings

if TYPE_CHECKING:
    from bannerd.daemon.process.backend import Backend

log = logging.getLogger(__name__)

_EXIT_SECONDS = 4.5
_RELOAD_SECONDS = 80
_NEED_A_RESTART = ("host", "port", "role")


class Supervisor:
    """Runs the daemon until SIGTERM or Ctrl-C. SIGHUP calls `reread`, or stops it if `reread` is None."""

    _listeners: list[socket.socket]
    _pool: Pool

    def __init__(
        self,
        settings: Settings,
        *,
        reread: Callable[[], Settings] | None,
        on_ready: Callable[[str], None],
        extra_routers: Sequence[RouterFactory] = (),
    ) -> None:
        self._settings, self._reread = settings, reread
        self._on_ready, self._extra_routers = on_ready, extra_routers
        self._systemd = SystemdNotifier()
        self._backend: Backend | None = None
        self._pools: set[Pool] = set()
        self._chores: set[asyncio.Task[None]] = set()
        self._reload_wanted = asyncio.Event()

    def run(self) -> None:
        self._listeners = open_listeners(self._settings)
        configure_logs(self._settings)
        shorten_stalls()
        asyncio.run(self._run())

    async def _run(self) -> None:
        life = asyncio.create_task(self._live())
        loop = asyncio.get_running_loop()
        for number in (signal.SIGTERM, signal.SIGINT):
            loop.add_signal_handler(number, life.cancel)
        loop.add_signal_handler(signal.SIGHUP, self._reload_wanted.set if self._reread else life.cancel)
        try:
            with suppress(asyncio.CancelledError):
                await life
            log.info("Stopping.")
            _exit_after(_EXIT_SECONDS)
        finally:
            await self._stop()

    async def _live(self) -> None:
        await self._start()
        await asyncio.gather(self._watch(), self._reload_on_request())

    async def _start(self) -> None:
        self._pool = self._new_pool(self._settings)
        await asyncio.sleep(0)  # The workers now load their libraries while this process loads its own.
        from bannerd.daemon.process.backend import Backend

        self._backend = Backend(self._settings)
        await self._backend.check_or_use_snapshot()
        self._backend.start()
        await self._pool.serve(WorkerSetup(self._settings, self._extra_routers))
        log.info("%s", self._status())
        self._systemd.ready(self._status())
        if self._settings.role != "planner":
            await in_thread(partial(self._on_ready, local_url(self._listeners[0])))

    async def _reload_on_request(self) -> None:
        while self._reread:
            await self._reload_wanted.wait()
            self._reload_wanted.clear()
            await self._reload(self._reread)

    async def _reload(self, reread: Callable[[], Settings]) -> None:
        from bannerd.db import DatabaseError

        self._systemd.reloading()
        try:
            await self._switch_to(self._without_changes_that_need_a_restart(reread()))
        except (UserError, DatabaseError) as error:
            log.error("Keeping the old settings. %s", error)
        else:
            log.info("Reloaded the settings.")
        self._systemd.ready(self._status())

    async def _switch_to(self, settings: Settings) -> None:
        """Applies new settings. The steps that can fail come first, while the old workers still serve."""
        from bannerd.daemon.process.backend import Backend

        assert self._backend
        backend = self._backend if self._backend.suits(settings) else Backend(settings)
        if backend is not self._backend:
            await backend.check()
        pool = await self._serving_pool(settings)
        self._retire(self._pool)
        self._pool, self._settings = pool, settings
        configure_logs(settings)
        if backend is not self._backend:
            await self._backend.stop()
            await self._backend.close()
            self._backend = backend
            backend.start()

    async def _serving_pool(self, settings: Settings) -> Pool:
        pool = self._new_pool(settings)
        try:
            await asyncio.wait_for(pool.serve(WorkerSetup(settings, self._extra_routers)), _RELOAD_SECONDS)
        except (UserError, TimeoutError) as error:
            self._retire(pool)
            raise UserError(f"{error}" or f"The new workers were not ready in {_RELOAD_SECONDS} s.") from None
        return pool

    def _without_changes_that_need_a_restart(self, settings: Settings) -> Settings:
        running = {name: getattr(self._settings, name) for name in _NEED_A_RESTART}
        for name, value in running.items():
            if getattr(settings, name) != value:
                log.warning("%s stays %s until the next restart.", name, value)
        return settings.model_copy(update=running)

    def _new_pool(self, settings: Settings) -> Pool:
        pool = Pool(self._listeners, 1 if settings.role == "planner" else settings.workers)
        self._pools.add(pool)
        return pool

    def _retire(self, pool: Pool) -> None:
        async def dismiss() -> None:
            await pool.dismiss(RETIRE)
            self._pools.discard(pool)

        chore = asyncio.create_task(dismiss())
        self._chores.add(chore)
        chore.add_done_callback(self._chores.discard)

    async def _watch(self) -> None:
        """Reports to systemd's watchdog, even during a database outage, which a restart would not mend."""
        while self._backend:
            if self._backend.responsive() and self._pool.answering():
                self._systemd.alive()
            await asyncio.sleep(min(1, self._systemd.watchdog_seconds / 4))

    async def _stop(self) -> None:
        self._systemd.stopping()
        for chore in self._chores:
            chore.cancel()
        for listener in self._listeners:
            listener.close()
        dismissed = asyncio.gather(*(pool.dismiss(STOP) for pool in self._pools))
        if self._backend:
            await asyncio.gather(dismissed, self._backend.stop())
            await self._backend.close()
        await dismissed

    def _status(self) -> str:
        assert self._backend
        work = {"all": "Planning and serving", "planner": "Planning", "server": "Serving"}
        addresses = " and ".join(map(local_url, self._listeners))
        listening = f" Listening on {addresses}" if addresses else ""
        return f"{work[self._settings.role]} {self._backend.database.name}.{listening}"


def _exit_after(seconds: float) -> None:
    """Forces the exit later. Otherwise Python would wait for threads that are stuck on the database."""
    timer = threading.Timer(seconds, os._exit, [0])
    timer.daemon = True
    timer.start()
