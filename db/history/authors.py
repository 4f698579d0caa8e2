"""Records who made each edit of a transaction, including the edits that cascades make.

PostgreSQL's triggers read the author from a setting that ends with the transaction. MariaDB's read a
variable, which is emptied before the transaction ends. SQLite has one writer at a time, so the author is
written into all the edits that are new at the transaction's end.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import sqlalchemy as sa

from bannerd.db.database import Database
from bannerd.db.history.edits import latest_edit_id
from bannerd.db.tables import edits


class AuthoredDatabase(Database):
    """Stands in for a database, and writes to it in the name of `author`."""

    def __init__(self, real: Database, author: str) -> None:
        self._real, self._author = real, author

    def __getattr__(self, name: str) -> Any:
        return getattr(self._real, name)

    def read(self) -> AbstractContextManager[sa.Connection]:
        return self._real.read()

    @contextmanager
    def write(self) -> Iterator[sa.Connection]:
        author = self._author
        with self._real.write() as connection:
            connection.execution_options(author=author)  # For `author_of_transaction`.
            if connection.dialect.name == "postgresql":
                connection.execute(sa.select(sa.func.set_config("bannerd.author", author, True)))
                yield connection
            elif connection.dialect.name == "mysql":
                connection.execute(sa.text("SET @bannerd_author = :author"), {"author": author})
                try:
                    yield connection
                finally:
                    if not connection.invalidated:
                        connection.exec_driver_sql("SET @bannerd_author = NULL")
            else:
                earlier = latest_edit_id(connection)
                yield connection
                connection.execute(edits.update().where(edits.c.id > earlier).values(author=author))
