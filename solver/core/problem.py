"""An instance and its schedules as arrays: the form that every algorithm works on."""

from collections.abc import Mapping, Sequence
from itertools import chain, pairwise
from typing import NamedTuple, Self

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints, zeros
from bannerd.solver.core.compiling import lean_kernel
from bannerd.solver.core.rivals import holds, label_rivals, number_categories
from bannerd.solver.model.instance import Instance

# A group is a run of neighbouring slots that are alike, packed into one integer so that groups sort by
# their free space: room << ROOM | first slot << FIRST | number of slots.
ROOM, FIRST, FIELD = 40, 20, (1 << 20) - 1


class ProblemArrays(NamedTuple):
    """An instance as arrays. The task is to choose bids, and slots for them, of the largest total `worth`."""

    # For each bid. rivals.py explains `category`, `label` and `bars`.
    height: Ints
    frequency: Ints
    worth: Ints
    category: Ints
    label: Ints
    bars: Ints
    # For each slot: its free space, and the labels that the placements already in it bar.
    room: Ints
    barred: Ints
    # The slots again, as groups in rising order.
    groups: Ints

    @property
    def bids(self) -> int:
        return len(self.height)

    @property
    def slots(self) -> int:
        return len(self.room)

    @property
    def area(self) -> Ints:
        return self.height * self.frequency

    @property
    def likely_placements(self) -> int:
        """About how many placements a good schedule has: the copies of the best-paying bids that fill it."""
        order, space = self.by_density(), self.room.sum()
        area = self.area[order]
        return int((np.clip(space - area.cumsum() + area, 0, area) // self.height[order]).sum())

    def only(self, bids: Ints) -> Self:
        """Returns the problem of some of the bids, with heights in units of their common divisor."""
        unit = max(1, int(np.gcd.reduce(self.height[bids])))
        rooms = (self.groups >> ROOM) // unit
        return self._replace(
            height=self.height[bids] // unit,
            frequency=self.frequency[bids],
            worth=self.worth[bids],
            category=self.category[bids],
            label=self.label[bids],
            room=self.room // unit,
            groups=np.sort(rooms << ROOM | self.groups & (1 << ROOM) - 1),
        )

    def after(self, schedule: "ScheduleArrays") -> Self:
        """Returns the problem of the same bids in the space that a schedule leaves."""
        if not len(schedule.bid):
            return self
        room, barred = self.room.copy(), self.barred.copy()
        _occupy(self, schedule, room, barred)
        differs = (room[1:] != room[:-1]) | (barred[1:] != barred[:-1]).any(axis=1)
        first = np.flatnonzero(np.append(True, differs))
        groups = room[first] << ROOM | first << FIRST | np.diff(first, append=self.slots)
        return self._replace(room=room, barred=barred, groups=np.sort(groups))

    def open_slots(self, bids: Ints) -> Ints:
        """Returns for each of `bids` how many slots have room and no rival, up to its frequency."""
        counts = zeros(len(bids))
        _count_open_slots(self, bids, counts)
        return counts

    def fitting(self, wanted: Flags) -> Ints:
        """Returns the wanted bids that would fit if each were alone."""
        bids = np.flatnonzero(wanted)
        return np.compress(self.open_slots(bids) == self.frequency[bids], bids)

    def winners(self, schedule: "ScheduleArrays") -> Flags:
        won = np.zeros(self.bids, np.bool_)
        won[schedule.bid] = True
        return won

    def worth_of(self, schedule: "ScheduleArrays") -> int:
        return int(self.worth[self.winners(schedule)].sum())

    def by_density(self) -> Ints:
        """Returns the bids by falling worth per area. Among equals the larger area comes first."""
        return np.lexsort((-self.area, -self.worth / self.area))

    def by_height(self) -> Ints:
        """Returns the bids by falling height. Among equals the higher frequency comes first."""
        return np.lexsort((-self.frequency, -self.height))


class ScheduleArrays(NamedTuple):
    """A schedule as arrays. Placement k puts a copy of `bid[k]` into `slot[k]`."""

    bid: Ints
    slot: Ints

    def plus(self, other: Self) -> "ScheduleArrays":
        return ScheduleArrays(np.append(self.bid, other.bid), np.append(self.slot, other.slot))

    def widened(self, bids: Ints) -> "ScheduleArrays":
        """Returns this schedule of `problem.only(bids)`, with the bids numbered as in `problem`."""
        return ScheduleArrays(bids[self.bid], self.slot)

    def narrowed(self, bids: Ints) -> "ScheduleArrays":
        """Returns the placements of `bids`, which must be sorted, as a schedule of `problem.only(bids)`."""
        kept = np.isin(self.bid, bids)
        return ScheduleArrays(np.searchsorted(bids, self.bid[kept]), self.slot[kept])


EMPTY = ScheduleArrays(zeros(0), zeros(0))


def encode(instance: Instance, index: Mapping[str, int]) -> ProblemArrays:
    """Returns an instance as arrays. A bid is worth its price in cents, or its area if no bid has a price."""
    bids, slots = instance.bids, instance.slots
    # A bid past the zone's size loses however far past it is, and so its numbers are kept small.
    height = np.array([min(bid.height, instance.height + 1) for bid in bids], np.int64)
    frequency = np.array([min(bid.frequency, slots + 1) for bid in bids], np.int64)
    worth = height * frequency
    if instance.priced:
        worth = np.array([int(bid.price.scaleb(2)) if bid.price else 0 for bid in bids], np.int64)
    category = number_categories(instance)
    label, bars = label_rivals(instance, index, category)
    room = np.full(slots, instance.height, np.int64)
    barred = zeros(slots, bars.shape[1])
    groups = np.array([instance.height << ROOM | slots], np.int64)
    return ProblemArrays(height, frequency, worth, category, label, bars, room, barred, groups)


def encode_schedule(slots: Sequence[Sequence[str]], index: Mapping[str, int]) -> ScheduleArrays:
    bid = np.fromiter(map(index.__getitem__, chain.from_iterable(slots)), np.int64)
    return ScheduleArrays(bid, np.repeat(np.arange(len(slots)), [len(names) for names in slots]))


def name_schedule(instance: Instance, schedule: ScheduleArrays) -> list[list[str]]:
    """Returns the names that each slot holds, in the order of the instance's bids."""
    names = np.array([bid.name for bid in instance.bids], object)
    in_order = names[np.sort(schedule.slot << FIRST | schedule.bid) & FIELD].tolist()
    ends = np.cumsum(np.bincount(schedule.slot, minlength=instance.slots)).tolist()
    return [in_order[start:end] for start, end in pairwise([0, *ends])]


@lean_kernel
def _occupy(problem: ProblemArrays, schedule: ScheduleArrays, room: Ints, barred: Ints) -> None:
    for placement in range(len(schedule.bid)):
        bid, slot = schedule.bid[placement], schedule.slot[placement]
        room[slot] -= problem.height[bid]
        if problem.label[bid]:
            for word in range(barred.shape[1]):
                barred[slot, word] |= problem.bars[problem.label[bid], word]


@lean_kernel
def _count_open_slots(problem: ProblemArrays, bids: Ints, counts: Ints) -> None:
    for position in range(len(bids)):
        bid, count = bids[position], 0
        for index in range(len(problem.groups) - 1, -1, -1):
            group = problem.groups[index]
            if group >> ROOM < problem.height[bid] or count >= problem.frequency[bid]:
                break
            if not holds(problem.barred, group >> FIRST & FIELD, problem.label[bid]):
                count += group & FIELD
        counts[position] = min(count, problem.frequency[bid])
