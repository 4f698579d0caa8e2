"""Reading `edits`, in which triggers log each change to a zone, deal, bid, design or screen."""

import json
from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, Literal

import sqlalchemy as sa

from bannerd.db.rows import Row, in_chunks
from bannerd.db.tables import edits

_DECODER = json.JSONDecoder(parse_float=Decimal, strict=False)


@dataclass(frozen=True)
class Edit:
    """One logged change. `old` and `new` are the whole row before and after it.

    The action 'migrate' is no change: it records a row as the upgrade found it.
    """

    id: int
    made_at: datetime
    table_name: Literal["zones", "deals", "bids", "creatives", "screens", "adjustments", "closed_months"]
    action: Literal["insert", "update", "delete", "migrate"]
    row_key: str
    zone: str | None
    old_zone: str | None
    old_values: str | None
    new_values: str | None
    zone_id: int | None = None
    old_zone_id: int | None = None
    """The zone that the row was moved out of, if it was moved."""
    author: str | None = None

    @cached_property
    def old(self) -> Row | None:
        return _decoded(self.old_values)

    @cached_property
    def new(self) -> Row | None:
        return _decoded(self.new_values)

    @cached_property
    def changed_columns(self) -> set[str]:
        old, new = self.old or {}, self.new or {}
        return {column for column in {*old, *new} if old.get(column) != new.get(column)}


_NEWEST = sa.select(sa.func.max(edits.c.id))
_SINCE = edits.select().where(edits.c.made_at >= sa.bindparam("since"))
_SINCE_IN_ZONE = [
    _SINCE.where(column == sa.bindparam("zone_id"), edits.c.table_name != "creatives")
    for column in (edits.c.zone_id, edits.c.old_zone_id)
]
_SINCE_OF_DEALS = [_SINCE.where(edits.c.zone_id.is_(None))]


def latest_edit_id(connection: sa.Connection) -> int:
    """Returns the newest edit's id, or 0 if there is none."""
    return connection.scalar(_NEWEST) or 0


def edits_since(connection: sa.Connection, zone_id: int | None, since: datetime) -> list[Edit]:
    """Returns the edits of a zone, its bids and its screens from this instant on, oldest first.

    A row that was moved is listed for both zones. If `zone_id` is None, returns the edits of all deals.
    """
    queries = _SINCE_IN_ZONE if zone_id else _SINCE_OF_DEALS
    values = {"zone_id": zone_id, "since": since}
    found = (Edit(*row) for query in queries for row in connection.execute(query, values))
    return sorted((edit for edit in found if zone_id or edit.table_name == "deals"), key=lambda edit: edit.id)


def edits_after(connection: sa.Connection, edit_id: int) -> list[Edit]:
    """Returns the edits with a larger id, oldest first."""
    return _read(connection, edits.select().where(edits.c.id > edit_id).order_by(edits.c.id))


def edits_of_row(
    connection: sa.Connection, table_name: str, row_key: object, limit: int | None = None
) -> list[Edit]:
    """Returns the edits of one row, newest first."""
    query = edits.select().where(edits.c.table_name == table_name, edits.c.row_key == f"{row_key}")
    return _read(connection, query.order_by(edits.c.id.desc()).limit(limit))


def edits_of_rows(connection: sa.Connection, table_name: str, row_keys: Collection[object]) -> list[Edit]:
    """Returns the edits of these rows of a table, oldest first."""
    query = edits.select().where(edits.c.table_name == table_name)
    chunks = in_chunks({f"{key}" for key in row_keys})
    found = (edit for keys in chunks for edit in _read(connection, query.where(edits.c.row_key.in_(keys))))
    return sorted(found, key=lambda edit: edit.id)


def edits_of_zone(
    connection: sa.Connection, zone_id: int, table_name: str, since: datetime | None = None
) -> list[Edit]:
    """Returns the edits of one table in a zone, under any of its names, oldest first."""
    query = edits.select().where(edits.c.zone_id == zone_id, edits.c.table_name == table_name)
    return _read(
        connection, query.where(edits.c.made_at >= since if since else sa.true()).order_by(edits.c.id)
    )


def edits_of_deals(connection: sa.Connection) -> list[Edit]:
    """Returns all edits of the table `deals`, oldest first."""
    return _read(connection, edits.select().where(edits.c.table_name == "deals").order_by(edits.c.id))


