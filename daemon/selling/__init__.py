"""What a seller asks before a sale: does it fit, at what price, and will it run when it was sold to run?"""

from bannerd.daemon.selling.answer import Quote
from bannerd.daemon.selling.flights import flight_warnings
from bannerd.daemon.selling.market import Market, load_market
from bannerd.daemon.selling.overselling import oversold_warnings
from bannerd.daemon.selling.quoting import quote

__all__ = ["Market", "Quote", "flight_warnings", "load_market", "oversold_warnings", "quote"]
