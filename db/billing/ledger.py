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
    """A bid's day, or a change to it.

    The kind 'night' has only hours that began on the day before, and so no money. The kind 'price' scales a
    flight down to a lowered price. A row whose `month` is later than its `day` came after that was closed.
    The kind 'early' is the part of a day that release 1.0 sold before it was upgraded.
    The kind 'views' bills or credits the views of a goal, and has a `BilledGoal` as its `promise`.
    The kind 'waiver' takes back the credit of a day that was made good. Statements show it as an adjustment.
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
        """Equal for a zone's row and the changes to it."""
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
    """With `lock`, no month can be closed until the transaction ends."""
    row = connection.execute(_BOOKKEEPING.with_for_update(read=True) if lock else _BOOKKEEPING).first()
    return Bookkeeping(*row or (None, None))


def share_currency(database: Database, setting: str) -> str:
    """Stores a process's `currency` for the processes that lack the setting. Returns the one that holds."""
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
    """Returns the month's money, summed for each bid and each set of its names. `day` is the last of them."""
    words = ledger.c["month", "zone_id", "zone", "bid_id", "deal", "advertiser", "name", "kind", "note"]
    sums = (sa.func.sum(column).label(column.name) for column in (ledger.c.sold, ledger.c.credit))
    query = sa.select(*words, sa.func.max(ledger.c.day).label("day"), *sums)
    query = query.where(ledger.c.month == month, ledger.c.kind != "night").group_by(*words)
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
    """Adds a change of `credit` and `delivered` to its row in that month, or else makes it a row."""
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
    """Returns each sponsor under which this row's bid is posted in its zone and month, up to its day."""
    return list(connection.scalars(sa.select(ledger.c.advertiser).where(*_month_of_bid(named)).distinct()))


def rename_until(connection: sa.Connection, named: LedgerRow, advertiser: str | None) -> None:
    """Gives this row's names to its bid's rows of that month, up to its day, which have this sponsor."""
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
    """Stores balances. Each replaces the one that the zone `last_posted`, if the bid was its own then."""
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
    """Deletes them, and returns False, with none deleted, if another poster has taken any."""
    chunks = [late_facts.c.id.in_(some) for some in in_chunks(ids)]
    if sum(connection.execute(sa.select(sa.func.count()).where(some)).scalar_one() for some in chunks) < len(
        ids
    ):
        return False
    for some in chunks:
        connection.execute(late_facts.delete().where(some))
    return True


def _month_of_bid(row: LedgerRow) -> tuple[sa.ColumnElement[bool], ...]:
    in_month = ledger.c.day.between(row.month, row.day), ledger.c.month == row.month
    return ledger.c.zone_id == row.zone_id, ledger.c.bid_id == row.bid_id, *in_month


def _rows(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> list[LedgerRow]:
    return [LedgerRow(**row) for row in connection.execute(query.order_by(ledger.c.id)).mappings()]
