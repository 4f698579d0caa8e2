"""Whether one bid can be sold, and at what price it wins."""

from bannerd.daemon.selling.quotes.answer import Quote
from bannerd.daemon.selling.quotes.quoting import Market, load_market, quote

__all__ = ["Market", "Quote", "load_market", "quote"]
