"""The parts of one worker, and the background work that keeps them going."""

import asyncio
import logging
import threading
import time
from collections.abc import AsyncIterator, Callable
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
from bannerd.daemon.serving.routes.current import CurrentReplies, Schedules
from bannerd.daemon.serving.snapshot.live import LiveZones
from bannerd.daemon.serving.snapshot.saved import SavedSnapshot
from bannerd.daemon.settings import Settings
from bannerd.db import Database, DatabaseError

log = logging.getLogger(__name__)

_PAUSE_SECONDS = 1
_START_SECONDS = 2
_STOP_SECONDS = 1.5
_WATCHING_PAUSE_SECONDS = 3
_SWEEPING_PAUSE_SECONDS = 3600


class Ticker:
    """A thread that does a job at once and then again after each pause. It cannot hold up an exit."""

    def __init__(self, job: Callable[[], object], pause_seconds: float) -> None:
        self.ran = threading.Event()
        self._job, self._pause_seconds = job, pause_seconds
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._repeat, name=job.__name__, daemon=True)
        self._thread.start()

    def stop(self, deadline: float) -> None:
        """Ends the repeats, and waits for a running job until `deadline`, a `time.monotonic()` value."""
        self._stopping.set()
        self._thread.join(max(deadline - time.monotonic(), 0))

    def _repeat(self) -> None:
        while True:
            try:
                self._job()
            except Exception:
                log.exception("The background job %s failed, and will be tried again.", self._thread.name)
            self.ran.set()
            if self._stopping.wait(self._pause_seconds):
                return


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
        """Moves the counts from memory to the outbox on disk. It never waits for the database."""
        self.tally.note_intervals(self.live.zones, self.now())
        self.outbox.put(self.tally.take(), self.live.mark)
        self.requests.share()

    def write_counts(self) -> None:
        if self.live.database_up:
            mark = self.live.mark  # A writer remembers receipts, which another database does not share.
            self._writers = {mark: self._writers.get(mark) or CountWriter(self.database, self.clock)}
            self.outbox.deliver(mark, self._writers[mark])

    def copy_videos_and_zips(self) -> None:
        """Copies these uploads to disk. It has a thread of its own, so that a large file delays no edit."""
        with suppress(DatabaseError):
            if self.live.database_readable:
                self.zips.copy(self.live.uploads(ZIPS))
                self.videos.copy(self.live.uploads(VIDEOS))

    def watch_screens(self) -> None:
        if self.live.database_up:  # Otherwise no screen's contact is being noted.
            self.screens.look(self.clock())

    def sweep_copies(self) -> None:
        """Deletes copies that were unused at this sweep and the last. A cached reply may name a newer one."""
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
        taking = Ticker(self.take_counts, _PAUSE_SECONDS)
        writing = Ticker(self.write_counts, _PAUSE_SECONDS)
        chores = [
            Ticker(self.copy_videos_and_zips, _PAUSE_SECONDS),
            Ticker(self.watch_screens, _WATCHING_PAUSE_SECONDS),
            Ticker(self.sweep_copies, _SWEEPING_PAUSE_SECONDS),
        ]
        try:
            yield
        finally:
            await asyncio.to_thread(self._stop, taking, [writing, refreshing, *chores])

    def _stop(self, taking: Ticker, others: list[Ticker]) -> None:
        """Stops the jobs. Counts that cannot be written in time stay on disk for the next start."""
        deadline = time.monotonic() + _STOP_SECONDS
        taking.stop(deadline)
        self.take_counts()
        last_writing = Ticker(self.write_counts, _PAUSE_SECONDS)
        for ticker in (last_writing, *others):
            ticker.stop(deadline)
        self.outbox.close()
