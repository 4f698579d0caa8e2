"""Batches that the database has not taken yet. On disk they outlast an outage and the process too."""

import logging
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from hashlib import sha256

from pydantic import ValidationError

from bannerd.daemon.serving.counting.batch import Batch
from bannerd.daemon.serving.counting.ledger import enter_batch
from bannerd.daemon.serving.folder import Folder
from bannerd.db import Database, DatabaseError

log = logging.getLogger(__name__)

MOST_BYTES_IN_MEMORY = 16_000_000
SPARE_DISK_BYTES = 100_000_000
_COUNTS_PER_TRANSACTION = 2000
_FOREIGN_KEPT_SECONDS = 30 * 86_400


class Outbox:
    """A batch is named after the signing key, so that it reaches no other database at the same address."""

    def __init__(self, database: Database, folder: Folder) -> None:
        self._database, self._folder = database, folder
        self._in_memory: dict[str, bytes] = {}
        self._mine = uuid.uuid4().hex[:8]
        self._seen: set[str] | None = None
        self._delivering = threading.Lock()
        self._failing = self._dropping = False

    def put(self, batch: Batch, key: bytes) -> None:
        if not batch:
            return
        name, content = self._name(key, time.time()), batch.model_dump_json().encode()
        if self._folder.has_room(SPARE_DISK_BYTES) and self._folder.write(name, content):
            return
        full = sum(map(len, self._in_memory.copy().values())) + len(content) > MOST_BYTES_IN_MEMORY
        if not full:
            self._in_memory[name] = content
        elif not self._dropping:
            log.error("Counts are being lost: neither the database nor %s takes them.", self._folder.path)
        self._dropping = full

    def waiting(self, key: bytes, seconds: float) -> int:
        """How many batches have waited at least this long."""
        newest = self._name(key, time.time() - seconds)
        return sum(name <= newest for name in [*self._in_memory.copy(), *self._on_disk(key)])

    def deliver(self, key: bytes, now: datetime) -> None:
        try:
            with self._delivering:
                for names, batch in self._gathered([*self._in_memory.copy(), *self._due(key)]):
                    if batch:
                        with self._database.write() as connection:
                            enter_batch(connection, batch, now)
                    self._discard(names)
        except DatabaseError as error:
            if not self._failing:
                log.warning("%s The counts wait until it takes them.", error)
            self._failing = True
        else:
            self._failing = False

    def sweep(self, key: bytes) -> None:
        self._folder.sweep(set(self._on_disk(key)), _FOREIGN_KEPT_SECONDS)

    def _name(self, key: bytes, moment: float) -> str:
        return f"{_prefix(key)}{moment:018.6f}-{self._mine}"

    def _due(self, key: bytes) -> list[str]:
        """This worker's files, and those that another has left lying since the last look."""
        names, seen = self._on_disk(key), self._seen
        self._seen = set(names)
        return [name for name in names if seen is None or name in seen or name.endswith(self._mine)]

    def _on_disk(self, key: bytes) -> list[str]:
        prefix = _prefix(key)
        return [name for name in self._folder.names() if name.startswith(prefix)]

    def _gathered(self, waiting: list[str]) -> Iterator[tuple[list[str], Batch]]:
        """Joins small batches, so that a backlog takes few transactions, and short ones."""
        names, gathered = [], Batch()
        for name in waiting:
            names.append(name)
            with suppress(ValidationError):  # A damaged file is dropped.
                batch = Batch.model_validate_json(self._in_memory.get(name) or self._folder.read(name) or b"")
                gathered.intervals += batch.intervals
                gathered.visits += batch.visits
            if len(gathered) >= _COUNTS_PER_TRANSACTION or name == waiting[-1]:
                yield names, gathered
                names, gathered = [], Batch()

    def _discard(self, names: list[str]) -> None:
        for name in names:
            if self._in_memory.pop(name, None) is None:
                self._folder.remove(name)


def _prefix(key: bytes) -> str:
    return f"{sha256(key).hexdigest()[:12]}-"
