"""Triggers that log each edit in `edits`, and name its zones in `changes`, which idle daemons poll.

Both logs are only appended to: a counter for each zone would make operators wait for each other's locks.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import sqlalchemy as sa

from bannerd.db.columns import UTC_NOW
from bannerd.migrations.schema_0002.edit_log import KEYS, EditLog, Row

_EVENTS = ("insert", "update", "delete")
_OF_REVISION_0001 = [
    *((table, f"{table}_after_{event}") for table in ("zones", "bids", "plans") for event in _EVENTS),
    *(("bids", name) for name in ("bids_after_truncate", "bids_before_insert", "bids_before_update")),
]


@dataclass(frozen=True)
class Trigger:
    table: str
    event: str
    """Such as "AFTER INSERT"."""
    body: list[str]
    scope: str = "FOR EACH ROW"
    purpose: str = ""
    """Tells apart the triggers of one table and event."""

    @property
    def name(self) -> str:
        return "_".join(f"{self.table} {self.event} {self.purpose}".lower().split())


def drop_released(connection: sa.Connection) -> None:
    """MariaDB's are replaced in place, so that no edit goes unnoticed if the migration is interrupted."""
    for table, name in _OF_REVISION_0001:
        if connection.dialect.name == "postgresql":
            connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS {name} ON {table}")
            connection.exec_driver_sql(f"DROP FUNCTION IF EXISTS {name}() CASCADE")
        elif connection.dialect.name == "sqlite":
            connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS {name}")


def create(connection: sa.Connection, others: Iterable[Trigger]) -> None:
    dialect = connection.dialect.name
    for trigger in (*_triggers(dialect), *others):
        head = f"TRIGGER {trigger.name} {trigger.event} ON {trigger.table} {trigger.scope}"
        body = "".join(f"{statement};\n" for statement in trigger.body)
        if dialect == "postgresql":
            _create_function(connection, trigger.name, body)
            connection.exec_driver_sql(f"CREATE {head} EXECUTE FUNCTION {trigger.name}()")
        else:
            verb = "CREATE OR REPLACE" if dialect == "mysql" else "CREATE"
            connection.exec_driver_sql(f"{verb} {head} BEGIN\n{body}END")


def _create_function(connection: sa.Connection, name: str, body: str) -> None:
    """It runs as its owner, so that an operator needs no rights on the logs.

    So nothing of a caller's may stand in for a table of ours: `pg_temp` is searched first unless it is named
    last. Nor may a caller attach the function to a table of their own.
    """
    ours = (
        "SELECT CAST(CAST(relnamespace AS regnamespace) AS text) FROM pg_class WHERE oid = 'edits'::regclass"
    )
    schema = connection.exec_driver_sql(ours).scalar_one()
    connection.exec_driver_sql(
        f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER "
        f"SET search_path = {schema}, pg_temp AS $$ BEGIN\n{body}RETURN NULL; END $$"
    )
    connection.exec_driver_sql(f"REVOKE ALL ON FUNCTION {name}() FROM PUBLIC")


def _triggers(dialect: str) -> Iterator[Trigger]:
    for table in KEYS:
        log = EditLog(dialect, table)
        yield Trigger(table, "AFTER UPDATE", _after_update(log))
        yield from _for_whole_statements(log) if dialect == "postgresql" else _for_single_rows(log)
    yield Trigger("plans", "AFTER INSERT", [_touch("NEW.zone")])
    yield Trigger("plans", "AFTER UPDATE", [_touch("NEW.zone")])
    yield Trigger("plans", "AFTER DELETE", [_touch("OLD.zone")])


def _for_single_rows(log: EditLog) -> Iterator[Trigger]:
    yield Trigger(log.table, "AFTER INSERT", _inserted(log, log.row("NEW")))
    yield Trigger(log.table, "AFTER DELETE", _deleted(log, log.row("OLD")))
    if log.dialect == "sqlite":
        key = KEYS[log.table]
        clashing = f"FROM {log.table} taken WHERE taken.{key} = NEW.{key}"
        clashing += " OR taken.zone = NEW.zone AND taken.name = NEW.name" * (log.table == "bids")
        replaced = [log.entry_if_replaced(log.row("taken"), clashing)]
        yield Trigger(log.table, "BEFORE INSERT", replaced, f"WHEN EXISTS (SELECT 1 {clashing})")
    if log.dialect == "mysql" and log.table != "creatives":
        yield Trigger(log.table, "BEFORE DELETE", _deletions_by_cascade(log.table))


def _for_whole_statements(log: EditLog) -> Iterator[Trigger]:
    """One INSERT for all of a statement's rows keeps a large import cheap."""
    row, each = log.row("edited"), "FOR EACH STATEMENT"
    inserted = _inserted(log, row, "FROM edited")
    yield Trigger(log.table, "AFTER INSERT", inserted, f"REFERENCING NEW TABLE AS edited {each}")
    deleted = _deleted(log, row, "FROM edited")
    yield Trigger(log.table, "AFTER DELETE", deleted, f"REFERENCING OLD TABLE AS edited {each}")
    yield Trigger(log.table, "BEFORE TRUNCATE", _deleted(log, row, f"FROM {log.table} edited"), each)


