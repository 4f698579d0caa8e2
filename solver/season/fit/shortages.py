"""The reasons why ads cannot fit that are plain enough to give to a seller."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from bannerd.solver.season.fit.space import Ad


class Shortage(NamedTuple):
    """Why some ads were not placed. `reason` goes on from their names: "a and b need 120% of the space"."""

    reason: str
    proved: bool = True


def plain_shortage(slots: int, height: int, ads: Sequence[Ad]) -> Shortage | None:
    """Returns a shortage that counting shows, or None, which does not mean that the ads fit."""
    if area(ads) > slots * height:
        return Shortage(f"need {fullness(slots, height, ads)} of the space")
    if (frequency := max((ad.frequency for ad in ads), default=0)) > slots:
        return Shortage(f"need {_percent(frequency, slots)} of the time for one ad")
    return _too_many_rivals(slots, ads) or _too_many_tall(slots, height, ads)


def area(ads: Sequence[Ad]) -> int:
    return sum(ad.height * ad.frequency for ad in ads)


def fullness(slots: int, height: int, ads: Sequence[Ad]) -> str:
    """Returns the ads' share of the area."""
    return _percent(area(ads), height * slots)


def _percent(part: int, whole: int) -> str:
    """Rounds up, so that too much never reads as 100%."""
    return f"{-(-100 * part // whole):,}%"


def _too_many_rivals(slots: int, ads: Sequence[Ad]) -> Shortage | None:
    wanted: Counter[str] = Counter()
    for ad in ads:
        if ad.category:
            wanted[ad.category] += ad.frequency
    for category, copies in wanted.most_common(1):
        if copies > slots:
            return Shortage(f'need {_percent(copies, slots)} of the time for the rivals in "{category}"')
    return None


def _too_many_tall(slots: int, height: int, ads: Sequence[Ad]) -> Shortage | None:
    copies = 0
    for ad in sorted(ads, key=lambda ad: -ad.height):
        copies += ad.frequency
        if ad.height > height:
            return Shortage(f"need {ad.height:,} pixels for one ad, and there are {height:,}")
        if copies > (places := height // ad.height * slots):
            return Shortage(
                f"need {_percent(copies, places)} of the places for ads of {ad.height:,} pixels or more"
            )
    return None
