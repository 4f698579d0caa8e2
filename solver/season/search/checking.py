"""Kernels that check a moment.

They find a row that proves that ads do not fit, or whole slots that hold them.
"""

import math

from bannerd.solver.core.arrays import Flags, Floats, Ints
from bannerd.solver.core.chance import uniform
from bannerd.solver.core.compiling import lean_kernel, subroutine
from bannerd.solver.season.search.encoding import GUARANTEE, MomentArrays
from bannerd.solver.season.search.simplex import MAX_ROWS, Simplex, count_rows, fewest_slots, set_needs

AFRESH, FULLY, QUICKLY, FROM_MEMORY = range(4)
"""How hard `find_overloads` looks. AFRESH runs the simplex on every moment. FULLY skips the moments that
their last weights already rule out. QUICKLY also stops solving at the first overload. FROM_MEMORY only
reads the last weights.
"""
MARGIN = 1e-9

_TOLERANCE = 1e-6
# An ad that is not chosen counts with this tiny share, so that a new row gives it as much weight as it can.
_TRACE = 1e-7
_DIVES = 6


@lean_kernel
def find_overloads(
    moments: MomentArrays,
    simplex: Simplex,
    listed: Ints,
    shares: Floats,
    margin: float,
    effort: int,
    found: Ints,
) -> int:
    """Lists in `found` the moments that cannot hold the shares, even with a margin. Returns how many.

    `simplex.weights` then holds the proof: in any packing of such a moment, the weights of its ads add up to
    no more than its slots.
    """
    if effort == QUICKLY:
        for moment in listed:
            if _excess(moments, simplex, moment, shares, margin) > 0:
                effort = FROM_MEMORY
    count = 0
    for moment in listed:
        known = effort != AFRESH and _excess(moments, simplex, moment, shares, margin) > 0
        solving = not known and (effort < QUICKLY or (effort == QUICKLY and not count))
        if known or (solving and _overloaded(moments, simplex, moment, shares, margin)):
            found[count] = moment
            count += 1
    return count


@lean_kernel
def displace(
    moments: MomentArrays, simplex: Simplex, listed: Ints, shares: Floats, worth: Floats, dispensable: Flags
) -> float:
    """Drops dispensable candidates from `shares` until the moments hold the rest. Returns their worth."""
    loss = 0.0
    for moment in listed:
        while _excess(moments, simplex, moment, shares, MARGIN) > 0 or _overloaded(
            moments, simplex, moment, shares, MARGIN
        ):
            excess = _excess(moments, simplex, moment, shares, 0.0)
            cheapest = -1
            most_relief = -1.0
            for entry in range(moments.first_entry[moment], moments.first_entry[moment + 1]):
                owner = moments.owner[entry]
                if owner != GUARANTEE and dispensable[owner] and shares[owner]:
                    relief = min(simplex.weights[entry], excess) / (worth[owner] + 1e-9)
                    if relief > most_relief:
                        cheapest, most_relief = owner, relief
            if cheapest < 0:
                break
            shares[cheapest] = 0
            loss += worth[cheapest]
    return loss


@subroutine
def _excess(moments: MomentArrays, simplex: Simplex, moment: int, shares: Floats, margin: float) -> float:
    """Returns how many slots a moment lacks, judged by the weights from its last overload."""
    load = 0.0
    for entry in range(moments.first_entry[moment], moments.first_entry[moment + 1]):
        load += simplex.weights[entry] * shares[moments.owner[entry]]
    return float(load - moments.slots[moment] * (1 + margin))


@subroutine
def _overloaded(moments: MomentArrays, simplex: Simplex, moment: int, shares: Floats, margin: float) -> bool:
    """Returns whether the simplex proves that a moment cannot hold the shares. If so, it sets the weights."""
    if count_rows(moments, moment) > MAX_ROWS or simplex.halt[0]:
        return False
    set_needs(moments, simplex, moment, shares, _TRACE)
    limit = moments.slots[moment] * (1 + margin)
    if fewest_slots(moments, simplex, moment, limit) <= limit:
        return False
    for shape in range(moments.first_shape[moment], moments.first_shape[moment + 1]):
        first = moments.first_member[shape]
        for rank in range(moments.first_member[shape + 1] - first):
            entry = simplex.ranked[first + rank]
            item = min(rank, moments.most[shape] - 1)
            simplex.weights[entry] = (
                moments.frequency[entry] * simplex.earnings[moments.first_item[shape] + item]
            )
    return _excess(moments, simplex, moment, shares, margin) > 0


@lean_kernel
def count_out(
    moments: MomentArrays, simplex: Simplex, moment: int, shares: Floats, found: Ints, stream: Ints
) -> int:
    """Finds whole slots for the chosen ads. Returns how many lines of `found` it filled, or -1 if it failed.

    Each line is a pattern, with its number of slots in the last cell.
    """
    if count_rows(moments, moment) > MAX_ROWS:
        return -1
    for attempt in range(_DIVES):
        set_needs(moments, simplex, moment, shares, 0.0)
        count = _dive(moments, simplex, moment, found, attempt / _DIVES, stream)
        if count >= 0:
            return count
    return -1


@subroutine
def _dive(
    moments: MomentArrays, simplex: Simplex, moment: int, found: Ints, daring: float, stream: Ints
) -> int:
    """Fixes the whole uses of patterns, or else rounds one up, and solves again.

    Returns as `count_out` does.
    """
    rows = count_rows(moments, moment)
    left = moments.slots[moment]
    count = 0
    while count + rows <= len(found):
        needed = fewest_slots(moments, simplex, moment, max(0.0, left - rows))
        if needed > left + _TOLERANCE:
            break
        if _all_met(simplex, rows):
            return count
        rounded_up, likeliest, likelihood = 0, 0, -1.0
        for column in range(rows):
            uses = simplex.uses[column] = simplex.uses[column] * simplex.is_pattern[column]
            rounded_up += math.ceil(uses - _TOLERANCE)
            chance = uses * (1 - daring * uniform(stream))
            if chance > likelihood:
                likeliest, likelihood = column, chance
        rounding = 1 - _TOLERANCE if rounded_up <= left else _TOLERANCE - daring
        before = count
        for column in range(rows):
            slots = int(simplex.uses[column] + rounding)
            if slots > 0 or (column == likeliest and count == before):
                left -= _settle(moments, simplex, moment, column, max(slots, 1), found[count])
                count += 1
    return -1


@subroutine
def _all_met(simplex: Simplex, rows: int) -> bool:
    for row in range(rows):  # noqa: SIM110 Numba has no `all` over a generator.
        if simplex.copies[row] > 0:
            return False
    return True


@subroutine
def _settle(
    moments: MomentArrays, simplex: Simplex, moment: int, column: int, slots: int, record: Ints
) -> int:
    first = moments.first_shape[moment]
    for shape in range(first, moments.first_shape[moment + 1]):
        places = record[shape - first] = simplex.patterns[column, shape - first]
        for need in range(moments.most[shape]):
            simplex.copies[moments.first_item[shape] + need] -= slots * min(places, need + 1)
    record[-1] = slots
    return slots
