"""The rules of a page: which zones are planned as one, who is whose rival, and what a takeover excludes."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from hashlib import sha256
from itertools import combinations
from typing import NamedTuple

from bannerd.daemon.book.bid import Bid, Deal, StoredBid
from bannerd.daemon.book.book import Book
from bannerd.daemon.book.names import name_key
from bannerd.daemon.book.reading import book_as_of, load_book, recently
from bannerd.daemon.book.rows import lenient_zone
from bannerd.daemon.book.seniority import oldest_first
from bannerd.daemon.book.zone import Zone
from bannerd.daemon.calendar import Span, Timing, cut_into_periods, hours
from bannerd.daemon.errors import quoted
from bannerd.db import Connection
from bannerd.db.sales.zones import read_page_of
from bannerd.solver.model import MAX_ZONES

CLOCK = ("slots", "interval_seconds", "horizon_cron", "timezone")
"""The settings that the zones of a page must share."""

GIVES_WAY = "It gives way to the takeover"
"""The first words of a decision's reason, if the bid lost to a takeover."""


@dataclass(frozen=True)
class Page:
    """The books of the zones that are planned as one, by name. A zone on no page is alone in its `Page`."""

    books: Mapping[str, Book]
    takeovers: Sequence[str] = ()
    """The booked takeovers that have a line here, oldest first."""

    @cached_property
    def zones(self) -> dict[str, Zone]:
        return {name: book.zone for name, book in self.books.items()}

    @cached_property
    def zone(self) -> Zone:
        return shared_settings(list(self.zones.values()))

    @property
    def edit_id(self) -> int:
        return min(book.edit_id for book in self.books.values())

    @cached_property
    def bids(self) -> dict[int, StoredBid]:
        """The bids that may air, by id and oldest first. House ads are left out."""
        bids = (bid for book in self.books.values() for bid in book.bids if bid.kind != "house")
        return {bid.id: bid for bid in sorted(bids, key=lambda bid: bid.id)}

    def book_of(self, bid: StoredBid) -> Book:
        return self.books[bid.zone]

    def takes_over(self, bid: StoredBid) -> bool:
        deal = self.book_of(bid).deals.get(bid.deal or "")
        return deal is not None and deal.takeover

    def roadblock_of(self, bid: StoredBid) -> str | None:
        """Returns the bid's deal, if that deal's lines on this page must air together."""
        deal = self.book_of(bid).deals.get(bid.deal or "")
        return bid.deal if deal and deal.together and self.zones[bid.zone].page else None

    def periods(self, bids: Iterable[StoredBid], horizon: Span) -> list[tuple[Span, list[StoredBid]]]:
        """Returns each period of a horizon with the bids that run in it. In closed hours no bid runs."""
        bits: dict[Timing, int] = {}
        timed = [(bid, bits.setdefault(bid.timing(self.zones[bid.zone]), len(bits))) for bid in bids]
        return [
            (Span.of_unix(start, end), [bid for bid, bit in timed if running >> bit & 1])
            for start, end, running in cut_into_periods(list(bits), *horizon.unix, horizon)
        ]

    @cached_property
    def faults(self) -> dict[str, str]:
        """By name, why each booked deal's lines on this page can never air as a roadblock or takeover."""
        lines = defaultdict(list)
        for bid in self.bids.values():
            if bid.deal:
                lines[bid.deal].append((bid, self.zones[bid.zone]))
        deals = {name: deal for book in self.books.values() for name, deal in book.deals.items()}
        return {name: fault for name in lines if (fault := deal_fault(deals[name], lines[name]))}

    def obstacles(self, running: Sequence[StoredBid]) -> dict[int, str]:
        """Returns, by id, why a bid that runs in a period may not compete for it.

        Either its deal has a fault, or a takeover shuts it out. Of two takeovers that clash, the older stays.
        """
        if not (self.faults or self.takeovers):
            return {}
        of_deals, taking = dict(self.faults), list[StoredBid]()
        for deal in (name for name in self.takeovers if name not in self.faults):
            lines = [bid for bid in running if bid.deal == deal and self._can_air(bid)]
            if older := next((one for one in taking for line in lines if shuts_out(one, line)), None):
                of_deals[deal] = two_takeovers(deal, f"{older.deal}", older.zone)
            else:
                taking += lines
        found = {}
        for bid in running:
            if line := next((one for one in taking if shuts_out(one, bid)), None):
                whose = "of" if line.zone == bid.zone else "of its rival, in"
                found[bid.id] = f"{GIVES_WAY} {quoted(line.deal)} {whose} the zone {quoted(line.zone)}."
                if roadblock := self.roadblock_of(bid):
                    of_deals.setdefault(roadblock, found[bid.id])
        return found | {bid.id: of_deals[bid.deal] for bid in running if bid.deal in of_deals}

    def key(self, horizon: Span) -> str | None:
        """Returns a hash that changes when this horizon's sponsors, roadblocks or takeovers change.

        It is None for a zone that is on no page and has no takeover.
        """
        if not (self.zone.page or self.takeovers):
            return None
        start, end = horizon.unix
        ties = [
            (
                bid.id,
                sponsor_of(bid),
                self.roadblock_of(bid),
                bid.deal in self.takeovers,
                bid.deal in self.faults,
            )
            for bid in self.bids.values()
            if (flight := bid.timing(self.zones[bid.zone]).flight_with_last_night())[0] < end
            and start < flight[1]
            and (self.zone.page or bid.deal in self.takeovers)
        ]
        return (
            sha256(ascii((list(self.books), ties)).encode()).hexdigest() if ties or self.zone.page else None
        )

    def _can_air(self, bid: StoredBid) -> bool:
        return not (bid.paused or bid.misfit(self.zones[bid.zone]))


