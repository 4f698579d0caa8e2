"""Queries that only the reading of an order book needs."""

from collections.abc import Collection
from datetime import date
from typing import Any

import sqlalchemy as sa

from bannerd.db.rows import Row, in_chunks, select_untyped
from bannerd.db.tables import deals
from bannerd.db.tables.counting import design_deliveries


def read_named_deals(connection: sa.Connection, names: Collection[str]) -> list[Row]:
    queries = (select_untyped(deals).where(deals.c.name.in_(some)) for some in in_chunks(names))
    return [dict(row) for query in queries for row in connection.execute(query).mappings()]


def read_design_deliveries(
    connection: sa.Connection, zone: str, first_day: date, last_day: date
) -> list[Any]:
    query = design_deliveries.select().filter_by(zone=zone)
    return list(connection.execute(query.where(design_deliveries.c.day.between(first_day, last_day))))
