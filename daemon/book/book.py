"""A zone with all that is sold in it, and the rule for whether a winner is on air."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from bannerd.daemon.book import earning
from bannerd.daemon.book.bid import Bid, Deal, StoredBid
from bannerd.daemon.book.spans import Span
from bannerd.daemon.book.timing import Timing
from bannerd.daemon.book.zone import Zone
from bannerd.db.records import Decision, Plan


@dataclass(frozen=True)
class UnreadableBid:
    """A row that breaks a rule. A booked deal's line has the kind "guaranteed"."""

    id: int
    name: str
    kind: str
    paused: bool
    reason: str
    deal: str | None = None


@dataclass(frozen=True)
class Book:
    """`bids` may air, and come oldest first. Among them, the lines of booked deals are guaranteed."""

    zone: Zone
    bids: list[StoredBid]
    unreadable: list[UnreadableBid]
    unbooked: list[StoredBid] = field(default_factory=list)
    """The lines of all other deals, as they were typed."""
    unreadable_unbooked: list[UnreadableBid] = field(default_factory=list)
    deals: Mapping[str, Deal] = field(default_factory=dict)
    """Those that have a line here."""
    edit_id: int = 0
    """The newest edit that it holds."""
    balances: Mapping[int, earning.Balance] = field(default_factory=dict)
    fault: str | None = None
    """What is wrong with the zone's row, if `zone` has defaults in place of bad values."""

    def bid(self, bid_id: int) -> StoredBid | None:
        return self._by_id.get(bid_id)

    @cached_property
    def _by_id(self) -> dict[int, StoredBid]:
        return {bid.id: bid for bid in self.bids}

    @cached_property
    def contestants(self) -> list[StoredBid]:
        """The bids that ask for slots whenever they run, whether or not they fit the zone."""
        return [bid for bid in self.bids if bid.kind != "house" and not bid.paused]

    def entrants(self, starts_at: datetime) -> list[StoredBid]:
        """The bids that ask for slots in the horizon that starts then, whether or not they fit the zone."""
        return [bid for bid in self.contestants if bid.selects(self.zone, starts_at)]

    def earnings(self, bid: Bid, span: Span, horizon: Span | None = None) -> Fraction:
        """What the bid earns in this time. A flight price that was edited is spread over what remains."""
        return earning.earnings(bid, self.zone, span, horizon, self._balance(bid))

    def earnings_to_the_cent(self, bid: Bid, span: Span, horizon: Span | None = None) -> Decimal | None:
        return earning.earnings_to_the_cent(bid, self.zone, span, horizon, self._balance(bid))

    def _balance(self, bid: Bid) -> earning.Balance | None:
        return self.balances.get(bid.id) if isinstance(bid, StoredBid) else None


def why_off_air(winner: Decision, plan: Plan, book: Book, moment: datetime | None = None) -> str | None:
    """Why a plan's winner does not show, as the end of a sentence that begins "It is off the air because".

    None means that it is on air. Without a moment, all is checked but its flight and hours.
    """
    bid = book.bid(winner.bid_id)
    if bid is None:
        return _why_missing(winner.bid_id, book)
    if book.zone.paused or bid.paused:
        return "its zone is paused" if book.zone.paused else "it is paused"
    side, size = ("width", bid.width) if plan.direction == "row" else ("height", bid.height)
    if size != winner.height:
        return f"its {side} is {size or 'empty'}, but it won with {winner.height}"
    if moment is not None:
        horizon = Span(plan.horizon_starts_at, plan.horizon_ends_at)
        timing = Timing.of(bid, book.zone)
        if not timing.holds_at(moment, horizon):
            return "its flight is over" if timing.over_at(moment) else "this is outside its flight or hours"
    return None


def _why_missing(bid_id: int, book: Book) -> str:
    if unreadable := next((bid for bid in book.unreadable if bid.id == bid_id), None):
        return f"its row cannot be read: {unreadable.reason.removesuffix('.')}"
    deal = next((bid.deal for bid in book.unbooked if bid.id == bid_id), None)
    return f"its deal is {book.deals[deal].state}" if deal in book.deals else "it was deleted"
