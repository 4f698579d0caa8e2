"""Weighs all open offers, and proposes which to book. It uses no database, so a child process can run it."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from functools import partial
from threading import Event

from bannerd import solver
from bannerd.daemon.book import StoredBid, Zone, recently, to_cents
from bannerd.daemon.calendar import DAY, FIRST_DAY, LAST_DAY, moment_of, start_of_day
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.booking.offers import OpenOffers
from bannerd.daemon.selling.booking.pages import PageChooser
from bannerd.daemon.selling.booking.proposal import Booking, Proposal, Unbooked
from bannerd.daemon.selling.booking.reasons import Reasons
from bannerd.daemon.selling.booking.seasons import Place, Weighing, weighing_of
from bannerd.daemon.selling.deals import will_not_run
from bannerd.daemon.selling.packings import NewPacking, Packing
from bannerd.daemon.selling.timeline import first_run
from bannerd.daemon.solving import hurried
from bannerd.solver import page, season

_SHARE_FOR_VALUING_A_PART = 0.2
_DOUBT_WORTH_A_WARNING = Decimal("0.05")


@dataclass(frozen=True)
class Watch:
    """Lets somebody at a terminal follow a search, and stop it early."""

    stop: Event = field(default_factory=lambda: hurried)
    on_progress: Callable[[solver.Progress], None] | None = None


@dataclass(frozen=True)
class BookingTask:
    """What a search is asked to do.

    All `offers` are weighed, but only those in `names` are decided, if it is given. `start` names the offers
    of an earlier choice, from which the search goes on.
    """

    offers: OpenOffers
    names: Collection[str] | None
    seconds: float
    start: Collection[str] = ()


def decide(task: BookingTask, watch: Watch | None = None) -> Proposal:
    """Returns the best choice found. The time limit covers everything but loading the solver."""
    season.warm_up()
    if any(book.zone.page for book in task.offers.books.values()):
        page.warm_up()
    started, watch = time.monotonic(), watch or Watch()
    weighing = weighing_of(task.offers)
    decided = task.offers.chosen(task.names)
    entrants = {offer.name for offer in weighing.season.offers}
    # Wording the reasons and storing the choice take about as long as setting it up did.
    seconds = max(0.0, task.seconds - 2 * (time.monotonic() - started))
    # If only some offers are decided, some time is kept to find what those are worth by themselves.
    needs_valuing = not entrants <= decided and any(_standard_bids(weighing))
    later = _SHARE_FOR_VALUING_A_PART * seconds * needs_valuing
    chooser = PageChooser(
        weighing, partial(season.choose_offers, stop=watch.stop, on_progress=watch.on_progress)
    )
    choice = chooser.choose(seconds - later, start=entrants.intersection(task.start))
    weighing = chooser.weighing
    part = [name for name in choice.booked if name in decided]
    value = _value_within(weighing, choice, part)
    if needs_valuing and 0 < len(part) < len(choice.booked):
        alone = season.choose_offers(
            weighing.season, time_limit=later, required=part, excluded=entrants - {*part}, stop=watch.stop
        )
        value = max(value, alone.value) if len(alone.booked) == len(part) else value
    return _proposal(task, chooser, choice, value, started)


def decide_greedily(task: BookingTask) -> Proposal:
    """Returns the choice of taking the best price per area first, for when the search has failed."""

    def search(whole: season.Season, *, excluded: Collection[str], **_unused: object) -> season.Choice:
        return season.choose_greedily(whole, excluded=excluded)

    started = time.monotonic()
    chooser = PageChooser(weighing_of(task.offers), search, has_solver=False)
    choice = chooser.choose(task.seconds)
    decided = task.offers.chosen(task.names)
    weighing = chooser.weighing
    value = _value_within(weighing, choice, [name for name in choice.booked if name in decided])
    return _proposal(task, chooser, choice, value, started)


def _standard_bids(weighing: Weighing) -> Iterator[solver.Bid]:
    return (bid for moment in weighing.season.moments for bid in moment.bids if bid.kind == "standard")


def _value_within(weighing: Weighing, choice: season.Choice, part: list[str]) -> Decimal:
    """Returns the value of booking only a `part` of a choice, with the other offers' space left empty."""
    if len(part) == len(choice.booked):
        return choice.value
    moments, kept, packings = weighing.season.moments, set(part), {}
    for number, packing in choice.packings.items():
        gone = {line.name for line in moments[number].lines if line.offer not in kept}
        packings[number] = [
            season.Stack(slots, tuple(name for name in names if name not in gone)) for slots, names in packing
        ]
    return to_cents(season.check_choice(weighing.season, part, packings, choice.baselines))


