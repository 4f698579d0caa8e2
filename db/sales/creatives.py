"""Queries on `creatives`, which hold a bid's further designs."""

import sqlalchemy as sa

from bannerd.db.rows import Row, select_untyped
from bannerd.db.tables import bids, creatives


def read_creatives(connection: sa.Connection, zone: str) -> list[Row]:
    """Returns the designs of all the zone's bids, oldest first."""
    return _rows(connection, creatives.c.bid_id.in_(sa.select(bids.c.id).where(bids.c.zone == zone)))


def read_creatives_of(connection: sa.Connection, bid_id: int) -> list[Row]:
    """Returns one bid's designs, oldest first."""
    return _rows(connection, creatives.c.bid_id == bid_id)


def insert_creative(connection: sa.Connection, bid_id: int, row: Row) -> int:
    """Returns the new row's id."""
    insert = creatives.insert().values({**row, "bid_id": bid_id}).returning(creatives.c.id)
    return int(connection.execute(insert).scalar_one())


def update_creative(connection: sa.Connection, creative_id: int, changes: Row) -> None:
    connection.execute(creatives.update().filter_by(id=creative_id).values(dict(changes)))


def delete_creative(connection: sa.Connection, creative_id: int) -> None:
    connection.execute(creatives.delete().filter_by(id=creative_id))


def copy_creatives(connection: sa.Connection, from_bid_id: int, to_bid_id: int) -> None:
    copied = [column for column in creatives.c if column.name not in ("id", "bid_id")]
    rows = sa.select(sa.literal(to_bid_id), *copied).where(creatives.c.bid_id == from_bid_id)
    connection.execute(creatives.insert().from_select(["bid_id", *copied], rows.order_by(creatives.c.id)))


def _rows(connection: sa.Connection, condition: sa.ColumnElement[bool]) -> list[Row]:
    query = select_untyped(creatives).where(condition).order_by(creatives.c.id)
    return [dict(row) for row in connection.execute(query).mappings()]
