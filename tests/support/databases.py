"""Real, empty databases for tests: a SQLite file, or a new database on a server."""

import os
import uuid
from contextlib import contextmanager

import pytest
import sqlalchemy as sa

from bannerd.db import address
from bannerd.db.tables import edits, plans, players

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
