"""What each sponsor owes for a month: what was sold, less a credit for what was due and not delivered."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from pydantic import BaseModel

from bannerd.daemon.billing.accounts import Account
from bannerd.daemon.billing.ledger import Ledger, known_zones
from bannerd.daemon.book import Money, to_cents
from bannerd.daemon.book.terms import FOREVER, Terms
from bannerd.daemon.calendar.days import DAY, add_months
from bannerd.daemon.calendar.spans import Range, intersection, moment_of
from bannerd.db import Connection
from bannerd.db.billing.adjustments import read_adjustments

_NOTHING = Decimal("0.00")
_ZERO = Fraction(0)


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
    spellings: dict[str, str | None] = {}  # One for each sponsor, or the accounts would see two customers.
    for one in rows:
        one.advertiser = spellings.setdefault(advertiser_key(one.advertiser), one.advertiser)
    return sorted(rows, key=lambda row: (row.advertiser is None, advertiser_key(row.advertiser)))


def _zone_rows(connection: Connection, zone: str, month: date, now: datetime) -> Iterator[StatementRow]:
    ledger = Ledger(connection, zone, month, add_months(month, 1) - DAY, now)
    accounts: defaultdict[int, list[Account]] = defaultdict(list)
    for (_day, bid_id), account in sorted(ledger.accounts.items(), key=lambda item: item[0]):
        accounts[bid_id].append(account)
    for bid_id in ledger.promises.keys() | accounts.keys():
        yield from _bid_rows(ledger, bid_id, accounts[bid_id], month, int(now.timestamp()))


@dataclass
class _Sale:
    """A bid's days of one month under one sponsor. It has the names of the last of them."""

    advertiser: str | None
    deal: str | None
    name: str
    first_day: date
    last_day: date

    def time_of(self, terms: Terms) -> Range:
        """Hours that begin on its last night belong to it."""
        return terms.timing.start_of(self.first_day), terms.timing.start_of(self.last_day + DAY)

    def has(self, day: date) -> bool:
        return self.first_day <= day <= self.last_day


def _sales(ledger: Ledger, bid_id: int, accounts: Sequence[Account], month: date) -> list[_Sale]:
    """Cuts the month where the bid went to another sponsor. A day goes by the names that it ended with."""
    last_day = add_months(month, 1) - DAY
    named: dict[date, tuple[str | None, str | None, str]]
    named = {one.day: (one.advertiser, None, one.name) for one in accounts if one.old_promise is not None}
    for version in ledger.versions.get(bid_id, ()):
        if bid := version.bid:
            day = version.zone.day_of(moment_of(version.made_at))
            named[max(day, month) if named else month] = bid.advertiser, bid.deal, bid.name
    sales: list[_Sale] = []
    for day in sorted(day for day in named if month <= day <= last_day):
        sale = _Sale(*named[day], day if sales else month, last_day)
        if sales and advertiser_key(sales[-1].advertiser) in ("", advertiser_key(sale.advertiser)):
            sale.first_day = sales.pop().first_day
        elif sales:
            sales[-1].last_day = day - DAY
        sales.append(sale)
    return sales


def _bid_rows(
    ledger: Ledger, bid_id: int, accounts: list[Account], month: date, now: int
) -> Iterator[StatementRow]:
    """One for each sponsor to whom it was promised something in the month."""
    latest = ledger.versions[bid_id][-1].bid if bid_id in ledger.versions else None
    sold_until = now if latest and latest.paused else FOREVER
    for sale in _sales(ledger, bid_id, accounts, month):
        old = [one.old_earnings for one in accounts if one.old_promise is not None and sale.has(one.day)]
        amounts = [to_cents(sum(old))] if old else []
        for terms, _share in ledger.promises.get(bid_id, ()):
            for within in intersection([sale.time_of(terms)], [(terms.start, min(terms.end, sold_until))]):
                amounts += [terms.earnings_to_the_cent(within)] if terms.timing.ranges(*within) else []
        if amounts:
            sold = sum(amounts, _NOTHING)
            credit = min(sold, to_cents(_credit(accounts, sale)))
            yield StatementRow(
                advertiser=sale.advertiser,
                deal=sale.deal,
                zone=ledger.zone,
                name=sale.name,
                sold=sold,
                credit=credit,
                due=sold - credit,
                bid_id=bid_id,
            )


def _credit(accounts: Sequence[Account], sale: _Sale) -> Fraction:
    """Each day's earnings, times the part of its promise that was missed. Under one play earns none.

    What only a day's count shows may be an unfinished cycle, so the other days' surplus is set against it.
    """
    timed: list[tuple[Fraction, Fraction]] = []  # The intervals missed, and the price of one.
    counted: list[tuple[Fraction, Fraction]] = []
    for account in accounts:
        if account.promised is not None and (missed := account.missed) and (earned := _earned(account, sale)):
            price = earned / (account.owed() + (account.old_promise or 0))
            (timed if missed == account.unaired else counted).append((missed, price))
    if counted:
        short = sum((one.short for one in accounts if _earned(one, sale)), _ZERO)
        unexplained = max(_ZERO, short - sum((missed for missed, _price in timed), _ZERO))
        part = min(Fraction(1), unexplained / sum((missed for missed, _price in counted), _ZERO))
        timed += [(missed * part, price) for missed, price in counted]
    if sum(missed for missed, _price in timed) < 1:
        return _ZERO
    return sum((missed * price for missed, price in timed), _ZERO)


def _earned(account: Account, sale: _Sale) -> Fraction:
    earned = account.old_earnings if sale.has(account.day) else _ZERO
    for (terms, _share), due in account.due:
        earned += sum(map(terms.earnings, intersection(due, [sale.time_of(terms)])))
    return earned
