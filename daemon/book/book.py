"""A zone with all that is sold in it, and the rule for whether a winner is on air."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from bannerd.daemon.book import earning
from bannerd.daemon.book.bid import Bid, Deal, StoredBid, UnreadableBid, as_sold, goal_conflict
from bannerd.daemon.book.earning import Balance
from bannerd.daemon.book.names import first_spellings
from bannerd.daemon.book.rows import typed_bid
from bannerd.daemon.book.terms import flight_balance_at
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import Span
from bannerd.db.counting.goals import StoredPace
from bannerd.db.planning.records import Decision, Plan
from bannerd.db.rows import Row


@dataclass(frozen=True)
class Book:
    """A zone's order book. `bids` are those that may air, oldest first, with booked lines as guarantees."""

    zone: Zone
    bids: list[StoredBid]
    unreadable: list[UnreadableBid]
    unbooked: list[StoredBid] = field(default_factory=list)
    """The lines of all other deals, as they were typed."""
    unreadable_unbooked: list[UnreadableBid] = field(default_factory=list)
    deals: Mapping[str, Deal] = field(default_factory=dict)
    """By name, the deals that have a line in this zone."""
    edit_id: int = 0
    """The id of the newest edit that the book includes."""
    balances: Mapping[int, Balance] = field(default_factory=dict)
    """By id, the balance of each bid with a flight price, since its last edit."""
    fault: str | None = None
    """What is wrong with the zone's row, if anything. `zone` then has the last good values."""
    paces: Mapping[int, StoredPace] = field(default_factory=dict)
    """By id, how often the bids with goals of views air. Only the planner fills it in."""

    def bid(self, bid_id: int) -> StoredBid | None:
        return self._by_id.get(bid_id)

    @cached_property
    def _by_id(self) -> dict[int, StoredBid]:
        return {bid.id: bid for bid in self.bids}

    @cached_property
    def contestants(self) -> list[StoredBid]:
        """The bids that ask for slots whenever they run, whether or not they fit the zone."""
        return [bid for bid in self.bids if bid.kind != "house" and not bid.paused]

    def frequency_in(self, bid: StoredBid, period: Span) -> int | None:
        """Returns the slots that a bid asks for in a period: its frequency, or its pace if it has a goal.

        A pace may exceed the reserve only in periods that begin before the planner's next look.
        """
        if not (pace := self.paces.get(bid.id)):
            return bid.frequency
        paced = -(-pace.frequency * self.zone.slots // pace.slots)
        is_soon = pace.look_again_at is not None and period.starts_at < pace.look_again_at
        return paced if is_soon else min(paced, bid.frequency or 0)

    def earnings(self, bid: StoredBid, span: Span, horizon: Span | None = None) -> Fraction:
        return earning.earnings(bid, self.zone, span, horizon, self.balances.get(bid.id))

    def rounded_earnings(self, bid: StoredBid, span: Span, horizon: Span | None = None) -> Decimal:
        return earning.rounded_earnings(bid, self.zone, span, horizon, self.balances.get(bid.id))

    def balance_at(self, bid_id: int, now: datetime) -> Balance | None:
        """Returns a flight's balance as it stands now, or None if the bid has never earned a flight price."""
        balance, sold = self.balances.get(bid_id), self.bid(bid_id)
        if balance and sold:
            return flight_balance_at(sold, self.zone, balance, int(now.timestamp()), digits=2)
        return balance


def book_of(zone: Zone, rows: Iterable[Row], deals: Mapping[str, Deal]) -> Book:
    """Returns the book of these rows of `bids`. Each category gets the spelling of its oldest bid."""
    typed = [*map(typed_bid, rows)]
    spellings = first_spellings(bid.category for bid in typed if isinstance(bid, StoredBid))
    book = Book(
        zone, [], [], deals={bid.deal: deals[bid.deal] for bid in typed if bid.deal and bid.deal in deals}
    )
    for bid in typed:
        deal = deals.get(bid.deal) if bid.deal else None
        may_air = bid.deal is None or (deal is not None and deal.state == "booked")
        if isinstance(bid, StoredBid) and (conflict := goal_conflict(bid, deal)):
            bid = UnreadableBid(bid.id, bid.name, bid.kind, bid.paused, conflict, bid.deal)
        if isinstance(bid, UnreadableBid):
            kind = "guaranteed" if deal and may_air and bid.kind != "house" else bid.kind
            unreadable = book.unreadable if may_air else book.unreadable_unbooked
            unreadable.append(replace(bid, kind=kind))
            continue
        if (first := spellings.get(bid.category)) != bid.category:
            bid = bid.model_copy(update={"category": first})
        (book.bids if may_air else book.unbooked).append(as_sold(bid, deal) if deal and may_air else bid)
    return book


def period_of(plan: Plan) -> Span:
    return Span(plan.starts_at, plan.ends_at)


def horizon_of(plan: Plan) -> Span:
    return Span(plan.horizon_starts_at, plan.horizon_ends_at)


def as_won(bid: StoredBid, winner: Decision) -> StoredBid:
    """Returns a winner at the price that it pays. A standard bid keeps the price with which it won.

    A flight price is a total, so a new one holds at once.
    """
    won_at = {"price": winner.agreed_price, "price_per": winner.price_per}
    if bid.kind == "guaranteed" or winner.price_per in (None, "flight") or bid.price_per == "flight":
        return bid
    return bid if (bid.price, bid.price_per) == (*won_at.values(),) else bid.model_copy(update=won_at)


def has_size_won(bid: Bid, winner: Decision, plan: Plan) -> bool:
    return _side(bid, plan)[1] == winner.height


def _side(bid: Bid, plan: Plan) -> tuple[str, int | None]:
    return ("width", bid.width) if plan.direction == "row" else ("height", bid.height)


def why_off_air(winner: Decision, plan: Plan, book: Book, instant: datetime | None = None) -> str | None:
    """Returns why a plan's winner does not show, or None if it is on air.

    The text ends a sentence that begins "It is off the air because". Without an instant, the bid's flight and
    hours are not checked.
    """
    bid = book.bid(winner.bid_id)
    if bid is None:
        return _why_missing(winner.bid_id, book)
    if book.zone.paused or bid.paused:
        return "its zone is paused" if book.zone.paused else "it is paused"
    if not has_size_won(bid, winner, plan):
        side, size = _side(bid, plan)
        return f"its {side} is {size or 'empty'}, but it won with {side} {winner.height}"
    if instant is not None:
        timing = bid.timing(book.zone)
        if not timing.holds_at(instant, horizon_of(plan)):
            return "its flight is over" if timing.over_at(instant) else "this is outside its flight or hours"
    return None


def _why_missing(bid_id: int, book: Book) -> str:
    if unreadable := next((bid for bid in book.unreadable if bid.id == bid_id), None):
        return f"its row cannot be read: {unreadable.reason.removesuffix('.')}"
    deal = next((bid.deal for bid in book.unbooked if bid.id == bid_id), None)
    return f"its deal is {book.deals[deal].state}" if deal and deal in book.deals else "it was deleted"