def shared_settings(zones: Sequence[Zone]) -> Zone:
    """Returns the first of the zones, with the settings by which all are planned together."""
    shared = {
        "algorithm": "auto",
        "solve_seconds": sum(zone.solve_seconds for zone in zones),
        "lead_seconds": max(zone.lead_seconds for zone in zones),
        "replan": any(zone.replan for zone in zones),
    }
    return zones[0].model_copy(update=shared) if zones[1:] else zones[0]


def zones_on_page_of(connection: Connection, name: str) -> list[Zone]:
    """Returns the readable zones of this zone's page, by name. The list is empty if it is on no page."""
    return [zone for zone, fault in map(lenient_zone, read_page_of(connection, name)) if not fault]


def planned_with(connection: Connection, name: str) -> list[str]:
    """Returns the names of the zones that are planned as one with this zone, its own included, in order."""
    zones = zones_on_page_of(connection, name)
    names = [zone.name for zone in zones]
    return names if name in names and not page_fault(zones) else [name]


def load_page(connection: Connection, name: str, since: date | None = None) -> Page:
    """Returns the books that are planned as one with this zone's, less the bids that ended before `since`."""
    return page_of(connection, [load_book(connection, one, since) for one in planned_with(connection, name)])


def page_around(connection: Connection, book: Book, now: datetime, beside: Mapping[str, Book] = {}) -> Page:
    """Returns the page of a book, with `takeovers` left empty.

    The other zones' books are taken from `beside`, or else read from the database.
    """
    names = planned_with(connection, book.zone.name) if book.zone.page else [book.zone.name]
    known = {**beside, book.zone.name: book}
    return Page({one: known.get(one) or load_book(connection, one, recently(now)) for one in names})


def page_of(connection: Connection, books: Iterable[Book]) -> Page:
    """Returns the page of these books, with its takeovers in order of age."""
    page = Page({book.zone.name: book for book in books})
    has_takeovers = any(deal.takeover for book in page.books.values() for deal in book.deals.values())
    lines = {bid.id: bid for bid in page.bids.values() if page.takes_over(bid)} if has_takeovers else {}
    order = list(lines)
    if len({line.deal for line in lines.values()}) > 1:
        order = oldest_first(connection, {line.id: line.zone for line in lines.values()})
    youngest_first = dict.fromkeys(f"{lines[bid_id].deal}" for bid_id in reversed(order))
    return replace(page, takeovers=list(reversed(youngest_first)))


def page_as_of(connection: Connection, present: Page, instant: datetime) -> Page | None:
    """Returns the page without the edits made at that instant or later, or None if it was unfit to plan."""
    books = [earlier for book in present.books.values() if (earlier := book_as_of(connection, book, instant))]
    if len(books) < len(present.books) or page_fault([book.zone for book in books]):
        return None
    return page_of(connection, books)


def page_fault(zones: Sequence[Zone]) -> str | None:
    """Returns why these zones of one page cannot be planned as one, or None if they can."""
    if len(zones) > MAX_ZONES:
        return (
            f"Page {quoted(zones[0].page)} has {len(zones)} zones, but can have {MAX_ZONES}. Take some off."
        )
    for other in zones[1:]:
        for setting in CLOCK:
            if (first := getattr(zones[0], setting)) != (value := getattr(other, setting)):
                return (
                    f"The zones of page {quoted(other.page)} must share their {setting}, but "
                    f"{quoted(zones[0].name)} has {quoted(first)} and {quoted(other.name)} has "
                    f"{quoted(value)}. Give them the same, or take one off the page."
                )
    return None


