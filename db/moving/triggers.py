"""Noticing triggers that are missing or disabled, putting them back, and doing the work that they missed."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import sqlalchemy as sa

from bannerd.db.columns import UtcNow
from bannerd.db.database import Database
from bannerd.db.errors import DatabaseError
from bannerd.db.history.edits import Edit
from bannerd.db.rows import Row
from bannerd.db.tables import bids, changes, creatives, edits, metadata, plans, zones
from bannerd.db.tables.billing import bookkeeping, closed_months, zone_identities, zone_names
from bannerd.db.tables.players import screen_history, screens
from bannerd.migrations.schema_0002.sqlite_shell import enforce_foreign_keys
from bannerd.migrations.schema_0003.edit_log import KEYS, EditLog
from bannerd.migrations.schema_0003.sql import Trigger, replace_all, zone_id_of
from bannerd.migrations.schema_0003.triggers import all_triggers

_WORKING = {
    "sqlite": "SELECT name FROM sqlite_master WHERE type = 'trigger'",
    "postgresql": "SELECT tgname FROM pg_trigger WHERE pg_table_is_visible(tgrelid) AND (tgenabled = 'A' "
    "OR tgenabled = 'O' AND current_setting('session_replication_role') <> 'replica')",
    "mysql": "SELECT trigger_name FROM information_schema.triggers WHERE event_object_schema = DATABASE()",
}
_MARIADB_NO_SUCH_TRIGGER = 1360
_STILL_OFF = "The triggers still do not fire. Set session_replication_role to origin, and try again."


@cache
def triggers_of(dialect: str) -> list[Trigger]:
    return list(all_triggers(dialect))


def missing_triggers(connection: sa.Connection) -> list[str]:
    """Returns the names of the schema's triggers that are gone or would not fire."""
    dialect = connection.dialect.name
    working = set(connection.exec_driver_sql(_WORKING[dialect]).scalars())
    missing = [trigger.name for trigger in triggers_of(dialect) if trigger.name not in working]
    return [name for name in missing if dialect != "mysql" or not _is_hidden(connection, name)]


def fault_of_triggers(connection: sa.Connection) -> str | None:
    """Returns a message for the operator, or None if every trigger works."""
    if not (missing := missing_triggers(connection)):
        return None
    which = f"The trigger {missing[0]} is" if len(missing) == 1 else f"{len(missing)} triggers are"
    return (
        f"{which} missing or disabled in the database, so edits may be neither aired nor billed. "
        "Run: bannerd migrate"
    )


def restore_triggers(database: Database) -> int | None:
    """Returns the number of rows that differed from the log and are logged now, or None if all was well."""
    with database.read() as connection:
        if not missing_triggers(connection):
            return None
    with database.migration() as connection:
        # MariaDB commits with the first new trigger. If it is interrupted, the rest are still missing.
        logged = _log_missed_edits(connection)
        _do_other_missed_work(connection)
        replace_all(connection, triggers_of(connection.dialect.name))
        if connection.dialect.name == "sqlite":
            _replace_foreign_key_triggers(connection)
        if missing_triggers(connection):
            raise DatabaseError(_STILL_OFF)
        logged += _log_missed_edits(connection)  # Those that were made meanwhile.
        connection.execute(
            screens.update().filter_by(secret=None).values(secret=None)
        )  # A trigger makes one.
        connection.execute(changes.insert().from_select(["zone"], sa.select(zones.c.name)))
    return logged


def _is_hidden(connection: sa.Connection, name: str) -> bool:
    """Returns whether the trigger exists although MariaDB does not list it, as for a user who only reads."""
    try:
        connection.exec_driver_sql(f"SHOW CREATE TRIGGER {name}")
    except sa.exc.DBAPIError as error:
        if error.connection_invalidated or not error.orig:
            raise
        return bool(error.orig.args[0] != _MARIADB_NO_SUCH_TRIGGER)
    return True


def _log_missed_edits(connection: sa.Connection) -> int:
    _mend_identities(connection)
    # On PostgreSQL, a trigger deletes a bid's designs.
    connection.execute(creatives.delete().where(creatives.c.bid_id.not_in(sa.select(bids.c.id))))
    entries = [entry for table in KEYS for entry in _missed_entries(connection, table)]
    if entries:
        connection.execute(edits.insert(), entries)
    return len(entries)


