"""Checks a page's schedule against the rules. It shares no code with the search, to catch its faults."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from itertools import combinations

from bannerd.solver.model.page import Page, PageBid, PageSlots
from bannerd.solver.model.validator import InvalidSchedule, check_schedule


def check_page(page: Page, slots: PageSlots) -> Decimal:
    """Returns the revenue of a page's schedule, or its area if no bid has a price. Raises InvalidSchedule.

    A zone that `slots` leaves out is empty.
    """
    return sum(check_zones(page, slots).values(), Decimal(0))


def check_zones(page: Page, slots: PageSlots) -> dict[str, Decimal]:
    """Checks as `check_page` does, and returns each zone's part of the value."""
    if unknown := slots.keys() - {zone.name for zone in page.zones}:
        raise InvalidSchedule(f'The schedule has a zone "{min(unknown)}", which is not on the page.')
    values, priced = {}, page.priced
    held = defaultdict[str, set[int]](set)
    for zone in page.zones:
        instance = page.alone(zone)
        stacks = slots.get(zone.name, [[]] * page.slots)
        try:
            value = check_schedule(instance, stacks)
        except InvalidSchedule as error:
            raise InvalidSchedule(f'In the zone "{zone.name}": {error}') from None
        values[zone.name] = value if instance.priced == priced else Decimal("0.00")
        for slot, names in enumerate(stacks):
            for name in names:
                held[name].add(slot)
    _check_together(page.bids, held)
    _check_rivals((bid for bid in page.bids if bid.category and held[bid.name]), held)
    return values


def _check_together(bids: Iterable[PageBid], held: defaultdict[str, set[int]]) -> None:
    firsts: dict[str, str] = {}
    for bid in bids:
        first = firsts.setdefault(bid.together, bid.name) if bid.together else bid.name
        if held[first] != held[bid.name]:
            slot = min(held[first] ^ held[bid.name])
            raise InvalidSchedule(
                f'Slot {slot} holds only one of "{first}" and "{bid.name}", which air together.'
            )


def _check_rivals(winners: Iterable[PageBid], held: defaultdict[str, set[int]]) -> None:
    categories = defaultdict(list)
    for bid in winners:
        categories[bid.category].append(bid)
    for bids in categories.values():
        for one, other in combinations(bids, 2):
            if not _share_a_sponsor(one, other) and (both := held[one.name] & held[other.name]):
                raise InvalidSchedule(f'Slot {min(both)} holds the rivals "{one.name}" and "{other.name}".')


def _share_a_sponsor(one: PageBid, other: PageBid) -> bool:
    if one.sponsor or other.sponsor:
        return one.sponsor == other.sponsor
    return bool(one.together) and one.together == other.together
