"""Answers whether some ads fit on a page. It needs no Numba, so availability and warnings can ask.

Each zone must pack alone, and the rivals of a category must share the time. Zones that are tied by rivals or
by a roadblock are then packed together. That search is not complete, so its failure proves nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple, Protocol, TypeVar

from bannerd.solver.core.budget import Allowance
from bannerd.solver.model.season import Packing, Stack
from bannerd.solver.season.fit.questions import Shortage, pack, percent
from bannerd.solver.season.fit.space import Placeable

_MOST_TRIES = 200


class PageAd(Placeable, Protocol):
    """An ad in a zone of a page. Ads with the same text in `together` air in the same slots."""

    @property
    def zone(self) -> str: ...
    @property
    def sponsor(self) -> str: ...
    @property
    def together(self) -> str | None: ...


AnyAd = TypeVar("AnyAd", bound=PageAd)


def tied_groups(ads: Sequence[AnyAd]) -> list[list[AnyAd]]:
    """Returns the ads in groups of whole zones, so that no rivals and no roadblock span two groups."""
    ties, sponsors = defaultdict[object, set[str]](set), defaultdict[object, set[str]](set)
    for ad in ads:
        ties["category", ad.category].add(ad.zone)
        ties["together", ad.together].add(ad.zone)
        sponsors["category", ad.category].add(ad.sponsor)
    groups = [{zone} for zone in dict.fromkeys(ad.zone for ad in ads)]
    for key, zones in ties.items():
        if key not in (("category", None), ("together", None)) and len(sponsors[key]) != 1:
            joined = zones.union(*(group for group in groups if group & zones))
            groups = [*(group for group in groups if not group & zones), joined]
    return [[ad for ad in ads if ad.zone in group] for group in groups]


def is_tied(ads: Sequence[PageAd]) -> bool:
    """Returns whether one of the `tied_groups` has several zones or a roadblock."""
    return any(ad.together or ad.zone != ads[0].zone for ad in ads)


def time_for_rivals(ads: Iterable[PageAd]) -> Counter[str]:
    """Returns the fewest slots that each category needs. One sponsor's ads in several zones can overlap."""
    copies = defaultdict[tuple[str, str], Counter[str]](Counter)
    for ad in ads:
        if ad.category:
            copies[ad.category, ad.sponsor][ad.zone] += ad.frequency
    needs = Counter[str]()
    for (category, _sponsor), by_zone in copies.items():
        needs[category] += max(by_zone.values())
    return needs


def pack_page(
    slots: int, heights: Mapping[str, int], ads: Sequence[PageAd], allowance: Allowance | None = None
) -> Packing | Shortage:
    """Returns a packing whose stacks hold the ads of all zones, or why there is none. Names must differ."""
    allowance, whole = allowance or Allowance(), [Stack(slots, ())]
    for group in tied_groups(ads):
        if isinstance(packing := _pack_group(slots, heights, group, allowance), Shortage):
            return packing
        whole = _aligned(whole, _with_empty_slots(packing, slots), {}) or []
    return [stack for stack in whole if stack.names]


def _pack_group(
    slots: int, heights: Mapping[str, int], ads: Sequence[PageAd], allowance: Allowance
) -> Packing | Shortage:
    """Returns a packing of one of the `tied_groups`, or why there is none.

    It tries two greedy orders, then packs each zone alone and aligns their slots, and then tries more orders.
    """
    if not is_tied(ads):
        return pack(slots, heights[ads[0].zone], ads, allowance)
    for category, needed in time_for_rivals(ads).most_common(1):
        if needed > slots:
            return Shortage(f'need {percent(needed, slots)} of the time for the rivals in "{category}"')
    tries = _place_greedily(slots, heights, ads, allowance)
    if packing := next(tries, None) or next(tries, None):
        return packing
    by_name, whole = {ad.name: ad for ad in ads}, [Stack(slots, ())]
    for zone in dict.fromkeys(ad.zone for ad in ads):
        alone = pack(slots, heights[zone], [ad for ad in ads if ad.zone == zone], allowance)
        if isinstance(alone, Shortage) and alone.proved:
            return Shortage(f'{alone.reason} in "{zone}"')
        if isinstance(alone, Shortage):
            whole = []
        elif whole:
            whole = _aligned(whole, _with_empty_slots(alone, slots), by_name) or []
    if aligned := [stack for stack in whole if stack.names]:
        return aligned
    for tried in tries:
        if tried:
            return tried
    return Shortage("found no way to air with rivals apart and roadblocks together", proved=False)


class _PageGroup(NamedTuple):
    """Slots that hold the same ads.

    `held` maps each category to the sponsor that has it, and each pair of a category and a zone to its ad.
    """

    slots: int
    room: Mapping[str, int]
    names: tuple[str, ...]
    held: Mapping[object, str]


