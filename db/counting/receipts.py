"""Queries on receipts: the digests of the views and clicks that are counted already."""

import struct
from collections.abc import Collection, Iterable
from datetime import datetime
from typing import NamedTuple

import sqlalchemy as sa

from bannerd.db.rows import in_chunks
from bannerd.db.tables.counting import receipt_blocks, receipts

_MOST_PRUNED = 20_000


class ReceiptGroup(NamedTuple):
    """The receipts of one zone whose tokens expire in the same minute. They are stored together."""

    zone: str
    expires_at: datetime


class Block(NamedTuple):
    """A row of `receipt_blocks`. A new one has no id."""

    id: int | None
    group: ReceiptGroup
    kept_until: datetime
    digests: bytes


def list_blocks(connection: sa.Connection, groups: Collection[ReceiptGroup]) -> dict[int, ReceiptGroup]:
    """Returns the ids of the blocks in these groups, each with its group."""
    table = receipt_blocks.c
    found: dict[int, ReceiptGroup] = {}
    for minute in {group.expires_at for group in groups}:
        for zones in in_chunks([group.zone for group in groups if group.expires_at == minute]):
            query = sa.select(table.id, table.zone).where(table.zone.in_(zones), table.expires_at == minute)
            found |= {block_id: ReceiptGroup(zone, minute) for block_id, zone in connection.execute(query)}
    return found


def read_blocks(connection: sa.Connection, ids: Collection[int]) -> dict[int, bytes]:
    query = sa.select(receipt_blocks.c.id, receipt_blocks.c.digests)
    return {
        block_id: digests
        for some in in_chunks(ids)
        for block_id, digests in connection.execute(query.where(receipt_blocks.c.id.in_(some)))
    }


def write_blocks(connection: sa.Connection, blocks: Iterable[Block]) -> None:
    refilled, new = [], []
    for block in blocks:
        values = {"kept_until": block.kept_until, "digests": block.digests}
        if block.id is None:
            new.append(values | block.group._asdict())
        else:
            refilled.append(values | {"block_id": block.id})
    if refilled:
        connection.execute(receipt_blocks.update().filter_by(id=sa.bindparam("block_id")), refilled)
    if new:
        connection.execute(receipt_blocks.insert(), new)


def last_unpacked_expiry(connection: sa.Connection) -> datetime | None:
    """Returns when the last of release 1.0's receipts expires. They are "unpacked": each has its own row."""
    expiry: datetime | None = connection.scalar(sa.select(sa.func.max(receipts.c.expires_at)))
    return expiry


def find_unpacked(connection: sa.Connection, digests: bytes) -> bytes:
    """Returns the given digests that have a receipt from release 1.0, eight bytes each."""
    found: list[int] = []
    for some in in_chunks([digest for [digest] in struct.iter_unpack(">q", digests)]):
        found += connection.scalars(sa.select(receipts.c.digest).where(receipts.c.digest.in_(some)))
    return struct.pack(f">{len(found)}q", *found)


def prune_receipts(connection: sa.Connection, now: datetime, unpacked_before: datetime) -> None:
    """Deletes old receipts. It takes a limited number, by key, to be quick and wait for no writer."""
    for key, is_old in (
        (receipt_blocks.c.id, receipt_blocks.c.kept_until < now),
        (receipts.c.digest, receipts.c.expires_at < unpacked_before),
    ):
        for some in in_chunks(connection.scalars(sa.select(key).where(is_old).limit(_MOST_PRUNED)).all()):
            connection.execute(sa.delete(key.table).where(key.in_(some)))
