"""Queries on `packings`, `bookings` and `proposals`."""

from collections.abc import Collection, Sequence
from datetime import date, datetime

import sqlalchemy as sa

from bannerd.db.rows import Row
from bannerd.db.tables.booking import bookings, packings, proposals


def read_packings(connection: sa.Connection, zone: str, first_day: date, last_day: date) -> dict[int, str]:
    """Returns, by id and newest first, the stacks of each packing that serves one of these days."""
    query = (
        sa.select(packings.c.id, packings.c.stacks)
        .where(packings.c.zone == zone, packings.c.last_day >= first_day, packings.c.first_day <= last_day)
        .order_by(packings.c.id.desc())
    )
    return {row.id: row.stacks for row in connection.execute(query)}


def insert_packings(connection: sa.Connection, rows: Sequence[Row]) -> None:
    if rows:
        connection.execute(packings.insert(), rows)


def delete_packings(connection: sa.Connection, ids: Collection[int]) -> None:
    if ids:
        one = packings.delete().where(packings.c.id == sa.bindparam("packing_id"))
        connection.execute(one, [{"packing_id": packing_id} for packing_id in ids])


def delete_packings_before(connection: sa.Connection, day: date) -> None:
    connection.execute(packings.delete().where(packings.c.last_day < day))


def insert_booking(connection: sa.Connection, values: Row) -> None:
    connection.execute(bookings.insert().values(values))


def latest_booking(connection: sa.Connection) -> Row | None:
    row = connection.execute(sa.select(bookings).order_by(bookings.c.id.desc()).limit(1)).mappings().first()
    return None if row is None else dict(row)


def insert_proposal(connection: sa.Connection, made_at: datetime, content: str) -> int:
    """Returns the new row's id."""
    key = connection.execute(proposals.insert().values(made_at=made_at, content=content)).inserted_primary_key
    assert key is not None
    return int(key[0])


def read_proposal(connection: sa.Connection, proposal_id: int, since: datetime) -> str | None:
    query = sa.select(proposals.c.content).where(proposals.c.id == proposal_id, proposals.c.made_at >= since)
    content: str | None = connection.scalar(query)
    return content


def delete_proposals_before(connection: sa.Connection, moment: datetime) -> None:
    connection.execute(proposals.delete().where(proposals.c.made_at < moment))
