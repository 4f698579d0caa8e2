"""Quotes."""

from bannerd.daemon.actions import quotes
from bannerd.daemon.admin.api import shapes
from bannerd.daemon.admin.parameters import InContext, RowId, ZoneName
from bannerd.daemon.admin.routes import BID, ZONE, Route
from bannerd.daemon.selling import Quote


def quote_sale(context: InContext, zone: ZoneName, terms: shapes.Terms) -> Quote:
    """Whether a new sale fits into the next horizon, and at what price. Changes nothing."""
    return quotes.quote_sale(context, zone, terms)


def quote_bid(context: InContext, zone: ZoneName, bid_id: RowId) -> Quote:
    """The price at which this bid would win. Changes nothing."""
    return quotes.quote_bid(context, zone, bid_id)


ROUTES = (
    Route("POST", BID + "/quote", quote_bid),
    Route("POST", ZONE + "/quote", quote_sale),
)
