"""The best schedules that a short search finds for one period, without a newcomer and with it."""

import time
from dataclasses import dataclass
from decimal import Decimal

from bannerd import solver
from bannerd.daemon.solving import Placements, page_placements, placements_of
from bannerd.solver import season
from bannerd.solver.page import Page, solve_page


@dataclass(frozen=True)
class Side:
    """One of the two schedules. The figures are the revenue from the other bids, in the solver's prices."""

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
    """Returns the same for a page. `forced` also holds the newcomer, as a guarantee that pays nothing."""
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
        if not isinstance(
            packing := season.pack(instance.slots, instance.height, guarantees), season.Shortage
        ):
            result = solver.solve(instance, time_limit=0, start=season.slots_of(packing, instance.slots))
    # With no prices these are areas, and any price at all outbids them.
    value, bound = (result.value, result.bound) if instance.priced else (Decimal(0), Decimal(0))
    return Side(placements_of(result.slots), value, bound, result.short)


def _search_with(newcomer: solver.Bid, instance: solver.Instance, without: Side, seconds: float) -> Side:
    """The newcomer is forced in, for nothing. It starts from the least change, so that few bids are named."""
    forced = newcomer.model_copy(update={"kind": "guaranteed", "price": None})
    start = season.make_room(instance, without.placements, forced)
    enlarged = instance.model_copy(update={"bids": [*instance.bids, forced]})
    undisturbed = placements_of(season.still_valid(enlarged, start))
    if undisturbed.keys() == start.keys() and not without.short:
        return Side(undisturbed, without.value, without.bound, [])
    return _search(enlarged, start, seconds)
