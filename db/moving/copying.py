"""Copying every table into an empty database of any kind, a few rows at a time."""

from collections.abc import Callable, Sequence
from contextlib import closing
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from bannerd.db.database import Database
from bannerd.db.errors import DatabaseError
from bannerd.db.moving.ids import continue_after, last_id, skip_lost_ids
from bannerd.db.moving.triggers import fault_of_triggers, triggers_of
from bannerd.db.schema import UNFINISHED_COPY, latest_revision, migrate, require_schema, stored_revision
from bannerd.db.tables import metadata
from bannerd.migrations.schema_0003.sql import drop, replace_all

_BORN_WITH_A_ROW = ("bookkeeping", "database_marks", "signing_keys")


def copy_database(
    source: Database, target: Database, now: datetime, on_step: Callable[[str], None]
) -> dict[str, int]:
    """Returns the number of rows in each table. They are the source's as it stood at one moment.

    The target has no triggers meanwhile, so the copy logs no edit and closed months take their rows.
    Until it is whole, its revision is `UNFINISHED_COPY`: no daemon uses it, and a copy may overwrite it.
    """
    require_schema(source)
    with source.read() as reading:
        if fault := fault_of_triggers(reading):
            raise DatabaseError(fault)
    if target.name == source.name:
        raise DatabaseError(f"{target.name} is the database that is copied. Give --to another, empty one.")
    if stored_revision(target) is None:
        on_step("Creating the tables")
        migrate(target)
    with target.migration() as writing:
        _require_empty(target, writing)
        _set_revision(writing, UNFINISHED_COPY)
    with target.migration() as writing:
        _require_empty(target, writing)  # Another copy may have been quicker.
        drop(writing, triggers_of(target.dialect))
        if target.dialect == "mysql":  # A row with the id 0 keeps it, and no text is cut short in silence.
            writing.exec_driver_sql("SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO,STRICT_ALL_TABLES'")
        for table in reversed(metadata.sorted_tables):
            writing.execute(table.delete())
        counts, last_ids = _copy_tables(source, writing, on_step)
        on_step("Comparing the counts")
        for table in metadata.sorted_tables:
            if (arrived := _count(writing, table)) != counts[table.name]:
                raise DatabaseError(
                    f"{table.name} has {counts[table.name]:,} rows, but {arrived:,} arrived. Copy it again."
                )
            continue_after(writing, table, last_ids[table.name])
        skip_lost_ids(writing, now)  # The source may be a backup.
        replace_all(writing, triggers_of(target.dialect))
        if target.dialect == "postgresql":  # Or its first queries would take the tables for empty.
            writing.exec_driver_sql(f"ANALYZE {', '.join(metadata.tables)}")
        _set_revision(writing, latest_revision())
    return counts


def _require_empty(target: Database, connection: sa.Connection) -> None:
    revision = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    if revision == UNFINISHED_COPY:
        return
    tables = (table for table in metadata.sorted_tables if table.name not in _BORN_WITH_A_ROW)
    if revision != latest_revision() or any(_count(connection, table) for table in tables):
        raise DatabaseError(f"The database {target.name} is not empty. Give --to a new one.")


def _set_revision(connection: sa.Connection, revision: str) -> None:
    connection.execute(sa.text("UPDATE alembic_version SET version_num = :revision"), {"revision": revision})


def _copy_tables(
    source: Database, writing: sa.Connection, on_step: Callable[[str], None]
) -> tuple[dict[str, int], dict[str, int]]:
    """Returns, by table, the source's number of rows and the highest id that it has given out."""
    counts, last_ids = {}, {}
    with closing(source.patient()) as patient, patient.read() as reading:
        _allow_pauses(reading, writing)
        for table in metadata.sorted_tables:
            counts[table.name], last_ids[table.name] = _count(reading, table), last_id(reading, table)
            query, done = table.select().execution_options(yield_per=_rows_at_once(table)), 0
            try:
                with reading.execute(query) as result:
                    for rows in result.mappings().partitions():
                        on_step(f"Copying {table.name}: {done:,} of {counts[table.name]:,} rows")
                        _insert(writing, table, rows)
                        done += len(rows)
            except (TypeError, ValueError) as error:  # SQLite stores whatever is typed.
                raise DatabaseError(
                    f"A value in {table.name} cannot be read: {error}. Correct it, and copy again."
                ) from None
    return counts, last_ids


def _allow_pauses(*connections: sa.Connection) -> None:
    """Lifts the servers' timeouts, because each side is idle while the other works on a large table."""
    settings = {
        "postgresql": "SET LOCAL idle_in_transaction_session_timeout = 0; SET LOCAL statement_timeout = 0",
        "mysql": "SET idle_write_transaction_timeout = 0, net_write_timeout = 3600, max_statement_time = 0",
    }
    for connection in connections:
        if setting := settings.get(connection.dialect.name):
            connection.exec_driver_sql(setting)


def _rows_at_once(table: sa.Table) -> int:
    """Returns how many rows to copy at a time: fewer for a table with uploads or long texts."""
    if any(isinstance(column.type, sa.LargeBinary) for column in table.c):
        return 1
    return 100 if any(isinstance(column.type, sa.Text) for column in table.c) else 5_000


def _insert(connection: sa.Connection, table: sa.Table, rows: Sequence[Any]) -> None:
    """Inserts rows. If they are refused, it halves them until it can name the row that is at fault."""
    try:
        with connection.begin_nested():
            connection.execute(table.insert(), rows)
    except sa.exc.StatementError as error:
        if getattr(error, "connection_invalidated", False):
            raise
        if len(rows) > 1:
            _insert(connection, table, rows[: len(rows) // 2])
            _insert(connection, table, rows[len(rows) // 2 :])
            return
        key = ", ".join(f"{column.name} {rows[0][column.name]}" for column in table.primary_key)
        reason = f"{error.orig.args[-1] if error.orig else error}".partition("\n")[0].rstrip(".")
        raise DatabaseError(
            f"The new database refused the row of {table.name} with {key}: {reason}. "
            "Correct that, and copy again."
        ) from None


def _count(connection: sa.Connection, table: sa.Table) -> int:
    return connection.execute(sa.select(sa.func.count()).select_from(table)).scalar_one()
