"""Turns offers and the books of their zones into the solver's season, and remembers what each moment is."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property

from bannerd import solver
from bannerd.daemon.book import Book, Page, StoredBid, as_sold
from bannerd.daemon.calendar import DAY, END_OF_TIME, Range, intersection, union
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.booking.offers import OpenOffers
from bannerd.daemon.selling.deals import Amounts, WholeDeal
from bannerd.daemon.selling.earned import likely_winners, priced_for_solver
from bannerd.daemon.selling.timeline import Footprint, Timeline
from bannerd.daemon.selling.wording import listed
from bannerd.solver import season
from bannerd.solver.model import MAX_BIDS


@dataclass(frozen=True)
class Place:
    """The zone and the times of one of the season's moments, and the bids and lines in it."""

    timeline: Timeline[StoredBid]
    running: int
    times: list[Range]
    only: frozenset[str] | None = None
    """If the moment stands for a rule of a page, the ids of the bids that the rule is about."""

    @property
    def bids(self) -> list[StoredBid]:
        return [
            bid
            for bid in self.timeline.bids_in(self.running)
            if self.only is None or f"{bid.id}" in self.only
        ]


@dataclass(frozen=True)
class Weighing:
    """The season that booking searches, and what its parts stand for.

    `places` has one entry for each of the season's moments. Offers that are `refused` outright are not in the
    season.
    """

    season: season.Season
    places: list[Place]
    amounts: dict[str, Amounts]
    refused: dict[str, str]
    pages: list[tuple[Timeline[StoredBid], list[Range]]]
    """Each page whose zones are tied: its bids with the lines as if booked, and the offers' times."""

    @cached_property
    def moments_of(self) -> Mapping[str, list[int]]:
        """The positions of the moments in which each offer runs."""
        found = defaultdict(list)
        for number, moment in enumerate(self.season.moments):
            for offer in {line.offer for line in moment.lines}:
                found[offer].append(number)
        return found


def weighing_of(offers: OpenOffers, exempt: str | None = None) -> Weighing:
    """Returns the season of the open offers. The `exempt` offer ignores its floor, and is worth nothing."""
    amounts = {offer.name: Amounts.of(offer.lines, offers.now) for offer in offers.weighed}
    refusals = {
        offer.name: _refusal(offer, amounts[offer.name], offers)
        for offer in offers.weighed
        if offer.name != exempt
    }
    entrants = [offer for offer in offers.weighed if not refusals.get(offer.name)]
    moments = [one for book in offers.books.values() for one in _moments(book, entrants, offers)]
    distinct = {page.zone.name: page for page in offers.pages.values() if page.zone.page}
    pages = [_timeline_of(page, entrants, offers) for page in distinct.values()]
    pages = [
        (whole, times) for whole, times in pages if any(map(season.is_tied, season.tied_groups(whole.ads)))
    ]
    moments += [one for page in pages for one in _moments_of_rivals(*page, amounts)]
    worths = {offer.name: 0 if offer.name == exempt else amounts[offer.name].worth or 0 for offer in entrants}
    whole = season.Season(
        offers=[season.Offer(name=name, worth=Decimal(worth)) for name, worth in worths.items()],
        moments=[moment for moment, _place in moments],
    )
    refused = {name: reason for name, reason in refusals.items() if reason}
    return Weighing(whole, [place for _moment, place in moments], amounts, refused, pages)


def _refusal(offer: WholeDeal, amounts: Amounts, offers: OpenOffers) -> str | None:
    """Returns why an offer is declined without a search, or None if it takes part."""
    flight = f"in {listed(offer.zones)} from {offer.first_day} to {offer.last_day}"
    if all(line.is_over(offers.now) for line in offer.lines):
        return f"It was to run {flight}, and none of that time is left."
    if idle := next((line for line in offer.lines if not line.ever_runs), None):
        days = f"from {idle.bid.first_day} to {idle.bid.last_day}"
        return f"Its hours leave no time in {quoted(idle.zone.name)} {days}, so it never runs."
    if amounts.below_floor:
        return f"It is worth {amounts.worth:,.2f} {flight}, less than its floor of {amounts.floor:,.2f}."
    return None


def _moments(
    book: Book, entrants: list[WholeDeal], offers: OpenOffers
) -> Iterator[tuple[season.Moment, Place]]:
    """Yields each distinct set of bids that runs in the zone together with an offer's line."""
    zone = book.zone
    here = [(offer.name, line) for offer in entrants for line in offer.lines if line.zone.name == zone.name]
    flights = union(line.timing.flight_with_last_night() for _name, line in here)
    lines = [line.bid for _name, line in here if isinstance(line.bid, StoredBid)]
    timeline = Timeline(zone, [*lines, *_competitors(book, zone.day_of(offers.now))])
    offered = [
        season.Line(offer=name, **ad._asdict()) for (name, _), ad in zip(here, timeline.ads, strict=False)
    ]
    guarantees = {
        position: solver.Bid(kind="guaranteed", **timeline.ads[position]._asdict())
        for position in range(len(lines), len(timeline.bids))
        if timeline.bids[position].kind == "guaranteed"
    }
    coming = intersection(flights, [(int(offers.now.timestamp()), END_OF_TIME)])
    for running, times in timeline.moments(coming).items():
        place, positions = Place(timeline, running, times), timeline.positions_in(running)
        if positions and positions[0] < len(offered):
            yield _moment(book, place, positions, offered, guarantees), place


