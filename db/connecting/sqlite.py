"""SQLite, through the standard library."""

import os
import sqlite3
from typing import Any

from sqlalchemy import Connection

from bannerd.db.connecting.driver import Driver
from bannerd.db.errors import DatabaseError


class Sqlite(Driver):
    def connect(self, arguments: list[Any], options: dict[str, Any]) -> sqlite3.Connection:
        options = {"timeout": self.patience.lock_seconds, **options, "isolation_level": None}
        connection: sqlite3.Connection = sqlite3.connect(*arguments, **options)
        # One badly encoded caption must not make a zone's bids unreadable.
        connection.text_factory = lambda raw: raw.decode(errors="replace")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA temp_store = MEMORY")  # Triggers give each statement a journal.
        return connection

    def begin(self, writing: bool) -> str:
        return "BEGIN IMMEDIATE" if writing else "BEGIN"

    def read_only(self, connection: Connection) -> bool:
        return not os.access(f"{self.url.database}", os.W_OK)

    def refused_as_read_only(self, error: BaseException) -> bool:
        return f"{getattr(error, 'sqlite_errorname', '')}".startswith("SQLITE_READONLY")

    def begin_migration(self, connection: Connection) -> None:
        run = connection.exec_driver_sql
        if "json_object" not in run("SELECT name FROM pragma_function_list").scalars().all():
            raise DatabaseError(
                f"This Python has SQLite {sqlite3.sqlite_version} without JSON. Use one with 3.38 or later."
            )
        run(self.begin(writing=True))  # Waits for other writers, which the next PRAGMA would not do.
        run("COMMIT")
        run("PRAGMA journal_mode = WAL")
        run("PRAGMA foreign_keys = OFF")  # Rebuilding a table would delete the rows that refer to it.
        run(self.begin(writing=True))
