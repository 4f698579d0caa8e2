"""The parts of one worker, and the background work that keeps them going."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial

from fastapi import HTTPException

from bannerd.daemon.clock import Clock
from bannerd.daemon.errors import quoted
from bannerd.daemon.serving.counting import Outbox, Tally
from bannerd.daemon.serving.folder import Folder
from bannerd.daemon.serving.monitoring.requests import RequestCounts
from bannerd.daemon.serving.routes.current import CurrentReplies
from bannerd.daemon.serving.routes.schedules import Schedules
from bannerd.daemon.serving.snapshot.images import ImageCopies
from bannerd.daemon.serving.snapshot.live import LiveZones
from bannerd.daemon.serving.snapshot.model import ZoneSnapshot
from bannerd.daemon.serving.snapshot.saved import SavedSnapshot
from bannerd.daemon.serving.ticker import Ticker
from bannerd.daemon.settings import Settings
from bannerd.db import Database

_PAUSE_SECONDS = 1
_START_SECONDS = 2
_STOP_SECONDS = 1.5


class Server:
    def __init__(self, database: Database, settings: Settings, clock: Clock) -> None:
        folder = partial(Folder.of, database, settings)
        self.clock = clock
        self.live = LiveZones(
            database, SavedSnapshot(database, settings), ImageCopies(folder("images")), clock
        )
        self.current = CurrentReplies(self.live, settings.public_url or "")
        self.schedules = Schedules()
        self.requests = RequestCounts(folder("requests"))
        self.tally = Tally()
        self.outbox = Outbox(database, folder("counts"))

    def now(self) -> float:
        return self.clock().timestamp()

    def require_ready(self) -> None:
        if not self.live.ready:
            detail = "The zones are not loaded yet. If this lasts, check the database."
            raise HTTPException(503, detail, {"retry-after": "1"})

    def zone(self, name: str) -> ZoneSnapshot:
        if zone := self.live.zones.get(name):
            return zone
        self.require_ready()
        raise HTTPException(404, f"There is no zone {quoted(name)}.")

    def take_counts(self) -> None:
        """Never waits for the database, so that counts reach the disk on time during an outage too."""
        self.tally.note_intervals(self.live.zones.values(), self.now())
        self.outbox.put(self.tally.take(), self.live.key)
        self.requests.share()

    def write_counts(self) -> None:
        if self.live.database_up:
            self.outbox.deliver(self.live.key, self.clock())

    @asynccontextmanager
    async def running(self, _app: object) -> AsyncIterator[None]:
        """The app's lifespan."""
        self.requests.sweep()
        self.live.restore()
        refreshing = Ticker(self.live.refresh, _PAUSE_SECONDS)
        await asyncio.to_thread(refreshing.ran.wait, _START_SECONDS)
        self.outbox.sweep(self.live.key)
        taking, writing = Ticker(self.take_counts, _PAUSE_SECONDS), Ticker(self.write_counts, _PAUSE_SECONDS)
        try:
            yield
        finally:
            await asyncio.to_thread(self._stop, refreshing, taking, writing)

    def _stop(self, refreshing: Ticker, taking: Ticker, writing: Ticker) -> None:
        """Counts that the database does not take in time stay on disk for the next start."""
        deadline = time.monotonic() + _STOP_SECONDS
        taking.stop(deadline)
        self.take_counts()
        last_writing = Ticker(self.write_counts, _PAUSE_SECONDS)
        for ticker in (last_writing, writing, refreshing):
            ticker.stop(deadline)