def _place_greedily(
    slots: int, heights: Mapping[str, int], ads: Sequence[PageAd], allowance: Allowance
) -> Iterator[Packing | None]:
    """Yields a packing or None for each try. The ads that found no room go earlier in the next try."""
    bundles = defaultdict(list)
    for ad in ads:
        bundles[ad.together or (ad.name,)].append(ad)
    order = sorted(
        bundles.values(),
        key=lambda lines: (-sum(ad.height / heights[ad.zone] for ad in lines), -lines[0].frequency),
    )
    chance = Random(0)
    for attempt in range(_MOST_TRIES):
        if attempt > 1 and not allowance.spend(len(order) * (5 + min(len(order), slots))):
            return
        groups: list[_PageGroup] | None = [_PageGroup(slots, heights, (), {})]
        for rank, lines in enumerate(order):
            spread = attempt == 0 if attempt < 2 else chance.random() < 0.5
            groups = _with_bundle(groups or [], lines, spread, chance if attempt > 9 else None)
            if groups is None:
                order.insert(chance.randint(0, rank // 2), order.pop(rank))
                break
        yield [Stack(group.slots, group.names) for group in groups or () if group.names] or None


def _with_bundle(
    groups: list[_PageGroup], lines: Sequence[PageAd], spread: bool, chance: Random | None
) -> list[_PageGroup] | None:
    """Returns the groups with some ads that air together, or None if those do not fit.

    It prefers the slots in which their sponsor already has the category.
    """
    need, marks = Counter[str](), dict[object, str]()
    for ad in lines:
        need[ad.zone] += ad.height
        if ad.category:
            if (ad.category, ad.zone) in marks or marks.get(ad.category, ad.sponsor) != ad.sponsor:
                return None
            marks |= {ad.category: ad.sponsor, (ad.category, ad.zone): ad.name}

    def is_open(group: _PageGroup) -> bool:
        has_room = all(group.room[zone] >= height for zone, height in need.items())
        return has_room and all(group.held.get(key, mark) == mark for key, mark in marks.items())

    def preference(group: _PageGroup) -> tuple[int, int, float]:
        room = sum(group.room[zone] for zone in need)
        fullness = sum(group.room.values()) if chance is None else chance.random()
        return -len(marks.keys() & group.held.keys()), -room if spread else room, fullness

    missing = lines[0].frequency
    placed = [group for group in groups if not is_open(group)]
    for group in sorted(filter(is_open, groups), key=preference):
        if taken := min(missing, group.slots):
            room = {zone: left - need[zone] for zone, left in group.room.items()}
            placed.append(
                _PageGroup(taken, room, (*group.names, *(ad.name for ad in lines)), {**group.held, **marks})
            )
        if taken < group.slots:
            placed.append(group._replace(slots=group.slots - taken))
        missing -= taken
    return None if missing or any(ad.frequency != lines[0].frequency for ad in lines) else placed


def _with_empty_slots(packing: Packing, slots: int) -> Packing:
    empty = slots - sum(stack.slots for stack in packing)
    return [*packing, Stack(empty, ())] if empty else packing


def _aligned(page: Packing, zone: Packing, ads: Mapping[str, PageAd]) -> Packing | None:
    """Returns a page's packing joined with one more zone's, or None if their slots cannot be matched.

    Matched slots keep the rules among `ads`. The matching is a flow from the zone's stacks to the page's,
    which is found by augmenting paths.
    """

    def of(packing: Packing) -> list[list[PageAd]]:
        return [[ads[name] for name in stack.names if name in ads] for stack in packing]

    page_ads, zone_ads = of(page), of(zone)
    on_page, in_zone = ({ad.together for stack in stacks for ad in stack} for stacks in (page_ads, zone_ads))
    shared = on_page & in_zone - {None}
    lines = Counter({ad.name: ad.together for stack in zone_ads for ad in stack if ad.together}.values())

    def agree(own: list[PageAd], others: list[PageAd]) -> bool:
        here = Counter(ad.together for ad in own if ad.together)
        rivals = any(
            a.category and a.category == b.category and a.sponsor != b.sponsor for a in own for b in others
        )
        whole = all(lines[deal] == count for deal, count in here.items())
        return whole and not rivals and shared & here.keys() == shared & {ad.together for ad in others}

    allowed = [[there for there, others in enumerate(page_ads) if agree(own, others)] for own in zone_ads]
    free, flows = [stack.slots for stack in page], [Counter[int]() for _ in page]

    def push(here: int, most: int, seen: set[int]) -> int:
        for there in sorted(allowed[here], key=lambda there: not free[there]):
            if there in seen:
                continue
            seen.add(there)
            moved = min(most, free[there])
            free[there] -= moved
            for other, held in () if moved else list((+flows[there]).items()):
                if moved := push(other, min(most, held), seen):
                    flows[there][other] -= moved
                    break
            if moved:
                flows[there][here] += moved
                return moved
        return 0

    for here, (missing, _names) in enumerate(zone):
        while missing:
            if not (moved := push(here, missing, set())):
                return None
            missing -= moved
    return [
        Stack(slots, page[there].names + zone[here].names)
        for there, flow in enumerate(flows)
        for here, slots in (+flow).items()
    ]
