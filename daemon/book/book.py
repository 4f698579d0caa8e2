"""A zone with all that is sold in it, and the rule for whether a winner is on air."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from bannerd.daemon.book import earning
from bannerd.daemon.book.bid import Bid, Deal, StoredBid, UnreadableBid, as_sold
from bannerd.daemon.book.categories import first_spellings
from bannerd.daemon.book.rows import typed_bid
from bannerd.daemon.book.terms import Terms
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import cut_into_periods
from bannerd.daemon.calendar.spans import Span
from bannerd.daemon.calendar.timing import Timing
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
    """Those that have a line here."""
    edit_id: int = 0
    """The newest edit that it holds."""
    edited_flights: Mapping[int, Sequence[Terms]] = field(default_factory=dict)
    """The terms over time of each bid with a flight price that was entered or edited after it began."""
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

    def earnings(self, bid: Bid, span: Span, horizon: Span | None = None) -> Fraction:
        """What the bid earns in this time. A flight price that was edited is spread over what remains."""
        if (history := self._edited_flight(bid)) is None:
            return earning.earnings(bid, self.zone, span, horizon)
        return sum((terms.earnings(span.unix, horizon) for terms in history), Fraction(0))

    def earnings_to_the_cent(self, bid: Bid, span: Span, horizon: Span | None = None) -> Decimal | None:
        if (history := self._edited_flight(bid)) is None:
            return earning.earnings_to_the_cent(bid, self.zone, span, horizon)
        return sum((terms.earnings_to_the_cent(span.unix, horizon) for terms in history), Decimal("0.00"))

    def _edited_flight(self, bid: Bid) -> Sequence[Terms] | None:
        """Returns an edited flight's terms over time. A copy with another price, as in a quote, has none."""
        if not (isinstance(bid, StoredBid) and bid.id in self.edited_flights):
            return None
        stored = self._by_id[bid.id]
        return self.edited_flights[bid.id] if (bid.price, bid.price_per) == (stored.price, "flight") else None


def book_of(zone: Zone, rows: Iterable[Row], deals: Mapping[str, Deal]) -> Book:
    """Sorts the rows by their deals' states. Each category gets the spelling of its oldest bid."""
    typed = [*map(typed_bid, rows)]
    spellings = first_spellings(bid.category for bid in typed if isinstance(bid, StoredBid))
    book = Book(
        zone, [], [], deals={bid.deal: deals[bid.deal] for bid in typed if bid.deal and bid.deal in deals}
    )
    for bid in typed:
        deal = deals.get(bid.deal) if bid.deal else None
        may_air = bid.deal is None or (deal is not None and deal.state == "booked")
        if isinstance(bid, UnreadableBid):
            kind = "guaranteed" if deal and may_air and bid.kind != "house" else bid.kind
            unreadable = book.unreadable if may_air else book.unreadable_unbooked
            unreadable.append(replace(bid, kind=kind))
            continue
        if (first := spellings.get(bid.category)) != bid.category:
            bid = bid.model_copy(update={"category": first})
        (book.bids if may_air else book.unbooked).append(as_sold(bid, deal) if deal and may_air else bid)
    return book


def bids_by_period(
    zone: Zone, bids: Iterable[StoredBid], horizon: Span
) -> list[tuple[Span, list[StoredBid]]]:
    """Returns each period of a horizon with the bids that run in it, in their order.

    Closed hours are periods without bids. House ads cut nothing, and are left out.
    """
    bits: dict[Timing, int] = {}
    timed = [(bid, bits.setdefault(bid.timing(zone), len(bits))) for bid in bids if bid.kind != "house"]
    return [
        (Span.of_unix(start, end), [bid for bid, bit in timed if running >> bit & 1])
        for start, end, running in cut_into_periods(list(bits), *horizon.unix, horizon)
    ]


def period_of(plan: Plan) -> Span:
    return Span(plan.starts_at, plan.ends_at)


def horizon_of(plan: Plan) -> Span:
    return Span(plan.horizon_starts_at, plan.horizon_ends_at)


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
        return f"its {side} is {size or 'empty'}, but it won with {side} {winner.height}"
    if moment is not None:
        timing = bid.timing(book.zone)
        if not timing.holds_at(moment, horizon_of(plan)):
            return "its flight is over" if timing.over_at(moment) else "this is outside its flight or hours"
    return None


def _why_missing(bid_id: int, book: Book) -> str:
    if unreadable := next((bid for bid in book.unreadable if bid.id == bid_id), None):
        return f"its row cannot be read: {unreadable.reason.removesuffix('.')}"
    deal = next((bid.deal for bid in book.unbooked if bid.id == bid_id), None)
    return f"its deal is {book.deals[deal].state}" if deal and deal in book.deals else "it was deleted"
