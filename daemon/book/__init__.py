"""The order book: zones and bids as validated models, and the horizons that they select."""

from bannerd.daemon.book.bid import Bid, StoredBid
from bannerd.daemon.book.horizon import Horizon
from bannerd.daemon.book.money import Money
from bannerd.daemon.book.reading import (
    Book,
    BrokenZone,
    UnknownZone,
    bids_as_typed,
    load_bids,
    load_book,
    load_zone,
)
from bannerd.daemon.book.zone import Zone

__all__ = [
    "Bid",
    "Book",
    "BrokenZone",
    "Horizon",
    "Money",
    "StoredBid",
    "UnknownZone",
    "Zone",
    "bids_as_typed",
    "load_bids",
    "load_book",
    "load_zone",
]
