"""Triggers that log each edit in `edits`, and name its zones in `changes`, which idle daemons poll.

Both logs are only appended to: a counter for each zone would make operators wait for each other's locks.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from bannerd.db.columns import UTC_NOW
from bannerd.migrations.schema_0002 import screen_triggers
from bannerd.migrations.schema_0003 import book_triggers
from bannerd.migrations.schema_0003.edit_log import KEYS, EditLog, Row
from bannerd.migrations.schema_0003.sql import Trigger, before_row, zone_id_of


def all_triggers(dialect: str) -> Iterator[Trigger]:
    """Yields every trigger of this schema, apart from SQLite's stand-ins for foreign keys."""
    yield _renaming_a_zone(dialect)
    for table in KEYS:
        log = EditLog(dialect, table)
        row_triggers = _for_whole_statements(log) if dialect == "postgresql" else _for_single_rows(log)
        for trigger in Trigger(table, "AFTER UPDATE", _after_update(log)), *row_triggers:
            yield replace(trigger, purpose="log") if table == "screens" else trigger
    yield Trigger("plans", "AFTER INSERT", [_touch("NEW.zone")])
    yield Trigger("plans", "AFTER UPDATE", [_touch("NEW.zone")])
    yield Trigger("plans", "AFTER DELETE", [_touch("OLD.zone")])
    yield from _for_screens(dialect)
    yield from _for_adjustments(dialect)
    yield from book_triggers.triggers(dialect)


def _renaming_a_zone(dialect: str) -> Trigger:
    """It runs first, because some databases log the zone's bids before the zone itself."""
    live = "name = OLD.name AND NOT deleted AND NEW.name <> OLD.name"
    body = [
        f"INSERT INTO zone_names (zone_id, name) SELECT id, NEW.name FROM zone_identities WHERE {live}",
        f"UPDATE zone_identities SET name = NEW.name WHERE {live}",
    ]
    return before_row(dialect, "zones", "UPDATE", body, "identity")


def _giving_an_identity(name: str, source: str) -> list[str]:
    """A zone that SQLite's REPLACE writes again keeps the identity that it has."""
    live = f"FROM zone_identities live WHERE live.name = {name} AND NOT live.deleted"
    return [
        f"INSERT INTO zone_identities (name) SELECT {name} {source} WHERE NOT EXISTS (SELECT 1 {live})",
        f"INSERT INTO zone_names (zone_id, name) SELECT (SELECT MAX(live.id) {live}), {name} {source}",
    ]


def _for_screens(dialect: str) -> Iterator[Trigger]:
    """Those of revision 0002, except that a screen's history goes by its zone's identity."""
    own_history = f"zone_id = {zone_id_of('NEW.name')} AND NEW.name <> OLD.name"
    for trigger in screen_triggers.triggers(dialect):
        if trigger.name == "zones_after_update_screens":
            trigger = replace(
                trigger, body=[f"UPDATE screen_history SET zone = NEW.name WHERE {own_history}"]
            )
        yield trigger
    zone_id = f"COALESCE(NEW.zone_id, {zone_id_of('NEW.zone')})"
    if dialect == "sqlite":  # Its triggers cannot change a row on the way in.
        update = f"UPDATE screen_history SET zone_id = {zone_id} WHERE id = NEW.id"
        yield Trigger("screen_history", "AFTER INSERT", [update], purpose="zone")
    else:
        assignment = f"SET NEW.zone_id = {zone_id}" if dialect == "mysql" else f"NEW.zone_id := {zone_id}"
        yield before_row(dialect, "screen_history", "INSERT", [assignment], "zone")


def _for_adjustments(dialect: str) -> Iterator[Trigger]:
    """They are only logged, since they belong to no zone and change no plan."""
    log = EditLog(dialect, "adjustments")
    old, new = log.row("OLD"), log.row("NEW")
    for event, statement in {
        "INSERT": log.entry(None, new),
        "UPDATE": _only_if(log, log.differs(), partial(log.entry, old, new)),
        "DELETE": log.entry(old, None),
    }.items():
        yield Trigger(log.table, f"AFTER {event}", [statement], purpose="log")


def _for_single_rows(log: EditLog) -> Iterator[Trigger]:
    yield Trigger(log.table, "AFTER INSERT", _inserted(log, log.row("NEW")))
    yield Trigger(log.table, "AFTER DELETE", _deleted(log, log.row("OLD")))
    if log.dialect == "sqlite":
        key = KEYS[log.table]
        clashing = f"FROM {log.table} taken WHERE taken.{key} = NEW.{key}"
        clashing += " OR taken.zone = NEW.zone AND taken.name = NEW.name" * (log.table == "bids")
        replaced = [log.entry_if_replaced(log.row("taken"), clashing)]
        yield Trigger(log.table, "BEFORE INSERT", replaced, f"WHEN EXISTS (SELECT 1 {clashing})")
    if log.dialect == "mysql" and log.table in ("zones", "deals", "bids"):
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
    body = (
        _giving_an_identity(new["name"], source) if log.table == "zones" else _require_bid(log, new, source)
    )
    body.append(log.entry(None, new, source))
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
        named = f"name IN (SELECT {old['name']} {source})"
        body.append(f"UPDATE zone_identities SET deleted = TRUE WHERE {named} AND NOT deleted")
    elif log.table != "deals":
        body.append(_touch(log.zone(old), source))
    if log.table == "bids" and log.dialect == "postgresql":
        body.append(f"DELETE FROM creatives WHERE bid_id IN (SELECT {old['id']} {source})")
    return body


def _after_update(log: EditLog) -> list[str]:
    old, new = log.row("OLD"), log.row("NEW")
    body = [*_require_bid(log, new), _only_if(log, log.differs(), partial(log.entry, old, new))]
    if log.table == "screens":  # Each contact updates its row, and must wake no daemon.
        return body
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
    if table == "zones":
        screens = EditLog("mysql", "screens")
        body.append(
            screens.entry(screens.row("screen"), None, "FROM screens screen WHERE screen.zone = OLD.name")
        )
    return body


def _renamings_by_cascade(table: str) -> str:
    bids, column = EditLog("mysql", "bids"), {"zones": "zone", "deals": "deal"}[table]
    new = bids.row("line")
    source = f"FROM bids line WHERE line.{column} = NEW.name"
    return f"IF NEW.name <> OLD.name THEN {bids.entry({**new, column: 'OLD.name'}, new, source)}; END IF"
