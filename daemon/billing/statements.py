"""What each sponsor owes for a month: its posted days, the days that remain, and the adjustments."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal

from pydantic import BaseModel

from bannerd.daemon.billing.corrections import credit_and_waived, in_open_month, late_changes
from bannerd.daemon.billing.settling import Settlement, takes_names_of
from bannerd.daemon.billing.sponsors import SponsorNames
from bannerd.daemon.book import Balances, Money, digits_of, name_key, rounded, to_cents
from bannerd.daemon.calendar import last_of_month
from bannerd.db import Connection
from bannerd.db.billing import ledger
from bannerd.db.billing.adjustments import read_adjustments
from bannerd.db.billing.ledger import LedgerRow
from bannerd.db.history.identities import all_identities

PAUSED = "paused"
MADE_GOOD = "Made good with free airtime."

_NOTHING = Decimal("0.00")


class StatementRow(BaseModel):
    """A bid's month, or an adjustment. `due` is `sold`, less `credit`, plus `adjustment`.

    A row can still change until its month is `closed`.
    """

    advertiser: str | None
    deal: str | None = None
    zone: str | None = None
    name: str | None = None
    sold: Money = _NOTHING
    credit: Money = _NOTHING
    adjustment: Money = _NOTHING
    due: Money = _NOTHING
    note: str | None = None
    bid_id: int | None = None
    adjustment_id: int | None = None
    closed: bool = False


def is_closed(connection: Connection, month: date) -> bool:
    closed_through = ledger.read_bookkeeping(connection).closed_through
    return closed_through is not None and month <= closed_through


def statement_rows(connection: Connection, month: date, now: datetime) -> list[StatementRow]:
    """Returns the rows by sponsor, deal and zone, with each sponsor's adjustments last.

    A month is given by its first day.
    """
    closed = is_closed(connection, month)
    entries = ledger.sums_of_month(connection, month)
    unposted, renamed, paused = ([], [], set()) if closed else _unposted(connection, month, now)
    rows = list(_bid_rows(_with_new_names(renamed, entries + unposted), paused))
    rows.sort(key=lambda row: (row.deal or "", row.zone, row.name, row.bid_id))
    for row in read_adjustments(connection, month):
        amount = to_cents(row["amount"])
        words = {name: row[name] for name in ("advertiser", "deal", "note")}
        rows.append(StatementRow(**words, adjustment=amount, due=amount, adjustment_id=row["id"]))
    # Each sponsor gets one spelling, or an accounting program would see two customers.
    spellings: dict[str, str | None] = {}
    digits = digits_of(ledger.read_bookkeeping(connection).currency)
    for one in rows:
        one.advertiser = spellings.setdefault(name_key(one.advertiser), one.advertiser)
        one.closed = closed
        for column in "sold", "credit", "adjustment", "due":
            setattr(one, column, as_shown(getattr(one, column), digits))
    return sorted(rows, key=lambda row: (row.advertiser is None, name_key(row.advertiser)))


def _unposted(
    connection: Connection, month: date, now: datetime
) -> tuple[list[LedgerRow], list[LedgerRow], set[tuple[int, int]]]:
    """Returns three things about an open month that the ledger does not hold yet.

    They are the rows that posting will add, an empty row with the new names of each renamed bid, and the
    zone's and the bid's id of each paused bid.
    """
    closed_through, last_day = ledger.read_bookkeeping(connection).closed_through, last_of_month(month)
    rows, renamed, paused = list[LedgerRow](), list[LedgerRow](), set[tuple[int, int]]()
    facts: defaultdict[int, list[ledger.LateFact]] = defaultdict(list)
    for fact in ledger.read_late_facts(connection):
        facts[fact.zone_id].append(fact)
    for zone in all_identities(connection):
        if zone.finished or (zone.posted_through and zone.posted_through >= last_day):
            rows += late_changes(connection, zone, facts[zone.id], now)
            continue
        settlement = Settlement(Balances.read(connection, zone), now, last_day)
        own = [*settlement.rows, *settlement.coming(month, last_day)]
        rows += [*settlement.late, *own]
        renamed += (one for one in settlement.renamed() if one.month == month)
        if not settlement.days or now.timestamp() < settlement.days[-1].end:
            bid_ids = settlement.balances.history.bid_steps
            paused |= {(zone.id, bid_id) for bid_id in bid_ids if settlement.is_paused(bid_id)}
    booked = (in_open_month(row, closed_through) for row in rows if row.kind != "night")
    names = SponsorNames.read(connection)
    return names.in_rows(row for row in booked if row.month == month), names.in_rows(renamed), paused


def _with_new_names(renamed: list[LedgerRow], rows: list[LedgerRow]) -> Iterator[LedgerRow]:
    """Yields the rows with the names that posting will give them, since their bids were renamed."""
    by_bid: defaultdict[tuple[int, int], list[LedgerRow]] = defaultdict(list)
    for named in renamed:
        by_bid[named.zone_id, named.bid_id].append(named)
    for row in rows:
        for named in by_bid.get((row.zone_id, row.bid_id), ()):
            if row.month <= row.day <= named.day and takes_names_of(row.advertiser, named):
                row = replace(row, advertiser=named.advertiser, deal=named.deal, name=named.name)
        yield row


def _bid_rows(entries: Iterable[LedgerRow], paused: set[tuple[int, int]]) -> Iterator[StatementRow]:
    """Yields a row for each bid, zone and sponsor. Late entries have rows of their own, by their month."""
    groups: defaultdict[object, list[LedgerRow]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: entry.day):
        own_month = entry.day.replace(day=1)
        groups[entry.zone_id, entry.bid_id, name_key(entry.advertiser), own_month].append(entry)
    for group in groups.values():
        last = group[-1]
        sold = sum(entry.sold for entry in group)
        credit, waived = credit_and_waived(group)
        notes = [entry.note for entry in group if entry.note][-1:]
        notes += [MADE_GOOD] if waived else []
        is_late = last.day < last.month
        if not is_late and (last.zone_id, last.bid_id) in paused:
            notes.append(PAUSED)
        if sold or credit or waived or not is_late:
            yield StatementRow(
                **{name: getattr(last, name) for name in ("advertiser", "deal", "zone", "name", "bid_id")},
                sold=sold,
                credit=credit,
                adjustment=waived,
                due=sold - credit + waived,
                note=" ".join(notes) or None,
            )


def as_shown(amount: Decimal, digits: int) -> Decimal:
    """Returns the amount with the currency's digits, or in cents if that would change it.

    An amount has cents in a currency without them if it was posted before the currency was set.
    """
    whole = rounded(amount, digits)
    return whole if whole == amount else to_cents(amount)
