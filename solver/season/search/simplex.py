"""Finds the fewest slots that a moment's ads need if slots could be split, by a small simplex method.

A season asks this some hundred thousand times, and merely calling HiGHS would take longer than the answer
does here. The columns are `auto`'s patterns, found by its knapsack. Each shape has as many rows as one slot
can hold of it. Row t is the need of its t most frequent ads, and its last row the need of them all.
"""

from typing import NamedTuple

import numpy as np

from bannerd.solver.auto.pricing import Knapsack, best_pattern, list_items, new_knapsack, tabulate
from bannerd.solver.auto.shapes import Shapes
from bannerd.solver.core.arrays import Floats, Ints, zeros
from bannerd.solver.core.compiling import subroutine
from bannerd.solver.core.problem import ProblemArrays
from bannerd.solver.season.search.encoding import MomentArrays

MAX_ROWS = 128
_TABLE_CELLS = 200_000
_TOLERANCE = 1e-9


class Simplex(NamedTuple):
    """The working arrays of one thread."""

    halt: Ints  # Once it is set, no more moments are solved.
    rooms: ProblemArrays  # The knapsack reads a slot's room from a problem. Here each moment is one slot.
    knapsack: Knapsack
    # For each row: the copies that it needs, its price, and what its item earns at those prices.
    copies: Floats
    prices: Floats
    earnings: Floats
    # For each column of the basis: its pattern, whether it is one or a row's surplus, and its value.
    patterns: Ints
    is_pattern: Ints
    uses: Floats
    inverse: Floats  # Transposed.
    direction: Floats
    # For each entry: the copies wanted, and the slots that it took when its moment was last overloaded.
    wanted: Floats
    weights: Floats
    ranked: Ints  # Each shape's entries, from that with most copies down.


def new_simplex(moments: MomentArrays, weights: Floats, halt: Ints) -> Simplex:
    nothing, count = zeros(0), len(moments.room)
    labels, bars, barred = zeros(MAX_ROWS), zeros(1, 1), zeros(count, 1)
    rooms = ProblemArrays(nothing, nothing, nothing, nothing, labels, bars, moments.room, barred, nothing)
    rows = min(MAX_ROWS, int((moments.first_item + moments.most).max(initial=1)))
    knapsack = new_knapsack(rows, int(moments.room.max(initial=1)), _TABLE_CELLS)
    copies, prices, earnings, uses, direction = np.zeros((5, rows))
    patterns = zeros(rows + 1, rows)
    is_pattern = zeros(rows)
    inverse = np.zeros((rows, rows))
    ranked = np.arange(len(moments.owner))
    return Simplex(
        halt,
        rooms,
        knapsack,
        copies,
        prices,
        earnings,
        patterns,
        is_pattern,
        uses,
        inverse,
        direction,
        np.zeros(len(weights)),
        weights.copy(),
        ranked,
    )


@subroutine
def count_rows(moments: MomentArrays, moment: int) -> int:
    last = moments.first_shape[moment + 1] - 1
    return int(moments.first_item[last] + moments.most[last])


@subroutine
def set_needs(moments: MomentArrays, simplex: Simplex, moment: int, shares: Floats, trace: float) -> None:
    """Sets the copies that each row needs, from the candidates' shares.

    A share counts as at least `trace`.
    """
    ranked, copies = simplex.ranked, simplex.wanted
    for shape in range(moments.first_shape[moment], moments.first_shape[moment + 1]):
        first, end = moments.first_member[shape], moments.first_member[shape + 1]
        for entry in range(first, end):  # An insertion sort of the top ranks, which alone matter.
            copies[entry] = moments.frequency[entry] * max(shares[moments.owner[entry]], trace)
            place = min(entry, first + moments.most[shape])
            ranked[entry] = ranked[place]
            while place > first and copies[ranked[place - 1]] < copies[entry]:
                ranked[place] = ranked[place - 1]
                place -= 1
            ranked[place] = entry
        total = 0.0
        for rank in range(end - first):
            total += copies[ranked[first + rank]]
            simplex.copies[moments.first_item[shape] + min(rank, moments.most[shape] - 1)] = total


