"""Queries on the ledger, and on what goes with it: balances, late facts and closed months."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa

from bannerd.db.database import Database
from bannerd.db.errors import DatabaseError
from bannerd.db.rows import in_chunks, insert_unless_there
from bannerd.db.tables.billing import balances, bookkeeping, closed_months, late_facts, ledger

_NOTHING = Decimal("0.00")


@dataclass(frozen=True, kw_only=True)
class LedgerRow:
    """A bid's day, or a change to it. A `month` later than the `day` means that the day's month was closed.

    The `kind` is one of:
    - day: an ordinary day.
    - night: a day that has only hours which began on the day before, and so no money.
    - price: scales a flight down to a lowered price.
    - early: the part of a day that release 1.0 sold before it was upgraded.
    - views: bills or credits the views of a goal. Its `promise` is a `BilledGoal`.
    - waiver: takes back the credit of a day that was made good. Statements show it as an adjustment.
    """

    day: date
    month: date
    zone_id: int
    zone: str
    bid_id: int
    deal: str | None
    advertiser: str | None
    name: str
    kind: Literal["day", "night", "price", "early", "views", "waiver"] = "day"
    promised: int | None = None
    delivered: int = 0
    sold: Decimal = _NOTHING
    credit: Decimal = _NOTHING
    note: str | None = None
    owed: float = 0
    promise: str | None = None

    @property
    def key(self) -> tuple[date, int, str]:
        """Identifies a bid's day within a zone. A row and the later changes to it have the same key."""
        return self.day, self.bid_id, self.kind


class Bookkeeping(NamedTuple):
    closed_through: date | None
    """The first day of the last closed month."""
    currency: str | None


class LateFact(NamedTuple):
    id: int
    zone_id: int
    first_day: date
    last_day: date


_ROWS = sa.select(*(ledger.c[field.name] for field in fields(LedgerRow)))
_BOOKKEEPING = sa.select(bookkeeping.c.closed_through, bookkeeping.c.currency)


def read_bookkeeping(connection: sa.Connection, *, lock: bool = False) -> Bookkeeping:
    """Returns the last closed month and the currency. With `lock`, closing waits for this transaction."""
    row = connection.execute(_BOOKKEEPING.with_for_update(read=True) if lock else _BOOKKEEPING).first()
    return Bookkeeping(*row or (None, None))


def share_currency(database: Database, setting: str) -> str:
    """Returns the currency: this process's `setting`, or else the stored one.

    A setting is also stored, for the processes that were started without it.
    """
    stored = None
    with suppress(DatabaseError):  # The user may only be allowed to read.
        with database.read() as connection:
            stored = read_bookkeeping(connection).currency
        if setting and setting != stored:
            with database.write() as connection:
                connection.execute(bookkeeping.update().values(currency=setting))
    return setting or stored or ""


def close_month(connection: sa.Connection, month: date, now: datetime) -> None:
    connection.execute(closed_months.insert().values(month=month, closed_at=now))


def rows_of_zone(connection: sa.Connection, zone_id: int, first_day: date, last_day: date) -> list[LedgerRow]:
    """Returns the rows of these days in the order of posting, so a late row follows its original."""
    return _rows(
        connection, _ROWS.where(ledger.c.zone_id == zone_id, ledger.c.day.between(first_day, last_day))
    )


def rows_of_bid(connection: sa.Connection, bid_id: int, first_day: date = date.min) -> list[LedgerRow]:
    """Returns a bid's rows from this day on, in whichever zones it ran, in the order of posting."""
    return _rows(connection, _ROWS.where(ledger.c.bid_id == bid_id, ledger.c.day >= first_day))


def sums_of_month(connection: sa.Connection, month: date) -> list[LedgerRow]:
    """Returns a month's money, with one row for each bid, kind, note and set of names.

    A row's `day` is the last day that it sums.
    """
    labels = ledger.c["month", "zone_id", "zone", "bid_id", "deal", "advertiser", "name", "kind", "note"]
    sums = (sa.func.sum(column).label(column.name) for column in (ledger.c.sold, ledger.c.credit))
    query = sa.select(*labels, sa.func.max(ledger.c.day).label("day"), *sums)
    query = query.where(ledger.c.month == month, ledger.c.kind != "night").group_by(*labels)
    return sorted((LedgerRow(**row) for row in connection.execute(query).mappings()), key=lambda row: row.day)


def owed_since(connection: sa.Connection, zone_id: int, first_day: date) -> dict[int, float]:
    """Returns, by bid, the unrounded intervals that a zone's posted days have promised from this day on."""
    query = sa.select(ledger.c.bid_id, sa.func.sum(ledger.c.owed)).filter_by(zone_id=zone_id)
    rows = connection.execute(query.where(ledger.c.day >= first_day).group_by(ledger.c.bid_id))
    return {bid_id: float(owed) for bid_id, owed in rows}


