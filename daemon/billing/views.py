"""What a goal of views bills.

A price per thousand bills the views that were delivered, up to the goal. Any other price is earned by time as
usual, and gets a credit for the views that are missing when the flight ends. So 150,000 of 200,000 views bill
1,800, both at 12 a thousand and at 2,400 for the flight.

Each day works out what the goal should have billed by then, and adds a row of the kind "views" with the
difference from what it has billed. That is how late views and edits of the goal are settled too.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from pydantic import TypeAdapter

from bannerd.daemon.book import Balances, Terms, counted_from, rounded, whole_flight
from bannerd.daemon.calendar import DAY, END_OF_TIME, Day, length
from bannerd.db.billing import ledger
from bannerd.db.billing.ledger import LedgerRow
from bannerd.db.counting.deliveries import Delivery
from bannerd.db.counting.goals import counts_of_bid, ids_with_goals
from bannerd.db.history.edits import edits_of_row
from bannerd.db.history.identities import names_of

_NOTHING = Decimal("0.00")
_LATE_VIEWS_AWAITED = 92 * DAY


class BilledGoal(NamedTuple):
    """A goal as it stood at the end of one day. The ledger stores it, so late views need no old terms."""

    first_day: date
    last_day: date
    """The first and the last day whose views count."""
    goal: int
    price: Decimal
    """For a thousand views, or else for the whole goal."""
    per_thousand: bool
    billed: int = 0
    """The views that this zone has billed by the thousand."""
    paid_by_time: int = 0
    """The views that came while the bid had another kind of price."""

    def price_of(self, views: int, digits: int) -> Decimal:
        return rounded(Fraction(self.price) * views / (1000 if self.per_thousand else self.goal), digits)


_JSON = TypeAdapter(BilledGoal)


def _stored(row: LedgerRow) -> BilledGoal:
    """Returns the sale that a row of the kind 'views' holds."""
    return _JSON.validate_json(row.promise or "")


def missing_at_price(rows: Sequence[LedgerRow], price: Decimal, digits: int) -> Decimal:
    """Returns what the rows would have billed at this price per thousand, less what they did bill."""
    own = [row for row in rows if row.kind == "views" and _stored(row).per_thousand]
    latest = {row.zone_id: _stored(row)._replace(price=price) for row in sorted(own, key=lambda row: row.day)}
    wanted = sum((sale.price_of(sale.billed, digits) for sale in latest.values()), _NOTHING)
    return wanted - sum(row.sold for row in own)


class ViewBilling:
    """Finds the rows that goals of views add to a zone's unposted `days`.

    `earned` are the rows of those days for what was earned by time.
    """

    def __init__(
        self,
        balances: Balances,
        days: Sequence[Day],
        earned: Sequence[LedgerRow],
        now: datetime,
        blank_row: Callable[[Terms, date], LedgerRow],
    ) -> None:
        self.balances = balances
        self.days = days
        self.earned = earned
        self.now = now
        self.blank_row = blank_row
        self.connection, self.zone = balances.history.connection, balances.history.identity

    @cached_property
    def rows(self) -> list[LedgerRow]:
        return [row for goal in self._goals for row in goal.new_rows]

    def coming(self, first_day: date, last_day: date) -> Iterator[LedgerRow]:
        """Yields what each price per thousand is expected to bill from now on, within these days."""
        return filter(None, (goal.coming(first_day, last_day) for goal in self._goals))

    @cached_property
    def _goals(self) -> list["_Goal"]:
        steps = self.balances.history.bid_steps
        ids = {one for one in steps if any(step.row and step.row.get("views_goal") for step in steps[one])}
        if self.days and not self.zone.deleted:
            ids |= ids_with_goals(self.connection, self.zone.name, self.days[0].date - _LATE_VIEWS_AWAITED)
        return [_Goal(self, bid_id) for bid_id in sorted(ids)]


class _Goal:
    """Works out the `new_rows` of one bid with a goal. `_rows` are all its rows so far, in any zone."""

    def __init__(self, billing: ViewBilling, bid_id: int) -> None:
        self._billing, self._id = billing, bid_id
        balances = billing.balances
        self._connection, self._zone, self._digits = billing.connection, billing.zone, balances.digits
        self._terms = balances.terms(bid_id) if bid_id in balances.history.bid_steps else []
        self._rows = ledger.rows_of_bid(self._connection, bid_id)
        self._rows += (row for row in billing.earned if row.bid_id == bid_id)
        self.new_rows: list[LedgerRow] = []
        for day in billing.days:
            if row := self._by_the_thousand(day) or self._credit(day):
                self._rows.append(row)
                self.new_rows.append(row)

    def coming(self, first_day: date, last_day: date) -> LedgerRow | None:
        """Returns a row with what a price per thousand is expected to bill on these days, if anything.

        The views that are still to be billed are spread evenly over the rest of the flight.
        """
        terms = self._terms[-1] if self._terms else None
        if not (terms and terms.end == END_OF_TIME and terms.bid.price_per == "thousand"):
            return None
        now, timing = int(self._billing.now.timestamp()), terms.timing
        start, end = timing.flight_with_last_night()
        start = max(now, start)
        since, until = timing.start_of(first_day), timing.start_of(last_day + DAY)
        before = _seconds_between(start, min(since, end), terms)
        within = _seconds_between(max(start, since), min(until, end), terms)
        left = _seconds_between(start, end, terms)
        if not within:
            return None
        sale = self._thousands(terms, END_OF_TIME, last_day)
        rest = sale.price_of(max(sale.billed, self._billable(sale)), self._digits)
        rest -= sale.price_of(sale.billed, self._digits)
        earlier, through = (
            rounded(Fraction(rest) * one / left, self._digits) for one in (before, before + within)
        )
        return replace(self._billing.blank_row(terms, last_day), kind="views", sold=through - earlier)

    def _by_the_thousand(self, day: Day) -> LedgerRow | None:
        """Returns the day's row for a price per thousand, or None if there is nothing to bill that way.

        Views are counted by the day, so the whole day goes by the price and the goal with which it ended.
        """
        terms, last = self._last_terms(day), self._last_row(here=True)
        ran = [one for one in self._terms if one.bid.price_per == "thousand" and _seconds_on(day, one)]
        if any(one.bid.price_per == "flight" for one in self._terms_of_sale(ran)):
            return None  # The price became a flight price, which covers the unposted days too.
        if ran:
            sale = self._thousands(ran[-1], day.end, day.date)
            sale = sale._replace(paid_by_time=self._paid_by_time(sale, day))
        elif last and _stored(last).per_thousand:
            sale = _stored(last)
        else:
            return None
        views = self._views(sale.first_day, sale.last_day, here=True) - sale.paid_by_time
        billed = max(0, min(views, self._billable(sale)))
        if not ran and billed <= sale.billed:
            return None
        before, so_far = sale.price_of(sale.billed, self._digits), self._sold_by_the_thousand(sale)
        sold = sale.price_of(billed, self._digits) - before
        if billed < sale.billed and so_far != before:  # A lowered goal refunds views at their mean price.
            sold = rounded(Fraction(so_far) * billed / sale.billed, self._digits) - so_far
        intervals = sum(one.scheduled for one in self._counts_here if one.day == day.date) if ran else 0
        return replace(
            self._row(day, terms, last, sale._replace(billed=billed)), sold=sold, delivered=intervals
        )

    def _credit(self, day: Day) -> LedgerRow | None:
        """Returns the row that credits missing views on the day on which the sale stops, or None.

        On a later day, it returns the row by which further views lower that credit.
        """
        terms, last = self._last_terms(day), self._last_row(here=False)
        sale = _stored(last) if last else None
        if terms and any(_is_open(day, one) for one in self._terms):
            bid = terms.bid
            if not bid.views_goal or bid.price_per == "thousand":
                return None
            first_day = counted_from(self._connection, bid, terms.zone, day.end)
            credited = sale and not sale.per_thousand and sale.last_day >= first_day
            if not (credited or self._has_stopped(terms, day)):
                return None
            has_night = not terms.timing.round_the_clock and self._has_stopped(terms, day)
            price = self._whole_price(terms, first_day, day)
            sale = BilledGoal(
                first_day, day.date + has_night * DAY, bid.views_goal, price, per_thousand=False
            )
        if sale is None or sale.per_thousand or self._has_moved():
            return None
        rows = [row for row in self._rows if sale.first_day <= row.day <= day.date]
        credited_so_far = sum((row.credit for row in rows if row.kind == "views"), _NOTHING)
        rows = [row for row in rows if row.day <= sale.last_day]
        due = sum((row.sold - row.credit * (row.kind != "views") for row in rows), _NOTHING)
        views = min(sale.goal, self._views(sale.first_day, sale.last_day, here=False))
        credit = max(_NOTHING, due - sale.price_of(views, self._digits)) - credited_so_far
        if not credit:
            return None
        note = f"{views:,} of {sale.goal:,} views were delivered."
        return replace(self._row(day, terms, last, sale), credit=credit, note=note)

    def _thousands(self, terms: Terms, before: int, day: date) -> BilledGoal:
        """Returns the sale on these terms, with the views that this zone has billed of it so far."""
        bid, last = terms.bid, self._last_row(here=True)
        first_day = counted_from(self._connection, bid, terms.zone, before)
        sale = BilledGoal(first_day, day, bid.views_goal or 0, bid.price or _NOTHING, per_thousand=True)
        if last and (old := _stored(last)).last_day >= first_day:
            return sale._replace(billed=old.billed, paid_by_time=old.paid_by_time)
        return sale

    def _paid_by_time(self, sale: BilledGoal, day: Day) -> int:
        """Returns the views that came while the bid was priced by time, and so are not billed again.

        On the day on which the price became one per thousand, the views are split by the time under each
        price.
        """
        last = self._last_row(here=True)
        since = max(sale.first_day, last.day + DAY if last else date.min)
        if not any(row.kind == "day" and row.sold and since <= row.day <= day.date for row in self._rows):
            return sale.paid_by_time
        seconds = [(_seconds_on(day, one), one.bid.price_per != "thousand") for one in self._terms]
        part = Fraction(
            sum(count for count, by_time in seconds if by_time), sum(count for count, _ in seconds)
        )
        earlier = self._views(sale.first_day, day.date - DAY, here=True) - sale.billed
        return earlier + round(part * self._views(day.date, day.date, here=True))

    def _billable(self, sale: BilledGoal) -> int:
        """Returns the views that this zone may bill: the goal, less those paid by time or in other zones."""
        others = (row for row in self._rows if row.kind == "views" and row.zone_id != self._zone.id)
        last_sales = {row.zone_id: _stored(row) for row in others}.values()
        elsewhere = sum(one.billed + one.paid_by_time for one in last_sales if one.last_day >= sale.first_day)
        return sale.goal - sale.paid_by_time - elsewhere

    def _sold_by_the_thousand(self, sale: BilledGoal) -> Decimal:
        own = (row for row in self._rows if row.kind == "views" and row.zone_id == self._zone.id)
        return sum((row.sold for row in own if row.day >= sale.first_day), _NOTHING)

    def _whole_price(self, terms: Terms, first_day: date, day: Day) -> Decimal:
        """Returns what the sale has earned by time, and would still have earned if it was cut short."""
        sold = sum((row.sold for row in self._rows if first_day <= row.day <= day.date), _NOTHING)
        flight = whole_flight(terms.bid, terms.zone)
        assert flight
        start, end = min(terms.end, terms.timing.start_of(day.date + DAY)), flight.unix[1]
        return sold + (terms.billed(start, end, self._digits) if start < end else 0)

    def _terms_of_sale(self, ran: list[Terms]) -> Iterator[Terms]:
        """Yields the terms after `ran` that belong to the same sale: they begin by its last day."""
        if ran and (last_day := ran[-1].bid.last_day):
            later = (one for one in self._terms if one.start > ran[-1].start)
            yield from (one for one in later if one.bid.first_day and one.bid.first_day <= last_day)

    def _has_stopped(self, terms: Terms, day: Day) -> bool:
        """Returns whether the terms ended by the end of this day, or their flight did."""
        is_last_day = terms.bid.last_day is not None and terms.bid.last_day <= day.date
        return terms.end <= day.end or (is_last_day and terms.timing.over_at(self._billing.now))

    def _has_moved(self) -> bool:
        """Returns whether the bid is now in another zone, which then settles its credit."""
        last_edits = edits_of_row(self._connection, "bids", self._id, limit=1)
        return any(edit.zone_id != self._zone.id for edit in last_edits)

    def _last_terms(self, day: Day) -> Terms | None:
        return next((one for one in reversed(self._terms) if one.start < day.end), None)

    def _last_row(self, *, here: bool) -> LedgerRow | None:
        rows = (row for row in reversed(self._rows) if row.kind == "views")
        return next((row for row in rows if row.zone_id == self._zone.id or not here), None)

    def _row(self, day: Day, terms: Terms | None, last: LedgerRow | None, sale: BilledGoal) -> LedgerRow:
        """Returns a row of the kind "views" without amounts. Late views go under the sale's last names."""
        is_late = last and not any(_is_open(day, one) for one in self._terms)
        named = self._billing.blank_row(terms, day.date) if terms and not is_late else last
        assert named
        return LedgerRow(
            **{name: getattr(named, name) for name in ("bid_id", "deal", "advertiser", "name")},
            day=day.date,
            month=day.date.replace(day=1),
            zone_id=self._zone.id,
            zone=self._zone.name,
            kind="views",
            promise=_JSON.dump_json(sale).decode(),
        )

    def _views(self, first_day: date, last_day: date, *, here: bool) -> int:
        counts = self._counts_here if here else self._counts
        return sum(count.views for count in counts if first_day <= count.day <= last_day)

    @cached_property
    def _counts(self) -> list[Delivery]:
        return counts_of_bid(self._connection, self._id, date.min)

    @cached_property
    def _counts_here(self) -> list[Delivery]:
        names = names_of(self._connection, self._zone.id)
        return [count for count in self._counts if count.zone in names]


def _seconds_on(day: Day, terms: Terms) -> int:
    """Returns how long the bid ran on this day under these terms."""
    return _seconds_between(max(day.start, terms.start), min(day.end, terms.end), terms)


def _seconds_between(start: int, end: int, terms: Terms) -> int:
    return length(terms.timing.ranges(start, end)) if start < end else 0


def _is_open(day: Day, terms: Terms) -> bool:
    """Returns whether these terms held on this day, and it was a day of their flight."""
    in_flight = (terms.bid.first_day or date.min) <= day.date <= (terms.bid.last_day or date.max)
    return in_flight and terms.start < day.end and day.start < terms.end
