"""What a new bid displaces in each distinct period of its flight, and what that costs."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import ROUND_CEILING, Decimal
from fractions import Fraction
from typing import Any

from bannerd import solver
from bannerd.daemon.book import Bid, Book, Page, StoredBid, balance_if_sold, earnings, to_cents
from bannerd.daemon.calendar import Range, Span, moment_of
from bannerd.daemon.selling.earned import (
    cut_into_horizons,
    group_by_rates,
    one_of_each_way,
    priced_for_solver,
)
from bannerd.daemon.selling.quotes import pricing
from bannerd.daemon.selling.quotes.answer import Displaced
from bannerd.daemon.selling.quotes.pricing import CENT, Side, Stopwatch, compare, compare_pages
from bannerd.daemon.selling.timeline import Footprint, Timeline, page_problem
from bannerd.daemon.solving import Placements
from bannerd.solver import season
from bannerd.solver.model import MAX_BIDS, MAX_BIDS_TIMES_SLOTS, MAX_PAGE_BIDS
from bannerd.solver.page import Page as PageProblem

_SHARE_FOR_ALL_PERIODS = 0.7
_LEAST_SECONDS = 0.03
_STEPS = 2_000
_MOST_RATES_COMPARED = 8_000


@dataclass(frozen=True)
class _Period:
    """Times at which the same bids run at the same rates. The new bid earns its price `units` times."""

    running: int
    times: list[Range]
    units: Fraction

    @property
    def start(self) -> int:
        return self.times[0][0]


@dataclass(frozen=True)
class _Comparison:
    """One period's schedules without the new bid and with it.

    The prices in `instance` are what the bids earn while the new bid earns its price once, times `scale`.
    """

    period: _Period
    instance: solver.Instance | PageProblem
    scale: int
    without: Side
    forced: Side

    @property
    def break_even(self) -> Decimal:
        return max(Decimal(0), self.without.value - self.forced.value) / self.scale

    @property
    def sure_price(self) -> Decimal:
        return pricing.sure_price(self.without, self.forced, self.scale)

    @property
    def leaving(self) -> list[solver.Bid]:
        gone = self.without.placements.keys() - self.forced.placements.keys()
        return sorted(
            (bid for bid in self.instance.bids if bid.name in gone), key=lambda bid: -(bid.price or 0)
        )


class Appraisal:
    """Prices a new bid by searching each period in which not all bids fit.

    If time is short, some periods are skipped, and their cost is taken from others.
    """

    def __init__(
        self, page: Page, book: Book, competitors: Sequence[StoredBid], bid: Bid, within: Range, now: datetime
    ) -> None:
        self._page, self._zone, self._timing = page, book.zone, bid.timing(book.zone)
        self._ad = Footprint.of(bid, book.zone)._replace(name="newcomer")
        # The zones of the page that nothing ties to this one cannot change its price.
        whole = Timeline(book.zone, competitors, page)
        tied = {ad.zone for ad in whole.tied_to_zone([*whole.ads, self._ad])}
        self._timeline = Timeline(book.zone, [one for one in competitors if one.zone in tied], page)
        self._newcomer = solver.Bid(**self._ad._asdict())
        self._at_one = bid.model_copy(update={"price": Decimal(1)})
        # A flight price is spread over the time that remains, less what the bid has earned of it.
        self._balance = balance_if_sold(None, bid, book.zone, now)
        stored = next((one for one in (*book.bids, *book.unbooked) if one.name == bid.name), None)
        carried = stored and balance_if_sold(book.balance_at(stored.id, now), bid, book.zone, now)
        self._earned = to_cents(carried.earned if carried else 0)
        moments = self._timeline.moments(self._timing.ranges(*within))
        self._periods = [_Period(running, times, self._units(times)) for running, times in moments.items()]
        self._rates_left = _MOST_RATES_COMPARED
        contested = filter(self._is_contested, self._periods)
        self._contested = [part for period in contested for part in self._split_by_rates(period)]
        self._found: dict[int, _Comparison] = {}

    @property
    def is_complete(self) -> bool:
        return len(self._found) >= len(self._contested)

    def search(self, start: Placements, seconds: float) -> dict[str, Any]:
        """Returns the fields of the quote that take a search."""
        on_trial = pricing.needs_a_trial(self._zone, seconds) and len(self._page.zones) == 1
        whole, watch = Stopwatch(seconds), Stopwatch(seconds / 2 if on_trial else seconds)
        periods = self._contested or self._periods[:1]
        self._search_all(periods, start, watch.seconds_left * (_SHARE_FOR_ALL_PERIODS if periods[1:] else 1))
        if periods[1:]:
            self._search_the_dearest_again(watch)
        found = list(self._found.values())
        if crowded := next((one for one in found if one.forced.short), None):
            certainty = "Not proved: a short search found no way to fit it in beside them."
            return {"verdict": "no_room", "proved": False, "certainty": certainty, **self._day_of(crowded)}
        dearest = max(found, key=lambda one: (bool(one.leaving), one.break_even))
        least = max(pricing.least_price(one.without, one.forced, one.scale) for one in found)
        price = pricing.pricing_between(least, max(one.sure_price for one in found))
        if on_trial:
            price = pricing.after_a_trial(self._zone, price, self._needed(dearest, price.price, whole))
        if not self.is_complete:
            some = (
                f"Not proved: the prices are from {len(found):,} of its {len(periods):,} contested periods."
            )
            price = price._replace(proved=False, certainty=some)
        elif self._rates_left < 0:
            averaged = "Not proved: other bids' rates change from day to day, and some days were averaged."
            price = price._replace(proved=False, certainty=averaged)
        totals = {"price": price.price + self._earned, "flight_price": self._flight_price() + self._earned}
        return self._changes(dearest) | price._asdict() | totals

    def _units(self, times: list[Range]) -> Fraction:
        """Returns how many times the new bid earns its price in these times."""
        spans = (Span.of_unix(*time) for time in times)
        return sum(
            (earnings(self._at_one, self._zone, one, balance=self._balance) for one in spans), Fraction()
        )

    def _split_by_rates(self, period: _Period) -> list[_Period]:
        """Returns the period in parts, within each of which the bids earn at the same rates.

        The planner decides each horizon alone, so a price that wins on average may lose in some horizons.
        """
        standard = [bid for bid in self._timeline.bids_in(period.running) if bid.kind != "guaranteed"]
        if len(one_of_each_way([self._at_one, *standard])) == 1:
            return [period]
        ways, pieces = one_of_each_way(standard), cut_into_horizons(self._zone, period.times)
        if len(pieces) > 1:
            self._rates_left -= len(pieces) * (len(ways) + 1)
        if len(pieces) == 1 or self._rates_left < 0:
            return [period]
        groups = group_by_rates(self._zone, ways, pieces, self._units)
        return [_Period(period.running, times, self._units(times)) for times in groups]

    def _is_contested(self, period: _Period) -> bool:
        ads = [*self._timeline.ads_in(period.running), self._ad]
        return bool(self._timeline.shortage(ads, season.Allowance(_STEPS)))

    def _search_all(self, periods: list[_Period], start: Placements, seconds: float) -> None:
        """Compares the periods in turn, each starting from the last schedule. Skips some if it is late."""
        watch = Stopwatch(seconds)
        for done, period in enumerate(periods):
            to_do = len(periods) - done
            if not done or watch.seconds_left >= seconds * (to_do - 1) / len(periods) + _LEAST_SECONDS / 2:
                share = max(watch.seconds_left / to_do, min(seconds, _LEAST_SECONDS))
                start = self._compare(period, start, share).without.placements

    def _search_the_dearest_again(self, watch: Stopwatch) -> None:
        """Spends the remaining time on the period with the highest price, since that sets the quote."""
        done: set[int] = set()
        while watch.seconds_left > _LEAST_SECONDS:
            dearest = max(self._found.values(), key=lambda one: (bool(one.forced.short), one.sure_price))
            if dearest.period.start in done:
                break
            done.add(dearest.period.start)
            self._compare(dearest.period, dearest.without.placements, watch.seconds_left / 2)

    def _compare(self, period: _Period, start: Placements, seconds: float) -> _Comparison:
        watch, timeline = Stopwatch(seconds), self._timeline
        tied = timeline.tied_to_zone([*timeline.ads_in(period.running), self._ad])
        is_joint, zones = season.is_tied(tied), {ad.zone for ad in tied}
        most = min(MAX_PAGE_BIDS, MAX_BIDS_TIMES_SLOTS // self._zone.slots) if is_joint else MAX_BIDS
        positions = [one for one in timeline.positions_in(period.running) if timeline.ads[one].zone in zones]
        positions = positions[: most - 1]
        held = [one for one in positions if timeline.bids[one].kind == "guaranteed"]
        others = [one for one in positions if timeline.bids[one].kind != "guaranteed"]
        bids, ads = [timeline.bids[one] for one in others], [timeline.ads[one] for one in others]
        standard, scale = priced_for_solver(self._page, bids, ads, period.times, period.units)
        instance: solver.Instance | PageProblem
        if is_joint:
            entrants = [timeline.ads[one] for one in positions]
            prices = {bid.name: bid.price for bid in standard}
            instance = page_problem(timeline.zones, entrants, prices)
            forced = page_problem(timeline.zones, [*entrants, self._ad], prices)
            sides = compare_pages(instance, forced, watch.seconds_left)
        else:
            guarantees = [solver.Bid(kind="guaranteed", **timeline.ads[one]._asdict()) for one in held]
            instance = solver.Instance(
                slots=self._zone.slots, height=self._zone.room, bids=guarantees + standard
            )
            sides = compare(instance, self._newcomer, start, watch.seconds_left)
        found = self._found[period.start] = _Comparison(period, instance, scale, *sides)
        return found

    def _needed(self, found: _Comparison, price: Decimal, watch: Stopwatch) -> Decimal | None:
        """Returns the price at which the zone's own algorithm takes the bid, if a trial finds one."""
        if not isinstance(found.instance, solver.Instance):
            return price  # A page has one search, whatever its zones' algorithms.
        bid = self._newcomer.model_copy(update={"price": price * found.scale})
        needed = pricing.raise_until_taken(self._zone, found.instance, bid, found.without.bound, watch)
        return needed and (needed / found.scale).quantize(CENT, ROUND_CEILING)

    def _flight_price(self) -> Decimal:
        """Returns what the bid displaces over its whole flight, plus a cent for each unit of its price.

        A period that was skipped is taken to cost as much for each unit as the period before it.
        """
        total, cost = sum(period.units for period in self._periods) * Fraction(CENT), Decimal(0)
        for period in self._contested:
            cost = self._found[period.start].break_even if period.start in self._found else cost
            total += Fraction(cost) * period.units
        return max(CENT, to_cents(total))

    def _changes(self, found: _Comparison) -> dict[str, Any]:
        running = {f"{bid.id}": bid for bid in self._timeline.bids_in(found.period.running)}
        names = {key: bid.name for key, bid in running.items()}
        coming = found.forced.placements.keys() - found.without.placements.keys()
        if not (leaving := found.leaving):
            return {"verdict": "fits", "break_even": to_cents(found.break_even)}
        return self._day_of(found) | {
            "verdict": "displaces",
            "break_even": to_cents(found.break_even),
            "displaced": [
                Displaced(
                    name=names[bid.name],
                    price=bid.price and to_cents(bid.price / found.scale),
                    zone=running[bid.name].zone,
                )
                for bid in leaving
            ],
            "admitted": [name for key, name in names.items() if key in coming],
        }

    def _day_of(self, found: _Comparison) -> dict[str, Any]:
        return {"tightest_day": self._timing.day_at(moment_of(found.period.start))}
