"""Do these ads fit, and how much more would? Counting and greedy placing come first, then the program."""

from collections.abc import Iterator, Sequence

from bannerd.solver.model.season import Packing
from bannerd.solver.season.fit.allowance import Allowance
from bannerd.solver.season.fit.shortages import Shortage, area, fullness, plain_shortage
from bannerd.solver.season.fit.space import Ad, Space


def find_shortage(
    slots: int, height: int, ads: Sequence[Ad], allowance: Allowance | None = None
) -> Shortage | None:
    """Returns why some ads cannot all be placed in a zone, or None if they can."""
    if _fit_loosely(slots, height, ads):
        return None
    outcome = pack(slots, height, ads, allowance)
    return outcome if isinstance(outcome, Shortage) else None


def pack(
    slots: int, height: int, ads: Sequence[Ad], allowance: Allowance | None = None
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
    ads: Sequence[Ad],
    new_height: int,
    category: str | None = None,
    allowance: Allowance | None = None,
) -> tuple[int, bool]:
    """Returns the most slots that a new ad can have beside all of `ads`, and whether that is proved."""
    allowance, category = allowance or Allowance(), category or None
    if new_height > height or plain_shortage(slots, height, ads):
        return 0, True
    taken_by_rivals = sum(ad.frequency for ad in ads if category and ad.category == category)
    limit, found = min(slots - taken_by_rivals, (slots * height - area(ads)) // new_height), 0
    if not limit or (not taken_by_rivals and _fit_loosely(slots, height - new_height, ads)):
        return limit, True
    for space in _place_greedily(slots, height, ads, allowance, orders=1):
        if (found := max(found, space.open_slots(new_height, category))) == limit:
            return found, True
    packing, proved = _solve(slots, height, ads, new_height, category, limit, allowance)
    if packing is not None:
        found = max(found, Space.holding(slots, height, ads, packing).open_slots(new_height, category))
    return found, found >= min(limit, proved)


def _fit_loosely(slots: int, height: int, ads: Sequence[Ad]) -> bool:
    """If each ad takes the emptiest slots, no slot gets further above the mean than the tallest ad."""
    tallest = max((ad.height for ad in ads), default=0)
    plain = all(ad.frequency <= slots and not ad.category for ad in ads)
    return plain and area(ads) <= (height - tallest) * slots


def _place_greedily(
    slots: int, height: int, ads: Sequence[Ad], allowance: Allowance, orders: int = 2
) -> Iterator[Space]:
    """Yields the spaces in which placing the tallest first, or the most frequent, placed every ad."""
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
    ads: Sequence[Ad],
    new_height: int,
    category: str | None,
    enough: int,
    allowance: Allowance,
) -> tuple[Packing | None, int]:
    # NumPy and HiGHS take a moment to load, and most questions need neither.
    from bannerd.solver.season.fit.patterns import Shape
    from bannerd.solver.season.fit.program import leave_most_open

    return leave_most_open(slots, height, ads, Shape(category or "", new_height), enough, allowance)
