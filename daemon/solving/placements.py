"""Converts between a schedule's two forms.

The solver lists each slot's names, and a plan each name's slots.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from bannerd import solver
from bannerd.solver.page import Page, PageResult, PageSlots, check_page

Placements = Mapping[str, Sequence[int]]


def placements_of(slots: Sequence[Sequence[str]]) -> Placements:
    placements = defaultdict(list)
    for slot, names in enumerate(slots):
        for name in names:
            placements[name].append(slot)
    return dict(placements)


def slots_of(placements: Placements, count: int) -> list[list[str]]:
    slots: list[list[str]] = [[] for _ in range(count)]
    for name, held in placements.items():
        for slot in held:
            slots[slot].append(name)
    return slots


def page_placements(result: PageResult) -> Placements:
    return {name: held for slots in result.slots.values() for name, held in placements_of(slots).items()}


def page_slots(page: Page, placements: Placements) -> PageSlots:
    return {
        zone.name: slots_of(
            {bid.name: placements[bid.name] for bid in zone.bids if bid.name in placements}, page.slots
        )
        for zone in page.zones
    }


def check(instance: solver.Instance | Page, placements: Placements) -> None:
    """Raises `InvalidSchedule` if the placements break a rule of the zone or the page."""
    if isinstance(instance, Page):
        check_page(instance, page_slots(instance, placements))
    else:
        solver.check_schedule(instance, slots_of(placements, instance.slots))
