"""What standard bids earn in each moment of a timeline, as prices for the solver."""

from collections.abc import Sequence
from fractions import Fraction

from bannerd import solver
from bannerd.daemon.book import Book, StoredBid, solver_prices
from bannerd.daemon.calendar import Span
from bannerd.daemon.calendar.spans import Range
from bannerd.daemon.selling.timeline import Ad

_ZERO = Fraction(0)


def priced_for_solver(
    book: Book, bids: Sequence[StoredBid], ads: Sequence[Ad], times: Sequence[Range], per: Fraction | int = 1
) -> tuple[list[solver.Bid], int]:
    """Returns standard bids priced by what they earn in these times, and the scale of those prices.

    The bids must run throughout the times. The earnings are divided by `per`.
    """
    spans = [Span.of_unix(*time) for time in times]
    units: dict[object, Fraction] = {}
    amounts = []
    for bid in bids:
        if bid.price and (key := _way_of_earning(bid)) not in units:
            units[key] = sum((book.earnings(bid, span) for span in spans), _ZERO) / Fraction(bid.price) / per
        amounts.append(units[key] * Fraction(bid.price) if bid.price else _ZERO)
    prices, scale = solver_prices(amounts)
    priced = [
        solver.Bid(price=None if bid.price is None else price, **ad._asdict())
        for bid, ad, price in zip(bids, ads, prices, strict=True)
    ]
    return priced, scale


def _way_of_earning(bid: StoredBid) -> object:
    """Bids with equal keys earn the same part of their prices in any time in which both run."""
    if bid.price_per == "flight":
        return bid.id
    return bid.price_per, bid.hours, bid.daypart, bid.price_per in ("week", "month") and bid.first_day
