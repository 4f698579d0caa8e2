"""Real, empty databases for tests: a SQLite file, or a new database on a server."""

import os
import uuid
from contextlib import ExitStack, closing, contextmanager, suppress

import pytest
import sqlalchemy as sa

from bannerd.db import Database, address, migrate
from bannerd.db.tables import edits, metadata, plans, players

DIALECTS = ["sqlite", "postgresql", "mysql"]
SERVER_VARIABLES = {"postgresql": "BANNERD_TEST_POSTGRES", "mysql": "BANNERD_TEST_MARIADB"}

_stamped_up_to = {}


def missing(what):
    """Skips the test, except in CI, where everything must be there."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


@contextmanager
def empty_database(dialect, folder, template=None):
    """Yields the URL, and drops the database afterwards. On PostgreSQL it may be a copy of a `template`."""
    name = f"bannerd_test_{uuid.uuid4().hex[:12]}"
    if dialect == "sqlite":
        yield f"sqlite:///{folder}/{name}.db"
        return
    if not (server := os.environ.get(SERVER_VARIABLES[dialect])):
        missing(f"set {SERVER_VARIABLES[dialect]} to a server's URL")
    url = address.parse(server)
    engine = sa.create_engine(url, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool)
    with engine.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}" + (f" TEMPLATE {template}" if template else ""))
    try:
        yield url.set(database=name).render_as_string(hide_password=False)
    finally:
        with engine.connect() as connection:
            connection.exec_driver_sql(f"DROP DATABASE {name}" + " WITH (FORCE)" * (dialect == "postgresql"))


class ReusedMariaDB(ExitStack):
    """One database that is emptied between tests, since MariaDB takes seconds to make its tables."""

    _SCHEMA = """
        SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = DATABASE()
        UNION ALL SELECT trigger_name, created FROM information_schema.triggers
            WHERE trigger_schema = DATABASE()
        UNION ALL SELECT 'version', version_num FROM alembic_version ORDER BY 1, 2"""
    _NUMBERED = """
        SELECT table_name FROM information_schema.tables
        WHERE table_schema = DATABASE() AND auto_increment > 1"""
    _url = None

    def fresh_url(self):
        """Returns the URL of a database that is as `migrate` leaves it."""
        if self._url and self._reset():
            return self._url
        self.close()
        self._url = self.enter_context(empty_database("mysql", None))
        with closing(Database(self._url)) as database:
            migrate(database)
        with self._connect() as connection:
            self._schema = connection.exec_driver_sql(self._SCHEMA).all()
            self._rows = {table: connection.execute(table.select()).all() for table in metadata.sorted_tables}
        return self._url

    def _connect(self):
        url = address.parse(self._url)
        return sa.create_engine(url, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool).connect()

    def _reset(self):
        """Returns False if a test has changed the schema."""
        _stamped_up_to.clear()
        with suppress(sa.exc.DBAPIError), self._connect() as connection:
            if connection.exec_driver_sql(self._SCHEMA).all() != self._schema:
                return False
            connection.exec_driver_sql("SET foreign_key_checks = 0, lock_wait_timeout = 2")
            numbered = set(connection.exec_driver_sql(self._NUMBERED).scalars())
            for table, rows in self._rows.items():
                if table.name in numbered or connection.execute(table.select()).all() != rows:
                    connection.exec_driver_sql(f"TRUNCATE {table.name}")
                    for row in rows:
                        connection.execute(table.insert().values(row._mapping))
            return True
        return False


def run_sql(database, statement, **parameters):
    """One statement, as an operator would type it. Returns its rows as tuples."""
    writes = not statement.lstrip().upper().startswith("SELECT")
    with database.write() if writes else database.read() as connection:
        result = connection.execute(sa.text(statement), parameters)
        return [tuple(row) for row in result] if result.returns_rows else []


def stamp_edits(database, clock):
    """Gives the edits made since the last call the clock's time, in place of the database's real one.

    The same goes for the plans and the screens' services that those edits ended.
    """
    with database.write() as connection:
        new = edits.c.id > _stamped_up_to.get(database.name, 0)
        connection.execute(edits.update().where(new).values(made_at=clock()))
        deleted = sa.select(edits.c.zone).where(
            new, edits.c.table_name == "zones", edits.c.action == "delete"
        )
        just_ended = plans.c.zone.in_(deleted), plans.c.superseded_at < plans.c.planned_at
        connection.execute(plans.update().where(*just_ended).values(superseded_at=clock()))
        history = players.screen_history
        connection.execute(
            history.update().where(history.c.ends_at < history.c.starts_at).values(ends_at=clock())
        )
        _stamped_up_to[database.name] = connection.scalar(sa.select(sa.func.max(edits.c.id))) or 0
