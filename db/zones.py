"""Queries on `zones`."""

import sqlalchemy as sa

from bannerd.db.rows import Row, select_untyped
from bannerd.db.tables import zones


def read_zone(connection: sa.Connection, name: str) -> Row | None:
    row = connection.execute(select_untyped(zones).where(zones.c.name == name)).mappings().first()
    return None if row is None else dict(row)


def zone_names(connection: sa.Connection) -> list[str]:
    return sorted(connection.scalars(sa.select(zones.c.name)))


def insert_zone(connection: sa.Connection, values: Row) -> None:
    connection.execute(zones.insert().values(values))


def update_zone(connection: sa.Connection, name: str, values: Row) -> None:
    connection.execute(zones.update().where(zones.c.name == name).values(values))


def delete_zone(connection: sa.Connection, name: str) -> None:
    """Its bids go with it. Its plans and delivery totals stay."""
    connection.execute(zones.delete().where(zones.c.name == name))
