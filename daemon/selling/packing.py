"""Whether some bids can all be placed. Forms and `status` ask, so it is quick and needs no Numba."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from bannerd.daemon.book import Bid, Zone
from bannerd.daemon.errors import quoted
from bannerd.daemon.selling.stacks import Need, can_be_stacked

_PROOF_COST = 50_000


class Shortage(NamedTuple):
    reason: str
    """Goes on from the bids' names."""
    proved: bool = True


@dataclass
class Allowance:
    """Work is counted in steps rather than seconds, so that a book always gets the same answer."""

    steps: int = 1_500_000

    def spend(self, steps: int) -> bool:
        self.steps -= steps
        return self.steps >= 0


def find_shortage(zone: Zone, bids: Sequence[Bid], allowance: Allowance) -> Shortage | None:
    """None if they fit. Each bid must fit the zone by itself."""
    needs = _needs(bids)
    if reason := _lack_of_area(zone, needs) or _too_many_rivals(zone, needs) or _too_many_tall(zone, needs):
        return Shortage(reason)
    if _fit_loosely(zone, needs) or _fit_greedily(zone, needs, allowance):
        return None
    fit = can_be_stacked(zone, needs) if allowance.spend(_PROOF_COST) else None
    if fit is None:
        return Shortage(
            f"need {_fill(zone, needs)} of the space, and a quick search did not fit them in", False
        )
    return (
        None
        if fit
        else Shortage(f"cannot be stacked into {zone.slots:,} slots of {zone.height:,} in any way")
    )


def _needs(bids: Sequence[Bid]) -> list[Need]:
    """A category with one bid in it bars nothing."""
    members = Counter(bid.category for bid in bids)
    return [
        Need(bid.height, bid.frequency or 0, bid.category if members[bid.category] > 1 else None)
        for bid in bids
    ]


def _area(needs: list[Need]) -> int:
    return sum(height * frequency for height, frequency, _ in needs)


def _fill(zone: Zone, needs: list[Need]) -> str:
    """Rounded up, so that too much never reads as 100%."""
    return f"{-(-100 * _area(needs) // (zone.height * zone.slots)):,}%"


def _lack_of_area(zone: Zone, needs: list[Need]) -> str | None:
    return f"need {_fill(zone, needs)} of the space" if _area(needs) > zone.height * zone.slots else None


def _too_many_rivals(zone: Zone, needs: list[Need]) -> str | None:
    wanted: Counter[str] = Counter()
    for _, frequency, category in needs:
        if category:
            wanted[category] += frequency
    for category, slots in wanted.most_common(1):
        if slots > zone.slots:
            return f"need {slots:,} of the {zone.slots:,} slots for the rivals in {quoted(category)}"
    return None


def _too_many_tall(zone: Zone, needs: list[Need]) -> str | None:
    tallest_first = sorted(needs, key=lambda need: -need.height)
    for need, copies in zip(tallest_first, accumulate(need.frequency for need in tallest_first), strict=True):
        if copies > (places := zone.height // need.height * zone.slots):
            return f"need {copies:,} places of height {need.height:,} or more, and there are {places:,}"
    return None


def _fit_loosely(zone: Zone, needs: list[Need]) -> bool:
    """If each bid takes the least-full slots, no slot gets further above the mean than the tallest bid."""
    tallest = max((need.height for need in needs), default=0)
    return _area(needs) <= (zone.height - tallest) * zone.slots and not any(need.category for need in needs)


def _fit_greedily(zone: Zone, needs: list[Need], allowance: Allowance) -> bool:
    by_height = sorted(needs, key=lambda need: (-need.height, -need.frequency))
    by_frequency = sorted(needs, key=lambda need: (-need.frequency, -need.height))
    return any(
        _place_in_order(zone, order, spread, allowance)
        for order in (by_height, by_frequency)
        for spread in (True, False)
    )


def _place_in_order(zone: Zone, needs: list[Need], spread: bool, allowance: Allowance) -> bool:
    """Slots with equal room and equal categories are one entry, so their number costs nothing."""
    slots: Counter[tuple[int, frozenset[str]]] = Counter({(zone.height, frozenset()): zone.slots})
    for height, wanted, category in needs:
        if not allowance.spend(len(slots) + 5):
            return False
        usable = [(room, held) for room, held in slots if room >= height and category not in held]
        filled: list[tuple[tuple[int, frozenset[str]], int]] = []
        for room, held in sorted(usable, key=lambda kind: kind[0], reverse=spread):
            taken = min(wanted, slots[room, held])
            if left := slots.pop((room, held)) - taken:
                slots[room, held] = left
            filled.append(((room - height, held | {category} if category else held), taken))
            if not (wanted := wanted - taken):
                break
        else:
            return False
        for kind, count in filled:
            slots[kind] += count
    return True
