"""The compiled work on a decision diagram: building a layer, valuing its edges, and finding the best path.

`diagram.py` says what the diagram stands for. A *state* is a set of tracked offers, with one bit for each.
Two edges leave it: side 0 goes without the layer's offer, and side 1 takes it.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bannerd.solver.core.arrays import Flags, Floats, Ints
from bannerd.solver.core.compiling import lean_kernel, subroutine
from bannerd.solver.season.search.filling import Tree, fill

MAX_BITS = 22

_KNAPSACK_CELLS = 512
# An edge's value is kept in single precision, and must never be rounded down.
_ROUND_UP = 1 + 2.0**-22


class Layers(NamedTuple):
    # For each layer. `first_state` also gives the end.
    first_state: Ints
    moment: Ints
    arriving: Ints  # The bit of its offer as a mask, or 0 if it has none.
    staying: Ints  # The mask of the offers that go on to the next layer.
    closes: Flags  # Whether it is the last of its moment. Only that layer earns what loose candidates add.
    # For each state.
    held: NDArray[np.uint32]
    takes: Flags  # Whether the best path from here takes the layer's offer.
    # For each state and side: a state of the next layer, and what loose candidates earn, or minus infinity.
    target: NDArray[np.uint32]
    value: NDArray[np.float32]


class Members(NamedTuple):
    """A *member* is one free candidate in one moment. Each row has a weight for all of its moment's."""

    first_member: Ints  # For each moment.
    loose: Flags
    bit: Ints  # Its offer's place in a state, or -1 if it is loose.
    share: Floats  # Its part of the candidate's worth.
    picked: Flags  # Whether the last path holds it.
    first_row: Ints  # For each moment.
    # For each row.
    limit: Floats
    first_weight: Ints
    weight: Floats


class Tables(NamedTuple):
    """What `obey` works out for one row."""

    loads: Floats  # Its load in a state, by the low and by the high half of the state's bits.
    knapsack: Floats  # The most that loose candidates earn in each amount of slack.


def new_tables() -> Tables:
    return Tables(np.zeros((2, 1 << MAX_BITS // 2)), np.zeros(_KNAPSACK_CELLS + 1))


@lean_kernel
def link(layers: Layers, layer: int, places: NDArray[np.uint32]) -> None:
    """Lists the states that a layer's open edges lead to. `places` has a cell for each possible state."""
    end, count = layers.first_state[layer + 1], 0
    following = layers.held[end:]
    for state in range(layers.first_state[layer], end):
        for side in range(2):
            layers.target[state, side] = 0
            if layers.value[state, side] >= 0:
                held = (layers.held[state] | side * layers.arriving[layer]) & layers.staying[layer]
                if places[held] >= count or following[places[held]] != held:
                    places[held], following[count] = count, held
                    count += 1
                layers.target[state, side] = places[held]
    layers.first_state[layer + 2] = end + count


@lean_kernel
def obey(layers: Layers, members: Members, tables: Tables, layer: int, known_rows: int, bits: int) -> None:
    """Closes the edges that break a row, and limits the others to what loose candidates earn in its slack."""
    moment, half = layers.moment[layer], (bits + 1) // 2
    first, end = members.first_member[moment], members.first_member[moment + 1]
    held = layers.held[layers.first_state[layer] : layers.first_state[layer + 1]]
    value = layers.value[layers.first_state[layer] : layers.first_state[layer + 1]]
    low, high, knapsack = tables.loads[0], tables.loads[1], tables.knapsack
    for row in range(members.first_row[moment] + known_rows, members.first_row[moment + 1]):
        weights, limit = members.weight[members.first_weight[row] :], members.limit[row]
        cells = _KNAPSACK_CELLS / limit
        _tabulate_loads(members.bit[first:end], weights, 0, half, low)
        _tabulate_loads(members.bit[first:end], weights, half, half, high)
        for cell in range(_KNAPSACK_CELLS + 1):
            knapsack[cell] = 0.0
        for member in range(first, end if layers.closes[layer] else first):
            if members.loose[member] and weights[member - first] <= limit:
                _add_to_knapsack(knapsack, int(weights[member - first] * cells), members.share[member])
        arriving, lows = layers.arriving[layer], (1 << half) - 1
        extra = low[arriving & lows] + high[arriving >> half]
        for state in range(len(held)):
            slack = limit - low[np.uint64(held[state] & lows)] - high[np.uint64(held[state] >> half)]
            for side in range(2):
                left = slack - side * extra
                earned = knapsack[np.uint64(np.int64(max(left, 0.0) * cells))] if left >= 0 else -math.inf
                value[state, side] = min(value[state, side], np.float32(earned))


@subroutine
def _tabulate_loads(bit: Ints, weights: Floats, lowest: int, bits: int, loads: Floats) -> None:
    loads[0] = 0.0
    for place in range(bits):
        weight = 0.0
        for member in range(len(bit)):
            if bit[member] == lowest + place:
                weight = weights[member]
        for others in range(1 << place):
            loads[others + (1 << place)] = loads[others] + weight


@subroutine
def _add_to_knapsack(knapsack: Floats, size: int, worth: float) -> None:
    for cell in range(_KNAPSACK_CELLS, size - 1, -1):
        knapsack[np.uint64(cell)] = max(
            knapsack[np.uint64(cell)], knapsack[np.uint64(cell - size)] + worth * _ROUND_UP
        )


@lean_kernel
def best_path(layers: Layers, rewards: Floats, ahead: Floats, path: Ints) -> float:
    """Returns the greatest sum of values and of the `rewards` for taking. `path` gets its states."""
    ahead[len(path) % 2, 0] = 0.0
    for layer in range(len(path) - 1, -1, -1):
        first, end = layers.first_state[layer], layers.first_state[layer + 1]
        target, value, takes = layers.target[first:end], layers.value[first:end], layers.takes[first:end]
        here, following, reward = ahead[layer % 2], ahead[1 - layer % 2], rewards[layer]
        for state in range(len(takes)):
            without = following[target[state, 0]] + value[state, 0]
            taking = following[target[state, 1]] + value[state, 1] + reward
            takes[state], here[state] = taking > without, max(taking, without)
    place = np.int64(0)
    for layer in range(len(path)):
        state = path[layer] = layers.first_state[layer] + place
        place = np.int64(layers.target[state, np.int64(layers.takes[state])])
    return float(ahead[0, 0])


@lean_kernel
def fill_path(layers: Layers, members: Members, tree: Tree, path: Ints, filled: Ints, nodes: int) -> None:
    """Picks the best loose candidates along a path, and lowers its edges' values to what those earn.

    `filled` has for each moment the state for which that was last done.
    """
    for layer in range(len(path)):
        state, moment = path[layer], layers.moment[layer]
        side = np.int64(layers.takes[state])
        held = layers.held[state] | side * layers.arriving[layer]
        if layers.closes[layer] and filled[moment] != held:
            filled[moment] = held
            first, end = members.first_member[moment], members.first_member[moment + 1]
            for member in range(first, end):
                members.picked[member] = not members.loose[member] and held >> members.bit[member] & 1 == 1
            most = fill(
                members.weight[members.first_weight[members.first_row[moment]] :],
                members.limit[members.first_row[moment] : members.first_row[moment + 1]],
                members.share[first:end],
                members.loose[first:end],
                members.picked[first:end],
                tree,
                nodes,
            )
            layers.value[state, side] = min(layers.value[state, side], np.float32(most * _ROUND_UP))
