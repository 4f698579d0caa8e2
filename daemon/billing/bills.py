"""What a deal or a single bid has billed and will bill, month by month. The figures are the statement's."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from pydantic import BaseModel

from bannerd.daemon.billing.corrections import in_open_month
from bannerd.daemon.billing.sales import Sale
from bannerd.daemon.billing.settling import Settlement
from bannerd.daemon.billing.statements import as_shown
from bannerd.daemon.book import Balances, Money, to_cents
from bannerd.daemon.book.history import History, Step
from bannerd.daemon.book.money import digits_of
from bannerd.daemon.calendar.days import DAY, LAST_DAY, add_months, last_of_month
from bannerd.db import Connection
from bannerd.db.billing import adjustments, ledger
from bannerd.db.billing.ledger import LedgerRow
from bannerd.db.history import edits
from bannerd.db.history.identities import read_identity
from bannerd.db.history.lines import zones_of_bids
from bannerd.db.rows import Row

_NOTHING = Decimal("0.00")
# A sale without an end, or with one that is over ten years away, is shown for a year.
_MONTHS_WITHOUT_AN_END, _MOST_MONTHS = 12, 120


class BilledMonth(BaseModel):
    """A sale's part of one statement. `month` is its first day."""

    month: date
    sold: Money
    credit: Money
    adjustment: Money
    due: Money
    closed: bool


class Bill(BaseModel):
    """A sale's months, past and coming."""

    months: list[BilledMonth]
    total: Money | None
    """What is due over all its months. None if it goes on after those that are listed."""
    worth: Money | None
    """The total before credits."""
    if_booked: bool = False
    """True if the deal is not booked, and the bill is what booking it now would give."""


class Entries(NamedTuple):
    """The ledger rows of some bids, as posting will leave them, with a row for each month that is to come."""

    rows: list[LedgerRow]
    endless: set[int]
    """The ids of the bids that go on after the last of those months."""


def bill_of(connection: Connection, sale: Sale, now: datetime, *, if_booked: bool = False) -> Bill:
    """Returns the sale's bill. With `if_booked`, its deal counts as booked from now on."""
    entries = read_entries(connection, sale.bid_ids, now, sale.deal if if_booked else None)
    return _bills(connection, [sale], entries)[0].model_copy(update={"if_booked": if_booked})


def bills_of(connection: Connection, sales: Sequence[Sale], now: datetime) -> list[Bill]:
    """Returns a bill for each sale. A zone is settled once for all of them."""
    bid_ids = {bid_id for sale in sales for bid_id in sale.bid_ids}
    return _bills(connection, sales, read_entries(connection, bid_ids, now))


def read_entries(
    connection: Connection, bid_ids: Collection[int], now: datetime, booking: str | None = None
) -> Entries:
    """Returns these bids' entries in all zones. The deal named by `booking` counts as booked from now on."""
    unposted, endless = list[LedgerRow](), set[int]()
    for zone_id in zones_of_bids(connection, bid_ids):
        if (zone := read_identity(connection, zone_id)).finished and not ledger.read_late_facts(
            connection, zone_id
        ):
            continue
        history = Balances.read(connection, zone).history
        own = {bid_id: steps for bid_id, steps in history.bid_steps.items() if bid_id in bid_ids}
        settlement = Settlement(Balances(_booked(replace(history, bid_steps=own), booking, now)), now)
        unposted += (row for row in (*settlement.late, *settlement.rows) if row.bid_id in bid_ids)
        months, without_end = _coming_months(settlement.balances, now)
        unposted += (row for month in months for row in settlement.coming(month, last_of_month(month)))
        endless |= without_end
    closed_through = ledger.read_bookkeeping(connection).closed_through
    posted = (row for bid_id in bid_ids for row in ledger.rows_of_bid(connection, bid_id))
    rows = [*posted, *(in_open_month(row, closed_through) for row in unposted)]
    return Entries([row for row in rows if row.kind != "night"], endless)


def _booked(history: History, deal: str | None, now: datetime) -> History:
    """Returns the history with one more edit, which books the deal."""
    if deal is None or not (steps := history.deal_steps.get(deal)) or not steps[-1].row:
        return history
    second = max(int(now.timestamp()), *(own[-1].at for own in [steps, *history.bid_steps.values()]))
    booking = Step(second, edits.latest_edit_id(history.connection) + 1, {**steps[-1].row, "state": "booked"})
    return replace(history, deal_steps=history.deal_steps | {deal: [*steps, booking]})


def _coming_months(balances: Balances, now: datetime) -> tuple[list[date], set[int]]:
    """Returns the months in which the zone's bids may still earn, and the ids of those that go on after."""
    months, endless, this_month = set[date](), set[int](), (now.date() - DAY).replace(day=1)
    for bid_id in balances.history.bid_steps:
        for terms in balances.terms(bid_id)[-1:]:
            if terms.end <= now.timestamp():
                continue
            month = min(max(this_month, terms.bid.first_day or this_month), LAST_DAY).replace(day=1)
            last_day = min(terms.bid.last_day or date.max, LAST_DAY)
            if last_day > add_months(month, _MOST_MONTHS) or last_day == LAST_DAY:
                last_day = add_months(month, _MONTHS_WITHOUT_AN_END) - DAY
                endless.add(bid_id)
            while month <= last_day:
                months.add(month)
                month = add_months(month, 1)
    return sorted(months), endless


def _bills(connection: Connection, sales: Sequence[Sale], entries: Entries) -> list[Bill]:
    books, rows_by_bid = ledger.read_bookkeeping(connection), defaultdict[int, list[LedgerRow]](list)
    for row in entries.rows:
        rows_by_bid[row.bid_id].append(row)
    added = adjustments_of(connection, sales)
    bills, digits = [], digits_of(books.currency)
    for sale in sales:
        rows = [row for bid_id in sale.bid_ids for row in rows_by_bid[bid_id] if sale.has_row(row)]
        own = list(filter(sale.has_adjustment, added))
        months = list(_months(rows, own, books))
        total = sum((month.due for month in months), _NOTHING)
        worth = sum((row.sold for row in rows), _NOTHING) + sum(to_cents(row["amount"]) for row in own)
        if sale.bid_ids & entries.endless:
            bills.append(Bill(months=months, total=None, worth=None))
        else:
            bills.append(Bill(months=months, total=as_shown(total, digits), worth=as_shown(worth, digits)))
    return bills


def adjustments_of(connection: Connection, sales: Sequence[Sale]) -> list[Row]:
    """Returns the adjustments that belong to any of these sales."""
    named = adjustments.read_for_deals(connection, {name.text for sale in sales for name in sale.names})
    return [row for row in named if any(sale.has_adjustment(row) for sale in sales)]


def _months(rows: list[LedgerRow], added: list[Row], books: ledger.Bookkeeping) -> Iterator[BilledMonth]:
    sums: defaultdict[date, defaultdict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for row in rows:
        sums[row.month]["sold"] += row.sold
        sums[row.month]["credit"] += row.credit
    for one in added:
        sums[one["month"]]["adjustment"] += to_cents(one["amount"])
    for month, amounts in sorted(sums.items()):
        amounts["due"] = amounts["sold"] - amounts["credit"] + amounts["adjustment"]
        yield BilledMonth(
            month=month,
            closed=books.closed_through is not None and month <= books.closed_through,
            **{name: as_shown(amount, digits_of(books.currency)) for name, amount in amounts.items()},
        )
