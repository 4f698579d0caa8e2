"""What a seller asks before a sale: what is free, at what price, and which offers are best booked."""

from bannerd.daemon.selling.booking.deal_quotes import DealQuote
from bannerd.daemon.selling.booking.deciding import Watch
from bannerd.daemon.selling.booking.offers import load_offers, offers_to_weigh
from bannerd.daemon.selling.booking.proposal import Booking, Proposal
from bannerd.daemon.selling.deals import (
    Amounts,
    BidInZone,
    WholeDeal,
    deal_row,
    fault_of_lines,
    load_deals,
    will_not_run,
)
from bannerd.daemon.selling.fitting import LineCheck, check_lines
from bannerd.daemon.selling.free_space import FreeDay, FreeSpace, guarantees_on, room_warnings
from bannerd.daemon.selling.overselling import oversold_warnings
from bannerd.daemon.selling.packings import Packing, coming_packings, packings_for
from bannerd.daemon.selling.quotes import Market, Quote, load_market, quote
from bannerd.daemon.selling.quotes.answer import QuotedViews
from bannerd.daemon.selling.quotes.quoting import SEARCH_SECONDS
from bannerd.daemon.selling.sold import SoldDay, sold_flights
from bannerd.daemon.selling.takeovers import keeping_pages_sound, losses_by, losses_in_words, takeover_cost
from bannerd.daemon.selling.timeline import MOST_DAYS, first_run
from bannerd.daemon.selling.unattended import Booker
from bannerd.daemon.selling.warnings import (
    bid_warnings,
    booked_deal_warnings,
    booking_warnings,
    clash_warnings,
    deal_warnings,
    flight_warnings,
    sale_warnings,
)
from bannerd.daemon.selling.wording import listed, per_unit, percent

__all__ = [
    "MOST_DAYS",
    "SEARCH_SECONDS",
    "Amounts",
    "BidInZone",
    "Booker",
    "Booking",
    "DealQuote",
    "FreeDay",
    "FreeSpace",
    "LineCheck",
    "Market",
    "Packing",
    "Proposal",
    "Quote",
    "QuotedViews",
    "SoldDay",
    "Watch",
    "WholeDeal",
    "bid_warnings",
    "booked_deal_warnings",
    "booking_warnings",
    "check_lines",
    "clash_warnings",
    "coming_packings",
    "deal_row",
    "deal_warnings",
    "fault_of_lines",
    "first_run",
    "flight_warnings",
    "guarantees_on",
    "keeping_pages_sound",
    "listed",
    "load_deals",
    "load_market",
    "load_offers",
    "losses_by",
    "losses_in_words",
    "offers_to_weigh",
    "oversold_warnings",
    "packings_for",
    "per_unit",
    "percent",
    "quote",
    "room_warnings",
    "sale_warnings",
    "sold_flights",
    "takeover_cost",
    "will_not_run",
]
