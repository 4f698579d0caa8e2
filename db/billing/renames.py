"""Queries that give a sponsor a new name, wherever it may still change."""

from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

import sqlalchemy as sa

from bannerd.db.tables import adjustments, bids, deals
from bannerd.db.tables.billing import bookkeeping, ledger, sponsor_renames
from bannerd.db.tables.sponsors import sponsor_links


class Rename(NamedTuple):
    old_name: str
    new_name: str
    day: date
    closed_through: date | None


def read_renames(connection: sa.Connection) -> list[Rename]:
    """Oldest first."""
    query = sa.select(*sponsor_renames.c[Rename._fields]).order_by(sponsor_renames.c.id)
    return [Rename(*row) for row in connection.execute(query)]


def lock_books(connection: sa.Connection) -> date | None:
    """Makes posting, adjusting and closing wait for this transaction. Returns the last closed month."""
    closed_through: date | None = connection.scalar(sa.select(bookkeeping.c.closed_through).with_for_update())
    return closed_through


def all_spellings(connection: sa.Connection, closed_through: date | None) -> list[str]:
    """Returns every spelling of a sponsor that a rename could change, those of deals first."""
    queries = (
        sa.select(table.c.advertiser).where(rows).distinct()
        for table, rows in _renamable_rows(closed_through)
    )
    return [name for query in queries for name in connection.scalars(query) if isinstance(name, str)]


def bids_of(connection: sa.Connection, spellings: Collection[str], closed_through: date | None) -> set[int]:
    """Returns the ids of the bids that a sponsor has now, or had on a posted day of an open month."""
    theirs = sa.func.coalesce(bids.c.advertiser, deals.c.advertiser).in_(spellings)
    posted = ledger.c.advertiser.in_(spellings), _in_open_month(ledger, closed_through)
    queries = sa.select(bids.c.id).outerjoin(deals).where(theirs), sa.select(ledger.c.bid_id).where(*posted)
    return {bid_id for query in queries for bid_id in connection.scalars(query.distinct())}


def store_rename(connection: sa.Connection, rename: Rename, spellings: Collection[str]) -> None:
    """Replaces these spellings in deals, bids, links and open months, and records the rename."""
    for table, rows in _renamable_rows(rename.closed_through):
        update = table.update().where(rows, table.c.advertiser.in_(spellings))
        connection.execute(update.values(advertiser=rename.new_name))
    connection.execute(sponsor_renames.insert().values(rename._asdict()))


def _renamable_rows(closed_through: date | None) -> Iterator[tuple[sa.Table, sa.ColumnElement[bool]]]:
    """Yields each table that names sponsors, with a condition for the rows that may still change."""
    yield from ((table, sa.true()) for table in (deals, bids, sponsor_links))
    yield from ((table, _in_open_month(table, closed_through)) for table in (adjustments, ledger))


def _in_open_month(table: sa.Table, closed_through: date | None) -> sa.ColumnElement[bool]:
    return table.c.month > closed_through if closed_through else sa.true()