def _inserted(log: EditLog, new: Row, source: str = "") -> list[str]:
    body = [*_require_bid(log, new, source), log.entry(None, new, source)]
    # A new deal has no lines yet, unless it replaces one in SQLite.
    return [
        *body,
        _touch_lines(new["name"], source) if log.table == "deals" else _touch(log.zone(new), source),
    ]


def _deleted(log: EditLog, old: Row, source: str = "") -> list[str]:
    body = [log.entry(old, None, source)]
    if log.table == "zones":  # A zone made later under the same name must not inherit these plans.
        in_force = f"zone IN (SELECT {old['name']} {source}) AND superseded_at IS NULL"
        body.append(f"UPDATE plans SET superseded_at = {UTC_NOW[log.dialect]} WHERE {in_force}")
    elif log.table != "deals":
        body.append(_touch(log.zone(old), source))
    if log.table == "bids" and log.dialect == "postgresql":
        body.append(f"DELETE FROM creatives WHERE bid_id IN (SELECT {old['id']} {source})")
    return body


def _after_update(log: EditLog) -> list[str]:
    old, new = log.row("OLD"), log.row("NEW")
    body = [*_require_bid(log, new), _only_if(log, log.differs(), partial(log.entry, old, new))]
    if log.table == "deals":
        body.append(_touch_lines("NEW.name"))
    else:
        body.append(_touch(log.zone(new)))
    if log.table == "zones":
        body.append(_PLANS_FOLLOW_A_RENAMED_ZONE)
        body.append("UPDATE packings SET zone = NEW.name WHERE zone = OLD.name AND NEW.name <> OLD.name")
    elif log.table != "deals":
        body.append(_only_if(log, f"{log.zone(old)} <> {log.zone(new)}", partial(_touch, log.zone(old))))
    if log.dialect == "mysql" and log.table in ("zones", "deals"):
        body.append(_renamings_by_cascade(log.table))
    return body


def _only_if(log: EditLog, condition: str, insert_from: Callable[[str], str]) -> str:
    """SQLite has no IF. On the servers it is much quicker than an INSERT with a WHERE."""
    if log.dialect == "sqlite":
        return insert_from(f"WHERE {condition}")
    return f"IF {condition} THEN {insert_from('')}; END IF"


# A deleted zone may have left plans under the new name, whose versions are taken.
_PLANS_FOLLOW_A_RENAMED_ZONE = """UPDATE plans SET version = COALESCE((
  SELECT MAX(taken.version) + 1 FROM plans taken
  WHERE taken.zone = NEW.name AND taken.starts_at = plans.starts_at AND taken.version >= plans.version
), version), zone = NEW.name WHERE zone = OLD.name AND superseded_at IS NULL AND NEW.name <> OLD.name"""


def _touch(zone: str, source: str = "") -> str:
    """A creative whose bid is gone has no zone."""
    named = f"COALESCE({zone}, '')"
    rows = f"SELECT DISTINCT {named} {source}" if source else f"VALUES ({named})"
    return f"INSERT INTO changes (zone) {rows}"


def _touch_lines(deal: str, source: str = "") -> str:
    named = f"IN (SELECT {deal} {source})" if source else f"= {deal}"
    return f"INSERT INTO changes (zone) SELECT DISTINCT zone FROM bids WHERE deal {named}"


def _require_bid(log: EditLog, new: Row, source: str = "") -> list[str]:
    """Does on PostgreSQL what the foreign key from `creatives` to `bids` does elsewhere."""
    if (log.dialect, log.table) != ("postgresql", "creatives"):
        return []
    bid = f"SELECT 1 FROM bids WHERE bids.id = {new['bid_id']} FOR KEY SHARE"
    return [
        f"IF EXISTS (SELECT 1 {source} WHERE NOT EXISTS ({bid})) THEN RAISE foreign_key_violation "
        "USING MESSAGE = 'creatives.bid_id names no row of bids: insert that first'; END IF"
    ]


def _deletions_by_cascade(table: str) -> list[str]:
    """MariaDB's cascades fire no triggers, so the parent's trigger logs the rows that go with it."""
    bids, creatives = EditLog("mysql", "bids"), EditLog("mysql", "creatives")
    going = {"zones": "line.zone = OLD.name", "deals": "line.deal = OLD.name", "bids": "line.id = OLD.id"}[
        table
    ]
    of_lines = f"FROM bids line JOIN creatives design ON design.bid_id = line.id WHERE {going}"
    body = [creatives.entry(creatives.row("design"), None, of_lines)]
    if table != "bids":
        body.append(bids.entry(bids.row("line"), None, f"FROM bids line WHERE {going}"))
    if table == "deals":
        body.append(_touch_lines("OLD.name"))
    return body


def _renamings_by_cascade(table: str) -> str:
    bids, column = EditLog("mysql", "bids"), {"zones": "zone", "deals": "deal"}[table]
    new = bids.row("line")
    source = f"FROM bids line WHERE line.{column} = NEW.name"
    return f"IF NEW.name <> OLD.name THEN {bids.entry({**new, column: 'OLD.name'}, new, source)}; END IF"
