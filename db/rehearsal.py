"""Trying a change out: it is really made, triggers and all, in a transaction that is then rolled back."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime

from sqlalchemy import Connection

from bannerd.db.database import Database
from bannerd.db.history.edits import latest_edit_id
from bannerd.db.tables import edits


class _Undo(Exception):
    """Ends the transaction as a failure does, so that nothing that waits for a commit runs."""


class _Rehearsal(Database):
    """Stands in for a database. All its transactions are one, whose edits are made at the instant `now`."""

    def __init__(self, real: Database, connection: Connection, now: datetime) -> None:
        self._real, self._connection, self._now = real, connection, now

    def __getattr__(self, name: str) -> object:
        return getattr(self._real, name)

    @contextmanager
    def _transaction(self, writing: bool) -> Iterator[Connection]:
        earlier = latest_edit_id(self._connection) if writing else 0
        yield self._connection
        if writing:
            self._connection.execute(edits.update().where(edits.c.id > earlier).values(made_at=self._now))


@contextmanager
def rehearsal(database: Database, now: datetime) -> Iterator[Database]:
    """Yields a database that forgets, at the end of the block, all that was written to it.

    Keep it short: it holds the locks of a real change. Show no id of a row that was made in it, since SQLite
    gives that id to the next row, and the other databases never do.
    """
    with suppress(_Undo), database.write() as connection:
        yield _Rehearsal(database, connection, now)
        raise _Undo
