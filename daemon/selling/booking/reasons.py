"""Why an offer was declined, in a seller's words: the zone, the days, and what took its place."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import takewhile
from typing import Literal

from bannerd import solver
from bannerd.daemon.book import name_key
from bannerd.daemon.calendar import Timing
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.booking.seasons import Weighing
from bannerd.daemon.selling.wording import days_in_words, listed
from bannerd.solver import season

_APART = "and rivals never show together"
_MOST_ZONES = 3
_MOST_SIFTED, _MOST_TRIALS, _STEPS_FOR_A_TRIAL = 16, 3_000, 500

_Ad = solver.Bid | season.Line
_Rank = Literal["guaranteed", "booked", "standard"]


class _Holders:
    """The deals and bids of one rank that hold space in a moment. The ads of higher ranks are `fixed`.

    The ranks are, from the top: guarantees, newly booked lines, and standard bids.
    """

    def __init__(self, ads: dict[str, list[_Ad]], fixed: list[_Ad]) -> None:
        self.ads, self.fixed = ads, fixed
        self._copies = Counter[str | None]()
        self._by_category: defaultdict[str | None, set[str]] = defaultdict(set)
        for ad in fixed:
            self._copies[ad.category] += ad.frequency
        for name, held in ads.items():
            for ad in held:
                self._copies[ad.category] += ad.frequency
                self._by_category[ad.category].add(name)

    def rivals_of(self, own: Sequence[_Ad], slots: int) -> set[str]:
        """Returns the holders in each category that has too little time left for an offer's lines."""
        wanted = Counter[str]()
        for line in own:
            if line.category:
                wanted[line.category] += line.frequency
        full = (category for category in wanted if wanted[category] + self._copies[category] > slots)
        return {name for category in full for name in self._by_category[category]}


