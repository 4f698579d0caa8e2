"""The price at which a new bid wins one period, from the best schedules without it and with it.

The search proves a bound on what any schedule without the bid earns. The quoted price lifts a known schedule
with the bid above that bound, so any search that does as well must choose the bid. The solver's prices are
money times a `scale`.
"""

import time
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal
from typing import NamedTuple

from bannerd import solver
from bannerd.daemon.book import Zone
from bannerd.daemon.solving import Placements, page_placements, placements_of
from bannerd.solver import season
from bannerd.solver.page import Page, solve_page

CENT = Decimal("0.01")

# About how far two runs of `auto` end apart, as a share of the revenue, when neither has a proof.
_SCATTER = Decimal("0.002")
_TRIES = 12
_SHARE_OF_TIME_FOR_A_TRY = 0.25


@dataclass(frozen=True)
class Side:
    """The schedule without the newcomer or with it. `value` and `bound` count only the other bids."""

    placements: Placements
    value: Decimal
    bound: Decimal
    short: list[str]


class Stopwatch:
    def __init__(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())


def compare(
    instance: solver.Instance, newcomer: solver.Bid, start: Placements, seconds: float
) -> tuple[Side, Side]:
    """Returns the schedule without the newcomer, and the one with it forced in."""
    watch = Stopwatch(seconds)
    without = _search(instance, start, 0.45 * watch.seconds_left)
    forced = _search_with(newcomer, instance, without, 0.75 * watch.seconds_left)
    if (
        forced.short
        or without.value == without.bound
        or without.placements.keys() <= forced.placements.keys()
    ):
        return without, forced
    # What the second search found that has nothing to do with the newcomer must not count in its favour.
    again = _search(instance, forced.placements, watch.seconds_left)
    better = again if again.value >= without.value else without
    return Side(better.placements, better.value, min(again.bound, without.bound), without.short), forced


def compare_pages(without: Page, forced: Page, seconds: float) -> tuple[Side, Side]:
    """Returns what `compare` does, for a page. `forced` holds the newcomer as an unpaid guarantee."""
    watch = Stopwatch(seconds)
    first = solve_page(without, time_limit=0.5 * watch.seconds_left)
    second = solve_page(forced, time_limit=watch.seconds_left, start=first.slots)
    zero, priced = Decimal(0), without.priced
    before, after = (
        Side(page_placements(one), one.value if priced else zero, one.bound if priced else zero, one.short)
        for one in (first, second)
    )
    return before, after


def _search(instance: solver.Instance, start: Placements, seconds: float) -> Side:
    result = solver.solve(instance, time_limit=seconds, start=season.still_valid(instance, start))
    if result.short:  # So short a search may miss a packing of the guarantees that there is.
        guarantees = [bid for bid in instance.bids if bid.kind == "guaranteed"]
        packing = season.pack(instance.slots, instance.height, guarantees)
        if not isinstance(packing, season.Shortage):
            result = solver.solve(instance, time_limit=0, start=season.slots_of(packing, instance.slots))
    # With no prices these are areas, and any price at all outbids them.
    value, bound = (result.value, result.bound) if instance.priced else (Decimal(0), Decimal(0))
    return Side(placements_of(result.slots), value, bound, result.short)


def _search_with(newcomer: solver.Bid, instance: solver.Instance, without: Side, seconds: float) -> Side:
    """Returns the best schedule found with the newcomer as a guarantee that pays nothing.

    The search starts from the least change that makes room, so that the quote names few displaced bids.
    """
    forced = newcomer.model_copy(update={"kind": "guaranteed", "price": None})
    start = season.make_room(instance, without.placements, forced)
    enlarged = instance.model_copy(update={"bids": [*instance.bids, forced]})
    undisturbed = placements_of(season.still_valid(enlarged, start))
    if undisturbed.keys() == start.keys() and not without.short:
        return Side(undisturbed, without.value, without.bound, [])
    return _search(enlarged, start, seconds)


class Pricing(NamedTuple):
    price: Decimal
    proved: bool
    certainty: str


def cent_above(amount: Decimal) -> Decimal:
    """Returns the least amount in whole cents that is more than this one."""
    return amount.quantize(CENT, ROUND_FLOOR) + CENT


def sure_price(without: Side, forced: Side, scale: int) -> Decimal:
    """Returns a price at which the bid is in every best schedule."""
    # The schedule with the bid may have been a lucky find, which a fresh search falls short of.
    luck = round(min(forced.bound - forced.value, _SCATTER * forced.value), 2)
    return cent_above((max(without.bound, without.value + luck, forced.value) - forced.value) / scale)


def least_price(without: Side, forced: Side, scale: int) -> Decimal:
    """Returns the price below which the bid is proved to lose revenue."""
    return cent_above(max(Decimal(0), without.value - forced.bound) / scale) - CENT


def pricing_between(least: Decimal, sure: Decimal) -> Pricing:
    if sure == least + CENT:
        return Pricing(
            sure, True, "Proved: no lower price is sure to win, while the other bids stay as they are."
        )
    lower = f"but one below {least:,.2f} loses revenue" if least else "but that is not proved"
    certainty = "At this price it is in every best schedule, while the other bids stay as they are."
    return Pricing(sure, False, f"{certainty} A lower price may win too, {lower}.")


def needs_a_trial(zone: Zone, seconds: float) -> bool:
    """Tells whether the zone's planner may miss the best schedule, because of its algorithm or time limit."""
    return zone.algorithm != "auto" or zone.solve_seconds < seconds / 2


def after_a_trial(zone: Zone, best: Pricing, needed: Decimal | None) -> Pricing:
    """Returns the price for the zone's own algorithm.

    `best` holds for a search that finds the best schedule. `needed` is what the trial took, if any price did.
    """
    if needed == best.price:
        return best
    planner = f"Not proved: this zone plans with {zone.algorithm} for {zone.solve_seconds:g} s"
    outcome = "needed this price in a trial" if needed else "took it at no price in a trial, so it may lose"
    remedy = f"With auto and enough time, it wins at {best.price:,.2f}."
    return Pricing(needed or best.price, False, f"{planner}, and {outcome}. {remedy}")


def raise_until_taken(
    zone: Zone, instance: solver.Instance, newcomer: solver.Bid, bound: Decimal, watch: Stopwatch
) -> Decimal | None:
    """Returns a price at which the zone's algorithm takes the bid. `bound` holds for schedules without it."""
    price, winning = newcomer.price or CENT, None
    seconds = min(zone.solve_seconds, _SHARE_OF_TIME_FOR_A_TRY * watch.seconds_left)
    for _ in range(_TRIES):
        bids = [*instance.bids, newcomer.model_copy(update={"price": price})]
        try:
            result = solver.solve(
                instance.model_copy(update={"bids": bids}), algorithm=zone.algorithm, time_limit=seconds
            )
        except solver.TooLarge:
            break
        if any(rejection.name == newcomer.name for rejection in result.rejected):
            price = 2 * price + max(Decimal(0), bound - result.value)
        elif result.value > bound or result.seconds < seconds / 2:
            return price  # More time would not drop it, or would not be used.
        else:
            price = winning = price + bound - result.value + CENT
        if not watch.seconds_left:
            break
    return winning
