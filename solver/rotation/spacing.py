"""Evens out a cycle of slots by swapping pairs of them, with simulated annealing.

An ad's copies form a ring in playing order, in which each copy knows the wait until the next. A wait costs
a high power of its length over the ad's even wait, so that the longest waits count the most.
It is weighted so that each ad counts alike, however many copies it has.
"""

import math
from typing import NamedTuple

import numpy as np

from bannerd.solver.core.arrays import Floats, Ints, zeros
from bannerd.solver.core.chance import below, uniform
from bannerd.solver.core.compiling import lean_kernel

_POWER = 6
_HOTTEST, _COLDEST = 24.0, 0.24


class Rings(NamedTuple):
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


def even_out(order: Ints, ad: Ints, slot: Ints, steps: int) -> None:
    """Improves an order of the slots in place. Copy k of `ad[k]` is in `slot[k]`, and slots rise with k."""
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
    """A step is a look at one copy, so the time taken does not depend on how many ads a slot holds."""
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
    """How far to move a slot: to somewhere in the waits on either side of one of its ads."""
    copy = rings.seated[rings.first[slot] + below(stream, rings.first[slot + 1] - rings.first[slot])]
    before, after = rings.wait[rings.earlier[copy]], rings.wait[copy]
    shift = int((uniform(stream) * (before + after) - before) * uniform(stream))
    return shift if shift else 1


@lean_kernel
def _price(rings: Rings, slot: int, shift: int) -> tuple[float, int]:
    """What it would cost to move a slot's copies, and the steps taken to find that out."""
    change, steps = 0.0, 0
    for seat in range(rings.first[slot], rings.first[slot + 1]):
        copy = rings.seated[seat]
        _, offset, span, walked = _landing(rings, copy, shift)
        steps += walked
        if offset:
            rate, before, after = rings.rate[copy], rings.wait[rings.earlier[copy]], rings.wait[copy]
            change += _cost(offset * rate) + _cost((span - offset) * rate) - _cost(span * rate)
            change -= _cost(before * rate) + _cost(after * rate) - _cost((before + after) * rate)
    return change, steps


@lean_kernel
def _move(rings: Rings, slot: int, shift: int, time: int) -> None:
    """Moves a slot's copies to `time`. An ad that is there already keeps its ring, and trades two seats."""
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
    """The wait into which a copy would move, in its ring without it.

    Returns the copy that starts the wait, how far in it lands, the wait's length, and the steps taken.
    """
    before, after = rings.earlier[copy], rings.later[copy]
    joined = rings.wait[before] + rings.wait[copy]
    anchor, offset, span, steps = before, rings.wait[before] + shift, joined, 1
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
