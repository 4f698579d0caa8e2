"""What a seller asks before a sale: what is free, at what price, and which offers are best booked."""

from bannerd.daemon.selling.overselling import oversold_warnings
from bannerd.daemon.selling.quotes import Market, Quote, load_market, quote
from bannerd.daemon.selling.warnings import (
    bid_warnings,
    booking_warnings,
    deal_warnings,
    flight_warnings,
    sale_warnings,
)

__all__ = [
    "Market",
    "Quote",
    "bid_warnings",
    "booking_warnings",
    "deal_warnings",
    "flight_warnings",
    "load_market",
    "oversold_warnings",
    "quote",
    "sale_warnings",
]