@subroutine
def fewest_slots(moments: MomentArrays, simplex: Simplex, moment: int, enough: float) -> float:
    """Returns the slots that meet the needs, and stops early once they are `enough` or fewer.

    Unless it stopped early, `earnings` then add up to at most 1 in any pattern.
    """
    first, end = moments.first_shape[moment], moments.first_shape[moment + 1]
    no_rivals = simplex.rooms.height  # The knapsack keeps categories apart without labels.
    shapes = Shapes(
        no_rivals,
        moments.height[first:end],
        simplex.rooms.label,
        moments.category[first:end],
        moments.most[first:end],
        moments.first_item[first:end],
        no_rivals,
        no_rivals,
        no_rivals,
    )
    rows = count_rows(moments, moment)
    slots, pivots_left = _start(shapes, simplex, rows), 50 + 20 * rows
    while slots > enough:
        pivots_left -= 1
        cheapest = 0
        for row in range(rows):
            if simplex.prices[row] < simplex.prices[cheapest]:
                cheapest = row
        if simplex.prices[cheapest] < -_TOLERANCE and pivots_left > 0:
            for row in range(rows):
                simplex.direction[row] = -simplex.inverse[cheapest, row]
            slots += _pivot(simplex, rows, simplex.prices[cheapest], False)
            continue
        size, limit = _price(shapes, simplex, moment)
        if not size or pivots_left <= 0:
            for row in range(rows):
                simplex.earnings[row] /= max(limit, _TOLERANCE)
            break
        slots += _pivot(simplex, rows, 1 - _enter_pattern(shapes, simplex, rows, size), True)
    return slots


@subroutine
def _start(shapes: Shapes, simplex: Simplex, rows: int) -> float:
    """Sets a first basis, in which each need has slots of its own. Returns how many slots that takes."""
    slots = 0.0
    for shape in range(len(shapes.most)):
        for size in range(1, shapes.most[shape] + 1):
            row = shapes.first_item[shape] + size - 1
            for other in range(rows):
                simplex.inverse[row, other], simplex.patterns[row, other] = 0.0, 0
            needed = simplex.copies[row] > 0
            simplex.is_pattern[row], simplex.patterns[row, shape] = needed, size
            simplex.inverse[row, row] = 1 / size if needed else -1.0
            simplex.uses[row] = simplex.copies[row] * simplex.inverse[row, row]
            simplex.prices[row] = needed / size
            slots += needed * simplex.uses[row]
    return slots


@subroutine
def _price(shapes: Shapes, simplex: Simplex, moment: int) -> tuple[int, float]:
    """Finds the best pattern, and returns as `best_pattern` does.

    A shape's p-th place earns the prices of its needs of size p and more.
    """
    for shape in range(len(shapes.most)):
        earned = 0.0
        for row in range(shapes.first_item[shape] + shapes.most[shape] - 1, shapes.first_item[shape] - 1, -1):
            earned += simplex.prices[row] if simplex.prices[row] > _TOLERANCE else 0.0
            simplex.earnings[row] = earned
    knapsack = simplex.knapsack
    items = list_items(shapes, knapsack, simplex.earnings, shapes.most)
    tabulate(shapes, knapsack, items, (simplex.rooms.room[moment] >> knapsack.shift) + 1)
    return best_pattern(simplex.rooms, shapes, knapsack, items, moment, 1.0)


@subroutine
def _enter_pattern(shapes: Shapes, simplex: Simplex, rows: int, size: int) -> float:
    """Puts the knapsack's pattern last in `patterns`, sets `direction`, and returns its worth."""
    pattern = simplex.patterns[-1]
    direction = simplex.direction
    worth = 0.0
    for row in range(rows):
        pattern[row], direction[row] = 0, 0.0
    for item in simplex.knapsack.best_path[:size]:
        pattern[simplex.knapsack.shape[item]] += 1
    for shape in range(len(shapes.most)):
        for need in range(shapes.most[shape] if pattern[shape] else 0):
            row = shapes.first_item[shape] + need
            places = min(pattern[shape], need + 1)
            worth += places * simplex.prices[row]
            column = simplex.inverse[row]
            for other in range(rows):
                direction[other] += places * column[other]
    return worth


@subroutine
def _pivot(simplex: Simplex, rows: int, reduced_cost: float, is_pattern: bool) -> float:
    """Brings the column of `direction` into the basis, and returns the change in the slots used."""
    direction, uses = simplex.direction, simplex.uses
    leaving, step = -1, np.inf
    for row in range(rows):
        if direction[row] > 1e-7 and uses[row] < step * direction[row]:
            leaving, step = row, uses[row] / direction[row]
    if leaving < 0:
        return 0.0
    for row in range(rows):
        uses[row] = max(0.0, uses[row] - step * direction[row])
        simplex.patterns[leaving, row] = simplex.patterns[-1, row]
        column = simplex.inverse[row]
        factor = column[leaving] / direction[leaving]
        if factor:
            for other in range(rows):
                column[other] -= factor * direction[other]
            column[leaving] = factor
            simplex.prices[row] += reduced_cost * factor
    uses[leaving], simplex.is_pattern[leaving] = step, is_pattern
    return step * reduced_cost
