"""The slots of a zone while ads are placed in them one by one."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

from bannerd.solver.model.season import Packing, Stack


class Placeable(Protocol):
    """A bid or a line."""

    @property
    def name(self) -> str: ...
    @property
    def height(self) -> int: ...
    @property
    def frequency(self) -> int: ...
    @property
    def category(self) -> str | None: ...


class _Group(NamedTuple):
    room: int
    slots: int
    names: tuple[str, ...]
    categories: tuple[str, ...]


class Space:
    """A zone's slots. Those that hold the same ads are one group, so many slots take no longer than few."""

    def __init__(self, slots: int, height: int) -> None:
        self._groups = [_Group(height, slots, (), ())]

    @classmethod
    def holding(cls, slots: int, height: int, ads: Iterable[Placeable], packing: Packing) -> "Space":
        """Returns the space that `ads` leave in a packing. Any other ad in it is taken out."""
        space, by_name = cls(slots, height), {ad.name: ad for ad in ads}
        groups = [_Group(height, slots - sum(stack.slots for stack in packing), (), ())]
        for count, names in packing:
            held = [by_name[name] for name in names if name in by_name]
            categories = tuple(ad.category for ad in held if ad.category)
            room = height - sum(ad.height for ad in held)
            groups.append(_Group(room, count, tuple(ad.name for ad in held), categories))
        space._groups = sorted(group for group in groups if group.slots)
        return space

    @property
    def packing(self) -> Packing:
        return [Stack(group.slots, group.names) for group in self._groups if group.names]

    def open_slots(self, height: int, category: str | None) -> int:
        """Returns how many slots have room and no rival for an ad."""
        return sum(slots for room, slots, _, held in self._groups if room >= height and category not in held)

    def place(self, ad: Placeable, spread: bool = False) -> bool:
        """Places an ad in the fullest open slots, or with `spread` the emptiest.

        Returns whether it fitted.
        """
        groups, missing = [], ad.frequency
        name, height, category = ad.name, ad.height, ad.category
        for group in reversed(self._groups) if spread else self._groups:
            room, slots, names, held = group
            if not missing or room < height or category in held:
                groups.append(group)
                continue
            if slots > missing:
                groups.append(_Group(room, slots - missing, names, held))
                slots = missing
            groups.append(
                _Group(room - height, slots, (*names, name), (*held, category) if category else held)
            )
            missing -= slots
        if not missing:
            self._groups = sorted(groups)
        return not missing

    def place_all(self, ads: Sequence[Placeable], spread: bool = False) -> bool:
        return all(self.place(ad, spread) for ad in ads)
