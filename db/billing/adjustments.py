"""Queries on `adjustments`, the rows that a seller adds to a statement."""

from collections.abc import Collection, Sequence
from datetime import date

import sqlalchemy as sa

from bannerd.db.rows import Row, in_chunks
from bannerd.db.tables import adjustments
from bannerd.db.tables.billing import price_corrections


def read_adjustments(connection: sa.Connection, month: date) -> list[Row]:
    """Returns a month's adjustments, oldest first. A month is given by its first day."""
    columns = (adjustments.c[name] for name in ("id", "advertiser", "deal", "amount", "note"))
    query = sa.select(*columns).where(adjustments.c.month == month).order_by(adjustments.c.id)
    return [dict(row) for row in connection.execute(query).mappings()]


def insert_adjustment(connection: sa.Connection, values: Row) -> int:
    key = connection.execute(adjustments.insert().values(values)).inserted_primary_key
    assert key is not None
    return int(key[0])


def delete_adjustment(connection: sa.Connection, adjustment_id: int) -> bool:
    """Returns False if there is no adjustment with this id."""
    return connection.execute(adjustments.delete().where(adjustments.c.id == adjustment_id)).rowcount > 0


def read_for_deals(connection: sa.Connection, deals: Collection[str]) -> list[Row]:
    """Returns the adjustments that name any of these deals."""
    queries = (adjustments.select().where(adjustments.c.deal.in_(some)) for some in in_chunks(deals))
    return [dict(row) for query in queries for row in connection.execute(query).mappings()]


def read_open(connection: sa.Connection, closed_through: date | None) -> list[Row]:
    """Returns the adjustments of the open months, which are the months after `closed_through`."""
    query = adjustments.select().where(adjustments.c.month > closed_through if closed_through else sa.true())
    return [dict(row) for row in connection.execute(query).mappings()]


def read_corrections(connection: sa.Connection, bid_ids: Collection[int]) -> list[Row]:
    """Returns the adjustments that corrected these bids' prices, oldest first.

    A row has one `bid_id`, the `price`, and that bid's part of the `amount`.
    """
    columns = (
        *adjustments.c["id", "advertiser", "month", "made_at"],
        *price_corrections.c["bid_id", "price", "amount"],
    )
    query = sa.select(*columns).where(adjustments.c.id == price_corrections.c.adjustment_id)
    queries = (query.where(price_corrections.c.bid_id.in_(some)) for some in in_chunks(bid_ids))
    rows = (dict(row) for query in queries for row in connection.execute(query).mappings())
    return sorted(rows, key=lambda row: row["id"])


def insert_correction(connection: sa.Connection, values: Row, parts: Sequence[Row]) -> None:
    """Adds an adjustment. Each of its `parts` has a `bid_id`, a `price` and an `amount`."""
    adjustment_id = insert_adjustment(connection, values)
    connection.execute(price_corrections.insert().values(adjustment_id=adjustment_id), parts)
