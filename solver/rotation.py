"""The order in which slots go on air, chosen so that each ad's appearances are evenly spaced.

An ad in w of N slots has an *even wait* of ⌈N / w⌉ slots. Its longest wait around the cycle is measured in
even waits, so 1 is perfect. The order starts from a golden-ratio stride, and simulated annealing then swaps
pairs of slots.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.core.chance import below, uniform
from bannerd.solver.core.compiling import lean_kernel
from bannerd.solver.model.instance import Bid, Instance

Slots = Sequence[Sequence[str]]

_GOLDEN_RATIO = (math.sqrt(5) - 1) / 2
# Work is counted in steps, not seconds, so that one schedule gives one rotation on every machine.
_STEPS_PER_COPY, _MOST_STEPS = 4_000, 20_000_000
_MOST_COPIES = 2_000_000
_MOST_SPREADS, _MOST_SLOTS_SCANNED = 10_000, 40_000_000

_POWER = 6
_HOTTEST, _COLDEST = 24.0, 0.24


def choose_rotation(slots: Slots) -> list[int]:
    """Returns the order in which the slots go on air. The same slots always give the same order."""
    order = np.argsort(np.arange(len(slots)) * _GOLDEN_RATIO % 1, kind="stable")
    if sum(map(len, slots)) <= _MOST_COPIES:
        _, ad, slot = _copies(slots)
        frequency = np.bincount(ad)[ad]
        movable = (frequency > 1) & (frequency < len(slots) - 1)  # For the others, every order is the same.
        if movable.any():
            order = _alike_together(slots)[order]
            _even_out(
                order, ad[movable], slot[movable], min(_STEPS_PER_COPY * int(movable.sum()), _MOST_STEPS)
            )
    return [int(slot) for slot in order]


def longest_waits(slots: Slots, rotation: Sequence[int]) -> dict[str, float]:
    """Returns each ad's longest wait, in units of its even wait."""
    return {
        name: _longest_wait(times, len(slots)) / math.ceil(len(slots) / len(times))
        for name, times in _times_on_air(slots, rotation).items()
    }


def spread_newcomers(
    instance: Instance, slots: Slots, newcomers: Collection[str], rotation: Sequence[int]
) -> list[list[str]]:
    """Returns the slots with the newcomers' copies evenly spaced in a rotation. All other ads stay."""
    cycle = _Cycle(instance, _times_on_air(slots, rotation))
    names = set(newcomers)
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
    """Returns `count` of the open `times`, as evenly spaced as they can be.

    It lays even marks from the end of the longest gap between open times, and takes the nearest time to each.
    """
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
    """Returns the ads' names, and for each copy the number of its ad and of its slot."""
    numbers = {name: number for number, name in enumerate(dict.fromkeys(chain.from_iterable(slots)))}
    ad = np.fromiter(map(numbers.__getitem__, chain.from_iterable(slots)), np.int64)
    return list(numbers), ad, np.repeat(np.arange(len(slots)), [len(names) for names in slots])


def _alike_together(slots: Slots) -> Ints:
    """Returns the slots with equal ones side by side, which is where a stride spreads them best."""
    firsts: dict[frozenset[str], int] = {}
    kinds = [firsts.setdefault(frozenset(names), slot) for slot, names in enumerate(slots)]
    return np.argsort(kinds, kind="stable")


class Rings(NamedTuple):
    """Each ad's copies as a ring in playing order, in which each copy knows the wait until the next.

    A wait costs a high power of its length over the ad's even wait, so that the longest waits count the most.
    The costs are weighted so that each ad counts alike, however many copies it has.
    """

    # Slot j holds the copies seated[first[j] : first[j + 1]].
    first: Ints
    seated: Ints
    # For each copy: its place in `seated` and in the cycle, its neighbours in its ad's ring,
    # the wait until the later one, and the factor that scales a wait for `_cost`.
    seat: Ints
    time: Ints
    earlier: Ints
    later: Ints
    wait: Ints
    rate: Floats


def _even_out(order: Ints, ad: Ints, slot: Ints, steps: int) -> None:
    """Improves an order of the slots in place.

    Copy k belongs to `ad[k]` and is in `slot[k]`, sorted by slot.
    """
    _anneal(_rings(order, ad, slot), order, steps, zeros(1))


