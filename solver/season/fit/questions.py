"""Answers whether some ads fit into a zone, and how many slots one more ad could have.

Each question tries counting first, then greedy placing, and only then the integer program.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bannerd.solver.core.budget import Allowance
from bannerd.solver.model.season import Packing
from bannerd.solver.season.fit.space import Placeable, Space


class Shortage(NamedTuple):
    """Why some ads were not placed. `reason` follows their names: "a and b need 120% of the space"."""

    reason: str
    proved: bool = True


def plain_shortage(slots: int, height: int, ads: Sequence[Placeable]) -> Shortage | None:
    """Returns a shortage that simple counting proves, or None. None does not mean that the ads fit."""
    if area(ads) > slots * height:
        return Shortage(f"need {fullness(slots, height, ads)} of the space")
    if (frequency := max((ad.frequency for ad in ads), default=0)) > slots:
        return Shortage(f"need {percent(frequency, slots)} of the time for one ad")
    return _too_many_rivals(slots, ads) or _too_many_tall(slots, height, ads)


def area(ads: Sequence[Placeable]) -> int:
    return sum(ad.height * ad.frequency for ad in ads)


def fullness(slots: int, height: int, ads: Sequence[Placeable]) -> str:
    """Returns the ads' share of the area."""
    return percent(area(ads), height * slots)


def percent(part: int, whole: int) -> str:
    """Returns a percentage, rounded up so that too much never reads as 100%."""
    return f"{-(-100 * part // whole):,}%"


def _too_many_rivals(slots: int, ads: Sequence[Placeable]) -> Shortage | None:
    wanted: Counter[str] = Counter()
    for ad in ads:
        if ad.category:
            wanted[ad.category] += ad.frequency
    for category, copies in wanted.most_common(1):
        if copies > slots:
            return Shortage(f'need {percent(copies, slots)} of the time for the rivals in "{category}"')
    return None


def _too_many_tall(slots: int, height: int, ads: Sequence[Placeable]) -> Shortage | None:
    copies = 0
    for ad in sorted(ads, key=lambda ad: -ad.height):
        copies += ad.frequency
        if ad.height > height:
            return Shortage(f"need {ad.height:,} pixels for one ad, and there are {height:,}")
        places = height // ad.height * slots
        if copies > places:
            return Shortage(
                f"need {percent(copies, places)} of the places for ads of {ad.height:,} pixels or more"
            )
    return None


def find_shortage(
    slots: int, height: int, ads: Sequence[Placeable], allowance: Allowance | None = None
) -> Shortage | None:
    """Returns why some ads cannot all be placed in a zone, or None if they can."""
    if _fit_loosely(slots, height, ads):
        return None
    outcome = pack(slots, height, ads, allowance)
    return outcome if isinstance(outcome, Shortage) else None


def pack(
    slots: int, height: int, ads: Sequence[Placeable], allowance: Allowance | None = None
) -> Packing | Shortage:
    """Returns a packing of all the ads, whose names must differ, or why there is none."""
    allowance = allowance or Allowance()
    if shortage := plain_shortage(slots, height, ads):
        return shortage
    for space in _place_greedily(slots, height, ads, allowance):
        return space.packing
    packing, limit = _solve(slots, height, ads, height, None, 0, allowance)
    if packing is not None:
        return packing
    if limit < 0:
        return Shortage(f"cannot share {height:,} pixels in any way")
    needed = fullness(slots, height, ads)
    return Shortage(f"need {needed} of the space, and a quick search did not fit them in", proved=False)


def greatest_frequency(
    slots: int,
    height: int,
    ads: Sequence[Placeable],
    new_height: int,
    category: str | None = None,
    allowance: Allowance | None = None,
) -> tuple[int, bool]:
    """Returns the most slots that a new ad can have beside all of `ads`, and whether that is proved."""
    allowance, category = allowance or Allowance(), category or None
    if new_height > height or plain_shortage(slots, height, ads):
        return 0, True
    taken_by_rivals = sum(ad.frequency for ad in ads if category and ad.category == category)
    limit = min(slots - taken_by_rivals, (slots * height - area(ads)) // new_height)
    found = 0
    if not limit or (not taken_by_rivals and _fit_loosely(slots, height - new_height, ads)):
        return limit, True
    for space in _place_greedily(slots, height, ads, allowance, orders=1):
        found = max(found, space.open_slots(new_height, category))
        if found == limit:
            return found, True
    packing, proved = _solve(slots, height, ads, new_height, category, limit, allowance)
    if packing is not None:
        found = max(found, Space.holding(slots, height, ads, packing).open_slots(new_height, category))
    return found, found >= min(limit, proved)


def _fit_loosely(slots: int, height: int, ads: Sequence[Placeable]) -> bool:
    """Returns whether there is so much room that the ads certainly fit.

    If each ad takes the emptiest slots, no slot ends up fuller than the mean plus the tallest ad.
    """
    tallest = max((ad.height for ad in ads), default=0)
    plain = all(ad.frequency <= slots and not ad.category for ad in ads)
    return plain and area(ads) <= (height - tallest) * slots


def _place_greedily(
    slots: int, height: int, ads: Sequence[Placeable], allowance: Allowance, orders: int = 2
) -> Iterator[Space]:
    """Yields each space in which a greedy order placed every ad: tallest first, then most frequent first."""
    by_height = sorted(ads, key=lambda ad: (-ad.height, -ad.frequency))
    by_frequency = sorted(ads, key=lambda ad: (-ad.frequency, -ad.height))
    for order in (by_height, by_frequency)[:orders]:
        for spread in (True, False):
            space = Space(slots, height)
            if allowance.spend(len(ads) * (5 + min(len(ads), slots) // 4)) and space.place_all(order, spread):
                yield space


def _solve(
    slots: int,
    height: int,
    ads: Sequence[Placeable],
    new_height: int,
    category: str | None,
    enough: int,
    allowance: Allowance,
) -> tuple[Packing | None, int]:
    # NumPy and HiGHS take a moment to load, and most questions need neither.
    from bannerd.solver.season.fit.patterns import Shape
    from bannerd.solver.season.fit.program import leave_most_open

    return leave_most_open(slots, height, ads, Shape(category or "", new_height), enough, allowance)
