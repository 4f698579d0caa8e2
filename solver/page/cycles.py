"""Short cycles that are repeated to fill a page's slots.

A long cycle has too many copies to space evenly one by one. A short one is packed and spaced quickly, and is
just as even when it is repeated.
"""

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints
from bannerd.solver.model.page import Page
from bannerd.solver.page.bundles import Bundles

# A shorter cycle would be searched more quickly, but leave less freedom to pack and to space the copies.
_SHORTEST_CYCLE = 100
# Rounding frequencies up wastes half a slot for each winner, so a draft has more slots than that.
_DRAFT_SLOTS = 360
_LONG_CYCLE = 600


def exact_cycle(bundles: Bundles, *schedules: Flags) -> int:
    """Returns the length of a short cycle in which all frequencies are whole and the schedules repeat.

    With 4,320 slots and shares in steps of 5%, that is 120. If there is none, it is all the slots.
    """
    slots = bundles.page.slots
    divisor = np.gcd.reduce(bundles.frequency[[flaw is None for flaw in bundles.flaws]], initial=slots)
    for cycle in range(_SHORTEST_CYCLE, min(slots // 2 + 1, _LONG_CYCLE)):
        fits = slots % cycle == 0 and divisor % (slots // cycle) == 0
        if fits and all(np.array_equal(on[:, cycle:], on[:, :-cycle]) for on in schedules):
            return cycle
    return slots


def is_long(cycle: int) -> bool:
    return cycle >= _LONG_CYCLE


def draft_page(bundles: Bundles) -> Page:
    """Returns the page with a few hundred slots, in which every share is rounded up."""
    page = bundles.page
    most = max(2, page.slots // _DRAFT_SLOTS)
    repeats = min(range(most, most * 3 // 4, -1), key=lambda count: page.slots % count)
    slots = page.slots // repeats

    def rounded(name: str, frequency: int) -> dict[str, int]:
        flawed = bundles.flaws[bundles.bundle_of[bundles.index[name]]]
        return {"frequency": slots + 1 if flawed else min(slots, -(-frequency // repeats))}

    zones = [
        zone.model_copy(
            update={"bids": [bid.model_copy(update=rounded(bid.name, bid.frequency)) for bid in zone.bids]}
        )
        for zone in page.zones
    ]
    return Page(slots=slots, zones=zones)


def repeat(bundles: Bundles, cycle: Flags) -> Flags:
    """Returns a schedule of the whole page that repeats a cycle. Copies past a frequency are taken out."""
    on: Flags = cycle.take(np.arange(bundles.page.slots) % cycle.shape[1], axis=1)
    for bundle in np.flatnonzero(on.sum(axis=1) > bundles.frequency):
        times = np.flatnonzero(on[bundle])
        on[bundle, _least_missed(times, len(times) - bundles.frequency[bundle], on.shape[1])] = False
    return on


def _least_missed(times: Ints, count: int, slots: int) -> Ints:
    """Returns `count` of a bundle's times, spread over the cycle, whose removal leaves the shortest gaps."""
    gaps = (np.roll(times, -1) - np.roll(times, 1) - 1) % slots
    stretch = np.arange(len(times)) * count // len(times)
    return times[np.lexsort((gaps, stretch))[np.searchsorted(stretch, np.arange(count))]]
