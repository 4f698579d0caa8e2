"""Why an offer was declined, in a seller's words: the zone, the days, and what took its place."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from functools import cache

from bannerd import solver
from bannerd.daemon.book import StoredBid
from bannerd.daemon.book.when.days import day_at, days_from
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.booking.seasons import Contest
from bannerd.daemon.selling.wording import days_in_words, listed
from bannerd.solver import season

_MOST_ZONES = 3


class Reasons:
    """Explains one choice. `decided` are the offers that it decides; other winners stay open."""

    def __init__(self, contest: Contest, choice: season.Choice, decided: Collection[str]) -> None:
        self._contest, self._choice, self._decided = contest, choice, decided
        self.days_of = cache(self._days_of)
        self._bids_of = cache(lambda moment: contest.places[moment].bids)

    def of(self, declined: season.Declined) -> str:
        if declined.sold_out:
            sold = self._names_in(declined.sold_out, "guaranteed")
            holder = (
                f"the space is guaranteed to {listed(sold)}" if sold else "its own lines do not fit together"
            )
            return f"There is no room {self._where(declined.sold_out)}: {holder}."
        if declined.crowded:
            rivals = declined.displaced_by
            undecided = [name for name in rivals if name not in self._decided]
            return (
                f"There is no room {self._where(declined.crowded)}: "
                f"{listed(rivals) if rivals else 'other bids'} took its place in a choice that earns more."
                + (f" The decision on {listed(undecided)} is still to come." if undecided else "")
            )
        return self._outbid(declined)

    def _outbid(self, declined: season.Declined) -> str:
        moments = self._contest.moments_of[declined.name]
        worth = self._contest.amounts[declined.name].worth or 0
        contested = [number for number in moments if self._is_full(number, declined.name)] or moments
        standard = self._names_in(contested, "standard")
        if not (standard and declined.loss >= worth):
            return f"The search found no choice that earns more with it {self._where(contested)}."
        return (
            f"It is worth {worth:,.2f}, but would cost {declined.loss:,.2f} {self._where(contested)}, "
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
            for bid in self._bids_of(number):
                if f"{bid.id}" in names:
                    areas[bid.deal or bid.name] += self._area(number, bid)
        return sorted(areas, key=lambda name: -areas[name])

    def _area(self, number: int, bid: StoredBid) -> int:
        return bid.size(self._contest.places[number].timeline.zone) * (bid.frequency or 0)

    def _where(self, moments: Sequence[int]) -> str:
        days: defaultdict[str, set[date]] = defaultdict(set)
        for number in moments:
            days[self._contest.places[number].timeline.zone.name] |= self.days_of(number)
        zones = list(days)
        shown = [f"in {quoted(zone)} {days_in_words(days[zone])}" for zone in zones[:_MOST_ZONES]]
        others = [f"in {listed(zones[_MOST_ZONES:])}"] if zones[_MOST_ZONES:] else []
        return ", and ".join(shown + others)

    def _days_of(self, moment: int) -> set[date]:
        place = self._contest.places[moment]
        timezone = place.timeline.zone.tzinfo
        return {
            day
            for start, end in place.times
            for day in days_from(day_at(start, timezone), day_at(end - 1, timezone))
        }
