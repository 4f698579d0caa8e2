"""Transactions that behave alike on each database, and give up rather than hang."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc

from bannerd.db import address
from bannerd.db.connecting.driver import Driver, Patience
from bannerd.db.errors import Conflict, DatabaseError, ReadOnly

PATIENCE_SECONDS = 5
EVERYDAY = Patience(lock_seconds=PATIENCE_SECONDS, silence_seconds=10)
MIGRATING = Patience(lock_seconds=600, silence_seconds=None)

_MARIADB_FAILED_CHECK = 4025


class Database:
    """A pool of connections that opens on first use. Every failure is a `DatabaseError`."""

    def __init__(self, url: str | URL, *, patience: Patience = EVERYDAY) -> None:
        parsed = url if isinstance(url, URL) else address.parse(url)
        self.name = address.describe(parsed)
        self.dialect = parsed.get_backend_name()
        self.file = Path(f"{parsed.database}") if self.dialect == "sqlite" else None
        self._url = parsed
        self._driver = _driver_for(parsed, patience)
        self._engine = self._create_engine()

    def read(self) -> AbstractContextManager[Connection]:
        """Returns a transaction that sees the same data throughout, whatever others commit meanwhile."""
        return self._transaction(writing=False)

    def write(self) -> AbstractContextManager[Connection]:
        """Returns a transaction that commits when its block ends. Keep it short: SQLite has one writer."""
        return self._transaction(writing=True)

    def patient(self) -> "Database":
        """Returns a second pool on the same database, with timeouts that suit long work."""
        return Database(self._url, patience=MIGRATING)

    @contextmanager
    def migration(self) -> Iterator[Connection]:
        """Yields a transaction that may take any time, once other migrations have ended."""
        with closing(self.patient()) as patient, patient.connect() as connection:
            patient._driver.begin_migration(connection)
            yield connection
            connection.commit()

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        """Yields a connection outside any transaction, for statements that cannot run inside one."""
        try:
            with self._engine.connect() as connection:
                yield connection
        except exc.TimeoutError:
            raise DatabaseError(
                f"All of this process's connections to {self.name} stayed busy for {PATIENCE_SECONDS} s. "
                "If this lasts, look for a lock in the database, or raise workers."
            ) from None
        except (exc.DBAPIError, self._engine.dialect.loaded_dbapi.Error) as error:
            cause = getattr(error, "orig", None) or error
            if self._driver.refused_as_read_only(cause):
                raise self._found_read_only() from None
            raise self._explain(cause, isinstance(error, exc.IntegrityError | exc.DataError)) from None

    def require_writable(self) -> None:
        """Raises `ReadOnly` if a write would be refused. It is cheap enough to be called every second."""
        with self.read() as connection:
            read_only = self._driver.read_only(connection)
        if read_only:
            raise self._found_read_only()

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _transaction(self, writing: bool) -> Iterator[Connection]:
        with self.connect() as connection:
            try:
                connection.exec_driver_sql(self._driver.begin(writing))
            except exc.DBAPIError as error:
                if not error.connection_invalidated:
                    raise
                connection.rollback()  # It had died in the pool. The next statement opens another.
                connection.exec_driver_sql(self._driver.begin(writing))
            yield connection
            try:
                connection.commit()
            except exc.DBAPIError:
                # SQLite keeps the transaction and its locks, but SQLAlchemy would pool it as ended.
                connection.invalidate()
                raise

    def _found_read_only(self) -> ReadOnly:
        """Returns the error to raise, and empties the pool: a failover may leave connections read-only."""
        self._engine.dispose()
        return ReadOnly(
            f"Cannot use the database {self.name}: it is read-only. Check that it is the primary."
        )

    def _explain(self, cause: BaseException, broke_a_rule: bool = False) -> DatabaseError:
        code, text = cause.args if self.dialect == "mysql" and len(cause.args) == 2 else (None, cause)
        detail = f"{text}".strip().partition("\n")[0].rstrip(".")
        if password := self._driver.url.password:
            detail = detail.replace(password, "***")
        if broke_a_rule or code == _MARIADB_FAILED_CHECK:
            return Conflict(f"The database refused the change: {detail}.")
        return DatabaseError(
            f"Cannot use the database {self.name}: {detail}. Check the URL and the database."
        )

    def _create_engine(self) -> Engine:
        try:
            engine = create_engine(self._driver.url, pool_timeout=PATIENCE_SECONDS)
        except (exc.ArgumentError, TypeError, ValueError) as error:
            raise self._explain(error) from None

        @event.listens_for(engine, "do_connect")
        def connect(_dialect: object, _record: object, arguments: list[Any], options: dict[str, Any]) -> Any:
            try:
                return self._driver.connect(arguments, options)
            except (AttributeError, NotImplementedError, OSError, TypeError, ValueError) as error:
                raise self._explain(error) from None  # Drivers check few of the values in a URL.

        return engine


def _driver_for(url: URL, patience: Patience) -> Driver:
    dialect = url.get_backend_name()
    try:
        if dialect == "postgresql":
            from bannerd.db.connecting.postgresql import Postgresql

            return Postgresql(url, patience)
        if dialect == "mysql":
            from bannerd.db.connecting.mariadb import Mariadb

            return Mariadb(url, patience)
    except ImportError:
        extra = "postgres" if dialect == "postgresql" else dialect
        raise DatabaseError(
            f"The driver for {dialect} is not installed. "
            f"Install bannerd's \"{extra}\" extra: pip install '.[{extra}]' in a clone."
        ) from None
    from bannerd.db.connecting.sqlite import Sqlite

    return Sqlite(url, patience)
