"""Batches that the database has not taken yet. On disk they outlast an outage and the process too."""

import logging
import re
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress

from pydantic import ValidationError

from bannerd.daemon.serving.counting.batch import Batch
from bannerd.daemon.serving.counting.writer import CountWriter
from bannerd.daemon.serving.folder import Folder

log = logging.getLogger(__name__)

MOST_BYTES_IN_MEMORY = 16_000_000
SPARE_DISK_BYTES = 100_000_000
_COUNTS_PER_TRANSACTION = 20_000
_FOREIGN_KEPT_SECONDS = 30 * 86_400
_COUNTS_IN_NAME = re.compile(r"-(\d+)counts-")


class Outbox:
    """Keeps batches on disk, or in memory if the disk is full, until the database has taken them.

    A file's name begins with its database's mark, so it never reaches another database at the same address.
    The name also holds the number of counts, so that the loss of a damaged file can be logged.
    """

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._in_memory: dict[str, bytes] = {}
        self._mine = uuid.uuid4().hex[:8]
        self._seen: set[str] | None = None
        self._delivering = threading.Lock()
        self._dropped = 0

    def put(self, batch: Batch, mark: str) -> None:
        for part in batch.in_parts():
            if self._keep(part, _stem(mark, time.time())):
                self._report_dropped()
                continue
            if not self._dropped:
                log.error("Counts are being lost: neither the database nor %s takes them.", self._folder.path)
            self._dropped += len(part)

    def close(self) -> None:
        """Writes the batches in memory to disk, even if it is nearly full, and logs any that are lost."""
        for name, content in self._in_memory.copy().items():
            if not self._folder.write(name, content):
                self._dropped += _counts_in(name) or 0
        self._report_dropped()

    def waiting(self, mark: str, seconds: float) -> int:
        """Returns how many batches have waited at least this long."""
        newest = _stem(mark, time.time() - seconds)
        return sum(name <= newest for name in [*self._in_memory.copy(), *self._on_disk(mark)])

    def deliver(self, mark: str, writer: CountWriter) -> None:
        """Hands the waiting batches to `writer`, oldest first, and keeps what it could not write."""
        with self._delivering, writer.round():
            waiting = [name for name in self._in_memory.copy() if name.startswith(mark)] + self._due(mark)
            for names, batch in self._gathered(sorted(waiting)):
                left = writer.write(batch)
                stem = names[0][: len(_stem(mark, 0))]  # What is left keeps its age.
                if not left or (len(left) < len(batch) and self._keep(left, stem)):
                    self._discard(names)
                if writer.has_given_up:
                    return

    def sweep(self, mark: str) -> None:
        self._folder.sweep(set(self._on_disk(mark)), _FOREIGN_KEPT_SECONDS)

    def _report_dropped(self) -> None:
        if self._dropped:
            log.error(
                "Lost %d counts of views, clicks and intervals: neither the database nor %s took them.",
                self._dropped,
                self._folder.path,
            )
        self._dropped = 0

    def _keep(self, batch: Batch, stem: str) -> bool:
        """Stores a batch on disk, or else in memory. Returns False if neither has room."""
        name = f"{stem}-{len(batch)}counts-{uuid.uuid4().hex[:8]}-{self._mine}"
        content = batch.model_dump_json().encode()
        if self._folder.has_room(SPARE_DISK_BYTES) and self._folder.write(name, content):
            return True
        if sum(map(len, self._in_memory.copy().values())) + len(content) > MOST_BYTES_IN_MEMORY:
            return False
        self._in_memory[name] = content
        return True

    def _due(self, mark: str) -> list[str]:
        """Returns this worker's files, and other workers' files that were already there at the last call."""
        names, seen = self._on_disk(mark), self._seen
        self._seen = set(names)
        return [name for name in names if seen is None or name in seen or name.endswith(self._mine)]

    def _on_disk(self, mark: str) -> list[str]:
        return [name for name in self._folder.names() if name.startswith(f"{mark}-")]

    def _gathered(self, waiting: list[str]) -> Iterator[tuple[list[str], Batch]]:
        """Joins small batches, so that a backlog takes few transactions, and short ones."""
        names, batches, size = [], [], 0
        for name in waiting:
            if (batch := self._read(name)) is not None:
                names.append(name)
                batches.append(batch)
                size += batch.effort
            if names and (size >= _COUNTS_PER_TRANSACTION or name == waiting[-1]):
                yield names, Batch.joined(batches)
                names, batches, size = [], [], 0

    def _read(self, name: str) -> Batch | None:
        """Returns None for a damaged file, which it sets aside, and for one that cannot be opened."""
        try:
            content = self._in_memory.get(name) or self._folder.read_or_raise(name)
        except OSError:  # Another worker has delivered it, or the next round will.
            return None
        with suppress(ValidationError):
            return Batch.model_validate_json(content or b"")
        if kept := self._folder.set_aside(name):
            counts = _counts_in(name) or "some"
            log.error(
                "Lost %s counts of views, clicks and intervals in a damaged file. It is %s.", counts, kept
            )
        return None

    def _discard(self, names: list[str]) -> None:
        for name in names:
            if self._in_memory.pop(name, None) is None:
                self._folder.remove(name)


def _stem(mark: str, instant: float) -> str:
    return f"{mark}-{instant:018.6f}"


def _counts_in(name: str) -> int | None:
    """Returns the number of counts that a file's name states. Release 1.1's names state none."""
    found = _COUNTS_IN_NAME.search(name)
    return int(found[1]) if found else None