def _proposal(
    task: BookingTask, chooser: PageChooser, choice: season.Choice, value: Decimal, started: float
) -> Proposal:
    offers, names, weighing = task.offers, task.names, chooser.weighing
    decided = offers.chosen(names)
    reasons = Reasons(weighing, choice, decided)
    declined = {
        one.name: reasons.of(one) for one in choice.declined if one.name in decided
    } | weighing.refused
    booked = [name for name in choice.booked if name in decided]
    packings = _packings(weighing, choice, set(booked)) + _page_packings(chooser, set(booked))
    is_part = len(decided) < len(offers.weighed)
    booking = Booking(
        booked=booked,
        declined=[Unbooked(name=name, reason=declined[name]) for name in sorted(decided & declined.keys())],
        value=value,
        bound=max(value, _bound(weighing, choice, decided) if is_part else choice.bound),
        first_come=choice.first_come_value,
        worth={name: weighing.amounts[name].worth or to_cents(0) for name in sorted(decided)},
        waiting=[
            Unbooked(name=name, reason=reason)
            for name, reason in offers.waiting.items()
            if names is None or name in names
        ],
        warnings=[*offers.room_warnings(offers.books), *_ended_lines(offers, set(booked))],
        seconds=time.monotonic() - started,
    )
    if booked and choice.loss and choice.doubt > _DOUBT_WORTH_A_WARNING * value:
        booking.warnings.append(
            f"Standard bids may lose up to about {choice.doubt:,.2f} more than was counted, since their best "
            "schedules are not proved. A longer time limit narrows that."
        )
    return Proposal(
        booking=booking,
        zones=list(offers.books),
        digest=offers.digest,
        since=recently(offers.now),
        packings=packings,
        outdated_at=min(_starts(offers, set(booked)), default=None),
    )


def _starts(offers: OpenOffers, booked: set[str]) -> Iterator[datetime]:
    """Yields when each newly booked line first runs, or the next midnight for a line that is running."""
    now = int(offers.now.timestamp())
    for line in (line for offer in offers.weighed if offer.name in booked for line in offer.lines):
        if start := first_run(line.timing, now):
            midnight = start_of_day(line.zone.day_of(offers.now) + DAY, line.zone.tzinfo)
            yield moment_of(start) if start > now else midnight


def _ended_lines(offers: OpenOffers, booked: set[str]) -> Iterator[str]:
    """Yields a warning for each newly booked line that has no time left to run."""
    for offer in offers.weighed:
        for line in offer.lines if offer.name in booked else ():
            if warning := will_not_run(line, offers.now):
                yield f"Deal {quoted(offer.name)}: {warning}"


def _bound(weighing: Weighing, choice: season.Choice, decided: Collection[str]) -> Decimal:
    """Returns a value that no choice among the offers that are decided can pass."""
    sold_out = {offer.name for offer in choice.declined if offer.sold_out}
    possible = (offer for offer in weighing.season.offers if offer.name in decided)
    return min(choice.bound, sum((one.worth for one in possible if one.name not in sold_out), Decimal(0)))


def _packings(weighing: Weighing, choice: season.Choice, booked: set[str]) -> list[NewPacking]:
    """Returns the packings that hold newly booked lines, except those whose bids are all in a larger one."""
    by_zone: defaultdict[str, dict[frozenset[str], int]] = defaultdict(dict)
    for number in choice.packings:
        moment = weighing.season.moments[number]
        lines = [line.name for line in moment.lines if line.offer in booked]
        if lines and not weighing.places[number].only:
            names = frozenset([*lines, *(bid.name for bid in moment.bids if bid.kind == "guaranteed")])
            by_zone[weighing.places[number].timeline.zone.name][names] = number
    found = []
    for numbers in by_zone.values():
        largest: list[frozenset[str]] = []
        for names in sorted(numbers, key=len, reverse=True):
            if not any(map(names.issubset, largest)):
                largest.append(names)
                place = weighing.places[numbers[names]]
                found.append(_packing(place, place.timeline.zone, choice.packings[numbers[names]], names))
    return found


def _page_packings(chooser: PageChooser, booked: set[str]) -> list[NewPacking]:
    """Returns the packings of tied zones that hold a newly booked line, once for each of those zones."""
    found = []
    for place, stacks in chooser.packings:
        bids = [bid for bid in place.bids if bid.deal in booked or bid.deal not in chooser.weighing.amounts]
        if any(bid.deal in booked for bid in bids):
            names, zones = frozenset(f"{bid.id}" for bid in bids), sorted({bid.zone for bid in bids})
            found += [_packing(place, place.timeline.zones[zone], stacks, names) for zone in zones]
    return found


def _packing(place: Place, zone: Zone, stacks: season.Packing, names: frozenset[str]) -> NewPacking:
    counts = Counter[tuple[int, ...]]()
    for slots, held in stacks:
        counts[tuple(sorted(map(int, names.intersection(held))))] += slots
    packing = Packing(zone.slots, zone.room, [(slots, list(ids)) for ids, slots in counts.items() if ids])
    lines: list[StoredBid] = [bid for bid in place.bids if bid.deal and f"{bid.id}" in names]
    first_day = min(line.first_day or FIRST_DAY for line in lines)
    last_day = min(LAST_DAY, max(line.last_day or LAST_DAY for line in lines)) + DAY  # For its last night.
    return NewPacking(zone.name, first_day, last_day, packing)
