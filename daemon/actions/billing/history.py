"""The edits of a zone, deal or bid, however they were made."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from bannerd.daemon.actions.consequences import NOUNS
from bannerd.daemon.actions.context import Context
from bannerd.daemon.book import Money
from bannerd.db import Connection
from bannerd.db.history import edits
from bannerd.db.history.edits import Edit
from bannerd.db.history.identities import identities_called

Value = bool | int | Money | str | None

_NO_TERMS = ("id", "bid_id", "replan")
_MOST_CHANGES = 500


@dataclass(frozen=True)
class Change:
    """One edit. `columns` has each value that differs, as it was and as it became; `what` names the row."""

    id: int
    made_at: datetime
    action: Literal["insert", "update", "delete", "migrate"]
    table_name: str
    row_key: str
    zone: str | None
    what: str
    columns: list[tuple[str, Value, Value]]
    slots: int | None
    """The zone's slots, for showing a frequency as a share. None if their number has ever changed."""
    author: str | None
    """The user who made it. None for SQL, the command line and the daemon itself."""


def history_of(context: Context, table_name: str, row_key: str, limit: int = _MOST_CHANGES) -> list[Change]:
    """Returns the edits of a zone, deal or bid, newest first, including those under its earlier names.

    A bid's history includes its designs, and a deal's history includes its lines.
    """
    with context.database.read() as connection:
        if table_name == "zones":
            log = [
                edit
                for zone in identities_called(connection, row_key)
                for edit in edits.edits_of_zone(connection, zone.id, "zones")
            ]
        elif table_name == "deals":
            log = _of_deal(connection, row_key)
        else:
            log = _of_bids(connection, [row_key])
        return _changes(connection, sorted(log, key=lambda edit: -edit.id)[:limit])


def recent_history(context: Context, before_id: int | None = None, limit: int = 100) -> list[Change]:
    """Returns the latest edits in all tables, newest first."""
    with context.database.read() as connection:
        return _changes(connection, edits.recent_edits(connection, before_id, limit))


def _of_deal(connection: Connection, name: str) -> list[Edit]:
    """Returns the edits of a deal, and of every bid that has ever been one of its lines."""
    log, names = [], {name}
    for edit in reversed(edits.edits_of_deals(connection)):
        if edit.row_key == name:
            log.append(edit)
            name = edit.old["name"] if edit.old else name
            names.add(name)
    return log + _of_bids(connection, edits.lines_ever_of(connection, names))


def _of_bids(connection: Connection, bid_ids: Iterable[str]) -> list[Edit]:
    """Returns the edits of these bids and of their designs."""
    log = edits.edits_of_rows(connection, "bids", set(bid_ids))
    logged_ids = {edit.row_key for edit in log}
    of_designs = {}
    for zone_id in {edit.zone_id for edit in log if edit.zone_id}:
        for edit in edits.edits_of_zone(connection, zone_id, "creatives"):
            design = edit.new or edit.old or {}
            if f"{design['bid_id']}" in logged_ids:
                of_designs[edit.id] = edit
    return log + list(of_designs.values())


def _changes(connection: Connection, log: list[Edit]) -> list[Change]:
    slots = {zone: _lasting_slots(connection, zone) for zone in {edit.zone_id for edit in log} if zone}
    return [_change(edit, slots.get(edit.zone_id or 0)) for edit in log]


def _lasting_slots(connection: Connection, zone_id: int) -> int | None:
    """Returns the zone's number of slots, or None if that number has ever changed."""
    log = edits.edits_of_zone(connection, zone_id, "zones")
    slots = {edit.new["slots"] for edit in log if edit.new}
    only = slots.pop() if len(slots) == 1 else None
    return only if isinstance(only, int) else None


def _change(edit: Edit, slots: int | None) -> Change:
    old, new = edit.old or {}, edit.new or {}
    row = new or old
    columns = [
        (column, old.get(column), new.get(column))
        for column in row
        if column not in _NO_TERMS
        and old.get(column) != new.get(column)
        and ((old and new) or row[column] is not False)
    ]
    place = edit.table_name, edit.row_key, edit.zone
    return Change(edit.id, edit.made_at, edit.action, *place, _what(edit), columns, slots, edit.author)


def _what(edit: Edit) -> str:
    """Returns what the history calls the edited row, such as "bid sale" or "March 2027"."""
    row = edit.new or edit.old or {}
    if edit.table_name == "closed_months":
        return f"{date.fromisoformat(row['month']):%B %Y}"
    noun, name = NOUNS[edit.table_name], row.get("name") or row.get("caption")
    return f"{noun} {name}" if name else f"{'an' if noun == 'adjustment' else 'a'} {noun}"