class Reasons:
    """Words why a choice declines offers. Only the offers in `decided` are decided now; others stay open."""

    def __init__(self, weighing: Weighing, choice: season.Choice, decided: Collection[str]) -> None:
        self._weighing, self._choice, self._decided = weighing, choice, decided
        self._days_of = cache(self._days_in)
        self._bids_of = cache(lambda moment: {f"{bid.id}": bid for bid in weighing.places[moment].bids})
        self._holders_of, self._staying_in = cache(self._holders_in), cache(self._ads_that_stay)
        self._lines_of: defaultdict[str, list[season.Line]] = defaultdict(list)
        of_zones = (
            one for one, place in zip(weighing.season.moments, weighing.places, strict=True) if not place.only
        )
        for line in {line.name: line for moment in of_zones for line in moment.lines}.values():
            self._lines_of[line.offer].append(line)
        self._timings: dict[str, Timing] = {}
        self._booked = set(choice.booked)
        self._areas: dict[str, int] = {}
        self._trials_left = _MOST_TRIALS

    def of(self, declined: season.Declined) -> str:
        reason = self._reason(declined)
        return reason + self._rival_on_the_page(declined, reason)

    def _rival_on_the_page(self, declined: season.Declined, reason: str) -> str:
        """Returns a sentence that says where a rival named in the reason is, if it is in another zone."""
        for number in declined.sold_out or declined.crowded or self._weighing.moments_of[declined.name]:
            bids = self._bids_of(number).values() if self._weighing.places[number].only else ()
            own = [bid for bid in bids if bid.deal == declined.name]
            for bid in bids:
                is_rival = bid.category and name_key(bid.category) == name_key(own[0].category)
                if is_rival and bid.zone != own[0].zone and (name := quoted(bid.deal or bid.name)) in reason:
                    return f" The rival {name} is in {quoted(bid.zone)}, on the same page."
        return ""

    def _reason(self, declined: season.Declined) -> str:
        offer = declined.name
        if declined.sold_out:
            where = self._where(offer, declined.sold_out)
            return f"There is no room {where}: {self._guarantees(offer, declined.sold_out)}."
        if not declined.crowded:
            return self._outbid(declined)
        rivals, others = self._obstacles(offer, declined.crowded, "booked")
        causes = [f"the time went to {listed(rivals)}, {_APART}"] if rivals else []
        if others or not rivals:
            causes.append(f"{listed(others) if others else 'other bids'} took its place")
        undecided = [name for name in (*rivals, *others) if name not in self._decided]
        return f"There is no room {self._where(offer, declined.crowded)}: {'; '.join(causes)}." + (
            f" The decision on {listed(undecided)} is still to come." if undecided else ""
        )

    def _guarantees(self, offer: str, moments: Sequence[int]) -> str:
        """Returns why an offer does not fit even beside the guarantees alone."""
        moment = self._weighing.season.moments[moments[0]]
        if season.find_shortage(moment.slots, moment.height, self._lines_in(moments[0], offer)):
            return "its own lines do not fit together"
        rivals, others = self._obstacles(offer, moments, "guaranteed")
        causes = [f"the time is guaranteed to {listed(rivals)}, {_APART}"] if rivals else []
        causes += [f"the space is guaranteed to {listed(others)}"] if others else []
        return "; ".join(causes) or "its own lines do not fit together"

    def _outbid(self, declined: season.Declined) -> str:
        """Returns why an offer that would fit is not worth taking."""
        moments = self._weighing.moments_of[declined.name]
        worth = self._weighing.amounts[declined.name].worth or 0
        contested = [number for number in moments if self._is_full(number, declined.name)] or moments
        where = self._where(declined.name, contested)
        rivals, others = self._obstacles(declined.name, contested, "standard")
        if not ((rivals or others) and declined.loss >= worth):
            return f"The search found no choice that earns more with it {where}."
        causes = [f"its rivals bid for the time: {listed(rivals)}"] if rivals else []
        causes += [f"standard bids ask for the space: {listed(others)}"] if others else []
        cost = f"It is worth {worth:,.2f}, but would cost up to {declined.loss:,.2f} {where}"
        return f"{cost}, where {'; and '.join(causes)}."

    def _is_full(self, number: int, offer: str) -> bool:
        moment = self._weighing.season.moments[number]
        ads = [*self._staying_in(number), *self._lines_in(number, offer)]
        return bool(season.find_shortage(moment.slots, moment.height, ads, season.Allowance(0)))

    def _obstacles(self, offer: str, moments: Sequence[int], rank: _Rank) -> tuple[list[str], list[str]]:
        """Returns the rivals that leave an offer no time, and the other holders that leave it no space.

        Those with the largest ads come first. If no holder can be singled out, all of them are returned.
        """
        rivals, others = set[str](), set[str]()
        for number in moments:
            own, holders = self._lines_in(number, offer), self._holders_of(number, rank)
            found = holders.rivals_of(own, self._weighing.season.moments[number].slots)
            rivals |= found
            if self._trials_left > 0:
                rest = {name: ads for name, ads in holders.ads.items() if name not in found}
                others |= self._taking_its_space(number, [*holders.fixed, *own], rest)
            elif not found:
                others.update(holders.ads)
        if not (rivals or others):
            others = {name for number in moments for name in self._holders_of(number, rank).ads}
        return self._largest_first(rivals), self._largest_first(others - rivals)

    def _taking_its_space(self, number: int, fixed: list[_Ad], holders: dict[str, list[_Ad]]) -> set[str]:
        """Returns the holders that leave no room for the `fixed` ads.

        It takes out one blocking group after another, until the rest leave room. Each group is first made as
        small as it can be, so a small ad that fits beside everything is not named.
        """
        moment, found = self._weighing.season.moments[number], set[str]()

        def is_full(names: Iterable[str]) -> bool:
            ads = [*fixed, *(ad for name in names for ad in holders[name])]
            self._trials_left -= 1 + len(ads) // _MOST_SIFTED
            allowance = season.Allowance(_STEPS_FOR_A_TRIAL)
            return bool(season.find_shortage(moment.slots, moment.height, ads, allowance))

        while (group := self._largest_first(holders.keys() - found)) and is_full(group):
            if len(holders) > _MOST_SIFTED:
                return set(holders)
            for name in group[::-1]:
                if is_full(rest := [other for other in group if other != name]):
                    group = rest
            if not group:
                break
            found.update(group)
        return found

    def _holders_in(self, number: int, rank: _Rank) -> _Holders:
        """Returns a moment's holders of one rank. Standard bids count if the choice has placed them."""
        moment, bids = self._weighing.season.moments[number], self._bids_of(number)
        placed = {name for stack in self._choice.packings.get(number, ()) for name in stack.names}
        standard = [bid for bid in moment.bids if bid.kind == "standard"]
        ranks: dict[_Rank, Sequence[_Ad]] = {
            "guaranteed": [bid for bid in moment.bids if bid.kind == "guaranteed"],
            "booked": [line for line in moment.lines if line.offer in self._booked],
            "standard": [bid for bid in standard if bid.name in placed] or standard,
        }
        ads: defaultdict[str, list[_Ad]] = defaultdict(list)
        for ad in ranks[rank]:
            name = bids[ad.name].deal or bids[ad.name].name
            ads[name].append(ad)
            self._areas[name] = max(self._areas.get(name, 0), ad.height * ad.frequency)
        return _Holders(ads, [ad for higher in takewhile(rank.__ne__, ranks) for ad in ranks[higher]])

    def _ads_that_stay(self, number: int) -> list[_Ad]:
        moment = self._weighing.season.moments[number]
        return [*moment.bids, *(line for line in moment.lines if line.offer in self._booked)]

    def _lines_in(self, number: int, offer: str) -> list[season.Line]:
        if self._weighing.places[number].only:
            return [line for line in self._weighing.season.moments[number].lines if line.offer == offer]
        running = self._bids_of(number)
        return [line for line in self._lines_of[offer] if line.name in running]

    def _largest_first(self, names: Iterable[str]) -> list[str]:
        return sorted(names, key=lambda name: (-self._areas[name], name))

    def _where(self, offer: str, moments: Sequence[int]) -> str:
        """Returns the zones and days of an offer's lines in these moments, in words."""
        days: defaultdict[str, set[date]] = defaultdict(set)
        for number in moments:
            key = self._lines_in(number, offer)[0].name
            zone = self._weighing.places[number].timeline.zone_of(self._bids_of(number)[key])
            if key not in self._timings:
                timing = self._bids_of(number)[key].timing(zone)
                self._timings[key] = replace(timing, first_day=None, last_day=None)
            days[zone.name] |= self._days_of(number, self._timings[key])
        zones = list(days)
        shown = [f"in {quoted(zone)} {days_in_words(days[zone])}" for zone in zones[:_MOST_ZONES]]
        others = [f"in {listed(zones[_MOST_ZONES:])}"] if zones[_MOST_ZONES:] else []
        return ", and ".join(shown + others)

    def _days_in(self, moment: int, timing: Timing) -> set[date]:
        """Returns the days on which a timing runs in a moment. A night belongs to the day it began."""
        return {run.day for time in self._weighing.places[moment].times for run in timing.runs(*time)}
