"""Why an offer was declined, in a seller's words: the zone, the days, and what took its place."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import cache

from bannerd import solver
from bannerd.daemon.book import StoredBid
from bannerd.daemon.calendar import Timing
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.booking.seasons import Contest
from bannerd.daemon.selling.wording import days_in_words, listed
from bannerd.solver import season

_MOST_ZONES = 3


class Reasons:
    """Explains one choice. `decided` are the offers that it decides; other winners stay open."""

    def __init__(self, contest: Contest, choice: season.Choice, decided: Collection[str]) -> None:
        self._contest, self._choice, self._decided = contest, choice, decided
        self._days_of = cache(self._days_in)
        self._bids_of = cache(lambda moment: {f"{bid.id}": bid for bid in contest.places[moment].bids})

    def of(self, declined: season.Declined) -> str:
        if declined.sold_out:
            where = self._where(declined.name, declined.sold_out)
            return f"There is no room {where}: {self._obstacle(declined.name, declined.sold_out)}."
        if declined.crowded:
            winners = declined.displaced_by
            undecided = [name for name in winners if name not in self._decided]
            return (
                f"There is no room {self._where(declined.name, declined.crowded)}: "
                f"{listed(winners) if winners else 'other bids'} took its place."
                + (f" The decision on {listed(undecided)} is still to come." if undecided else "")
            )
        return self._outbid(declined)

    def _obstacle(self, offer: str, moments: Sequence[int]) -> str:
        """Returns why an offer does not fit even beside the guarantees alone."""
        moment = self._contest.season.moments[moments[0]]
        own = [line for line in moment.lines if line.offer == offer]
        if season.find_shortage(moment.slots, moment.height, own):
            return "its own lines do not fit together"
        for line in own:
            rivals = [
                one for one in moment.bids if one.kind == "guaranteed" and one.category == line.category
            ]
            if line.category and line.frequency + sum(one.frequency for one in rivals) > moment.slots:
                bids = (self._bids_of(moments[0])[one.name] for one in rivals)
                names = [*dict.fromkeys(bid.deal or bid.name for bid in bids)]
                return f"the time is guaranteed to {listed(names)}, and rivals never show together"
        return f"the space is guaranteed to {listed(self._names_in(moments, 'guaranteed'))}"

    def _outbid(self, declined: season.Declined) -> str:
        moments = self._contest.moments_of[declined.name]
        worth = self._contest.amounts[declined.name].worth or 0
        contested = [number for number in moments if self._is_full(number, declined.name)] or moments
        standard, where = self._names_in(contested, "standard"), self._where(declined.name, contested)
        if not (standard and declined.loss >= worth):
            return f"The search found no choice that earns more with it {where}."
        return (
            f"It is worth {worth:,.2f}, but would cost {declined.loss:,.2f} {where}, "
            f"where standard bids ask for the space: {listed(standard)}."
        )

    def _is_full(self, number: int, offer: str) -> bool:
        moment, present = self._contest.season.moments[number], {offer, *self._choice.booked}
        ads: list[solver.Bid | season.Line] = [
            *moment.bids,
            *(line for line in moment.lines if line.offer in present),
        ]
        return bool(season.find_shortage(moment.slots, moment.height, ads, season.Allowance(0)))

    def _names_in(self, moments: Iterable[int], kind: str) -> list[str]:
        """Returns the deals or bids of a kind in these moments, those with most space first."""
        areas: defaultdict[str, int] = defaultdict(int)
        for number in moments:
            names = {bid.name for bid in self._contest.season.moments[number].bids if bid.kind == kind}
            if kind == "standard" and (packing := self._choice.packings.get(number)):
                names = names.intersection(name for stack in packing for name in stack.names) or names
            for key, bid in self._bids_of(number).items():
                if key in names:
                    areas[bid.deal or bid.name] += self._area(number, bid)
        return sorted(areas, key=lambda name: -areas[name])

    def _area(self, number: int, bid: StoredBid) -> int:
        return bid.size(self._contest.places[number].timeline.zone) * (bid.frequency or 0)

    def _where(self, offer: str, moments: Sequence[int]) -> str:
        days: defaultdict[str, set[date]] = defaultdict(set)
        for number in moments:
            zone, lines = (
                self._contest.places[number].timeline.zone,
                self._contest.season.moments[number].lines,
            )
            key = next(line.name for line in lines if line.offer == offer)
            timing = self._bids_of(number)[key].timing(zone)
            days[zone.name] |= self._days_of(number, replace(timing, first_day=None, last_day=None))
        zones = list(days)
        shown = [f"in {quoted(zone)} {days_in_words(days[zone])}" for zone in zones[:_MOST_ZONES]]
        others = [f"in {listed(zones[_MOST_ZONES:])}"] if zones[_MOST_ZONES:] else []
        return ", and ".join(shown + others)

    def _days_in(self, moment: int, timing: Timing) -> set[date]:
        """Hours past midnight belong to the day before, as they do for the flight."""
        return {run.day for time in self._contest.places[moment].times for run in timing.runs(*time)}
