"""Adapts an earlier schedule to changed bids, as a start from which `solve` can go on."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from bannerd.solver.model.instance import Bid, Instance

Placements = Mapping[str, Sequence[int]]
"""The slots of each winner."""


class _Schedule:
    """A schedule that stays valid: a bid is placed whole, or not at all."""

    def __init__(self, instance: Instance) -> None:
        self.slots: list[list[str]] = [[] for _ in range(instance.slots)]
        self._room = [instance.height] * instance.slots
        self._held: defaultdict[str, set[int]] = defaultdict(set)

    def admits(self, bid: Bid, slot: int) -> bool:
        return self._room[slot] >= bid.height and not (bid.category and slot in self._held[bid.category])

    def place(self, bid: Bid, slots: Sequence[int]) -> None:
        if len(slots) == bid.frequency and all(
            slot < len(self.slots) and self.admits(bid, slot) for slot in slots
        ):
            for slot in slots:
                self.slots[slot].append(bid.name)
                self._room[slot] -= bid.height
            if bid.category:
                self._held[bid.category].update(slots)


def still_valid(instance: Instance, placements: Placements) -> list[list[str]]:
    """Returns the part of an earlier schedule that is valid for these bids.

    Guarantees are kept first, and then the bids that pay most for their area.
    """
    schedule = _Schedule(instance)
    for bid in _best_paying_first(instance, placements):
        schedule.place(bid, placements[bid.name])
    return schedule.slots


def make_room(instance: Instance, placements: Placements, newcomer: Bid) -> dict[str, list[int]]:
    """Returns the placements with slots for a newcomer, which may overfill some slots.

    The newcomer takes the open slots first, and then those in which only the cheapest winners are in its way.
    `still_valid` then takes those winners out.
    """
    schedule = _Schedule(instance)
    blocker_worth = [0] * instance.slots
    for rank, bid in enumerate(_best_paying_first(instance, placements)):
        schedule.place(bid, placements[bid.name])
        for slot in placements[bid.name]:
            if not blocker_worth[slot] and not schedule.admits(newcomer, slot):
                blocker_worth[slot] = len(placements) - rank
    cheapest = sorted(range(instance.slots), key=blocker_worth.__getitem__)
    kept = {name: list(slots) for name, slots in placements.items()}
    return {**kept, newcomer.name: cheapest[: newcomer.frequency]}


def _best_paying_first(instance: Instance, placements: Placements) -> list[Bid]:
    return sorted(
        (bid for bid in instance.bids if bid.name in placements),
        key=lambda bid: (bid.kind != "guaranteed", -float(bid.price or 0) / (bid.height * bid.frequency)),
    )