def sold_since(connection: sa.Connection, bid_id: int, first_day: date) -> Decimal:
    query = sa.select(sa.func.sum(ledger.c.sold)).where(ledger.c.bid_id == bid_id, ledger.c.day >= first_day)
    return connection.scalar(query) or _NOTHING


def insert_rows(connection: sa.Connection, rows: Sequence[LedgerRow]) -> None:
    if rows:
        connection.execute(ledger.insert(), [vars(row) for row in rows])


def add_change(connection: sa.Connection, change: LedgerRow) -> None:
    """Adds the change's `credit` and `delivered` to the matching row of its month, or inserts it."""
    key = {name: getattr(change, name) for name in ("zone_id", "day", "bid_id", "kind", "month")}
    credit = sa.func.round(ledger.c.credit + change.credit, 2)  # SQLite adds floats.
    update = (
        ledger.update()
        .filter_by(**key)
        .values(credit=credit, delivered=ledger.c.delivered + change.delivered)
    )
    if not connection.execute(update).rowcount:
        insert_rows(connection, [change])


def sponsors_until(connection: sa.Connection, named: LedgerRow) -> list[str | None]:
    """Returns the sponsors under which the bid of `named` is posted in that zone and month, to that day."""
    return list(connection.scalars(sa.select(ledger.c.advertiser).where(*_month_of_bid(named)).distinct()))


def rename_until(connection: sa.Connection, named: LedgerRow, advertiser: str | None) -> None:
    """Copies the sponsor, deal and name of `named` to earlier rows of the same bid, zone and month.

    Only the rows that have the sponsor `advertiser` are changed, up to and including the day of `named`.
    """
    rows = ledger.update().where(*_month_of_bid(named), ledger.c.advertiser == advertiser)
    connection.execute(rows.values(advertiser=named.advertiser, deal=named.deal, name=named.name))


def read_balances(
    connection: sa.Connection, bid_ids: Collection[int], instant: datetime
) -> dict[int, tuple[datetime, str]]:
    """Returns each bid's last stored balance up to this instant, with the instant at which it stood."""
    query = balances.select().where(balances.c.as_of <= instant).order_by(balances.c.as_of)
    rows = (
        row
        for some in in_chunks(bid_ids)
        for row in connection.execute(query.where(balances.c.bid_id.in_(some)))
    )
    return {bid_id: (as_of, text) for bid_id, as_of, text in rows}


def store_balances(
    connection: sa.Connection,
    new: Collection[tuple[int, datetime, str]],
    own_ids: set[int],
    last_posted: datetime | None,
) -> None:
    """Stores new balances, each given as a bid's id, an instant and JSON.

    `last_posted` is the instant up to which the zone was posted before, and `own_ids` are the bids that it
    had then. Their balances of that instant are deleted once they have a new one.
    """
    outdated = own_ids & {bid_id for bid_id, as_of, _text in new if as_of != last_posted}
    for some in in_chunks(outdated) if last_posted else ():
        connection.execute(
            balances.delete().where(balances.c.bid_id.in_(some), balances.c.as_of == last_posted)
        )
    if new:
        rows = [dict(zip(balances.c.keys(), one, strict=True)) for one in new]
        connection.execute(insert_unless_there(balances, connection), rows)


def read_late_facts(connection: sa.Connection, zone_id: int | None = None) -> list[LateFact]:
    query = late_facts.select() if zone_id is None else late_facts.select().filter_by(zone_id=zone_id)
    return [LateFact(*row) for row in connection.execute(query)]


def note_late_fact(connection: sa.Connection, zone_id: int, day: date) -> None:
    connection.execute(late_facts.insert().values(zone_id=zone_id, first_day=day, last_day=day))


def take_late_facts(connection: sa.Connection, ids: Collection[int]) -> bool:
    """Deletes these late facts. Returns False, and deletes none, if another process has taken any."""
    chunks = [late_facts.c.id.in_(some) for some in in_chunks(ids)]
    counts = (connection.execute(sa.select(sa.func.count()).where(some)).scalar_one() for some in chunks)
    if sum(counts) < len(ids):
        return False
    for some in chunks:
        connection.execute(late_facts.delete().where(some))
    return True


def _month_of_bid(row: LedgerRow) -> tuple[sa.ColumnElement[bool], ...]:
    in_month = ledger.c.day.between(row.month, row.day), ledger.c.month == row.month
    return ledger.c.zone_id == row.zone_id, ledger.c.bid_id == row.bid_id, *in_month


def _rows(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> list[LedgerRow]:
    return [LedgerRow(**row) for row in connection.execute(query.order_by(ledger.c.id)).mappings()]
