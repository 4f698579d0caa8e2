"""Queries on `notices`, by which all daemons tell the owner of a trouble once."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime

import sqlalchemy as sa

from bannerd.db.rows import in_chunks
from bannerd.db.tables.players import notices


@dataclass(frozen=True)
class Notice:
    digest: str
    message: str
    began_at: datetime
    told_at: datetime | None = None
    ended_at: datetime | None = None
    held_until: datetime | None = None


def read_notices(connection: sa.Connection, *, lock: bool = False) -> list[Notice]:
    """With `lock`, other daemons wait for these rows until the transaction ends."""
    query = notices.select().order_by(notices.c.digest)
    return [
        Notice(**row) for row in connection.execute(query.with_for_update() if lock else query).mappings()
    ]


def insert_notices(connection: sa.Connection, new: Collection[Notice]) -> None:
    """Raises `Conflict` if another daemon has just inserted one of the same notices."""
    if new:
        connection.execute(notices.insert(), [vars(notice) for notice in new])


def update_notices(connection: sa.Connection, these: Collection[Notice], **values: datetime | None) -> None:
    for digests in in_chunks({notice.digest for notice in these}):
        connection.execute(notices.update().where(notices.c.digest.in_(digests)).values(values))


def delete_notices(connection: sa.Connection, these: Collection[Notice]) -> None:
    for digests in in_chunks({notice.digest for notice in these}):
        connection.execute(notices.delete().where(notices.c.digest.in_(digests)))
