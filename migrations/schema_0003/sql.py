"""Triggers, and the pieces of SQL that the three databases spell differently."""

from collections.abc import Iterable
from dataclasses import replace

import sqlalchemy as sa

from bannerd.migrations.schema_0002.triggers import Trigger

__all__ = ["Trigger", "before_row", "day_of", "drop", "plus", "refuse_if", "replace_all", "zone_id_of"]

_MARIADB_FAILED_CHECK = 4025


def zone_id_of(name: str) -> str:
    """Returns the id of the zone that has this name, or that had it last."""
    return (
        f"(SELECT zone_id FROM zone_names WHERE zone_names.name = {name} ORDER BY zone_names.id DESC LIMIT 1)"
    )


def plus(dialect: str, day: str, count: int, unit: str = "day") -> str:
    """Returns the date that lies some days or months after a date."""
    return {
        "sqlite": f"date({day}, '{count:+} {unit}')",
        "postgresql": f"CAST({day} + INTERVAL '{count} {unit}' AS DATE)",
        "mysql": f"({day} + INTERVAL {count} {unit})",
    }[dialect]


def day_of(dialect: str, instant: str) -> str:
    """Returns an instant's date in UTC."""
    return f"CAST({instant} AT TIME ZONE 'UTC' AS DATE)" if dialect == "postgresql" else f"date({instant})"


def refuse_if(dialect: str, condition: str, message: str) -> str:
    """Returns a statement that fails as a broken constraint does. MariaDB allows 128 characters."""
    if dialect == "sqlite":
        return f"SELECT RAISE(ABORT, '{message}') WHERE {condition}"
    if dialect == "postgresql":
        return f"IF {condition} THEN RAISE check_violation USING MESSAGE = '{message}'; END IF"
    signal = f"SIGNAL SQLSTATE '23000' SET MYSQL_ERRNO = {_MARIADB_FAILED_CHECK}, MESSAGE_TEXT = '{message}'"
    return f"IF {condition} THEN {signal}; END IF"


def before_row(dialect: str, table: str, event: str, body: list[str], purpose: str) -> Trigger:
    """Returns a trigger that runs before a row is written, and then lets the write go on."""
    trigger = Trigger(table, f"BEFORE {event}", body, purpose=purpose)
    going_on = f"RETURN {'OLD' if event == 'DELETE' else 'NEW'}"
    return replace(trigger, body=[*body, going_on]) if dialect == "postgresql" else trigger


def drop(connection: sa.Connection, triggers: Iterable[Trigger]) -> None:
    for trigger in triggers:
        table = f" ON {trigger.table}" if connection.dialect.name == "postgresql" else ""
        connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS {trigger.name}{table}")


def replace_all(connection: sa.Connection, triggers: Iterable[Trigger]) -> None:
    """Creates each trigger in place of any with its name. It is safe to repeat."""
    dialect, run = connection.dialect.name, connection.exec_driver_sql
    for trigger in triggers:
        head = f"TRIGGER {trigger.name} {trigger.event} ON {trigger.table} {trigger.scope}"
        body = "".join(f"{statement};\n" for statement in trigger.body)
        if dialect == "mysql":  # It cannot roll back, so dropping first could let an edit go unlogged.
            run(f"CREATE OR REPLACE {head} BEGIN\n{body}END")
            continue
        drop(connection, [trigger])
        if dialect == "sqlite":
            run(f"CREATE {head} BEGIN\n{body}END")
        else:
            _replace_function(connection, trigger.name, body)
            run(f"CREATE {head} EXECUTE FUNCTION {trigger.name}()")


def _replace_function(connection: sa.Connection, name: str, body: str) -> None:
    """The function runs as its owner, so that an operator needs no rights on the logs.

    So no table of a caller's may stand in for ours: `pg_temp` is searched first unless it is named last.
    Nor may a caller attach the function to a table of their own.
    """
    ours = (
        "SELECT CAST(CAST(relnamespace AS regnamespace) AS text) FROM pg_class WHERE oid = 'edits'::regclass"
    )
    schema = connection.exec_driver_sql(ours).scalar_one()
    connection.exec_driver_sql(
        f"CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER "
        f"SET search_path = {schema}, pg_temp AS $$ BEGIN\n{body}RETURN NULL; END $$"
    )
    connection.exec_driver_sql(f"REVOKE ALL ON FUNCTION {name}() FROM PUBLIC")
