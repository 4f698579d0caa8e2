"""Queries on `bids`."""

from collections.abc import Mapping, Sequence
from datetime import date

import sqlalchemy as sa

from bannerd.db.rows import Row, select_untyped
from bannerd.db.tables import bids

_OF_ZONE = select_untyped(bids).where(bids.c.zone == sa.bindparam("zone")).order_by(bids.c.id)
# With an OR, the databases would read all of the zone's bids instead of using the index twice.
_NOT_ENDED = sa.union_all(
    *(
        _OF_ZONE.order_by(None).where(condition)
        for condition in (bids.c.last_day.is_(None), bids.c.last_day >= sa.bindparam("since"))
    )
).order_by("id")


def read_bids(connection: sa.Connection, zone: str, since: date | None = None) -> list[Row]:
    """Returns a zone's bids, oldest first. With `since`, those that ended before that day are left out."""
    result = connection.execute(_NOT_ENDED if since else _OF_ZONE, {"zone": zone, "since": since})
    columns = [*result.keys()]
    return [dict(zip(columns, row, strict=True)) for row in result.all()]


def read_bid_by_id(connection: sa.Connection, bid_id: int) -> Row | None:
    row = connection.execute(select_untyped(bids).where(bids.c.id == bid_id)).mappings().first()
    return None if row is None else dict(row)


def insert_bid(connection: sa.Connection, zone: str, row: Row) -> int:
    """Returns the new bid's id."""
    result = connection.execute(bids.insert().values({**row, "zone": zone}).returning(bids.c.id))
    return int(result.scalar_one())


def insert_bids(connection: sa.Connection, zone: str, rows: Sequence[Row]) -> None:
    """Every row must name the same columns."""
    if rows:
        connection.execute(bids.insert().values(zone=zone), rows)


def update_bids(connection: sa.Connection, rows_by_id: Mapping[int, Row]) -> None:
    """Every row must name the same columns."""
    if rows_by_id:
        rows = [{**row, "bid_id": bid_id} for bid_id, row in rows_by_id.items()]
        connection.execute(bids.update().where(bids.c.id == sa.bindparam("bid_id")), rows)


def delete_bid(connection: sa.Connection, bid_id: int) -> None:
    connection.execute(bids.delete().where(bids.c.id == bid_id))
