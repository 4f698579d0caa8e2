"""What each sponsor owes for a month: what was sold, less a credit for what was due and not delivered."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from pydantic import BaseModel

from bannerd.daemon.book import Money, to_cents
from bannerd.daemon.book.terms import Terms
from bannerd.daemon.book.when.days import DAY, add_months
from bannerd.daemon.book.when.spans import Range, intersection
from bannerd.daemon.reports.accounts import Account
from bannerd.daemon.reports.ledger import Ledger, known_zones
from bannerd.db import Connection
from bannerd.db.adjustments import read_adjustments

_NOTHING = Decimal("0.00")


class StatementRow(BaseModel):
    """A bid's month, or an adjustment. `due` is `sold`, less `credit`, plus `adjustment`."""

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


def advertiser_key(advertiser: str | None) -> str:
    """Equal for spellings of one sponsor that differ only in case or spaces."""
    return " ".join((advertiser or "").casefold().split())


def statement_rows(connection: Connection, month: date, now: datetime) -> list[StatementRow]:
    """By sponsor, deal and zone, with each sponsor's adjustments last. A month is given by its first day."""
    rows = [row for zone in known_zones(connection) for row in _zone_rows(connection, zone, month, now)]
    rows.sort(key=lambda row: (row.deal or "", row.zone, row.name, row.bid_id))
    for row in read_adjustments(connection, month):
        amount, words = to_cents(row["amount"]), {name: row[name] for name in ("advertiser", "deal", "note")}
        rows.append(StatementRow(**words, adjustment=amount, due=amount, adjustment_id=row["id"]))
    return sorted(rows, key=lambda row: (row.advertiser is None, advertiser_key(row.advertiser)))


def _zone_rows(connection: Connection, zone: str, month: date, now: datetime) -> Iterator[StatementRow]:
    ledger = Ledger(connection, zone, month, add_months(month, 1) - DAY, now)
    accounts: defaultdict[int, list[Account]] = defaultdict(list)
    for (_day, bid_id), account in sorted(ledger.accounts.items(), key=lambda item: item[0]):
        accounts[bid_id].append(account)
    for bid_id in ledger.promises.keys() | accounts.keys():
        if row := _bid_row(ledger, bid_id, accounts[bid_id], month, int(now.timestamp())):
            yield row


def _bid_row(
    ledger: Ledger, bid_id: int, accounts: list[Account], month: date, now: int
) -> StatementRow | None:
    """None if it was promised nothing in the month."""
    latest = ledger.versions[bid_id][-1].bid if bid_id in ledger.versions else None
    parts = []
    for terms, _share in ledger.promises.get(bid_id, ()):
        start, end = _month_of(terms, month)
        start, end = max(start, terms.start), min(end, terms.end, now if latest and latest.paused else end)
        parts += [(terms, (start, end))] if terms.timing.ranges(start, end) else []
    old = [one for one in accounts if one.old_promise is not None and one.day.replace(day=1) == month]
    if not (parts or old):
        return None
    sold = to_cents(sum(one.old_earnings for one in old))
    sold += sum(terms.earnings_to_the_cent(within) for terms, within in parts)
    credit = min(sold, to_cents(_credit(accounts, month)))
    bid = ledger.bid_as_of(bid_id, _month_of(parts[-1][0], month)[1]) if parts else None
    named = bid or old[-1]
    return StatementRow(
        advertiser=named.advertiser,
        deal=bid.deal if bid else None,
        zone=ledger.zone,
        name=named.name,
        sold=sold,
        credit=credit,
        due=sold - credit,
        bid_id=bid_id,
    )


def _month_of(terms: Terms, month: date) -> Range:
    """Hours that begin on a month's last night belong to that month."""
    return terms.timing.start_of(month), terms.timing.start_of(add_months(month, 1))


def _credit(accounts: Sequence[Account], month: date) -> Fraction:
    """Each day's earnings, times the part of its promise that was missed. Under one play earns none."""
    credit = missed = Fraction(0)
    for account in accounts:
        if account.promised is None or not (short := account.missed):
            continue
        earned = account.old_earnings if account.day.replace(day=1) == month else Fraction(0)
        for (terms, _share), due in account.due:
            earned += sum(map(terms.earnings, intersection(due, [_month_of(terms, month)])))
        if earned:
            credit += earned * short / (account.owed() + (account.old_promise or 0))
            missed += short
    return credit if missed >= 1 else Fraction(0)
