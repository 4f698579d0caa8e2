"""A bid's terms over time, and how an edit carries over what its price has earned so far.

Every edit counts from when it is made. It changes no past earnings, except that a running flight whose
price falls below what it has earned is scaled down to that price.
"""

from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction

from bannerd.daemon.book import earning
from bannerd.daemon.book.bid import Bid, StoredBid
from bannerd.daemon.book.earning import Balance
from bannerd.daemon.book.money import rounded
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import DAY, Span, Timing, moment_of

_ZERO = Fraction(0)


@dataclass(frozen=True)
class Terms:
    """A bid and its zone as they stood from `start` until `end`, in Unix seconds."""

    start: int
    end: int
    bid: StoredBid
    zone: Zone
    balance: Balance | None = None
    scaled_by: Fraction | None = None
    """Set if these terms lowered a flight's price below its earnings: 1/2 for 100 after earning 200."""

    @property
    def timing(self) -> Timing:
        return self.bid.timing(self.zone)

    def earnings(self, start: int, end: int) -> Fraction:
        return earning.earnings(self.bid, self.zone, Span.of_unix(start, end), balance=self.balance)

    def billed(self, start: int, end: int, digits: int) -> Decimal:
        """Returns what this time bills. A price per thousand bills views, and no time."""
        if self.bid.price_per == "thousand":
            return Decimal(0)
        span = Span.of_unix(start, end)
        return earning.rounded_earnings(self.bid, self.zone, span, balance=self.balance, digits=digits)

    def earn_like(self, bid: StoredBid, zone: Zone) -> bool:
        """Returns whether that bid and zone have the same price and timing as these terms."""
        mine = self.bid.price, self.bid.price_per, self.timing
        return mine == (bid.price, bid.price_per, bid.timing(zone))


def flight_balance_at(bid: Bid, zone: Zone, balance: Balance, second: int, digits: int) -> Balance:
    """Returns a flight's balance as it stands at this second, with what it has earned rounded as billed.

    A standard bid earns here as if it had won every period, so the time that it lost is never made up.
    """
    earned = rounded(earning.earned_by(bid, zone, balance, max(second, balance.since)), digits)
    return replace(balance, since=second, earned=Fraction(earned))


def continue_flight(before: Balance | None, bid: Bid, zone: Zone, second: int) -> Balance:
    """Returns the balance with which a flight price goes on after an edit at this second.

    `before` is the balance just before the edit. A flight that was over, and now begins after its old last
    day, is a new sale at the full price.
    """
    assert bid.first_day
    assert bid.last_day
    if before is None:
        return Balance("flight", second, _ZERO, bid.first_day, bid.last_day)
    earned, first_day, ended = before.earned, before.first_day, before.ended
    if before.last_day < zone.day_of(moment_of(second)):
        ended = before.last_day, earned
    if ended and ended[0] < bid.first_day:
        earned, first_day, ended = max(_ZERO, earned - ended[1]), ended[0] + DAY, None
    return Balance("flight", second, earned, first_day if earned else bid.first_day, bid.last_day, ended)


def balance_if_sold(before: Balance | None, bid: Bid, zone: Zone, now: datetime) -> Balance | None:
    """Returns the balance with which a bid would go on if it were sold now. Only a flight price needs one."""
    return continue_flight(before, bid, zone, int(now.timestamp())) if bid.price_per == "flight" else None


def scale_to_price(terms: Terms, before: Terms | None, digits: int) -> Terms:
    """Returns new terms of a flight, scaled down if their price is below what it has earned.

    A flight that is over stays as it was billed.
    """
    balance, price = terms.balance, Fraction(rounded(terms.bid.price or 0, digits))
    over = all(one.timing.over_at(moment_of(terms.start)) for one in (terms, before or terms))
    if balance is None or balance.earned <= price or over:
        return terms
    factor = price / balance.earned
    ended = balance.ended and (balance.ended[0], Fraction(rounded(balance.ended[1] * factor, digits)))
    return replace(terms, balance=replace(balance, earned=price, ended=ended), scaled_by=factor)


def continue_unit(before: Terms, bid: Bid, zone: Zone, second: int) -> Balance | None:
    """Returns the balance that keeps a running day, week or month at its price after an edit.

    New hours or a new time zone need one, so that the rest of the price is spread over the time that remains.
    None means that no balance is needed, and each unit is earned evenly.
    """
    old, timing = before.timing, bid.timing(zone)
    if bid.price_per != before.bid.price_per or bid.price_per in ("horizon", "thousand"):
        return None
    carried = before.balance
    if carried and old.start_of(carried.last_day + DAY) <= second:
        carried = None
    if replace(old, last_day=timing.last_day) == timing:
        return carried
    running = carried or earning.untouched_balance(before.bid, before.zone, second)
    unit = earning.unit_at(bid, zone, second)
    today = before.zone.day_of(moment_of(second))
    has_ended = (old.last_day or date.max) < today and old.over_at(moment_of(second))
    has_begun = max(old.first_day or date.min, timing.first_day or date.min) <= today
    if running is None or has_ended or not has_begun:
        turned_back = zone.day_of(moment_of(second)) < today  # Then a unit that has earned may run again.
        return earning.untouched_balance(before.bid, before.zone, second, unit) if turned_back else None
    if unit != (running.first_day, running.last_day) and old.first_day != timing.first_day:
        return None  # Its weeks now count from another day.
    if unit[0] > running.first_day:  # The clock has jumped into the next unit.
        return Balance(bid.price_per, second, _ZERO, *unit)
    return replace(running, since=second, earned=earning.earned_by(before.bid, before.zone, running, second))