def lines_ever_of(connection: sa.Connection, deals: Collection[str]) -> set[str]:
    """Returns the ids, as text, of the bids that have ever been lines of these deals."""
    deal = _deal_in(connection, edits.c.new_values)
    query = sa.select(edits.c.row_key).where(edits.c.table_name == "bids", deal.in_(deals))
    return set(connection.scalars(query))


def recent_edits(connection: sa.Connection, before_id: int | None, limit: int) -> list[Edit]:
    """Returns the last `limit` edits before `before_id`, newest first."""
    query = edits.select() if before_id is None else edits.select().where(edits.c.id < before_id)
    return _read(connection, query.order_by(edits.c.id.desc()).limit(limit))


def first_edit_at(connection: sa.Connection, zone_id: int) -> datetime | None:
    """Returns when the zone was made, or when the log began if that was later."""
    first: datetime | None = connection.scalar(
        sa.select(sa.func.min(edits.c.made_at)).filter_by(zone_id=zone_id)
    )
    return first


def first_edit_of_bids(connection: sa.Connection, bid_ids: Collection[int]) -> datetime | None:
    """Returns when the oldest of these bids was entered."""
    query = sa.select(sa.func.min(edits.c.made_at)).where(edits.c.table_name == "bids")
    chunks = in_chunks({f"{bid_id}" for bid_id in bid_ids})
    firsts = (connection.scalar(query.where(edits.c.row_key.in_(keys))) for keys in chunks)
    return min(filter(None, firsts), default=None)


def edit_times(
    connection: sa.Connection, after_id: int, ranges: Collection[tuple[int, int]]
) -> dict[int, datetime]:
    """Returns, by id, the time of each edit whose id is above `after_id` or in one of the `ranges`."""
    wanted = sa.or_(edits.c.id > after_id, *(edits.c.id.between(*ids) for ids in ranges))
    query = sa.select(edits.c.id, edits.c.made_at).where(wanted)
    return {edit_id: made_at for edit_id, made_at in connection.execute(query)}  # noqa: C416


def date_no_earlier(connection: sa.Connection, edit_ids: Collection[int], instant: datetime) -> None:
    """Moves the time of these edits forward to `instant`, where it is earlier."""
    for some in in_chunks(edit_ids):
        early = edits.update().where(edits.c.id.in_(some), edits.c.made_at < instant)
        connection.execute(early.values(made_at=instant))


def edits_of_lines(
    connection: sa.Connection, deals: Collection[str], after_id: int
) -> list[tuple[int, int, str]]:
    """Returns the updates and deletions of these deals' lines after `after_id`, as edit id, bid id, deal."""
    deal = _deal_in(connection, edits.c.old_values)
    later = edits.c.id > after_id, edits.c.table_name == "bids", edits.c.old_values.is_not(None)
    query = sa.select(edits.c.id, edits.c.row_key, deal).where(*later)
    rows = (row for some in in_chunks(deals) for row in connection.execute(query.where(deal.in_(some))))
    return [(edit_id, int(key), name) for edit_id, key, name in rows]


def zones_of_bids(connection: sa.Connection, bid_ids: Collection[int]) -> list[int]:
    """Returns the ids of the zones in which these bids have ever been."""
    query = sa.select(edits.c.zone_id).distinct().where(edits.c.table_name == "bids")
    chunks = in_chunks({f"{bid_id}" for bid_id in bid_ids})
    found = {one for keys in chunks for one in connection.scalars(query.where(edits.c.row_key.in_(keys)))}
    return sorted(filter(None, found))


def date_edits(connection: sa.Connection, bid_ids: Collection[int], after_id: int, instant: datetime) -> None:
    """Sets the time of these bids' edits to `instant`, for the edits with an id above `after_id`."""
    later = edits.update().where(edits.c.id > after_id, edits.c.table_name == "bids")
    for keys in in_chunks({f"{bid_id}" for bid_id in bid_ids}):
        connection.execute(later.where(edits.c.row_key.in_(keys)).values(made_at=instant))


def _deal_in(connection: sa.Connection, values: sa.Column[str]) -> sa.ColumnElement[Any]:
    """Returns the SQL that reads the field `deal` from a logged row's JSON."""
    if connection.dialect.name == "postgresql":
        deal: sa.ColumnElement[Any] = sa.cast(values, sa.JSON)["deal"].as_string()
        return deal
    function = sa.func.json_extract if connection.dialect.name == "sqlite" else sa.func.json_value
    return function(values, "$.deal")


def _read(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> list[Edit]:
    return [Edit(*row) for row in connection.execute(query)]


def _decoded(values: str | None) -> Row | None:
    row: Row | None = None if values is None else _DECODER.decode(values)
    return row
