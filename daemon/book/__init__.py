"""The order book: what was sold, and its rules. When a bid runs, and what it earns, is decided here alone."""

from bannerd.daemon.book.balances import Balances
from bannerd.daemon.book.bid import (
    Bid,
    Creative,
    Deal,
    StoredBid,
    StoredCreative,
    UnreadableBid,
    daypart_warning,
)
from bannerd.daemon.book.book import Book, why_off_air
from bannerd.daemon.book.earning import earnings, part_of_monthly, whole_flight, worth
from bannerd.daemon.book.money import Money, rounded, solver_prices, split_to_the_cent, to_cents
from bannerd.daemon.book.names import name_key
from bannerd.daemon.book.reading import (
    BrokenZone,
    UnknownZone,
    bids_as_typed,
    load_book,
    load_book_leniently,
    load_book_of_bid,
    load_creatives,
    load_zone,
    recently,
)
from bannerd.daemon.book.zone import Zone

__all__ = [
    "Balances",
    "Bid",
    "Book",
    "BrokenZone",
    "Creative",
    "Deal",
    "Money",
    "StoredBid",
    "StoredCreative",
    "UnknownZone",
    "UnreadableBid",
    "Zone",
    "bids_as_typed",
    "daypart_warning",
    "earnings",
    "load_book",
    "load_book_leniently",
    "load_book_of_bid",
    "load_creatives",
    "load_zone",
    "name_key",
    "part_of_monthly",
    "recently",
    "rounded",
    "solver_prices",
    "split_to_the_cent",
    "to_cents",
    "whole_flight",
    "why_off_air",
    "worth",
]
