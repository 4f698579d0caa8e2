"""Reading `edits`, in which triggers log each change to a zone, deal, bid or creative."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from bannerd.db.rows import Row, in_chunks
from bannerd.db.tables import edits

_DECODER = json.JSONDecoder(parse_float=Decimal, strict=False)


@dataclass(frozen=True)
class Edit:
    """`old` and `new` are the whole row before and after it. 'migrate' is a row as the upgrade found it."""

    id: int
    made_at: datetime
    table_name: Literal["zones", "deals", "bids", "creatives", "screens"]
    action: Literal["insert", "update", "delete", "migrate"]
    row_key: str
    zone: str | None
    old_zone: str | None
    old_values: str | None
    new_values: str | None
    zone_id: int | None = None
    old_zone_id: int | None = None
    """The zone that the row was moved out of, if it was moved."""

    @cached_property
    def old(self) -> Row | None:
        return _decoded(self.old_values)

    @cached_property
    def new(self) -> Row | None:
        return _decoded(self.new_values)


class ZoneName(NamedTuple):
    """A name that a zone had, between two renames. None stands for no rename at that end."""

    name: str
    after: Edit | None
    until: Edit | None

    def meant_by(self, name: str | None, edit: Edit) -> bool:
        """Returns whether this name stood for the zone at that edit, and not for another that had it too."""
        begun, ended = not self.after or self.after.id < edit.id, self.until and self.until.id < edit.id
        return name == self.name and begun and not ended


def latest_edit_id(connection: sa.Connection, before: datetime | None = None) -> int:
    """The newest edit's id, of all or of those made before a moment; 0 if there is none."""
    query = sa.select(edits.c.id).order_by(edits.c.id.desc()).limit(1)
    return connection.scalar(query if before is None else query.where(edits.c.made_at < before)) or 0


def edits_of_row(
    connection: sa.Connection, table_name: str, row_key: object, limit: int | None = None
) -> list[Edit]:
    """Newest first."""
    query = edits.select().where(edits.c.table_name == table_name, edits.c.row_key == f"{row_key}")
    return _read(connection, query.order_by(edits.c.id.desc()).limit(limit))


def edits_of_rows(connection: sa.Connection, table_name: str, row_keys: Collection[object]) -> list[Edit]:
    """Oldest first."""
    query = edits.select().where(edits.c.table_name == table_name)
    chunks = in_chunks({f"{key}" for key in row_keys})
    found = (edit for keys in chunks for edit in _read(connection, query.where(edits.c.row_key.in_(keys))))
    return sorted(found, key=lambda edit: edit.id)


def edits_of_zone(
    connection: sa.Connection,
    zone: str,
    after: int | None = None,
    *,
    since: datetime | None = None,
    tables: Collection[str] = ("zones", "bids", "creatives"),
) -> list[Edit]:
    """Those of the zone, its bids and their designs, under its earlier names too. Oldest first.

    `after` is an edit's id. A bid that was moved is listed for both zones.
    """
    query = _recent(after, since).where(edits.c.table_name.in_(tables))
    found: dict[int, Edit] = {}
    for name, renamed_from, renamed_to in names_of_zone(connection, zone):
        named = query.where(edits.c.id > renamed_from.id) if renamed_from else query
        named = named.where(edits.c.id < renamed_to.id) if renamed_to else named
        for column in (edits.c.zone, edits.c.old_zone):
            found |= {edit.id: edit for edit in _read(connection, named.where(column == name))}
    return [found[edit_id] for edit_id in sorted(found)]


def edits_of_deals(
    connection: sa.Connection, after: int | None = None, *, since: datetime | None = None
) -> list[Edit]:
    """Oldest first. `after` is an edit's id."""
    return _read(connection, _recent(after, since).where(edits.c.table_name == "deals").order_by(edits.c.id))


def lines_ever_of(connection: sa.Connection, deals: Collection[str]) -> set[str]:
    """The ids of the bids that have ever been lines of these deals."""
    if connection.dialect.name == "postgresql":
        deal = sa.cast(edits.c.new_values, sa.JSON)["deal"].as_string()
    else:
        function = sa.func.json_extract if connection.dialect.name == "sqlite" else sa.func.json_value
        deal = function(edits.c.new_values, "$.deal")
    query = sa.select(edits.c.row_key).where(edits.c.table_name == "bids", deal.in_(deals))
    return set(connection.scalars(query))


def recent_edits(connection: sa.Connection, before_id: int | None, limit: int) -> list[Edit]:
    """Newest first."""
    query = edits.select() if before_id is None else edits.select().where(edits.c.id < before_id)
    return _read(connection, query.order_by(edits.c.id.desc()).limit(limit))


def names_of_zone(connection: sa.Connection, zone: str) -> list[ZoneName]:
    """The zone's names, the present one first. What a name held before it was given up is not this zone's."""
    renames, names, until = _renames(connection), [], None
    while True:
        earlier = [edit for edit in renames if until is None or edit.id < until.id]
        given_up = next((edit for edit in earlier if edit.old_zone == zone), None)
        names.append(ZoneName(zone, given_up, until))
        until = next((edit for edit in earlier if edit.zone == zone), None)
        if until is None or until.old_zone is None or (given_up and given_up.id > until.id):
            return names
        zone = until.old_zone


def present_name(connection: sa.Connection, zone: str) -> str:
    """The name that the last zone called so has now, or had when it was deleted."""
    for edit in reversed(_renames(connection)):
        if edit.old_zone == zone and edit.zone:
            reused = edits.select().where(edits.c.table_name == "zones", edits.c.row_key == zone)
            if connection.execute(reused.where(edits.c.id > edit.id).limit(1)).first() is None:
                zone = edit.zone
    return zone


def first_edit_at(connection: sa.Connection, zone_names: Collection[str]) -> datetime | None:
    """When the log began for a zone: at its making, or at the upgrade to schema 0002."""
    query = sa.select(edits.c.made_at).where(edits.c.table_name == "zones", edits.c.row_key.in_(zone_names))
    made_at: datetime | None = connection.scalar(query.order_by(edits.c.id).limit(1))
    return made_at


def zones_in_edits(connection: sa.Connection) -> set[str]:
    """Every name that a zone has had."""
    return set(connection.scalars(sa.select(edits.c.row_key).where(edits.c.table_name == "zones").distinct()))


def _renames(connection: sa.Connection) -> list[Edit]:
    """Newest first."""
    query = edits.select().where(edits.c.old_zone.is_not(None), edits.c.table_name == "zones")
    return _read(connection, query.order_by(edits.c.id.desc()))


def _recent(after: int | None, since: datetime | None) -> sa.Select[*tuple[Any, ...]]:
    query = edits.select() if after is None else edits.select().where(edits.c.id > after)
    return query if since is None else query.where(edits.c.made_at >= since)


def _read(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> list[Edit]:
    return [Edit(*row) for row in connection.execute(query)]


def _decoded(values: str | None) -> Row | None:
    row: Row | None = None if values is None else _DECODER.decode(values)
    return row
