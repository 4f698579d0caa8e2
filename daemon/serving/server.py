"""The parts of one worker, and the background work that keeps them going."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import partial

from fastapi import HTTPException

from bannerd.daemon.airing import IMAGES, VIDEOS, ZIPS, ZoneSnapshot
from bannerd.daemon.clock import Clock
from bannerd.daemon.errors import quoted
from bannerd.daemon.serving.counting.outbox import Outbox
from bannerd.daemon.serving.counting.reports import ViewReports
from bannerd.daemon.serving.counting.tally import Tally
from bannerd.daemon.serving.counting.writer import CountWriter
from bannerd.daemon.serving.folder import Folder
from bannerd.daemon.serving.media.copies import ImageCopies, VideoCopies, ZipCopies
from bannerd.daemon.serving.monitoring.requests import RequestCounts
from bannerd.daemon.serving.monitoring.screens import ScreenWatch
from bannerd.daemon.serving.routes.current import CurrentReplies
from bannerd.daemon.serving.routes.schedules import Schedules
from bannerd.daemon.serving.snapshot.live import LiveZones
from bannerd.daemon.serving.snapshot.saved import SavedSnapshot
from bannerd.daemon.serving.ticker import Ticker
from bannerd.daemon.settings import Settings
from bannerd.db import Database, DatabaseError

_PAUSE_SECONDS = 1
_START_SECONDS = 2
_STOP_SECONDS = 1.5
_WATCHING_PAUSE_SECONDS = 3
_SWEEPING_PAUSE_SECONDS = 3600


class Server:
    def __init__(self, database: Database, settings: Settings, clock: Clock) -> None:
        folder = partial(Folder.of, database, settings)
        self.database, self.clock, self.public_url = database, clock, settings.public_url
        self.live = LiveZones(
            database, SavedSnapshot(database, settings), ImageCopies(folder("images")), clock
        )
        self.current = CurrentReplies(self.live, settings.public_url or "")
        self.schedules = Schedules()
        self.requests = RequestCounts(folder("requests"))
        self.videos = VideoCopies(folder("videos"), database)
        self.zips = ZipCopies(folder("zips"), database)
        self.screens = ScreenWatch(database)
        self.views = ViewReports(self.live)
        self.tally = Tally()
        self.outbox = Outbox(folder("counts"))
        self._writers: dict[str, CountWriter] = {}
        self._used_at_last_sweep: set[str] = set()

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
        self.tally.note_intervals(self.live.zones, self.now())
        self.outbox.put(self.tally.take(), self.live.mark)
        self.requests.share()

    def write_counts(self) -> None:
        if self.live.database_up:
            mark = self.live.mark  # A writer remembers receipts, which another database does not share.
            self._writers = {mark: self._writers.get(mark) or CountWriter(self.database, self.clock)}
            self.outbox.deliver(mark, self._writers[mark])

    def copy_videos(self) -> None:
        """Copies the zips too. It has a thread of its own, so that a large file delays no edit."""
        with suppress(DatabaseError):
            if self.live.database_readable:
                self.zips.copy(self.live.uploads(ZIPS))
                self.videos.copy(self.live.uploads(VIDEOS))

    def watch_screens(self) -> None:
        if self.live.database_up:  # Otherwise no screen's contact is being noted.
            self.screens.look(self.clock())

    def sweep_copies(self) -> None:
        """Keeps what was in use at the last sweep too, since a cached reply may still name it."""
        if self.live.ready:
            used = self.live.uploads(IMAGES) | self.live.uploads(VIDEOS) | self.live.uploads(ZIPS)
            for copies in (self.live.images, self.videos, self.zips):
                copies.sweep(used | self._used_at_last_sweep)
            self._used_at_last_sweep = used

    @asynccontextmanager
    async def running(self, _app: object) -> AsyncIterator[None]:
        """The app's lifespan."""
        self.requests.sweep()
        self.live.restore()
        refreshing = Ticker(self.live.refresh, _PAUSE_SECONDS)
        await asyncio.to_thread(refreshing.ran.wait, _START_SECONDS)
        self.outbox.sweep(self.live.mark)
        taking, writing = Ticker(self.take_counts, _PAUSE_SECONDS), Ticker(self.write_counts, _PAUSE_SECONDS)
        chores = [
            Ticker(self.copy_videos, _PAUSE_SECONDS),
            Ticker(self.watch_screens, _WATCHING_PAUSE_SECONDS),
            Ticker(self.sweep_copies, _SWEEPING_PAUSE_SECONDS),
        ]
        try:
            yield
        finally:
            await asyncio.to_thread(self._stop, taking, [writing, refreshing, *chores])

    def _stop(self, taking: Ticker, others: list[Ticker]) -> None:
        """Counts that the database does not take in time stay on disk for the next start."""
        deadline = time.monotonic() + _STOP_SECONDS
        taking.stop(deadline)
        self.take_counts()
        last_writing = Ticker(self.write_counts, _PAUSE_SECONDS)
        for ticker in (last_writing, *others):
            ticker.stop(deadline)
        self.outbox.close()
