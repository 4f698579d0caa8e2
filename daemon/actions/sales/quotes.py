"""Pricing a sale, a stored bid or a whole deal. None of it changes anything."""

from collections.abc import Collection, Sequence
from itertools import count
from typing import TypeVar

from bannerd.daemon import selling
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.goals import Reserves
from bannerd.daemon.actions.sales.searching import search
from bannerd.daemon.actions.values import Values, require_fit, typed_bid, validated
from bannerd.daemon.audience import Audience
from bannerd.daemon.book import Bid, Book, StoredBid, rows
from bannerd.daemon.errors import Refusal, quoted
from bannerd.daemon.selling import (
    SEARCH_SECONDS,
    BidInZone,
    QuotedViews,
    coming_packings,
    deal_row,
    load_offers,
)
from bannerd.daemon.selling.booking import deal_quotes
from bannerd.db.sales import browsing

TERMS = (
    *("height", "frequency", "share", "kind", "category", "first_day", "last_day"),
    *("width", "hours", "daypart", "price_per", "views_goal", "advertiser"),
)

DEAL_SECONDS = 6.0

_Quote = TypeVar("_Quote", selling.Quote, deal_quotes.DealQuote)


def quote_sale(
    context: Context,
    zone: str,
    terms: Values,
    *,
    like: str | None = None,
    seconds: float = SEARCH_SECONDS,
    in_process: bool = False,
) -> selling.Quote:
    """Returns a quote for the flight, or for one horizon if there is no last day.

    Terms that are not given are taken from the bid named `like`.
    """
    require_only(terms, TERMS, "a quote")
    market = _market(context, zone, like)
    stored = _stored_terms(market.book, like)
    with context.database.read() as connection:
        terms = Reserves(connection, market.now).completed(market.book.zone, stored, terms)
    bid, warnings = typed_bid(market.book.zone, stored, terms)
    require_fit(bid, market.book.zone)
    quote = search(context, in_process, selling.quote, market, bid, seconds)
    quote = _with_views(context, quote, [BidInZone(bid, market.book.zone)])
    return quote.model_copy(update={"warnings": warnings + quote.warnings})


def quote_bid(context: Context, zone: str, bid_id: int) -> selling.Quote:
    """Returns the price at which a bid of the book would win."""
    from bannerd.daemon.actions.bids import bid_row  # It loads the web server, which would slow the command.

    with context.database.read() as connection:
        bid = validated(StoredBid, bid_row(connection, zone, bid_id))
    market = _market(context, zone, bid.name)
    quote = search(context, False, selling.quote, market, market.book.bid(bid_id) or bid)
    return _with_views(context, quote, [BidInZone(bid, market.book.zone)])


def quote_deal(
    context: Context, name: str, seconds: float = DEAL_SECONDS, *, in_process: bool = False
) -> deal_quotes.DealQuote:
    """Returns the price at which a deal would be booked, if it were an offer beside the open ones."""
    with context.database.read() as connection:
        deal_row(connection, name)
        offers = load_offers(connection, context.clock(), also=name)
        packings = {
            zone: coming_packings(connection, zone, book.zone.day_of(offers.now))
            for zone, book in offers.books.items()
        }
    if name in offers.waiting:
        raise Refusal(409, f"Deal {quoted(name)} cannot be weighed. {offers.waiting[name]}")
    quote = search(context, in_process, deal_quotes.quote_deal, offers, name, packings, seconds)
    quote = _with_views(context, quote, next(one for one in offers.weighed if one.name == name).lines)
    if quote.verdict == "no_room":
        return quote
    return quote.model_copy(update={"answer": quote.answer + quote.views_in_words})


def require_only(terms: Values, known: Collection[str], what: str) -> None:
    if unknown := [name for name in terms if name not in known]:
        raise Refusal(422, f"{quoted(unknown[0])} is no term of {what}. Give only {', '.join(known)}.")


def _with_views(context: Context, quote: _Quote, lines: Sequence[BidInZone]) -> _Quote:
    if not all(line.bid.last_day for line in lines):
        return quote
    with context.database.read() as connection:
        audience = Audience(connection, context.clock())
        estimates = [(line, audience.estimate(line.zone, line.timing)) for line in lines]
    return quote.model_copy(update=dict(QuotedViews.of(estimates, quote.flight_price, quote.list_price)))


def _market(context: Context, zone: str, bid_name: str | None) -> selling.Market:
    """Returns the zone's market. Its book includes the named bid, even if that bid's flight is over."""
    with context.database.read() as connection:
        bid_id = (
            browsing.bid_id_by_name(connection, zone, bid_name) if bid_name and "\0" not in bid_name else None
        )
        row = browsing.read_bid(connection, zone, bid_id) if bid_id else None
        bid = rows.typed_bid(row) if row else None
        since = bid.last_day if isinstance(bid, StoredBid) else None
        return selling.load_market(connection, zone, context.clock(), since=since)


def _stored_terms(book: Book, name: str | None) -> Values:
    """Returns the columns of the named bid. For a new sale, returns only a name that no bid has."""
    stored = {bid.name: bid for bid in (*book.bids, *book.unbooked)}
    if name is None:
        labels = ("this sale" + "*" * stars for stars in count())
        return {"name": next(label for label in labels if label not in stored)}
    if name not in stored:
        raise Refusal(404, f'Zone "{book.zone.name}" has no valid bid {quoted(name)}. See `bannerd export`.')
    return stored[name].model_dump(include=set(Bid.model_fields))
