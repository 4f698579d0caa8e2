"""The best schedules that a short search finds without a newcomer, and with it."""

import time
from dataclasses import dataclass
from decimal import Decimal

from bannerd import solver
from bannerd.daemon.selling.making_room import make_room, still_valid
from bannerd.daemon.solving.placements import Placements, placements_of


@dataclass(frozen=True)
class Side:
    """One of the two schedules. The figures are the revenue from the other bids."""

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


def search(instance: solver.Instance, start: Placements, seconds: float) -> Side:
    result = solver.solve(instance, time_limit=seconds, start=still_valid(instance, start))
    # With no prices these are areas, and any price at all outbids them.
    value, bound = (result.value, result.bound) if instance.priced else (Decimal(0), Decimal(0))
    return Side(placements_of(result.slots), value, bound, result.short)


def search_with(newcomer: solver.Bid, instance: solver.Instance, without: Side, seconds: float) -> Side:
    """The newcomer is forced in, for nothing. It starts from the least change, so that few bids are named."""
    forced = newcomer.model_copy(update={"kind": "guaranteed", "price": None})
    start = make_room(instance, without.placements, forced)
    others = [bid for bid in instance.bids if bid.name not in without.short]
    enlarged = instance.model_copy(update={"bids": [*others, forced]})
    undisturbed = placements_of(still_valid(enlarged, start))
    if undisturbed.keys() == start.keys():
        return Side(undisturbed, without.value, without.bound, [])
    return search(enlarged, start, seconds)


def search_again(instance: solver.Instance, without: Side, forced: Side, seconds: float) -> Side:
    """What the second search found that has nothing to do with the newcomer must not count in its favour."""
    if without.value == without.bound or without.placements.keys() <= forced.placements.keys():
        return without
    again = search(instance, forced.placements, seconds)
    better = again if again.value >= without.value else without
    return Side(better.placements, better.value, min(again.bound, without.bound), without.short)