def deal_fault(deal: Deal, lines: Sequence[tuple[Bid, Zone]]) -> str | None:
    """Returns why a deal's lines on one page, or in one zone that is on none, can never air as it says."""
    for bid, zone in lines if deal.takeover else ():
        if bid.frequency != zone.slots:
            return (
                f"Deal {quoted(deal.name)} is a takeover, but its line {_line(bid, zone)} has a share of "
                f"{100 * (bid.frequency or 0) / zone.slots:.4g}%. Give it 100%."
            )
    if not (deal.together and lines and lines[0][1].page):
        return None
    subject = f"The lines of deal {quoted(deal.name)} must air together, but"
    for one, other in combinations(lines, 2):
        if conflict := _why_apart(deal, *one, *other):
            return f"{subject} {_line(*one)} and {_line(*other)} {conflict}"
    for zone in dict.fromkeys(zone for _bid, zone in lines):
        stacked = [bid.size(zone) for bid, its_zone in lines if its_zone == zone]
        if len(stacked) > 1 and sum(stacked) > zone.room:
            taken = f"{sum(stacked)} pixels of the {zone.room} in {quoted(zone.name)}"
            return f"{subject} they take {taken}. Remove one."
    return None


def two_takeovers(deal: str, older: str, zone: str) -> str:
    """Returns why a takeover cannot run at the same time as an older one in this zone."""
    return (
        f"The takeovers {quoted(deal)} and {quoted(older)} cannot run at once, and {quoted(older)} "
        f"has the zone {quoted(zone)} already. Move or cancel one."
    )


def sponsor_key(advertiser: str | None, deal: str | None, bid_id: object) -> str:
    """Returns a text that two bids share exactly if they count as one sponsor's."""
    if name := name_key(advertiser):
        return f"sponsor {name}"
    return f"deal {deal}" if deal else f"bid {bid_id}"


def sponsor_of(bid: StoredBid) -> str:
    return sponsor_key(bid.advertiser, bid.deal, bid.id)


def shuts_out(line: StoredBid, bid: StoredBid) -> bool:
    """Returns whether a takeover's line keeps a bid of the same page off the air while it runs."""
    if line.deal == bid.deal:
        return False
    is_rival = line.category and name_key(line.category) == name_key(bid.category)
    return line.zone == bid.zone or (bool(is_rival) and sponsor_of(line) != sponsor_of(bid))


class Contender(NamedTuple):
    """A winner with a category. Of two rivals that would meet, the one of lower `rank` stays."""

    rank: tuple[int, ...]
    bid_id: int
    zone: str
    category: str
    sponsor: str


def giving_way(winners: Iterable[Contender], meet: Callable[[Contender, Contender], bool]) -> set[int]:
    """Returns the ids of the winners that must leave the air, because they `meet` a rival of lower rank."""
    categories = defaultdict(list)
    for winner in sorted(winners):
        categories[name_key(winner.category)].append(winner)
    return {
        later.bid_id
        for same in categories.values()
        for earlier, later in combinations(same, 2)
        if (earlier.zone == later.zone or earlier.sponsor != later.sponsor) and meet(earlier, later)
    }


def _why_apart(deal: Deal, one: Bid, zone: Zone, other: Bid, other_zone: Zone) -> str | None:
    """Returns the end of a sentence about two lines that can never air together, or None if they can."""
    if (one.frequency or 0) * other_zone.slots != (other.frequency or 0) * zone.slots:
        return "have different shares. Give them the same."
    if (one.first_day, one.last_day) != (other.first_day, other.last_day):
        return "have different days. Give them the same."
    if len({(bid.hours and hours.parse(bid.hours), bid.daypart) for bid in (one, other)}) > 1:
        return "have different hours. Give them the same."
    if one.category and name_key(one.category) == name_key(other.category):
        if zone.name == other_zone.name:
            return "have one category, of which a zone shows one ad at a time. Clear the category of one."
        if name_key(one.advertiser or deal.advertiser) != name_key(other.advertiser or deal.advertiser):
            return "are rivals. Give them the same sponsor, or different categories."
    return None


def _line(bid: Bid, zone: Zone) -> str:
    return f"{quoted(bid.name)} in {quoted(zone.name)}"
