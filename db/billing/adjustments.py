"""Queries on `adjustments`, the rows that a seller adds to a statement."""

from collections.abc import Collection
from datetime import date

import sqlalchemy as sa

from bannerd.db.rows import Row, in_chunks
from bannerd.db.tables import adjustments


def read_adjustments(connection: sa.Connection, month: date) -> list[Row]:
    """Oldest first. A month is given by its first day."""
    columns = (adjustments.c[name] for name in ("id", "advertiser", "deal", "amount", "note"))
    query = sa.select(*columns).where(adjustments.c.month == month).order_by(adjustments.c.id)
    return [dict(row) for row in connection.execute(query).mappings()]


def insert_adjustment(connection: sa.Connection, values: Row) -> int:
    key = connection.execute(adjustments.insert().values(values)).inserted_primary_key
    assert key is not None
    return int(key[0])


def delete_adjustment(connection: sa.Connection, adjustment_id: int) -> bool:
    """False if there is none with this id."""
    return connection.execute(adjustments.delete().where(adjustments.c.id == adjustment_id)).rowcount > 0


def read_for_deals(connection: sa.Connection, deals: Collection[str]) -> list[Row]:
    """Returns the adjustments that name any of these deals."""
    queries = (adjustments.select().where(adjustments.c.deal.in_(some)) for some in in_chunks(deals))
    return [dict(row) for query in queries for row in connection.execute(query).mappings()]
