"""Booking on pages. The season search knows only single zones, so a page's rules become extra moments.

First, the rivals of a category share the page's time as if they were in one zone. That does not cover every
tie between zones, so each choice is then packed as whole pages. If some offers do not pack together, a moment
is added in which they cannot all run, and the search goes on.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import count
from typing import NamedTuple

from bannerd.daemon.book import StoredBid
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.booking.seasons import Place, Weighing
from bannerd.daemon.selling.quotes.pricing import Stopwatch
from bannerd.daemon.selling.timeline import Footprint, Timeline, maximal_sets, page_problem
from bannerd.daemon.selling.wording import days_in_words, listed
from bannerd.daemon.solving import search_for_packing, slots_of
from bannerd.solver import season

_SHARE_OF_A_ROUND, _MOST_ROUNDS = 0.6, 30
_STEPS_FOR_A_TRIAL, _SECONDS_FOR_A_PAGE = 20_000, 0.3

SeasonSearch = Callable[..., season.Choice]
"""`choose_offers`, or a stand-in that takes the same arguments."""


class _Conflict(NamedTuple):
    """Offers that do not pack together in some place, each with one of its lines there."""

    lines: dict[str, str]
    place: Place
    proved: bool


class PageChooser:
    """Chooses offers so that every period of every page packs. Each conflict found is added to `weighing`."""

    def __init__(self, weighing: Weighing, search: SeasonSearch, *, has_solver: bool = True) -> None:
        self.weighing, self._search, self._has_solver = weighing, search, has_solver
        self.packings: list[tuple[Place, season.Packing]] = []
        """The last choice's packings of zones that are tied to each other."""
        self._packed: dict[frozenset[Footprint], season.Packing | season.Shortage] = {}
        self._is_proved = True

    def choose(
        self,
        seconds: float,
        required: Sequence[str] = (),
        excluded: Collection[str] = (),
        start: Collection[str] = (),
    ) -> season.Choice:
        """Returns the best choice found that packs, searching again after each round of conflicts."""
        if not self.weighing.pages:
            return self._search(
                self.weighing.season, time_limit=seconds, required=required, excluded=excluded, start=start
            )
        watch, bound, gave_up = Stopwatch(seconds), Decimal("Infinity"), False
        worth = {offer.name: offer.worth for offer in self.weighing.season.offers}
        for turn in count():
            out = {*excluded, *(self.weighing.refused.keys() & worth.keys())}
            choice = self._search(
                self.weighing.season,
                time_limit=_SHARE_OF_A_ROUND * watch.seconds_left,
                required=[name for name in required if name not in out],
                excluded=out,
                start=[name for name in start if name not in out],
            )
            if not turn or (self._is_proved and not gave_up):
                bound = min(bound, choice.bound)
            if not (conflicts := list(self._conflicts(set(choice.booked), watch))):
                break
            for conflict in conflicts:
                self._learn(conflict)
            cheapest = {min(one.lines, key=lambda name: (name in required, worth[name])) for one in conflicts}
            start = set(choice.booked) - cheapest
            gave_up = turn >= _MOST_ROUNDS or not watch.seconds_left
            if gave_up:
                excluded = worth.keys() - start  # From here on the choice only shrinks.
        return choice.model_copy(update={"bound": max(choice.value, bound)})

    def _conflicts(self, booked: set[str], watch: Stopwatch) -> Iterator[_Conflict]:
        """Yields the groups of booked offers that do not pack, and keeps the others' `packings`."""
        self.packings, found = [], list[set[str]]()
        for whole, times in self.weighing.pages:
            offers = {f"{bid.id}": f"{bid.deal}" for bid in whole.bids if bid.deal in self.weighing.amounts}
            held = [
                bid
                for bid in whole.bids
                if bid.kind == "guaranteed" and (f"{bid.id}" not in offers or bid.deal in booked)
            ]
            timeline: Timeline[StoredBid] = Timeline(whole.zone, held, whole.page)
            moments = timeline.moments(times)
            for running in maximal_sets(set(moments)):
                for ads in filter(season.is_tied, season.tied_groups(timeline.ads_in(running))):
                    lines = {offers[ad.name]: ad.name for ad in ads if ad.name in offers}
                    if not lines or any(known <= lines.keys() for known in found):
                        continue
                    place = Place(timeline, running, moments[running], frozenset(ad.name for ad in ads))
                    if not isinstance(packing := self._pack(timeline, ads, watch), season.Shortage):
                        self.packings.append((place, packing))
                        continue
                    smaller = self._fewest(timeline, ads, offers, watch)
                    fewest, proved = smaller or (set(lines), packing.proved)
                    found.append(fewest)
                    yield _Conflict({name: lines[name] for name in sorted(fewest)}, place, proved)

    def _fewest(
        self, timeline: Timeline[StoredBid], ads: list[Footprint], offers: dict[str, str], watch: Stopwatch
    ) -> tuple[set[str], bool] | None:
        """Returns a small group of the offers that still does not pack, and whether that is proved."""

        def only(names: set[str]) -> list[Footprint]:
            return [ad for ad in ads if ad.name not in offers or offers[ad.name] in names]

        kept = {offers[ad.name] for ad in ads if ad.name in offers}
        for name in sorted(kept):
            if len(kept) > 1 and watch.seconds_left:
                trial = timeline.pack(only(kept - {name}), season.Allowance(_STEPS_FOR_A_TRIAL))
                kept -= {name} if isinstance(trial, season.Shortage) else set()
        outcome = self._pack(timeline, only(kept), watch)
        return (kept, outcome.proved) if isinstance(outcome, season.Shortage) else None

    def _pack(
        self, timeline: Timeline[StoredBid], ads: list[Footprint], watch: Stopwatch
    ) -> season.Packing | season.Shortage:
        if (key := frozenset(ads)) not in self._packed:
            self._packed[key] = outcome = timeline.pack(ads)
            if isinstance(outcome, season.Shortage) and not outcome.proved and self._has_solver:
                seconds = min(_SECONDS_FOR_A_PAGE, watch.seconds_left)
                if found := search_for_packing(
                    page_problem(timeline.zones, ads), {ad.name for ad in ads}, None, seconds
                ):
                    stacks = Counter(map(tuple, slots_of(found, timeline.zone.slots)))
                    self._packed[key] = [season.Stack(slots, names) for names, slots in stacks.items()]
        return self._packed[key]

    def _learn(self, conflict: _Conflict) -> None:
        """Rules a conflict out: refuses a single offer, or adds a moment with room for all offers but one."""
        weighing = self.weighing
        lines, place, proved = conflict
        self._is_proved &= proved
        if len(lines) == 1:
            [offer] = lines
            self.weighing = replace(
                weighing, refused={**weighing.refused, offer: _sold_out(offer, place, proved)}
            )
            return
        moment = season.Moment(
            slots=1,
            height=len(lines) - 1,
            lines=[
                season.Line(name=line, offer=offer, height=1, frequency=1) for offer, line in lines.items()
            ],
            weight=Decimal(1),
            time=place.times[0][0],
        )
        self.weighing = replace(
            weighing,
            season=weighing.season.model_copy(update={"moments": [*weighing.season.moments, moment]}),
            places=[*weighing.places, replace(place, only=frozenset(lines.values()))],
        )


def _sold_out(offer: str, place: Place, proved: bool) -> str:
    """Returns why an offer does not pack even beside the guarantees alone."""
    zone, others = place.timeline.zone, defaultdict[str, list[str]](list)
    for bid in place.bids:
        if bid.deal != offer:
            others[bid.zone].append(bid.name)
    line = next(bid for bid in place.bids if bid.deal == offer)
    days = {run.day for time in place.times for run in place.timeline.timing_of(line).runs(*time)}
    beside = "; ".join(f"{listed(names)} in {quoted(name)}" for name, names in others.items())
    return (
        f"{'There is no room' if proved else 'No room was found'} on page {quoted(zone.page)} "
        f"{days_in_words(days)}, with rivals apart and roadblocks together"
        f"{f', beside {beside}' * bool(beside)}."
    )
