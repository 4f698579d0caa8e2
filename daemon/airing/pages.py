"""Keeping rivals apart while a page's plans lag behind its rows.

Plans that were made together keep rivals apart by themselves. But an edit can make two winners rivals, or put
zones on a page whose plans were made alone. Until the next plan, one of each such pair stays off the air.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from bannerd.daemon.airing.cycle import Cycle
from bannerd.daemon.airing.model import ServedPlan, ZoneSnapshot
from bannerd.daemon.book import Contender, giving_way


def with_rivals_apart(zones: Sequence[ZoneSnapshot]) -> list[ZoneSnapshot]:
    """Returns the snapshots of a page's zones, in which no two rivals can be on air at once."""
    batches = defaultdict[str, dict[str, ServedPlan]](dict)
    for zone in zones:
        for plan in zone.plans:
            batches[plan.batch or f"{plan.id}"][zone.name] = plan
    off_air = {
        plan.id: plan.off_air | (yielding & {winner.id for winner in plan.winners})
        for together in batches.values()
        if (yielding := _yielding(zones, together))
        for plan in together.values()
    }
    return [
        replace(
            zone, plans=tuple(replace(one, off_air=off_air.get(one.id, one.off_air)) for one in zone.plans)
        )
        for zone in zones
    ]


def _yielding(zones: Sequence[ZoneSnapshot], together: dict[str, ServedPlan]) -> set[int]:
    """Returns the ids of the winners that must give way to a rival while one batch plays.

    `together` holds the batch's plans by zone. A zone outside the batch may show any of its winners at any
    time, so those have the bits of all positions set, as -1.
    """
    positions: dict[Contender, int] = {}
    for zone in zones:
        if plan := together.get(zone.name):
            positions |= {one: _positions(plan.cycle)[index] for index, one in _contenders(zone, plan)}
            continue
        for plan in zone.plans:
            positions |= {one: -1 for _index, one in _contenders(zone, plan)}
    return giving_way(positions, lambda one, other: bool(positions[one] & positions[other]))


def _contenders(zone: ZoneSnapshot, plan: ServedPlan) -> Iterator[tuple[int, Contender]]:
    """Yields each winner on air that has a category, with its index in the plan."""
    for index, winner in enumerate(plan.winners):
        if winner.id in plan.off_air:
            continue
        ad = zone.ads[winner.id]
        if category := winner.category_now(ad):
            is_broken, is_edited = zone.horizon_cron is None, category != winner.category
            rank = is_broken, not ad.takes_over, ad.kind != "guaranteed", is_edited
            yield index, Contender(rank, ad.id, zone.name, category, ad.sponsor)


@lru_cache(maxsize=512)
def _positions(cycle: Cycle) -> dict[int, int]:
    """Returns, by each winner's index, a number with a bit set for each position that shows it."""
    bits = defaultdict[int, bytearray](lambda: bytearray(len(cycle) // 8 + 1))
    for position in range(len(cycle)):
        for winner in cycle.stack(position):
            bits[winner][position // 8] |= 1 << position % 8
    return defaultdict(int, {winner: int.from_bytes(held) for winner, held in bits.items()})
