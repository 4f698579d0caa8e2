"""Checks a schedule against the rules. It shares no code with the searches, so as to catch their faults."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import groupby

from bannerd.solver.model.instance import Instance


class InvalidSchedule(ValueError):
    """A schedule breaks a rule of its instance."""


def check_schedule(instance: Instance, slots: Sequence[Sequence[str]]) -> Decimal:
    """Returns the revenue of a schedule, or its area if no bid has a price. Raises InvalidSchedule."""
    if len(slots) != instance.slots:
        raise InvalidSchedule(f"The schedule has {len(slots)} slots, but the zone has {instance.slots}.")
    copies = _check_slots(instance, slots)
    winners = [bid for bid in instance.bids if bid.name in copies]
    for bid in winners:
        if copies[bid.name] != bid.frequency:
            raise InvalidSchedule(
                f'"{bid.name}" is in {copies[bid.name]} slots, but its frequency is {bid.frequency}.'
            )
    if instance.priced:
        cents = sum(int(bid.price.scaleb(2)) for bid in winners if bid.price)
        return Decimal(cents).scaleb(-2)
    return Decimal(sum(bid.height * bid.frequency for bid in winners))


def _check_slots(instance: Instance, slots: Sequence[Sequence[str]]) -> Counter[str]:
    """Checks the slots, and returns each bid's number of copies. Equal neighbours are checked once."""
    heights = {bid.name: bid.height for bid in instance.bids}
    categories = {bid.name: bid.category for bid in instance.bids if bid.category}
    rivals = _listed_rivals(instance, set().union(*slots)) if instance.rivals else {}
    names_by_length: defaultdict[int, list[str]] = defaultdict(list)
    slot = 0
    for names, equal in groupby(slots):
        _check_space(slot, names, heights, instance.height)
        if categories or rivals:
            _check_rivals(slot, names, categories, rivals)
        length = len(list(equal))
        names_by_length[length] += names
        slot += length
    copies: Counter[str] = Counter()
    for length, seen in names_by_length.items():
        copies.update({name: runs * length for name, runs in Counter(seen).items()})
    return copies


def _listed_rivals(instance: Instance, winners: set[str]) -> dict[str, set[str]]:
    rivals = defaultdict(set)
    for one, other in instance.rivals:
        if one in winners and other in winners and one != other:
            rivals[one].add(other)
    return rivals


def _check_space(slot: int, names: Sequence[str], heights: Mapping[str, int], height: int) -> None:
    try:
        fullness = sum(map(heights.__getitem__, names))
    except KeyError as error:
        raise InvalidSchedule(f'Slot {slot} holds "{error.args[0]}", which is not a bid.') from None
    if len(set(names)) < len(names):
        raise InvalidSchedule(f'Slot {slot} holds "{Counter(names).most_common(1)[0][0]}" more than once.')
    if fullness > height:
        raise InvalidSchedule(f"Slot {slot} is filled to {fullness}, but the zone's height is {height}.")


def _check_rivals(
    slot: int, names: Sequence[str], categories: Mapping[str, str], rivals: Mapping[str, set[str]]
) -> None:
    holders: dict[str, str] = {}
    for name in names:
        rival = holders.setdefault(categories[name], name) if name in categories else name
        if name in rivals:
            rival = min(rivals[name].intersection(names), default=rival)
        if rival != name:
            raise InvalidSchedule(f'Slot {slot} holds the rivals "{rival}" and "{name}".')