def _mend_identities(connection: sa.Connection) -> None:
    """Updates the zones' identities. An unlogged rename counts as one zone deleted and another added."""
    live = sa.select(zone_identities.c.name).where(~zone_identities.c.deleted)
    for name in connection.scalars(live.where(zone_identities.c.name.not_in(sa.select(zones.c.name)))).all():
        connection.execute(zone_identities.update().filter_by(name=name).values(deleted=True))
        connection.execute(
            plans.update().filter_by(zone=name, superseded_at=None).values(superseded_at=UtcNow())
        )
    for name in connection.scalars(sa.select(zones.c.name).where(zones.c.name.not_in(live))).all():
        insert = zone_identities.insert().values(name=name).returning(zone_identities.c.id)
        connection.execute(zone_names.insert().values(name=name, zone_id=connection.scalar(insert)))


def _missed_entries(connection: sa.Connection, table: str) -> Iterator[dict[str, Any]]:
    """Yields the entries that `edits` lacks: one for each row that differs from its last logged state."""
    logged, log = _last_edits(connection, table), EditLog(connection.dialect.name, table)
    values = log.values(None, log.row("kept"))
    as_text = "CHAR" if log.dialect == "mysql" else "TEXT"
    columns = f"{values['row_key']}, {values['zone']}, {values['zone_id']}, "
    query = f"SELECT {columns} CAST({values['new_values']} AS {as_text}) FROM {table} kept ORDER BY 1"
    for key, zone, zone_id, row in connection.exec_driver_sql(query).all():
        last = logged.pop(f"{key}", None)
        if last is None and table == "screens" and _came_through_triggers(connection, key):
            continue
        if last is None or _differs(last.new, replace(last, new_values=row).new):
            yield _entry(table, f"{key}", zone, zone_id, last, row)
    for key, last in logged.items():
        yield _entry(table, key, last.zone, last.zone_id, last, None)


def _last_edits(connection: sa.Connection, table: str) -> dict[str, Edit]:
    """Returns the last edit of each row that exists according to the log, by the row's key."""
    last: dict[str, Edit] = {}
    query = edits.select().filter_by(table_name=table).order_by(edits.c.id)
    for edit in (Edit(*row) for row in connection.execute(query.execution_options(yield_per=1000))):
        if edit.old:  # A renamed row had another key.
            last.pop(f"{edit.old[KEYS[table]]}", None)
        if edit.new_values:
            last[edit.row_key] = edit
    return last


def _came_through_triggers(connection: sa.Connection, screen_id: int) -> bool:
    """Release 1.1 logged no screens, but its triggers gave each a secret."""
    return connection.scalar(sa.select(screens.c.secret).filter_by(id=screen_id)) is not None


def _differs(logged: Row | None, present: Row | None) -> bool:
    """An entry of an older release lacks the newer columns. `replan` is a request, which is never logged."""
    assert logged
    assert present
    return any(
        logged[name] != value if name in logged else value
        for name, value in present.items()
        if name != "replan"
    )


def _entry(
    table: str, key: str, zone: str | None, zone_id: int | None, last: Edit | None, row: str | None
) -> dict[str, Any]:
    return {
        "table_name": table,
        "action": "update" if last and row else "insert" if row else "delete",
        "row_key": key,
        "zone": zone,
        "zone_id": zone_id,
        "old_zone": last.zone if last and last.zone != zone else None,
        "old_zone_id": last.zone_id if last and last.zone_id != zone_id else None,
        "old_values": last.new_values if last else None,
        "new_values": row,
    }


def _do_other_missed_work(connection: sa.Connection) -> None:
    """Brings the screens' history and the last closed month up to date."""
    history = screen_history.c
    own_zone = sa.literal_column(zone_id_of("screen_history.zone"), sa.BigInteger)
    connection.execute(screen_history.update().filter_by(zone_id=None).values(zone_id=own_zone))
    still_there = sa.exists().where(screens.c.id == history.screen_id, screens.c.zone == history.zone)
    ended = screen_history.update().where(history.ends_at.is_(None), ~still_there)
    connection.execute(ended.values(ends_at=UtcNow()))
    last_closed = sa.select(sa.func.max(closed_months.c.month)).scalar_subquery()
    connection.execute(bookkeeping.update().values(closed_through=last_closed))


def _replace_foreign_key_triggers(connection: sa.Connection) -> None:
    """SQLite's shell needs them in each table that people type into. They are lost with the others."""
    tables = [table for table in metadata.sorted_tables if table.name not in ("assignments", "decisions")]
    for key in (key for table in tables for key in table.foreign_keys):
        for event in "inserted", "updated", "parent_deleted", "parent_renamed":
            name = f"{key.parent.table.name}_{key.parent.name}_{event}"
            connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS {name}")
    enforce_foreign_keys(connection, [table.name for table in tables])
