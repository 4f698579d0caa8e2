"""Pricing a sale. The search runs in a child process, so that a web worker never loads the solver."""

from bannerd.daemon import selling
from bannerd.daemon.actions.bids import bid_row
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import Values, require_fit, typed_bid, validated
from bannerd.daemon.book import Bid, StoredBid, load_zone
from bannerd.daemon.errors import Refusal, quoted

TERMS = ("height", "frequency", "share", "kind", "category", "first_day", "last_day")

_QUEUE_SECONDS = 15
_SEARCH_SECONDS = 45


def quote_sale(context: Context, zone: str, terms: Values) -> selling.Quote:
    """For the next horizon, or the first of the flight."""
    if unknown := [name for name in terms if name not in TERMS]:
        raise Refusal(422, f"{quoted(unknown[0])} is no term of a quote. Give only {', '.join(TERMS)}.")
    with context.database.read() as connection:
        settings = load_zone(connection, zone)
    bid, warnings = typed_bid(settings, {"name": "this sale"}, terms)
    require_fit(bid, settings)
    quote = _quote(context, zone, bid)
    return quote.model_copy(update={"warnings": warnings + quote.warnings})


def quote_bid(context: Context, zone: str, bid_id: int) -> selling.Quote:
    """The price at which a bid of the book would win."""
    with context.database.read() as connection:
        bid = validated(StoredBid, bid_row(connection, zone, bid_id))
    return _quote(context, zone, bid)


def _quote(context: Context, zone: str, bid: Bid) -> selling.Quote:
    with context.database.read() as connection:
        market = selling.load_market(connection, zone, context.clock())
    if not context.solver_turn.acquire(timeout=_QUEUE_SECONDS):
        raise Refusal(503, "Other quotes are being worked out. Try again in a moment.")
    try:
        context.solver.warm_up("auto")
        return context.solver.call(selling.quote, market, bid, timeout=_SEARCH_SECONDS)
    finally:
        context.solver_turn.release()
