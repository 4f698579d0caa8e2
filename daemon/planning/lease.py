"""The right to plan a zone and the others of its page, kept alive while the solver runs."""

import os
import secrets
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Self

from bannerd.daemon.book import planned_with
from bannerd.db import Conflict, Connection, Database, DatabaseError
from bannerd.db.planning import leases


class Busy(Exception):
    """Another planner holds the zone's lease."""


class Lease:
    """The right to plan a page, as a context manager. Entering raises `Busy` if any of its zones is taken."""

    def __init__(self, database: Database, zone: str) -> None:
        self._database, self._zone = database, zone
        self._holder = f"{socket.gethostname()[:100]}:{os.getpid()}:{secrets.token_hex(4)}"
        self._done = Event()
        self.zones: list[str] = []

    def __enter__(self) -> Self:
        try:
            with self._database.write() as connection:
                self.zones = planned_with(connection, self._zone)
                if not all(leases.take_lease(connection, zone, self._holder) for zone in self.zones):
                    raise Busy
        except Conflict:
            raise Busy from None
        Thread(target=self._keep_alive, name=f"lease {self._zone}", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        if not self._done.is_set():
            with suppress(DatabaseError, Busy), self.write(last=True):  # Or else it lapses.
                pass
            self._done.set()

    @contextmanager
    def write(self, *, last: bool = False) -> Iterator[Connection]:
        """Yields a transaction during which no other planner can take over. Raises `Busy` if one has.

        With `last`, the transaction also gives the lease back, which saves a commit.
        """
        confirm = leases.release_lease if last else leases.renew_lease
        with self._database.write() as connection:
            if not all(confirm(connection, zone, self._holder) for zone in self.zones):
                raise Busy
            yield connection
        if last:
            self._done.set()

    def _keep_alive(self) -> None:
        while not self._done.wait(leases.LEASE_SECONDS / 4):
            with suppress(DatabaseError, Busy), self.write():
                pass