def _rings(order: Ints, ad: Ints, slot: Ints) -> Rings:
    slots, frequency = len(order), np.bincount(ad)
    time = np.argsort(order)[slot]
    played = np.argsort(ad * slots + time)
    last = np.cumsum(frequency[frequency > 0]) - 1
    following = np.arange(1, len(ad) + 1)
    following[last] = np.append(0, last[:-1] + 1)
    earlier, later = zeros(2, len(ad))
    later[played], earlier[played[following]] = played[following], played
    first = np.searchsorted(slot, np.arange(slots + 1))
    wait, weight = (time[later] - time) % slots, frequency[ad].mean() / frequency[ad]
    rate = weight ** (1 / _POWER) / np.ceil(slots / frequency[ad])
    return Rings(first, np.arange(len(ad)), np.arange(len(ad)), time, earlier, later, wait, rate)


@lean_kernel
def _anneal(rings: Rings, order: Ints, steps: int, stream: Ints) -> None:
    """Swaps pairs of slots. A step is a look at one copy, so the time does not depend on a slot's ads."""
    slots, done = len(order), 0
    while done < steps:
        temperature = _HOTTEST * (_COLDEST / _HOTTEST) ** (done / steps)
        for here in range(slots):
            one = order[here]
            done += 1
            if rings.first[one] == rings.first[one + 1] or done > steps:
                continue
            shift = _propose(rings, one, slots, stream)
            there = (here + shift) % slots
            other = order[there]
            out, out_steps = _price(rings, one, shift)
            back, back_steps = _price(rings, other, -shift)
            done += out_steps + back_steps
            if out + back < 0 or out + back < -temperature * math.log(1 - uniform(stream)):
                _move(rings, one, shift, there)
                _move(rings, other, -shift, here)
                order[here], order[there] = other, one


@lean_kernel
def _propose(rings: Rings, slot: int, slots: int, stream: Ints) -> int:
    """Returns how far to move a slot: to somewhere in the waits on either side of one of its ads."""
    copy = rings.seated[rings.first[slot] + below(stream, rings.first[slot + 1] - rings.first[slot])]
    before, after = rings.wait[rings.earlier[copy]], rings.wait[copy]
    shift = int((uniform(stream) * (before + after) - before) * uniform(stream))
    return shift if shift else 1


@lean_kernel
def _price(rings: Rings, slot: int, shift: int) -> tuple[float, int]:
    """Returns what it would cost to move a slot's copies, and the steps taken to find that out."""
    change, steps = 0.0, 0
    for seat in range(rings.first[slot], rings.first[slot + 1]):
        copy = rings.seated[seat]
        _, offset, span, walked = _landing(rings, copy, shift)
        steps += walked
        if offset:
            rate = rings.rate[copy]
            before = rings.wait[rings.earlier[copy]]
            after = rings.wait[copy]
            change += _cost(offset * rate) + _cost((span - offset) * rate) - _cost(span * rate)
            change -= _cost(before * rate) + _cost(after * rate) - _cost((before + after) * rate)
    return change, steps


@lean_kernel
def _move(rings: Rings, slot: int, shift: int, time: int) -> None:
    """Moves a slot's copies to `time`. If an ad is in both slots, its two copies only trade seats."""
    earlier, later, wait = rings.earlier, rings.later, rings.wait
    for seat in range(rings.first[slot], rings.first[slot + 1]):
        copy = rings.seated[seat]
        if rings.time[copy] == time:
            continue
        anchor, offset, span, _ = _landing(rings, copy, shift)
        if offset:
            wait[earlier[copy]] += wait[copy]
            later[earlier[copy]], earlier[later[copy]] = later[copy], earlier[copy]
            earlier[copy], later[copy] = anchor, later[anchor]
            earlier[later[anchor]] = later[anchor] = copy
            wait[anchor], wait[copy], rings.time[copy] = offset, span - offset, time
        else:
            rings.seated[seat], rings.seated[rings.seat[anchor]] = anchor, copy
            rings.seat[copy], rings.seat[anchor] = rings.seat[anchor], seat


@lean_kernel
def _landing(rings: Rings, copy: int, shift: int) -> tuple[int, int, int, int]:
    """Finds the wait into which a copy would move, as if the copy had first left its ring.

    Returns the copy that starts the wait, how far into it the copy lands, its length, and the steps taken.
    """
    before, after = rings.earlier[copy], rings.later[copy]
    joined = rings.wait[before] + rings.wait[copy]
    anchor = before
    offset = rings.wait[before] + shift
    span = joined
    steps = 1
    while not 0 <= offset < span:
        if offset < 0:
            anchor = before if anchor == after else rings.earlier[anchor]
            span = joined if anchor == before else rings.wait[anchor]
            offset += span
        else:
            offset -= span
            anchor = after if anchor == before else rings.later[anchor]
            span = joined if anchor == before else rings.wait[anchor]
        steps += 1
    return anchor, offset, span, steps


@lean_kernel
def _cost(wait: float) -> float:
    return wait**_POWER
