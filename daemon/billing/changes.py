"""What a seller means by changing a sale: a corrected price, an early end, or a move.

A plain edit only counts from now on. Each change here makes such an edit, and then adds whatever else makes
the bill right, such as an adjustment for the days that are past.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from bannerd.daemon.billing.bills import Entries, read_entries
from bannerd.daemon.billing.repricing import Repricing
from bannerd.daemon.billing.sales import Sale, sale_of_bid, sales_of_deals
from bannerd.daemon.book import (
    Deal,
    PricePer,
    StoredBid,
    Zone,
    as_sold,
    digits_of,
    load_zone,
    name_key,
    rounded,
    split_to_the_cent,
)
from bannerd.daemon.calendar import DAY, LAST_DAY, add_months
from bannerd.daemon.errors import Refusal, bad_fields, quoted
from bannerd.daemon.selling import BidInZone, first_run, per_unit
from bannerd.db import Connection
from bannerd.db.billing import adjustments, ledger
from bannerd.db.history.edits import date_edits, latest_edit_id
from bannerd.db.rows import Row
from bannerd.db.sales import bids

_NOTHING = Decimal("0.00")
_LARGEST_ADJUSTMENT = 10**10
_FARTHEST_START = 3660 * DAY


class SoldLine(NamedTuple):
    """A single bid or a deal's line, with its zone. A line has its deal's sponsor unless it names one."""

    bid: StoredBid
    zone: Zone


class SaleEditor:
    """Changes one deal or single bid within a transaction. Each change returns sentences that describe it."""

    def __init__(
        self, connection: Connection, deal: Deal | None, own: Sequence[StoredBid], now: datetime
    ) -> None:
        self.connection, self.deal, self.now = connection, deal, now
        zones = {name: load_zone(connection, name) for name in {bid.zone for bid in own}}
        self.lines = [SoldLine(as_sold(bid, deal) if deal else bid, zones[bid.zone]) for bid in own]
        self.sale: Sale = sales_of_deals(connection, [deal.name])[0] if deal else sale_of_bid(own[0].id)
        self.books = ledger.read_bookkeeping(connection, lock=True)
        self.digits = digits_of(self.books.currency)
        self.today = max(zone.day_of(now) for zone in zones.values())

    def correct_price(self, price: Decimal, price_per: PricePer | None) -> list[str]:
        """Sets the price of all lines together, and bills as if that had been the price from the start."""
        units = {price_per or bid.price_per for bid, _zone in self.lines}
        if {*units, *(bid.price_per for bid, _zone in self.lines)} != {"thousand"}:
            self.refuse_goals("Edit its price, and add an adjustment for the days that are past.")
            if "thousand" in units:
                raise bad_fields(
                    {"price_per": "price_per is thousand, which needs a goal of views. Edit it."}
                )
        if len(units) > 1:
            raise bad_fields({"price_per": "price_per differs between the lines. Give one with the price."})
        unit = units.pop()
        if unit == "flight" and not all(bid.first_day and bid.last_day for bid, _zone in self.lines):
            raise bad_fields({"price_per": "price_per is for the whole run, so give it both days first."})
        weights = {bid.id: bid.price or _NOTHING for bid, _zone in self.lines}
        parts, said = self._split(price, weights, is_total=unit == "flight")
        parts = dict.fromkeys(parts, price) if unit == "thousand" else parts
        self._edit({bid_id: {"price": part, "price_per": unit} for bid_id, part in parts.items()})
        words = f"{self.amount(price)} {per_unit(unit)}"
        adjusted = self.adjust_to_prices(parts, f"The price was corrected to {words}")
        return [f"The price is {words}, from the start.", *said, *adjusted]

    def end_early(self, last_day: date | None, price: Decimal | None) -> list[str]:
        """Sets the last day, by default today.

        A flight price becomes `price`, or without one the part of the old price that falls on the time until
        then.
        """
        self._require_booked()
        last_day = self.require_coming("last_day", last_day or self.today)
        said = self._delete_lines_after(last_day)
        days = {bid.id: last_day for bid, _zone in self.lines if (bid.last_day or date.max) > last_day}
        if not (days or said):
            fault = f"last_day is {last_day}, but it ends by then anyway. Give an earlier day."
            raise bad_fields({"last_day": fault})
        flights = [bid for bid, _zone in self.lines if bid.price_per == "flight"]
        if price is not None and len(flights) < len(self.lines):
            raise bad_fields(
                {"price": "price is given, but it has no price for its whole run. Leave it out."}
            )
        rows = self.entries().settled
        parts = {bid.id: self.repricing(bid.id, rows).part_through(last_day) for bid in flights}
        changes: dict[int, dict[str, object]] = {one: {"last_day": day} for one, day in days.items()}
        for bid in (one for one in flights if one.id in days and one.price):
            if bid.views_goal:
                goal = math.ceil(bid.views_goal * Fraction(parts[bid.id]) / Fraction(bid.price or 1)) or 1
                changes[bid.id]["views_goal"] = goal
                said.append(f"The goal of {quoted(bid.name)} falls to {goal:,} views.")
        if price is None:
            parts = {bid_id: part for bid_id, part in parts.items() if bid_id in days}
        else:
            parts, more = self._split(price, parts, is_total=True)
            said += more
        for bid_id, part in parts.items():
            changes.setdefault(bid_id, {})["price"] = part
        self._edit(changes)
        if parts:
            total = sum(
                (bid.price or _NOTHING for bid, _zone in self.lines if bid.price_per == "flight"), _NOTHING
            )
            said.append(
                f"The price for the whole run becomes {self.amount(total if price is None else price)}."
            )
        by_time = [bid.id for bid in flights if bid.id in parts and not bid.views_goal]
        adjusted = self.adjust_to_prices(by_time, f"It ended early, on {last_day}")
        return [f"Its last day is {last_day}.", *said, *adjusted]

    def move(self, first_day: date, last_day: date | None) -> list[str]:
        """Gives the rest of the flight new days, by default as many as remain. The total stays."""
        self._require_booked()
        running = [bid for bid, zone in self.lines if not BidInZone(bid, zone).is_over(self.now)]
        if not running:
            raise Refusal(409, "Its days are over, so nothing is left to move. Renew it instead.")
        starts = {bid.id: max(self.today, bid.first_day or self.today) for bid in running}
        ends = {bid.id: max(self.today, bid.last_day or date.max) for bid in running}
        old_start, old_end = min(starts.values()), max(ends.values())
        if old_end > self.today + _FARTHEST_START:
            raise Refusal(409, "It has no end, and so no total to keep. Edit its days instead.")
        shift = self.require_coming("first_day", first_day) - old_start
        last_day = self.require_coming("last_day", last_day or old_end + shift)
        days = {
            one: (starts[one] + shift, last_day if end == old_end else min(last_day, end + shift))
            for one, end in ends.items()
        }
        if (latest := max(first for first, _last in days.values())) > last_day:
            fault = f"last_day is {last_day}, before a start on {latest}. Give a later day."
            raise bad_fields({"last_day": fault})
        before = self._sold_by_bid()
        self._edit({one: {"first_day": first, "last_day": last} for one, (first, last) in days.items()})
        for bid, zone in (line for line in self.lines if line.bid.id in days):
            if first_run(bid.timing(zone), int(self.now.timestamp())) is None:
                fault = (
                    f"first_day is {first_day}, but its hours in {zone.name} miss those days. Give others."
                )
                raise bad_fields({"first_day": fault})
        has_total = all(bid.kind == "guaranteed" for bid in running)
        said = [f"It runs from {first_day} to {last_day}, for the same {'total' if has_total else 'price'}."]
        if old_start == self.today < first_day:
            said.append("It leaves the air now, until then.")
        return said + self._keep_totals({one: first for one, (first, _last) in days.items()}, before)

    def adjust_to_prices(self, bid_ids: Collection[int], reason: str) -> list[str]:
        """Adds one adjustment for each sponsor, so that these lines bill as if at their present prices.

        It goes to the last month in which the lines have run, or to the first open month if that month is
        closed.
        """
        rows = self.entries().settled
        by_sponsor: defaultdict[str, list[tuple[StoredBid, Repricing]]] = defaultdict(list)
        for bid, _zone in (line for line in self.lines if line.bid.id in bid_ids):
            by_sponsor[name_key(bid.advertiser)].append((bid, self.repricing(bid.id, rows)))
        said = []
        for theirs in by_sponsor.values():
            parts: list[Row] = [
                {"bid_id": bid.id, "price": bid.price or 0, "amount": one.difference()} for bid, one in theirs
            ]
            days = sorted(row.day for _bid, one in theirs for row in one.own_rows)
            if not (days and (amount := sum(part["amount"] for part in parts))):
                continue
            if abs(amount) >= _LARGEST_ADJUSTMENT:
                raise bad_fields({"price": "price would change the bill by over ten billion. Check it."})
            month = days[-1].replace(day=1)
            if self.books.closed_through and month <= self.books.closed_through:
                month = add_months(self.books.closed_through, 1)
            values = {
                "advertiser": theirs[0][0].advertiser,
                "deal": self.sale.deal,
                "month": month,
                "amount": amount,
                "note": f"{reason}. This is for {days[0]} to {days[-1]}.",
                "made_at": self.now,
            }
            adjustments.insert_correction(self.connection, values, parts)
            said.append(f"{month:%B %Y} gets an adjustment of {'+' * (amount > 0)}{self.amount(amount)}.")
        return said

    def entries(self) -> Entries:
        return read_entries(self.connection, self.sale.bid_ids, self.now)

    def repricing(self, bid_id: int, rows: Sequence[ledger.LedgerRow]) -> Repricing:
        line = next(line for line in self.lines if line.bid.id == bid_id)
        return Repricing(self.connection, *line, list(filter(self.sale.has_row, rows)), self.now)

    def refuse_goals(self, remedy: str) -> None:
        if goal := next((bid for bid, _zone in self.lines if bid.views_goal), None):
            raise Refusal(409, f"{quoted(goal.name)} is sold by views, and this works by time. {remedy}")

    def require_coming(self, field: str, day: date) -> date:
        """Returns the day, or refuses it if it is past or over ten years away."""
        if day < self.today:
            fault = (
                f"{field} is {day}, but days that have aired stay billed. Give {self.today} or a later day."
            )
            raise bad_fields({field: fault})
        if day > min(LAST_DAY, self.today + _FARTHEST_START):
            raise bad_fields({field: f"{field} is {day}, which is over ten years away. Check the year."})
        return day

    def amount(self, amount: Decimal) -> str:
        return f"{amount:,.{self.digits}f}"

    def _require_booked(self) -> None:
        if self.deal and self.deal.state != "booked":
            raise Refusal(409, f"Deal {quoted(self.deal.name)} is {self.deal.state}. Book it again first.")

    def _delete_lines_after(self, last_day: date) -> list[str]:
        later = [bid for bid, _zone in self.lines if (bid.first_day or date.min) > last_day]
        if len(later) == len(self.lines):
            fault = f"last_day is {last_day}, before it starts. Give a later day, or cancel it."
            raise bad_fields({"last_day": fault})
        for bid in later:
            bids.delete_bid(self.connection, bid.id)
        self.lines = [line for line in self.lines if line.bid not in later]
        return [f"The line {quoted(bid.name)} in {bid.zone} starts later, and is deleted." for bid in later]

    def _split(
        self, price: Decimal, weights: Mapping[int, Decimal], is_total: bool
    ) -> tuple[dict[int, Decimal], list[str]]:
        """Returns the lines' parts of a price, by their weights, and any sentence to say about that.

        If the price is a total, what the deal's removed lines have billed is taken off it first.
        """
        if price != rounded(price, self.digits):
            fault = f"price is {price}, but {self.books.currency} has no cents. Round it."
            raise bad_fields({"price": fault})
        said, removed = [], self.sale.bid_ids - weights.keys()
        if is_total and removed:
            sold = self._sold_by_bid()
            if billed := sum((sold[bid_id] for bid_id in removed), _NOTHING):
                price = max(_NOTHING, price - billed)
                said = [f"Removed lines have billed {self.amount(billed)}, so the others share the rest."]
        cents = Decimal(10) ** (self.digits - 2)  # In a currency without cents, whole units are split.
        parts = (part / cents for part in split_to_the_cent(price * cents, list(weights.values())))
        return dict(zip(weights, parts, strict=True)), said

    def _sold_by_bid(self, before: Mapping[int, date] | None = None) -> defaultdict[int, Decimal]:
        """Returns what each bid sells for in all. With `before`, only its days before the day given there."""
        entries, sold = self.entries(), defaultdict[int, Decimal](Decimal)
        for row in filter(self.sale.has_row, (*entries.settled, *entries.coming)):
            if before is None or row.day < before.get(row.bid_id, date.min):
                sold[row.bid_id] += row.sold
        return sold

    def _keep_totals(self, first_days: Mapping[int, date], totals: Mapping[int, Decimal]) -> list[str]:
        """Turns prices per day, week or month into flight prices, if the new days would change a total.

        A standard bid has no total to keep, since it pays for the periods that it wins.
        """
        after, earlier = self._sold_by_bid(), self._sold_by_bid(first_days)
        by_time = [
            bid.id
            for bid, _zone in self.lines
            if bid.id in first_days
            and bid.kind == "guaranteed"
            and bid.price_per not in ("flight", "thousand")
        ]
        if all(after[one] == totals[one] for one in by_time):
            return []
        prices = {one: totals[one] - earlier[one] for one in by_time}
        self._edit({one: {"price": price, "price_per": "flight"} for one, price in prices.items()})
        price = self.amount(sum(prices.values(), _NOTHING))
        return [f"To keep that total, its price becomes {price} for the new days together."]

    def _edit(self, changes: Mapping[int, Row]) -> None:
        """Updates the bids. The edits are dated `now`, as the bill is, and not by the database's clock."""
        earlier = latest_edit_id(self.connection)
        for bid_id, values in changes.items():
            bids.update_bids(self.connection, {bid_id: values})
        date_edits(self.connection, changes.keys(), earlier, self.now)
        self.lines = [
            SoldLine(bid.model_copy(update=changes.get(bid.id, {})), zone) for bid, zone in self.lines
        ]
