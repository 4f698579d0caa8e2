"""The order book: what was sold, and its rules. When a bid runs, and what it earns, is decided here alone."""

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
from bannerd.daemon.book.money import Money, solver_prices, split_to_the_cent, to_cents
from bannerd.daemon.book.reading import (
    BrokenZone,
    UnknownZone,
    bids_as_typed,
    load_book,
    load_book_leniently,
    load_zone,
)
from bannerd.daemon.book.when.dayparts import hours_meant_by
from bannerd.daemon.book.when.hours import hours_in_words
from bannerd.daemon.book.when.periods import Period, next_change_of_terms, periods
from bannerd.daemon.book.when.spans import Span
from bannerd.daemon.book.when.timing import Timing, open_spans
from bannerd.daemon.book.zone import Zone

__all__ = [
    "Bid",
    "Book",
    "BrokenZone",
    "Creative",
    "Deal",
    "Money",
    "Period",
    "Span",
    "StoredBid",
    "StoredCreative",
    "Timing",
    "UnknownZone",
    "UnreadableBid",
    "Zone",
    "bids_as_typed",
    "daypart_warning",
    "earnings",
    "hours_in_words",
    "hours_meant_by",
    "load_book",
    "load_book_leniently",
    "load_zone",
    "next_change_of_terms",
    "open_spans",
    "part_of_monthly",
    "periods",
    "solver_prices",
    "split_to_the_cent",
    "to_cents",
    "whole_flight",
    "why_off_air",
    "worth",
]
