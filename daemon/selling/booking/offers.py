"""All that booking reads from the database, in a form that can be sent to another process."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from hashlib import sha256

from bannerd.daemon.book import Book, Page, StoredBid, load_book, planned_with, recently
from bannerd.daemon.calendar import DAY
from bannerd.daemon.errors import Refusal, quoted
from bannerd.daemon.selling.deals import BY_HAND, BidInZone, WholeDeal, deal_row, load_deals
from bannerd.daemon.selling.free_space import room_warnings
from bannerd.daemon.selling.timeline import MOST_DAYS
from bannerd.daemon.selling.wording import listed
from bannerd.db import Connection
from bannerd.db.sales import deals
from bannerd.db.sales.bids import read_bids
from bannerd.db.sales.zones import read_pages, read_zone

MOST_OFFERS = 5_000


@dataclass(frozen=True)
class OpenOffers:
    """The offers that can be `weighed`, oldest first, and why the others are `waiting`."""

    now: datetime
    weighed: list[WholeDeal]
    waiting: dict[str, str]
    too_far: list[str]
    """Those of `waiting` that end too long after the first offer begins."""
    books: dict[str, Book]
    digest: str
    pages: dict[str, Page]
    """Each zone's page, by the zone's name."""

    def room_warnings(self, zones: Iterable[str]) -> list[str]:
        return [warning for zone in zones for warning in room_warnings(self.books[zone])]

    def chosen(self, names: Collection[str] | None) -> frozenset[str]:
        """Returns the names of the offers to decide: all the weighed ones, or those of them in `names`."""
        return frozenset(offer.name for offer in self.weighed if names is None or offer.name in names)


def load_offers(connection: Connection, now: datetime, also: str | None = None) -> OpenOffers:
    """Returns the open offers and their zones' books. `also` names one more deal to treat as an offer."""
    if refusal := too_many_offers(connection):
        raise Refusal(409, refusal)
    rows = deals.read_deals(connection, "offered") + deals.read_named_deals(
        connection, [also] if also else []
    )
    offers = load_deals(connection, {row["name"]: row for row in rows}.values())
    waiting, too_far = waiting_offers(offers, now)
    waiting = {name: reason for name, reason in waiting.items() if (name, reason) != (also, BY_HAND)}
    weighed = sorted((one for one in offers if one.name not in waiting), key=lambda one: one.rows[0]["id"])
    own_zones = {line.zone for offer in weighed for line in offer.lines}
    mates = {
        zone.name: planned_with(connection, zone.name) if zone.page else [zone.name] for zone in own_zones
    }
    zones = sorted({name for names in mates.values() for name in names})
    books = {zone: load_book(connection, zone, recently(now)) for zone in zones}
    for offer in weighed:
        offer.lines = [_with_balance(line, books[line.zone.name], now) for line in offer.lines]
    books = {zone: _without(also, book) for zone, book in books.items()}
    distinct = (Page({name: books[name] for name in names}) for names in set(map(tuple, mates.values())))
    pages = {name: page for page in distinct for name in page.books}
    digest = digest_of(connection, zones, recently(now))
    return OpenOffers(now, weighed, waiting, too_far, books, digest, dict(sorted(pages.items())))


def offers_to_weigh(connection: Connection, now: datetime, names: Collection[str] | None) -> OpenOffers:
    """Returns the open offers. Refuses if a named deal is not an offer, or if a limit is passed."""
    for name in names or ():
        if (state := deal_row(connection, name)["state"]) != "offered":
            raise Refusal(409, f"Deal {quoted(name)} is {state}. To weigh it, set its state to offered.")
    offers = load_offers(connection, now)
    if offers.too_far:
        raise Refusal(409, f"Deal {listed(offers.too_far)}: {offers.waiting[offers.too_far[0]]}")
    return offers


def too_many_offers(connection: Connection) -> str | None:
    if (count := deals.count_deals(connection, "offered")) <= MOST_OFFERS:
        return None
    return (
        f"There are {count:,} open offers, and booking weighs at most {MOST_OFFERS:,}. "
        "Decline some, or make the later ones drafts."
    )


def waiting_offers(offers: Sequence[WholeDeal], now: datetime) -> tuple[dict[str, str], list[str]]:
    """Returns the reason for each offer that cannot be weighed, and the names of those that end too late."""
    waiting = {offer.name: problem for offer in offers if (problem := offer.problem)}
    sound = [offer for offer in offers if offer.name not in waiting]
    today = now.date()
    first = max(today, min((offer.first_day or today for offer in sound), default=today))
    too_far = [offer for offer in sound if offer.last_day and offer.last_day - first >= MOST_DAYS * DAY]
    for offer in too_far:
        waiting[offer.name] = (
            f"It ends on {offer.last_day}, but booking weighs at most three years of flights, "
            f"from {first} on. Shorten it, make it a draft until later, or set its state directly."
        )
    return waiting, [offer.name for offer in too_far]


def digest_of(connection: Connection, zones: Sequence[str], since: date | None) -> str:
    """Returns a hash of the open offers, and of every row that booking reads for these zones.

    Bids that ended before `since` are not read, unless they are an offer's lines.
    """
    digest, with_lines = sha256(), set()
    for zone in zones:
        bids = read_bids(connection, zone, since)
        with_lines |= {row["deal"] for row in bids if row["deal"] is not None}
        digest.update(ascii([{**(read_zone(connection, zone) or {}), "replan": None}, bids]).encode())
    offers = deals.read_deals(connection, "offered")
    pages = [[row["name"] for row in rows] for rows in read_pages(connection).values()]
    if beside := [names for names in pages if not set(names).isdisjoint(zones)]:
        digest.update(ascii(beside).encode())
    names = [row["name"] for row in offers]
    others = sorted(map(ascii, deals.read_named_deals(connection, with_lines.difference(names))))
    digest.update(ascii([offers, others, deals.read_lines(connection, names)]).encode())
    return digest.hexdigest()


def _with_balance(line: BidInZone, book: Book, now: datetime) -> BidInZone:
    return (
        line._replace(balance=book.balance_at(line.bid.id, now)) if isinstance(line.bid, StoredBid) else line
    )


def _without(deal: str | None, book: Book) -> Book:
    return replace(book, bids=[bid for bid in book.bids if bid.deal != deal]) if deal else book
