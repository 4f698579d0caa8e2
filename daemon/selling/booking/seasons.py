"""Turns offers and the books of their zones into the solver's season, and remembers what each moment is."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from bannerd import solver
from bannerd.daemon.book import Book, StoredBid
from bannerd.daemon.calendar import END_OF_TIME
from bannerd.daemon.calendar.days import DAY
from bannerd.daemon.calendar.spans import Range, intersection, union
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.booking.offers import OpenOffers
from bannerd.daemon.selling.deals import Amounts, WholeDeal
from bannerd.daemon.selling.earned import priced_for_solver
from bannerd.daemon.selling.timeline import Timeline
from bannerd.daemon.selling.wording import listed
from bannerd.solver import season
from bannerd.solver.model.instance import MAX_BIDS


@dataclass(frozen=True)
class Place:
    """The zone and the times of one of the season's moments, and the bids and lines in it."""

    timeline: Timeline[StoredBid]
    running: int
    times: list[Range]

    @property
    def bids(self) -> list[StoredBid]:
        return self.timeline.bids_in(self.running)


@dataclass(frozen=True)
class Contest:
    """`places` goes with the season's moments. Offers that are `refused` outright are not in the season."""

    season: season.Season
    places: list[Place]
    amounts: dict[str, Amounts]
    refused: dict[str, str]

    @cached_property
    def moments_of(self) -> Mapping[str, list[int]]:
        """The positions of the moments in which each offer runs."""
        found = defaultdict(list)
        for number, moment in enumerate(self.season.moments):
            for offer in {line.offer for line in moment.lines}:
                found[offer].append(number)
        return found


def contest_of(offers: OpenOffers, exempt: str | None = None) -> Contest:
    """The offer that is `exempt` takes part whatever its floor, and is worth nothing."""
    amounts = {offer.name: Amounts.of(offer.lines, offers.now) for offer in offers.weighed}
    refusals = {
        offer.name: _refusal(offer, amounts[offer.name], offers)
        for offer in offers.weighed
        if offer.name != exempt
    }
    entrants = [offer for offer in offers.weighed if not refusals.get(offer.name)]
    moments = [one for book in offers.books.values() for one in _moments(book, entrants, offers)]
    worths = {offer.name: 0 if offer.name == exempt else amounts[offer.name].worth or 0 for offer in entrants}
    whole = season.Season(
        offers=[season.Offer(name=name, worth=Decimal(worth)) for name, worth in worths.items()],
        moments=[moment for moment, _place in moments],
    )
    refused = {name: reason for name, reason in refusals.items() if reason}
    return Contest(whole, [place for _moment, place in moments], amounts, refused)


def _refusal(offer: WholeDeal, amounts: Amounts, offers: OpenOffers) -> str | None:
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
    standard, scale = priced_for_solver(book, bids, ads, place.times)
    return season.Moment(
        slots=book.zone.slots,
        height=book.zone.room,
        lines=[offered[position] for position in positions if position < len(offered)],
        bids=held + standard,
        weight=Decimal(1) / scale,
        time=place.times[0][0],
    )


def _competitors(book: Book, today: date) -> list[StoredBid]:
    """Returns the guarantees, paused ones too, and the standard bids that would earn something."""
    return [
        bid
        for bid in book.bids
        if bid.kind == "guaranteed" or (bid.kind == "standard" and bid.price and not bid.paused)
        if (bid.last_day or today) >= today - DAY and not bid.misfit(book.zone)
    ]
