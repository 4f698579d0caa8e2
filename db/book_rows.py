"""Queries that only the reading of an order book needs."""

from collections.abc import Collection

import sqlalchemy as sa

from bannerd.db.rows import Row, in_chunks, select_untyped
from bannerd.db.tables import deals


def read_named_deals(connection: sa.Connection, names: Collection[str]) -> list[Row]:
    queries = (select_untyped(deals).where(deals.c.name.in_(some)) for some in in_chunks(names))
    return [dict(row) for query in queries for row in connection.execute(query).mappings()]
