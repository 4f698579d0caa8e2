"""A schedule has two forms: the solver lists each slot's names, and a plan each name's slots."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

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
