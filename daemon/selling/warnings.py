"""Warnings about sales that will not run as they were sold, each with its remedy. They need no solver."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from functools import cache

from bannerd.daemon.book import (
    Bid,
    Book,
    StoredBid,
    Zone,
    book_of,
    daypart_warning,
    lenient_deal,
    load_zone,
    page_around,
    recently,
)
from bannerd.daemon.selling.booking.offers import too_many_offers, waiting_offers
from bannerd.daemon.selling.deals import NEVER_RUNS, OVER, BidInZone, load_deals, problem_of
from bannerd.daemon.selling.free_space import guarantees_on
from bannerd.daemon.selling.overselling import check_sales, oversold_warnings
from bannerd.daemon.selling.packings import coming_packings
from bannerd.daemon.selling.timeline import Timeline, first_run
from bannerd.daemon.selling.wording import listed
from bannerd.db import Connection
from bannerd.db.sales import booking, deals
from bannerd.db.sales.deals import read_named_deals

_MOST_WARNINGS = 20
_TOO_LONG = (
    "a price for a whole flight with hours is spread over ten years at most, so the days after those earn "
    "nothing. Correct last_day, or price it by the month."
)


def sale_warnings(
    connection: Connection,
    book: Book,
    now: datetime,
    only: Collection[str] | None = None,
    beside: Mapping[str, Book] = {},
) -> list[str]:
    """Returns the warnings about overselling, flights and offers for a zone's bids, or for those in `only`.

    Books in `beside` are used in place of the stored books of the page's other zones.
    """
    has_deals = any(bid.deal for bid in book.bids)
    packings = coming_packings(connection, book.zone.name, book.zone.day_of(now)) if has_deals else []
    oversold = oversold_warnings(book, now, only, packings, page_around(connection, book, now, beside))
    return oversold + flight_warnings(book, now, only) + deal_warnings(book, only)


def bid_warnings(connection: Connection, zone: str, bid_id: int, now: datetime) -> list[str]:
    """Returns `sale_warnings` for one bid, without reading the zone's many other standard bids."""
    rows = deals.read_bid_and_possible_guarantees(connection, zone, bid_id, recently(now))
    named = read_named_deals(connection, {row["deal"] for row in rows if row["deal"] is not None})
    book = book_of(load_zone(connection, zone), rows, {row["name"]: lenient_deal(row) for row in named})
    names = [bid.name for bid in (*book.bids, *book.unbooked) if bid.id == bid_id]
    return sale_warnings(connection, book, now, names)


def booked_deal_warnings(connection: Connection, book: Book, deal: str, now: datetime) -> list[str]:
    """Returns the warnings for a booked deal's lines. Paused guarantees count, as they do for booking."""
    names = [bid.name for bid in book.bids if bid.deal == deal]
    misfits = [(bid.name, bid.misfit(book.zone)) for bid in book.bids if bid.deal == deal]
    oversold = clash_warnings(connection, book, now, names)
    return oversold + flight_warnings(book, now, names) + _sentences(misfits)


def clash_warnings(
    connection: Connection, book: Book, now: datetime, only: Collection[str] | None = None
) -> list[str]:
    """Names a zone's guarantees that do not fit beside the others of the zone and its page, paused or not."""
    page = page_around(connection, book, now)
    packings = coming_packings(connection, book.zone.name, book.zone.day_of(now))
    return check_sales(Timeline(book.zone, guarantees_on(page, now), page), now, only, packings)


def flight_warnings(book: Book, now: datetime, only: Collection[str] | None = None) -> list[str]:
    """Returns warnings for the bids that never run, or whose dayparts do not mean what they seem to.

    A bid whose flight is over gets a warning only if it is named in `only`.
    """
    bids = (
        bid
        for bid in (*book.bids, *_offered_lines(book))
        if not bid.paused and (only is None or bid.name in only)
    )
    ever_runs = cache(lambda timing: first_run(timing, 0) is not None)

    def trouble(bid: Bid, zone: Zone) -> str | None:
        if not (bid.last_day or bid.hours or bid.daypart):
            return None
        if (timing := bid.timing(zone)).over_at(now):
            return None if only is None else OVER
        if bid.price_per == "flight" and not (timing.round_the_clock or BidInZone(bid, zone).flight()):
            return _TOO_LONG
        is_sound = timing.round_the_clock or ever_runs(timing)
        return daypart_warning(bid, zone) or (None if is_sound else NEVER_RUNS)

    return _sentences((bid.name, trouble(bid, book.zone)) for bid in bids)


def deal_warnings(book: Book, only: Collection[str] | None = None) -> list[str]:
    """Names the offers that cannot be weighed because of a line in this zone."""
    offered = {name for name, deal in book.deals.items() if deal.state == "offered"}
    lines = [bid for bid in _offered_lines(book) if only is None or bid.name in only]
    problems = [(bid.deal, problem_of(BidInZone(bid, book.zone))) for bid in lines]
    problems += [
        (bid.deal, bid.reason) for bid in book.unreadable_unbooked if bid.deal in offered and not only
    ]
    found = [
        (f"{deal}", f"it stays offered, because of its line in this zone: {problem}")
        for deal, problem in problems
        if problem
    ]
    return _sentences(found, "Deal ")


def booking_warnings(connection: Connection, now: datetime) -> list[str]:
    """Returns the warnings that concern no single zone: waiting offers, limits, and a failed search."""
    warnings = []
    if (last := booking.latest_booking(connection)) and last["failure"]:
        outcome = "were taken greedily" if last["booked"] or last["declined"] else "could not be decided"
        warnings.append(
            f"The search for the best offers failed on {last['made_at']:%Y-%m-%d at %H:%M} UTC, and they "
            f"{outcome}. {last['failure']} See the log, and try a dry run of booking."
        )
    if refusal := too_many_offers(connection):
        return [*warnings, f"No offer is being decided. {refusal}"]
    offers = load_deals(connection, deals.read_deals(connection, "offered"))
    waiting, too_far = waiting_offers(offers, now)
    names = [offer.name for offer in offers if not offer.rows or offer.deal.takeover or offer.fault] + too_far
    return warnings + _sentences(((name, waiting[name]) for name in names), "Deal ")


def _offered_lines(book: Book) -> list[StoredBid]:
    return [
        bid
        for bid in book.unbooked
        if bid.deal in book.deals and book.deals[f"{bid.deal}"].state == "offered"
    ]


def _sentences(troubles: Iterable[tuple[str, str | None]], prefix: str = "") -> list[str]:
    """Returns one sentence for each distinct trouble, naming all the bids or deals that have it."""
    names: defaultdict[str, dict[str, None]] = defaultdict(dict)
    more = []
    for name, trouble in troubles:
        if trouble and trouble not in names and len(names) == _MOST_WARNINGS:
            more = ["More have such faults. Mend these to see them."]
            break
        if trouble:
            names[trouble][name] = None
    return [f"{prefix}{listed(list(those))}: {trouble}" for trouble, those in names.items()] + more
