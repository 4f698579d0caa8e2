"""What a deal or a single bid has billed and will bill, month by month. The figures are the statement's."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from pydantic import BaseModel

from bannerd.daemon.billing.corrections import credit_and_waived, in_open_month
from bannerd.daemon.billing.sales import Sale
from bannerd.daemon.billing.settling import Settlement
from bannerd.daemon.billing.sponsors import SponsorNames
from bannerd.daemon.billing.statements import as_shown
from bannerd.daemon.book import Balances, History, Money, Step, digits_of, name_key, to_cents
from bannerd.daemon.calendar import DAY, LAST_DAY, add_months, last_of_month
from bannerd.db import Connection
from bannerd.db.billing import adjustments, ledger, renames
from bannerd.db.billing.ledger import LedgerRow
from bannerd.db.history import edits
from bannerd.db.history.edits import zones_of_bids
from bannerd.db.history.identities import read_identity
from bannerd.db.rows import Row

_NOTHING = Decimal("0.00")
# A sale without an end, or with one that is over ten years away, is shown for a year.
_MONTHS_WITHOUT_AN_END = 12
_MOST_MONTHS = 120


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
    """The ledger rows of some bids, as posting will leave them."""

    settled: list[LedgerRow]
    """The rows through today. A late change follows the row that it changes."""
    coming: list[LedgerRow]
    """For each bid and month, one row with what its days after today will earn."""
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


def bill_of_sponsor(connection: Connection, sponsor: str, now: datetime) -> Bill:
    """Returns all that a sponsor is billed in the months that are not closed."""
    books, key = ledger.read_bookkeeping(connection), name_key(sponsor)
    closed = books.closed_through
    spellings = {name for name in renames.all_spellings(connection, closed) if name_key(name) == key}
    entries = read_entries(connection, renames.bids_of(connection, spellings, closed), now)
    still_open = (row for row in (*entries.settled, *entries.coming) if row.month > (closed or date.min))
    rows = [
        row for row in SponsorNames.read(connection).in_rows(still_open) if name_key(row.advertiser) == key
    ]
    added = [row for row in adjustments.read_open(connection, closed) if row["advertiser"] in spellings]
    return _bill(rows, added, books, is_endless=bool(entries.endless & {row.bid_id for row in rows}))


def read_entries(
    connection: Connection, bid_ids: Collection[int], now: datetime, booking: str | None = None
) -> Entries:
    """Returns these bids' entries in all zones. The deal named by `booking` counts as booked from now on."""
    unposted, coming, endless = list[LedgerRow](), list[LedgerRow](), set[int]()
    for zone_id in zones_of_bids(connection, bid_ids):
        zone = read_identity(connection, zone_id)
        if zone.finished and not ledger.read_late_facts(connection, zone_id):
            continue
        history = Balances.read(connection, zone).history
        own = {bid_id: steps for bid_id, steps in history.bid_steps.items() if bid_id in bid_ids}
        settlement = Settlement(Balances(_booked(replace(history, bid_steps=own), booking, now)), now)
        unposted += [*settlement.late, *settlement.rows]
        months, without_end = _coming_months(settlement.balances, now)
        coming += (row for month in months for row in settlement.coming(month, last_of_month(month)))
        endless |= without_end
    closed_through = ledger.read_bookkeeping(connection).closed_through
    rows = [row for bid_id in bid_ids for row in ledger.rows_of_bid(connection, bid_id)]
    rows += (in_open_month(row, closed_through) for row in unposted if row.bid_id in bid_ids)
    return Entries(
        [row for row in rows if row.kind != "night"],
        [row for row in coming if row.bid_id in bid_ids],
        endless,
    )


def _booked(history: History, deal: str | None, now: datetime) -> History:
    """Returns the history with one more edit, which books the deal."""
    if deal is None or not (steps := history.deal_steps.get(deal)) or not steps[-1].row:
        return history
    second = max(int(now.timestamp()), *(own[-1].at for own in [steps, *history.bid_steps.values()]))
    booking = Step(second, edits.latest_edit_id(history.connection) + 1, {**steps[-1].row, "state": "booked"})
    return replace(history, deal_steps=history.deal_steps | {deal: [*steps, booking]})


def _coming_months(balances: Balances, now: datetime) -> tuple[list[date], set[int]]:
    """Returns the months in which the zone's bids may still earn, and the ids of the bids without an end."""
    months, endless = set[date](), set[int]()
    this_month = (now.date() - DAY).replace(day=1)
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
    books = ledger.read_bookkeeping(connection)
    rows, added = defaultdict[int, list[LedgerRow]](list), defaultdict[str, list[Row]](list)
    for row in (*entries.settled, *entries.coming):
        rows[row.bid_id].append(row)
    for one in adjustments.read_for_deals(connection, {name.text for sale in sales for name in sale.names}):
        added[one["deal"]].append(one)
    bills = []
    for sale in sales:
        own = [row for bid_id in sale.bid_ids for row in rows[bid_id] if sale.has_row(row)]
        named = (one for text in {name.text for name in sale.names} for one in added[text])
        theirs = list(filter(sale.has_adjustment, named))
        if sale.deal is None:
            theirs = adjustments.read_corrections(connection, sale.bid_ids)
        bills.append(_bill(own, theirs, books, is_endless=bool(sale.bid_ids & entries.endless)))
    return bills


def _bill(rows: list[LedgerRow], added: list[Row], books: ledger.Bookkeeping, is_endless: bool) -> Bill:
    """Adds up ledger rows and the adjustments that were `added`, month by month."""
    digits = digits_of(books.currency)
    by_month, adjusted = defaultdict[date, list[LedgerRow]](list), defaultdict[date, Decimal](Decimal)
    for row in rows:
        by_month[row.month].append(row)
    for one in added:
        adjusted[one["month"]] += to_cents(one["amount"])
    months = []
    for month in sorted({*by_month, *adjusted}):
        sold = sum((row.sold for row in by_month[month]), _NOTHING)
        credit, waived = credit_and_waived(by_month[month])
        amounts = {"sold": sold, "credit": credit, "adjustment": adjusted[month] + waived}
        amounts["due"] = sold - credit + amounts["adjustment"]
        shown = {name: as_shown(amount, digits) for name, amount in amounts.items()}
        is_closed = books.closed_through is not None and month <= books.closed_through
        months.append(BilledMonth(month=month, closed=is_closed, **shown))
    if is_endless:
        return Bill(months=months, total=None, worth=None)
    total = sum((month.due for month in months), _NOTHING)
    worth = sum((month.sold for month in months), _NOTHING) + sum(adjusted.values())
    return Bill(months=months, total=as_shown(total, digits), worth=as_shown(worth, digits))
