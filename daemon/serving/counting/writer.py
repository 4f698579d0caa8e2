"""Writing counts in few transactions, without letting one zone's failure delay the others."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, timedelta

from bannerd.daemon.clock import Clock
from bannerd.daemon.serving.counting.batch import Batch
from bannerd.daemon.serving.counting.ledger import enter_counts
from bannerd.daemon.serving.counting.receipts import LINGER, Receipts
from bannerd.db import Database, DatabaseError
from bannerd.db.counting.receipts import prune_receipts

log = logging.getLogger(__name__)

_MOST_FAILURES_PER_ROUND = 3
_PRUNING_PAUSE = timedelta(seconds=30)


class CountWriter:
    """Writes all zones in one transaction. After a failure, each of those zones is tried alone."""

    def __init__(self, database: Database, clock: Clock) -> None:
        self._database, self._clock = database, clock
        self._receipts = Receipts()
        self._failing: dict[str, None] = {}  # An ordered set: the one that has waited longest is first.
        self._failures: list[set[str]] = []
        self._pruned_at: datetime | None = None

    @property
    def has_given_up(self) -> bool:
        """Whether so much has failed in this round that the fault is probably the whole database's."""
        return len(self._failures) >= _MOST_FAILURES_PER_ROUND

    @contextmanager
    def round(self) -> Iterator[None]:
        """Surrounds one pass over the waiting batches, in which no zone fails twice."""
        self._failures = []
        yield
        now = self._clock()
        if not self._failures and (self._pruned_at is None or abs(now - self._pruned_at) >= _PRUNING_PAUSE):
            self._pruned_at = now
            with suppress(DatabaseError), self._database.write() as connection:
                prune_receipts(connection, now, unpacked_before=now - LINGER)

    def write(self, batch: Batch) -> Batch:
        """Writes what it can of the batch, and returns the part that has to wait."""
        left = batch.by_zone()
        alone = [zone for zone in self._failing if zone in left]
        for wait in (False, True):
            self._try(left, left.keys() - self._failing.keys(), wait=wait)
        for zone in alone:
            if not any(zone in failed for failed in self._failures):
                self._try(left, {zone}, wait=False)
        return Batch.joined(left.values())

    def _try(self, left: dict[str, Batch], zones: set[str], *, wait: bool) -> None:
        """Writes these zones in one transaction, and takes them out of `left`."""
        if not zones or self.has_given_up:
            return
        try:
            with self._database.write() as connection:
                parts = {zone: left[zone] for zone in zones}
                written = enter_counts(connection, parts, self._receipts, self._clock(), wait=wait)
        except DatabaseError as error:
            if not self._failing:
                log.warning("%s The counts wait until it takes them.", error)
            self._failures.append(zones)
            self._failing = dict.fromkeys([*(zone for zone in self._failing if zone not in zones), *zones])
            return
        for zone in written:
            del left[zone]
            self._failing.pop(zone, None)
