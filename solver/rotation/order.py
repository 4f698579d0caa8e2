"""The order in which slots go on air, chosen so that each ad's appearances are evenly spaced.

Evenness is an ad's longest wait around the cycle, in units of its even wait ⌈N / w⌉. 1 is perfect.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import chain

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints
from bannerd.solver.model.instance import Bid, Instance
from bannerd.solver.rotation.spacing import even_out

Slots = Sequence[Sequence[str]]

_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2
# Work is counted in steps, not seconds, so that one schedule gives one rotation on every machine.
_STEPS_PER_COPY, _MOST_STEPS = 4_000, 20_000_000
_MOST_COPIES = 2_000_000
_MOST_SPREADS, _MOST_SLOTS_SCANNED = 10_000, 40_000_000


def choose_rotation(slots: Slots) -> list[int]:
    """A permutation of the slots. It starts from a golden-ratio stride, which pulls any lump apart."""
    order = np.argsort(np.arange(len(slots)) * _GOLDEN_RATIO % 1, kind="stable")
    if sum(map(len, slots)) <= _MOST_COPIES:
        _, ad, slot = _copies(slots)
        frequency = np.bincount(ad)[ad]
        movable = (frequency > 1) & (frequency < len(slots) - 1)  # For the others, every order is the same.
        if movable.any():
            order = _alike_together(slots)[order]
            even_out(
                order, ad[movable], slot[movable], min(_STEPS_PER_COPY * int(movable.sum()), _MOST_STEPS)
            )
    return [int(slot) for slot in order]


def longest_waits(slots: Slots, rotation: Sequence[int]) -> dict[str, float]:
    """Each ad's longest wait, in units of its even wait."""
    return {
        name: _longest_wait(times, len(slots)) / math.ceil(len(slots) / len(times))
        for name, times in _times_on_air(slots, rotation).items()
    }


def spread_newcomers(
    instance: Instance, slots: Slots, newcomers: Collection[str], rotation: Sequence[int]
) -> list[list[str]]:
    """Moves the newcomers' copies so that they are evenly spaced in a rotation. All others stay."""
    cycle, names = _Cycle(instance, _times_on_air(slots, rotation)), set(newcomers)
    moving = [bid for bid in instance.bids if bid.name in names and bid.name in cycle.times]
    queue = sorted((bid for bid in moving if bid.frequency > 1), key=lambda bid: -bid.height)
    # Twice, since each move frees space that an earlier newcomer may want.
    for bid in (queue * 2)[: min(_MOST_SPREADS, _MOST_SLOTS_SCANNED // instance.slots)]:
        cycle.spread(bid)
    spread = [[name for name in stack if name not in names] for stack in slots]
    for bid in moving:
        for time in cycle.times[bid.name].tolist():
            spread[rotation[time]].append(bid.name)
    return spread


class _Cycle:
    """A schedule in playing order."""

    def __init__(self, instance: Instance, times: dict[str, Ints]) -> None:
        self.times = times
        self.room = np.full(instance.slots, instance.height)
        self.category_times: defaultdict[str | None, set[int]] = defaultdict(set)
        for bid in instance.bids:
            if bid.name in times:
                self._put(bid, times[bid.name])
        self.listed_rivals = defaultdict(list)
        for one, other in instance.rivals:
            self.listed_rivals[one].append(other)
            self.listed_rivals[other].append(one)

    def spread(self, bid: Bid) -> None:
        slots, held = len(self.room), self._lift(bid)
        even = _pick_evenly(np.flatnonzero(self._open_to(bid)), bid.frequency, slots)
        self._put(bid, min(held, even, key=lambda times: _longest_wait(times, slots)))

    def _put(self, bid: Bid, times: Ints) -> None:
        self.times[bid.name] = times
        self.room[times] -= bid.height
        if bid.category:
            self.category_times[bid.category].update(times.tolist())

    def _lift(self, bid: Bid) -> Ints:
        times = self.times.pop(bid.name)
        self.room[times] += bid.height
        self.category_times[bid.category].difference_update(times.tolist())
        return times

    def _open_to(self, bid: Bid) -> Flags:
        is_open = self.room >= bid.height
        is_open[np.fromiter(self.category_times[bid.category], np.int64)] = False
        for rival in self.listed_rivals[bid.name]:
            if rival in self.times:
                is_open[self.times[rival]] = False
        return is_open


def _pick_evenly(times: Ints, count: int, slots: int) -> Ints:
    """The `count` times nearest to even marks, of which the first ends the longest closed stretch."""
    start = times[np.diff(times, prepend=times[-1] - slots).argmax()]
    offsets, rank = np.sort((times - start) % slots), np.arange(count)
    marks = np.linspace(0, min(offsets[-1], slots - slots / count), count)
    nearest = np.searchsorted((offsets[:-1] + offsets[1:]) / 2, marks)
    distinct = np.minimum(np.maximum.accumulate(nearest - rank), len(times) - count) + rank
    return np.sort((offsets[distinct] + start) % slots)


def _longest_wait(times: Ints, slots: int) -> int:
    return int(np.diff(times, prepend=times[-1] - slots).max())


def _times_on_air(slots: Slots, rotation: Sequence[int]) -> dict[str, Ints]:
    names, ad, time = _copies([slots[slot] for slot in rotation])
    times = np.split(time[np.argsort(ad, kind="stable")], np.cumsum(np.bincount(ad)))
    return dict(zip(names, times[:-1], strict=True))


def _copies(slots: Slots) -> tuple[list[str], Ints, Ints]:
    """The ads' names, and for each copy the number of its ad and of its slot."""
    numbers = {name: number for number, name in enumerate(dict.fromkeys(chain.from_iterable(slots)))}
    ad = np.fromiter(map(numbers.__getitem__, chain.from_iterable(slots)), np.int64)
    return list(numbers), ad, np.repeat(np.arange(len(slots)), [len(names) for names in slots])


def _alike_together(slots: Slots) -> Ints:
    """The slots, with equal ones side by side, where a stride spreads them best."""
    firsts: dict[frozenset[str], int] = {}
    kinds = [firsts.setdefault(frozenset(names), slot) for slot, names in enumerate(slots)]
    return np.argsort(kinds, kind="stable")