def _moment(
    book: Book,
    place: Place,
    positions: list[int],
    offered: list[season.Line],
    guarantees: Mapping[int, solver.Bid],
) -> season.Moment:
    timeline = place.timeline
    held = [guarantees[position] for position in positions if position in guarantees]
    others = [one for one in positions if one >= len(offered) and one not in guarantees]
    others = others[: MAX_BIDS - len(held)]
    bids, ads = [timeline.bids[one] for one in others], [timeline.ads[one] for one in others]
    standard, scale = priced_for_solver(Page({book.zone.name: book}), bids, ads, place.times)
    return season.Moment(
        slots=book.zone.slots,
        height=book.zone.room,
        lines=[offered[position] for position in positions if position < len(offered)],
        bids=held + standard,
        weight=Decimal(1) / scale,
        time=place.times[0][0],
    )


def _timeline_of(
    page: Page, entrants: list[WholeDeal], offers: OpenOffers
) -> tuple[Timeline[StoredBid], list[Range]]:
    """Returns a page's timeline with the offers' lines as if booked, and the coming times of those lines."""
    here = [(offer.deal, line) for offer in entrants for line in offer.lines if line.zone.name in page.books]
    lines = [as_sold(line.bid, deal) for deal, line in here if isinstance(line.bid, StoredBid)]
    others = [bid for book in page.books.values() for bid in _competitors(book, page.zone.day_of(offers.now))]
    flights = union(line.timing.flight_with_last_night() for _deal, line in here)
    coming = intersection(flights, [(int(offers.now.timestamp()), END_OF_TIME)])
    return Timeline(page.zone, [*lines, *others], page), coming


def _moments_of_rivals(
    whole: Timeline[StoredBid], within: list[Range], offers: Collection[str]
) -> Iterator[tuple[season.Moment, Place]]:
    """Yields a moment for each set of rivals in several zones that ask for more time than the page has.

    A moment holds a sponsor's ads of one zone only, since its ads in other zones may air in the same
    intervals. A standard bid counts if it would win its own zone, and no offer of its category is in that
    zone.
    """
    page, slots = whole.page, whole.zone.slots
    assert page
    winners: dict[tuple[int, ...], set[int]] = {}
    places: dict[frozenset[str], Place] = {}

    def would_win(bid: StoredBid, running: list[StoredBid], times: list[Range]) -> bool:
        beside = [other for other in running if other.zone == bid.zone and other.deal not in offers]
        if (key := tuple(other.id for other in beside)) not in winners:
            winners[key] = {other.id for other in likely_winners(page, beside, times)}
        return bid.id in winners[key]

    for running, times in whole.moments(within).items():
        bids, categories = whole.bids_in(running), defaultdict(list)
        for bid, ad in zip(bids, whole.ads_in(running), strict=True):
            if ad.category:
                categories[ad.category].append((bid, ad))
        for rivals in categories.values():
            offered_in = {bid.zone for bid, _ad in rivals if bid.deal in offers}
            if not offered_in or sum(ad.frequency for _bid, ad in rivals) <= slots:
                continue
            lines = {ad.name for bid, ad in rivals if bid.deal in offers}
            counted = [
                ad
                for bid, ad in rivals
                if bid.kind == "guaranteed" or (bid.zone not in offered_in and would_win(bid, bids, times))
            ]
            for ads in _one_zone_for_each_sponsor(counted):
                names, is_full = frozenset(ad.name for ad in ads), sum(ad.frequency for ad in ads) > slots
                if is_full and names & lines and len({ad.zone for ad in ads}) > 1:
                    place = places.get(names) or Place(whole, running, [], names)
                    places[names] = replace(place, times=union([*place.times, *times]))
    for place in places.values():
        yield _moment_of_rivals(page, place, offers), place


def _one_zone_for_each_sponsor(ads: list[Footprint]) -> Iterator[list[Footprint]]:
    """Yields the ads of each sponsor's busiest zone, then those of its next busiest, and so on."""
    sponsors = defaultdict[str, defaultdict[str, list[Footprint]]](lambda: defaultdict(list))
    for ad in ads:
        sponsors[ad.sponsor][ad.zone].append(ad)
    ranked = [
        sorted(zones.values(), key=lambda own: -sum(ad.frequency for ad in own))
        for zones in sponsors.values()
    ]
    for rank in range(max(map(len, ranked))):
        yield [ad for zones in ranked for ad in zones[rank if rank < len(zones) else 0]]


def _moment_of_rivals(page: Page, place: Place, offers: Collection[str]) -> season.Moment:
    ads = {bid: place.timeline.ad_of(bid)._replace(height=1) for bid in place.bids}
    standard = [bid for bid in ads if bid.kind != "guaranteed"]
    priced, scale = priced_for_solver(page, standard, [ads[bid] for bid in standard], place.times)
    held = [ad for bid, ad in ads.items() if bid.kind == "guaranteed" and bid.deal not in offers]
    return season.Moment(
        slots=page.zone.slots,
        height=1,
        lines=[
            season.Line(offer=f"{bid.deal}", **ad._asdict()) for bid, ad in ads.items() if bid.deal in offers
        ],
        bids=[*(solver.Bid(kind="guaranteed", **ad._asdict()) for ad in held), *priced],
        weight=Decimal(1) / scale,
        time=place.times[0][0],
    )


def _competitors(book: Book, today: date) -> list[StoredBid]:
    """Returns the guarantees, paused ones too, and the standard bids that would earn something.

    Takeovers are left out, since other deals are sold across them.
    """
    return [
        bid
        for bid in book.bids
        if bid.kind == "guaranteed" or (bid.kind == "standard" and bid.price and not bid.paused)
        if (bid.last_day or today) >= today - DAY and not bid.misfit(book.zone)
        if not (bid.deal and book.deals[bid.deal].takeover)
    ]
