"""One pass through a plan's rotation, packed into a few bytes for each ad shown."""

from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain
from typing import Self, TypeVar

Item = TypeVar("Item")


@dataclass(frozen=True, slots=True)
class Cycle:
    """Each field is an array of unsigned integers. A position is an index into the rotation."""

    rotation: bytes
    starts: bytes  # Where each position's stack begins in `members`.
    members: bytes  # Indexes into the plan's winners, each stack from the top down.
    house_turns: bytes

    @classmethod
    def pack(cls, rotation: Sequence[int], slots_of: Sequence[Sequence[int]], sizes: Sequence[int]) -> Self:
        """Returns the cycle of a rotation. `slots_of` and `sizes` have one entry for each winner."""
        by_slot: list[list[int]] = [[] for _ in rotation]
        for winner, slots in enumerate(slots_of):
            for slot in slots:
                by_slot[slot].append(winner)
        stacks = _share_the_top([by_slot[slot] for slot in rotation], len(sizes))
        return cls(
            rotation=_packed(rotation),
            starts=_packed(accumulate(map(len, stacks), initial=0)),
            members=_packed(chain.from_iterable(stacks)),
            house_turns=_packed(_count_alike(sum(sizes[winner] for winner in stack) for stack in stacks)),
        )

    def __len__(self) -> int:
        return len(_unpacked(self.rotation))

    def slot(self, position: int) -> int:
        return _unpacked(self.rotation)[position]

    def stack(self, position: int) -> list[int]:
        starts = _unpacked(self.starts)
        return list(_unpacked(self.members)[starts[position] : starts[position + 1]])

    def plays(self, winner: int, intervals: int) -> int:
        """Returns how often a winner shows in so many intervals, which count backwards if negative."""
        laps, position = divmod(intervals, len(self))
        members = array("I", self.members)
        return laps * members.count(winner) + members[: _unpacked(self.starts)[position]].count(winner)

    def house_turn(self, position: int) -> int:
        """Returns whose turn it is among the house ads: how many earlier positions leave the same space.

        Counting all positions instead would starve a house ad whenever the gaps come at regular intervals.
        """
        return _unpacked(self.house_turns)[position]


def rotated(items: Sequence[Item], turn: int) -> list[Item]:
    first = turn % len(items) if items else 0
    return [*items[first:], *items[:first]]


def _share_the_top(stacks: list[list[int]], winners: int) -> list[list[int]]:
    """Returns the stacks, each rotated so that the winners take fair turns at the top.

    Each ad in a stack of n is owed 1/n of a turn, and the ad that is owed most goes to the top.
    """
    owed = [0.0] * winners
    for position, stack in enumerate(stacks):
        if stack:
            for winner in stack:
                owed[winner] += 1 / len(stack)
            top = max(stack, key=owed.__getitem__)
            owed[top] -= 1
            stacks[position] = rotated(stack, stack.index(top))
    return stacks


def _count_alike(values: Iterable[int]) -> Iterable[int]:
    """Yields, for each value, how often it has occurred before."""
    seen: Counter[int] = Counter()
    for value in values:
        yield seen[value]
        seen[value] += 1


def _packed(numbers: Iterable[int]) -> bytes:
    return array("I", numbers).tobytes()


def _unpacked(packed: bytes) -> memoryview:
    return memoryview(packed).cast("I")
