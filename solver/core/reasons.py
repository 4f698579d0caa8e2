"""Why each losing bid lost, in words that a salesperson can repeat."""

from collections import Counter
from collections.abc import Iterable
from itertools import compress

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints
from bannerd.solver.core.problem import ProblemArrays
from bannerd.solver.model.instance import Bid, Instance
from bannerd.solver.model.result import Rejection


class Guarantees:
    """The space that a zone's guaranteed winners take, whichever slots they are given."""

    def __init__(self, slots: int, height: int, winners: Iterable[Bid]) -> None:
        self._slots, self._height = slots, height
        self._copies, self._most_copies, self._of_category = Counter[int](), Counter[int](), Counter[object]()
        self._area = 0
        for bid in (one for one in winners if one.kind == "guaranteed"):
            self._copies[bid.height] += bid.frequency
            self._most_copies[bid.height] = max(self._most_copies[bid.height], bid.frequency)
            self._of_category[bid.category] += bid.frequency if bid.category else 0
            self._area += bid.height * bid.frequency

    def shut_out(self, bid: Bid) -> bool:
        """Returns whether counting proves that the bid cannot fit beside them."""
        too_tall = [height for height in self._copies if height + bid.height > self._height]
        # Two ads that are each over half the zone's height never share a slot.
        one_to_a_slot = sum(self._copies[height] for height in too_tall if 2 * height > self._height)
        taken = max(
            one_to_a_slot, self._of_category[bid.category], *(self._most_copies[one] for one in too_tall)
        )
        too_large = self._area + bid.height * bid.frequency > self._slots * self._height
        return too_large or taken + bid.frequency > self._slots


def explain_losses(
    instance: Instance, left: ProblemArrays, won: Flags, competed: Flags, squeezed: Flags
) -> list[Rejection]:
    """Returns a reason for each loser. `left` is the space that the winners leave.

    A bid `competed` if it fitted beside the fixed bids. It is `squeezed` if the guarantees leave it no room
    in the slots that they were given.
    """
    losers = np.flatnonzero(~won)
    roomy = left.slots - np.searchsorted(np.sort(left.room), left.height[losers])
    average_rate = _average_rate(left, won) if instance.priced else None
    guarantees = Guarantees(instance.slots, instance.height, compress(instance.bids, won))
    rejections = []
    for index, with_room, still_open in zip(
        losers.tolist(), roomy.tolist(), left.open_slots(losers).tolist(), strict=True
    ):
        bid = instance.bids[index]
        reason = _oversize(instance, bid)
        if not reason and still_open == bid.frequency:
            reason = "It would fit, but the search ended without placing it. Use auto, with more time."
        elif not reason:
            cause = (
                cause_of_loss(bid, average_rate, squeezed[index], guarantees.shut_out(bid))
                if competed[index]
                else "The ads already placed keep their slots."
            )
            reason = f"{cause} {_shortage(bid, with_room, still_open)}"
        rejections.append(Rejection(name=bid.name, reason=reason))
    return rejections


def _average_rate(problem: ProblemArrays, won: Flags) -> float:
    """Returns what the winners pay, on average, for one unit of height in one slot."""
    paying: Ints = np.flatnonzero(won & (problem.worth > 0))
    return int(problem.worth[paying].sum()) / 100 / max(1, int(problem.area[paying].sum()))


def _oversize(instance: Instance, bid: Bid) -> str:
    if bid.height > instance.height:
        return f"It is {bid.height} tall, but the zone is only {instance.height}."
    if bid.frequency > instance.slots:
        return f"It wants {bid.frequency} slots, but the zone has only {instance.slots}."
    return ""


def cause_of_loss(bid: Bid, average_rate: float | None, squeezed: bool, shut_out: bool) -> str:
    """Returns the first sentence of a reason. `average_rate` is None if no bid has a price."""
    if bid.kind == "guaranteed":
        return "Guaranteed, but short: other guaranteed bids take the space."
    if squeezed and shut_out:
        return "Guaranteed bids come first, and take the space that it needs."
    if squeezed:
        return "It does not fit beside the guaranteed bids and the other winners."
    if average_rate is None:
        return "Other bids fill the zone better."
    if not bid.price:
        return "It has no price, so it gets only the space that is left over."
    usual = average_rate * bid.height * bid.frequency
    if float(bid.price) < round(usual, 2):
        return f"Outbid: it offers {bid.price:,.2f}, and winners pay {usual:,.2f} on average for that space."
    return f"It offers a fair {bid.price:,.2f}, but does not fit beside the winning combination."


def _shortage(bid: Bid, with_room: int, still_open: int) -> str:
    needs = f"It needs {bid.frequency} slot{'s' * (bid.frequency != 1)} with {bid.height} free"
    rivals = " and no rival" if with_room > still_open else ""
    left = {0: "none is", 1: "only 1 is"}.get(still_open) or f"only {still_open} are"
    return f"{needs}{rivals}, and {left} left."
