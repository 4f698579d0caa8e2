"""Schedules from which a quote's searches start."""

from collections import defaultdict
from collections.abc import Sequence

from bannerd import solver
from bannerd.daemon.solving.placements import Placements


class Draft:
    """A schedule that stays valid: a bid is placed whole, or not at all."""

    def __init__(self, instance: solver.Instance) -> None:
        self.slots: list[list[str]] = [[] for _ in range(instance.slots)]
        self._room = [instance.height] * instance.slots
        self._held: defaultdict[str, set[int]] = defaultdict(set)

    def admits(self, bid: solver.Bid, slot: int) -> bool:
        return self._room[slot] >= bid.height and not (bid.category and slot in self._held[bid.category])

    def place(self, bid: solver.Bid, slots: Sequence[int]) -> None:
        if len(slots) == bid.frequency and all(
            slot < len(self.slots) and self.admits(bid, slot) for slot in slots
        ):
            for slot in slots:
                self.slots[slot].append(bid.name)
                self._room[slot] -= bid.height
            if bid.category:
                self._held[bid.category].update(slots)


def still_valid(instance: solver.Instance, placements: Placements) -> list[list[str]]:
    """As much of an earlier schedule as these bids allow, the dearest first."""
    draft = Draft(instance)
    for bid in _dearest_first(instance, placements):
        draft.place(bid, placements[bid.name])
    return draft.slots


def make_room(instance: solver.Instance, placements: Placements, newcomer: solver.Bid) -> Placements:
    """Gives the newcomer the slots that are open, then those that only the cheapest winners close to it."""
    draft = Draft(instance)
    blocker_worth = [0] * instance.slots
    for rank, bid in enumerate(_dearest_first(instance, placements)):
        draft.place(bid, placements[bid.name])
        for slot in placements[bid.name]:
            if not blocker_worth[slot] and not draft.admits(newcomer, slot):
                blocker_worth[slot] = len(placements) - rank
    cheapest = sorted(range(instance.slots), key=blocker_worth.__getitem__)
    return {**placements, newcomer.name: cheapest[: newcomer.frequency]}


def _dearest_first(instance: solver.Instance, placements: Placements) -> list[solver.Bid]:
    return sorted(
        (bid for bid in instance.bids if bid.name in placements),
        key=lambda bid: (bid.kind != "guaranteed", -float(bid.price or 0) / (bid.height * bid.frequency)),
    )
