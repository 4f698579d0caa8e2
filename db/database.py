"""Transactions that behave alike on each database, and give up rather than hang."""

import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc

from bannerd.db import address
from bannerd.db.errors import Conflict, DatabaseError

PATIENCE_SECONDS = 5

_EXTRAS = {"postgresql": "postgres", "mysql": "mysql"}
_CONNECT_ARGUMENTS: dict[str, dict[str, Any]] = {
    "sqlite": {"timeout": PATIENCE_SECONDS, "isolation_level": None},
    "postgresql": {
        "connect_timeout": PATIENCE_SECONDS,
        "tcp_user_timeout": 10_000,
        "keepalives_idle": 5,
        "keepalives_interval": 2,
        "client_encoding": "utf8",
    },
    "mysql": {
        "connect_timeout": PATIENCE_SECONDS,
        "read_timeout": 10,
        "write_timeout": 10,
        "charset": "utf8mb4",
    },
}
# The idle limits free the locks of a process that froze in the middle of a transaction.
_SESSION_SETUP = {
    "sqlite": ["PRAGMA foreign_keys = ON"],
    "postgresql": [
        f"SET lock_timeout = '{PATIENCE_SECONDS}s'",
        "SET idle_in_transaction_session_timeout = '30s'",
        "SET timezone = 'UTC'",
    ],
    "mysql": [
        f"SET innodb_lock_wait_timeout = {PATIENCE_SECONDS}, lock_wait_timeout = {PATIENCE_SECONDS}, "
        "idle_write_transaction_timeout = 30, time_zone = '+00:00', group_concat_max_len = 1048576"
    ],
}
_MARIADB_FAILED_CHECK = 4025


class Database:
    """A pool of connections that opens on first use. Every failure is a `DatabaseError`."""

    def __init__(self, url: str) -> None:
        parsed = address.parse(url)
        self.name = address.describe(parsed)
        self.dialect = parsed.get_backend_name()
        self.file = Path(f"{parsed.database}") if self.dialect == "sqlite" else None
        self._engine = _create_engine(parsed)

    def read(self) -> AbstractContextManager[Connection]:
        """A transaction that sees one moment of the database throughout."""
        return self._transaction("BEGIN", "REPEATABLE READ")

    def write(self) -> AbstractContextManager[Connection]:
        """Commits at the end of its block. Keep it short: on SQLite it locks out operators."""
        return self._transaction("BEGIN IMMEDIATE", "READ COMMITTED")

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        """A connection outside any transaction, for what cannot be done inside one."""
        try:
            with self._engine.connect() as connection:
                yield connection
        except (exc.DBAPIError, exc.TimeoutError, self._engine.dialect.loaded_dbapi.Error) as error:
            raise self._explain(error) from None

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _transaction(self, sqlite_begin: str, isolation: Any) -> Iterator[Connection]:
        with self.connect() as connection:
            if self.dialect == "sqlite":
                connection.exec_driver_sql(sqlite_begin)
            else:
                connection.execution_options(isolation_level=isolation)
            yield connection
            try:
                connection.commit()
            except exc.DBAPIError:
                # SQLite keeps the transaction and its locks, but SQLAlchemy would pool it as ended.
                connection.invalidate()
                raise

    def _explain(self, error: BaseException) -> DatabaseError:
        cause = getattr(error, "orig", None) or error
        code, text = cause.args if self.dialect == "mysql" and len(cause.args) == 2 else (None, cause)
        detail = f"{text}".strip().partition("\n")[0].rstrip(".")
        if password := self._engine.url.password:
            detail = detail.replace(password, "***")
        if isinstance(error, exc.IntegrityError | exc.DataError) or code == _MARIADB_FAILED_CHECK:
            return Conflict(f"The database refused the change: {detail}.")
        return DatabaseError(
            f"Cannot use the database {self.name}: {detail}. Check the URL and the database."
        )


def _create_engine(url: URL) -> Engine:
    dialect = url.get_backend_name()
    arguments = {key: value for key, value in _CONNECT_ARGUMENTS[dialect].items() if key not in url.query}
    try:
        engine = create_engine(
            url, connect_args=arguments, pool_pre_ping=dialect != "sqlite", pool_timeout=PATIENCE_SECONDS
        )
    except ImportError:
        extra = f"bannerd's \"{_EXTRAS[dialect]}\" extra: pip install '.[{_EXTRAS[dialect]}]' in a clone"
        raise DatabaseError(f"The driver for {dialect} is not installed. Install {extra}.") from None

    if dialect == "postgresql":
        from bannerd.db.read_timeout import connect_impatiently

        event.listen(engine, "do_connect", connect_impatiently)

    @event.listens_for(engine, "connect")
    def set_up_session(connection: Any, _record: object) -> None:
        if isinstance(connection, sqlite3.Connection):
            # One badly encoded caption must not make a zone's bids unreadable.
            connection.text_factory = lambda raw: raw.decode(errors="replace")
        cursor = connection.cursor()
        for statement in _SESSION_SETUP[dialect]:
            cursor.execute(statement)
        connection.commit()

    return engine
