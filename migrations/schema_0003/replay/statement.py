"""A month of release 1.1's statement, split into the days that the ledger needs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bannerd.daemon.book import name_key, to_cents
from bannerd.daemon.calendar.days import DAY, add_months, days_from
from bannerd.daemon.calendar.spans import Range, intersection, moment_of
from bannerd.migrations.schema_0003.replay.accounts import Account
from bannerd.migrations.schema_0003.replay.ledger import Ledger
from bannerd.migrations.schema_0003.replay.terms import Terms

_ZERO = Fraction(0)


@dataclass
class Sale:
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


class BilledDay(NamedTuple):
    """`sold` is None on a day that has only the hours of the night before."""

    day: date
    bid_id: int
    sale: Sale
    sold: Decimal | None
    credit: Decimal


def billed_days(ledger: Ledger, month: date, last_day: date) -> Iterator[BilledDay]:
    """Yields each bid's days of a month up to `last_day`. They add up to its rows of the statement."""
    accounts: defaultdict[int, list[Account]] = defaultdict(list)
    for (_day, bid_id), account in sorted(ledger.accounts.items(), key=lambda item: item[0]):
        accounts[bid_id].append(account)
    for bid_id in sorted(ledger.promises.keys() | accounts.keys()):
        for sale in _sales(ledger, bid_id, accounts[bid_id], month):
            sale.last_day = min(sale.last_day, last_day)
            yield from _days_of(ledger, bid_id, accounts[bid_id], sale)


def _days_of(ledger: Ledger, bid_id: int, accounts: list[Account], sale: Sale) -> Iterator[BilledDay]:
    """Release 1.1 rounded a credit by the month, so the remainder goes on the last day."""
    sold = _sold_by_day(ledger, bid_id, accounts, sale)
    exact, credits = _credits(accounts, sale), defaultdict[date, Decimal](Decimal)
    for day in sold:
        credits[day] = min(sold[day], to_cents(exact.get(day, _ZERO)))
    if sold:
        credits[max(sold)] += min(sum(sold.values(), Decimal(0)), to_cents(sum(exact.values(), _ZERO))) - sum(
            credits.values()
        )
    promised = {one.day for one in accounts if one.promised is not None and sale.has(one.day)}
    return (
        BilledDay(day, bid_id, sale, sold.get(day), credits[day]) for day in sorted(promised | sold.keys())
    )


def _sold_by_day(ledger: Ledger, bid_id: int, accounts: list[Account], sale: Sale) -> dict[date, Decimal]:
    sold, before_the_log = defaultdict[date, Decimal](Decimal), _ZERO
    for account in accounts:
        if account.old_promise is not None and sale.has(account.day):
            sold[account.day] += to_cents(before_the_log + account.old_earnings) - to_cents(before_the_log)
            before_the_log += account.old_earnings
    for terms, _share in ledger.promises.get(bid_id, ()):
        first, last = (terms.zone.day_of(moment_of(second)) for second in (terms.start, terms.end))
        for day in days_from(max(sale.first_day, first - DAY), min(sale.last_day, last)):
            whole_day = terms.timing.start_of(day), terms.timing.start_of(day + DAY)
            for within in intersection([whole_day], [(terms.start, terms.end)]):
                if terms.timing.ranges(*within):
                    sold[day] += terms.earnings_to_the_cent(within)
    return dict(sold)


def _sales(ledger: Ledger, bid_id: int, accounts: Sequence[Account], month: date) -> list[Sale]:
    """Cuts the month where the bid went to another sponsor. A day goes by the names that it ended with."""
    last_day = add_months(month, 1) - DAY
    named: dict[date, tuple[str | None, str | None, str]]
    named = {one.day: (one.advertiser, None, one.name) for one in accounts if one.old_promise is not None}
    for version in ledger.versions.get(bid_id, ()):
        if bid := version.bid:
            day = version.zone.day_of(moment_of(version.made_at))
            named[max(day, month) if named else month] = bid.advertiser, bid.deal, bid.name
    sales: list[Sale] = []
    for day in sorted(day for day in named if month <= day <= last_day):
        sale = Sale(*named[day], day if sales else month, last_day)
        if sales and name_key(sales[-1].advertiser) in ("", name_key(sale.advertiser)):
            sale.first_day = sales.pop().first_day
        elif sales:
            sales[-1].last_day = day - DAY
        sales.append(sale)
    return sales


def _credits(accounts: Sequence[Account], sale: Sale) -> dict[date, Fraction]:
    """Returns each day's earnings, times the part of its promise that was missed. Under one play earns none.

    What only a day's count shows may be an unfinished cycle, so the other days' surplus is set against it.
    """
    timed: dict[date, Fraction] = {}
    counted: dict[date, Fraction] = {}
    prices: dict[date, Fraction] = {}
    for account in accounts:
        if account.promised is not None and (missed := account.missed) and (earned := _earned(account, sale)):
            prices[account.day] = earned / (account.owed() + (account.old_promise or 0))
            (timed if missed == account.unaired else counted)[account.day] = missed
    if counted:
        short = sum((one.short for one in accounts if _earned(one, sale)), _ZERO)
        unexplained = max(_ZERO, short - sum(timed.values(), _ZERO))
        part = min(Fraction(1), unexplained / sum(counted.values(), _ZERO))
        timed |= {day: missed * part for day, missed in counted.items()}
    return {day: missed * prices[day] for day, missed in timed.items()} if sum(timed.values()) >= 1 else {}


def _earned(account: Account, sale: Sale) -> Fraction:
    earned = account.old_earnings if sale.has(account.day) else _ZERO
    for (terms, _share), due in account.due:
        earned += sum(map(terms.earnings, intersection(due, [sale.time_of(terms)])))
    return earned
