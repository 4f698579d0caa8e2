"""Triggers that log each edit in `changes`, so that an idle daemon polls one small table.

The log is only appended to: a counter for each zone would make operators wait for each other's locks.
"""

from collections.abc import Iterator

from bannerd.migrations.schema_0001.views import NOW

Trigger = tuple[str, str, list[str]]
"""A table, an event, and the statements to run after it for each row."""


def statements(dialect: str) -> Iterator[str]:
    for table, event, body in _triggers(dialect):
        yield from _create(dialect, table, event, "".join(f"{statement}; " for statement in body))
    if dialect == "postgresql":
        body_sql = "INSERT INTO changes (zone) SELECT name FROM zones;"
        yield from _create(dialect, "bids", "TRUNCATE", body_sql, each="STATEMENT")
    if dialect == "sqlite":
        for event in ("INSERT", "UPDATE"):
            yield (
                f"CREATE TRIGGER bids_before_{event.lower()} BEFORE {event} ON bids "
                "WHEN NEW.zone NOT IN (SELECT name FROM zones) BEGIN "
                "SELECT RAISE(ABORT, 'bids.zone names no zone: insert it into zones first'); END"
            )


def _triggers(dialect: str) -> Iterator[Trigger]:
    # A zone made later under the same name must not inherit these plans.
    withdraw = (
        f"UPDATE plans SET superseded_at = {NOW[dialect]} WHERE zone = OLD.name AND superseded_at IS NULL"
    )
    renamed, deleted = [f"{withdraw} AND NEW.name <> OLD.name"], [withdraw]
    if dialect == "sqlite":  # Its shell leaves foreign keys off.
        renamed.append("UPDATE bids SET zone = NEW.name WHERE zone = OLD.name AND NEW.name <> OLD.name")
        deleted.append("DELETE FROM bids WHERE zone = OLD.name")
    yield "zones", "INSERT", [_log("NEW.name")]
    yield "zones", "UPDATE", [_log("NEW.name"), *renamed]
    yield "zones", "DELETE", deleted
    yield "bids", "INSERT", [_log("NEW.zone")]
    yield "bids", "UPDATE", [_log("NEW.zone"), f"{_log('OLD.zone')} WHERE OLD.zone <> NEW.zone"]
    yield "bids", "DELETE", [_log("OLD.zone")]
    yield "plans", "INSERT", [_log("NEW.zone")]
    yield "plans", "UPDATE", [_log("NEW.zone")]
    yield "plans", "DELETE", [_log("OLD.zone")]


def _log(zone: str) -> str:
    return f"INSERT INTO changes (zone) SELECT {zone}"


def _create(dialect: str, table: str, event: str, body: str, each: str = "ROW") -> Iterator[str]:
    name = f"{table}_after_{event.lower()}"
    trigger = f"TRIGGER {name} AFTER {event} ON {table} FOR EACH {each}"
    if dialect == "postgresql":
        # As definer, so that an operator needs rights on zones and bids only.
        yield (
            f"CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql "
            f"SECURITY DEFINER SET search_path FROM CURRENT AS $$ BEGIN {body} RETURN NULL; END $$"
        )
        yield f"CREATE {trigger} EXECUTE FUNCTION {name}()"
    else:
        yield f"CREATE {'OR REPLACE ' if dialect == 'mysql' else ''}{trigger} BEGIN {body} END"
