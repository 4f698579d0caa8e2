"""Finds the patterns that are worth most at given prices: a knapsack over one slot.

Dynamic programming first fills a table that knows categories but not listed rivals. A depth-first search that
obeys every rule then uses the table as its bound.
"""

import math
from typing import NamedTuple

import numpy as np

from bannerd.solver.auto.shapes import Shapes
from bannerd.solver.core.arrays import Floats, Ints, zeros
from bannerd.solver.core.compiling import lean_kernel, subroutine
from bannerd.solver.core.problem import ProblemArrays
from bannerd.solver.core.rivals import holds

_TABLE_CELLS = 1_000_000
_SEARCH_STEPS = 100_000
_ROUNDS = 10
_TOLERANCE = 1e-7


class Knapsack(NamedTuple):
    # For each item that has a value: its shape, and the next item to consider if it is left or taken.
    shape: Ints
    value: Floats
    if_left: Ints
    if_taken: Ints
    table: Floats  # By item and room: the most that this item and the later ones can add.
    shift: int  # Room is counted in units of 2 ** shift. Heights round down, so the table is never too low.
    path: Ints  # The items that the search has taken.
    gathered: Floats  # The value of the path before each of those items.
    best_path: Ints


def new_knapsack(items: int, room: int, cells: int = _TABLE_CELLS) -> Knapsack:
    shift = (room * items // cells).bit_length()
    shape, if_left, if_taken, path, best_path = zeros(5, items + 1)
    table = np.zeros((items + 1, (room >> shift) + 1))
    value, gathered = np.zeros((2, items))
    return Knapsack(shape, value, if_left, if_taken, table, shift, path, gathered, best_path)


class Pricer:
    def __init__(self, problem: ProblemArrays, shapes: Shapes) -> None:
        self.problem, self.shapes = problem, shapes
        self.knapsack = new_knapsack(int(shapes.most.sum()), int(problem.room.max()))

    def price(self, values: Floats, most: Ints, rents: Floats, halt: Ints) -> tuple[Floats, Ints]:
        """Returns the most that a pattern can be worth in each kind of slot, and some good patterns.

        Each of those patterns is worth more than its slot's rent. Its row holds its count of each shape, and
        then the kind of slot.
        """
        limits = np.zeros(len(rents))
        patterns = zeros(len(rents) + _ROUNDS, len(most) + 1)
        found = _price(
            self.problem, self.shapes, self.knapsack, values, most.copy(), rents, limits, patterns, halt
        )
        return limits, patterns[:found]


@lean_kernel
def _price(
    problem: ProblemArrays,
    shapes: Shapes,
    knapsack: Knapsack,
    values: Floats,
    most: Ints,
    rents: Floats,
    limits: Floats,
    patterns: Ints,
    halt: Ints,
) -> int:
    """Fills `limits` and `patterns`, and returns how many patterns it found.

    Each round bans one shape of the last patterns, since varied patterns settle the prices sooner.
    """
    found = 0
    while found + len(rents) <= len(patterns):
        items, before = list_items(shapes, knapsack, values, most), found
        tabulate(shapes, knapsack, items, knapsack.table.shape[1])
        for kind, slot in enumerate(shapes.example):
            rent = math.inf if halt[0] else rents[kind]
            size, limit = best_pattern(problem, shapes, knapsack, items, slot, rent)
            if not before:
                limits[kind] = limit
            if size:
                dearest = knapsack.best_path[0]
                for item in knapsack.best_path[:size]:
                    patterns[found, knapsack.shape[item]] += 1
                    if knapsack.value[item] > knapsack.value[dearest]:
                        dearest = item
                most[knapsack.shape[dearest]] = 0
                patterns[found, -1] = kind
                found += 1
        if found == before:
            break
    return found


@subroutine
def best_pattern(
    problem: ProblemArrays, shapes: Shapes, knapsack: Knapsack, items: int, slot: int, rent: float
) -> tuple[int, float]:
    """Returns the length of `best_path`, and the most that any pattern can be worth.

    The length is 0 if no pattern is worth more than `rent`.
    """
    ceiling = knapsack.table[0, problem.room[slot] >> knapsack.shift]
    if ceiling <= rent + _TOLERANCE:
        return 0, ceiling
    size, limit = _search(problem, shapes, knapsack, items, slot, ceiling - _TOLERANCE / 2)
    return (size, limit) if size else _search(problem, shapes, knapsack, items, slot, rent + _TOLERANCE)


@subroutine
def list_items(shapes: Shapes, knapsack: Knapsack, values: Floats, most: Ints) -> int:
    """Lists the items that have a value, and returns how many there are."""
    items = 0
    for shape in range(len(most)):
        for item in range(shapes.first_item[shape], shapes.first_item[shape] + most[shape]):
            if values[item] > 0:
                knapsack.shape[items], knapsack.value[items] = shape, values[item]
                items += 1
    for item in range(items - 1, -1, -1):
        shape, following = knapsack.shape[item], knapsack.shape[item + 1]
        knapsack.if_left[item] = knapsack.if_taken[item] = item + 1
        if item + 1 < items and following == shape:
            knapsack.if_left[item] = knapsack.if_left[item + 1]
        if item + 1 < items and shapes.category[following] == shapes.category[shape] > 0:
            knapsack.if_taken[item] = knapsack.if_taken[item + 1]
    return items


@subroutine
def tabulate(shapes: Shapes, knapsack: Knapsack, items: int, width: int) -> None:
    """Fills the first `width` columns of the table."""
    table = knapsack.table
    for room in range(width):
        table[items, room] = 0
    for item in range(items - 1, -1, -1):
        height = shapes.height[knapsack.shape[item]] >> knapsack.shift
        value = knapsack.value[item]
        row, left, taken = table[item], table[knapsack.if_left[item]], table[knapsack.if_taken[item]]
        for room in range(height):
            row[room] = left[room]
        row, left = row[height:width], left[height:width]
        for room in range(len(row)):
            row[room] = max(left[room], taken[room] + value)


@subroutine
def _search(
    problem: ProblemArrays, shapes: Shapes, knapsack: Knapsack, items: int, slot: int, to_beat: float
) -> tuple[int, float]:
    """Returns the length of the best path that beats `to_beat`, or 0, and the most that any path is worth."""
    table, shift, room = knapsack.table, knapsack.shift, problem.room[slot]
    ceiling = table[0, room >> shift]
    item, depth, value, size = 0, 0, 0.0, 0
    for _ in range(_SEARCH_STEPS):
        if value > to_beat:
            to_beat, size = value, depth
            for step in range(depth):
                knapsack.best_path[step] = knapsack.path[step]
            if value > ceiling - _TOLERANCE / 2:
                break
        if item < items and value + table[item, room >> shift] > to_beat:
            rest, gain = room - shapes.height[knapsack.shape[item]], value + knapsack.value[item]
            promising = rest >= 0 and gain + table[knapsack.if_taken[item], rest >> shift] > to_beat
            if promising and _is_welcome(problem, shapes, knapsack, item, depth, slot):
                knapsack.path[depth], knapsack.gathered[depth] = item, value
                item = knapsack.if_taken[item]
                depth = depth + 1
                value = gain
                room = rest
                continue
        elif depth:
            depth -= 1
            item = knapsack.path[depth]
            value = knapsack.gathered[depth]
            room = room + shapes.height[knapsack.shape[item]]
        else:
            return size, to_beat
        item = knapsack.if_left[item]
    return size, ceiling


@subroutine
def _is_welcome(
    problem: ProblemArrays, shapes: Shapes, knapsack: Knapsack, item: int, depth: int, slot: int
) -> bool:
    """Returns whether an item has no rival in the slot, or among the items taken so far."""
    label = shapes.label[knapsack.shape[item]]
    for taken in knapsack.path[: depth if label else 0]:
        if holds(problem.bars, label, shapes.label[knapsack.shape[taken]]):
            return False
    return not holds(problem.barred, slot, label)
