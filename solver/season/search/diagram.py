"""A decision diagram of each zone's whole time, whose longest path is the zone's best choice of offers.

The diagram goes through a zone's moments in order. Earlier decisions matter to later ones only through the
offers that are still running. So a *state* is a set of running offers, with one bit for each, and a *layer*
holds the states before one offer is decided. Two edges leave a state: side 0 goes without the layer's offer,
and side 1 takes it.

The states double with each offer that runs at the same time, so only some offers are *tracked*. The other
offers and the standard bids are *loose*: their worth is divided between their moments, and each moment may
take them or not. What they earn on an edge is overestimated at first, and is worked out when a longest path
uses the edge.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.core.compiling import lean_kernel, subroutine
from bannerd.solver.season.search.encoding import with_guarantees
from bannerd.solver.season.search.knapsack import KnapsackTree, fill, new_tree
from bannerd.solver.season.search.packer import MomentPacker
from bannerd.solver.season.search.rows import DenseRows
from bannerd.solver.season.search.sharing import Sharing

MAX_BITS = 22

_KNAPSACK_CELLS = 512
# An edge's value is kept in single precision, and must never be rounded down.
_ROUND_UP = 1 + 2.0**-22

# A state takes 21 bytes.
MAX_STATES = 8_000_000
_ROUNDING, _FILLING_NODES = 1e-12, 1_000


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
    """A *member* is one free candidate in one moment.

    Each row has a weight for every member of its moment.
    """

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


class RowLoads(NamedTuple):
    """What `_apply_rows` works out for one row."""

    loads: Floats  # Its load in a state, by the low and by the high half of the state's bits.
    knapsack: Floats  # The most that loose candidates earn in each amount of slack.


def _new_row_loads() -> RowLoads:
    return RowLoads(np.zeros((2, 1 << MAX_BITS // 2)), np.zeros(_KNAPSACK_CELLS + 1))


@lean_kernel
def _link(layers: Layers, layer: int, places: NDArray[np.uint32]) -> None:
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
def _apply_rows(
    layers: Layers, members: Members, row_loads: RowLoads, layer: int, known_rows: int, bits: int
) -> None:
    """Applies the new rows of a layer's moment to its edges.

    An edge that breaks a row is closed. Any other is worth at most what the loose candidates can earn in the
    room that the row has left.
    """
    moment, half = layers.moment[layer], (bits + 1) // 2
    first, end = members.first_member[moment], members.first_member[moment + 1]
    held = layers.held[layers.first_state[layer] : layers.first_state[layer + 1]]
    value = layers.value[layers.first_state[layer] : layers.first_state[layer + 1]]
    low, high, knapsack = row_loads.loads[0], row_loads.loads[1], row_loads.knapsack
    for row in range(members.first_row[moment] + known_rows, members.first_row[moment + 1]):
        weights = members.weight[members.first_weight[row] :]
        limit = members.limit[row]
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
def _best_path(layers: Layers, rewards: Floats, ahead: Floats, path: Ints) -> float:
    """Returns the length of the longest path, and writes its states into `path`.

    A path earns the values of its edges, and the `rewards` of the layers whose offers it takes.
    """
    ahead[len(path) % 2, 0] = 0.0
    for layer in range(len(path) - 1, -1, -1):
        first, end = layers.first_state[layer], layers.first_state[layer + 1]
        target = layers.target[first:end]
        value = layers.value[first:end]
        takes = layers.takes[first:end]
        here = ahead[layer % 2]
        following = ahead[1 - layer % 2]
        reward = rewards[layer]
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
def _fill_path(
    layers: Layers, members: Members, tree: KnapsackTree, path: Ints, filled: Ints, nodes: int
) -> None:
    """Picks the best loose candidates along a path, and lowers its edges' values to what those earn.

    `filled` has for each moment the state for which that was last done, so that it is not done again.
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


class Diagram:
    """The layers of all zones, one zone after another.

    Each tracked stay, which is one offer in one zone, has a layer. Each moment has at least one.
    """

    def __init__(self, sharing: Sharing, bits: int, packer: MomentPacker) -> None:
        self.sharing, self.bits, self.packer, self.halt = sharing, bits, packer, packer.simplex.halt
        self.stays, bit, self.layers = _plan(sharing, bits)
        self.rewards: Floats = np.append(np.bincount(sharing.stay, sharing.share), 0.0)[self.stays]
        """For each layer, what a path earns by taking its stay."""
        self.path = zeros(len(self.stays))
        """For each layer, the state that the last path went through."""
        count = len(sharing.encoded.cover)
        self.members = Members(
            np.searchsorted(sharing.moment, np.arange(count + 1)),
            bit[sharing.stay] < 0,
            bit[sharing.stay],
            sharing.share.clip(0),
            np.zeros(len(sharing.moment), np.bool_),
            zeros(count + 1),
            np.zeros(0),
            zeros(1),
            np.zeros(0),
        )
        self.row_loads = _new_row_loads()
        self.filled = np.full(count, -1)
        """For each moment, the state beside which its loose members were last picked."""
        self.checked = self.filled.copy()
        """For each moment, the state in which it was last checked for an overload."""
        self._rows = [DenseRows(zeros(0), np.zeros(0), np.zeros(0))] * count
        self._read_rows()

    def _read_rows(self) -> None:
        sharing, rows = self.sharing, self._rows
        for moment in sharing.moments.tolist():
            latest = self.packer.knowledge.rows.dense(moment)
            if len(latest.limit) > len(rows[moment].limit):
                rows[moment] = latest.over(sharing.free, sharing.settled)
        counts = [len(one.limit) for one in rows]
        sizes = np.diff(self.members.first_member)
        self.members = self.members._replace(
            first_row=np.cumsum([0, *counts]),
            limit=np.concatenate([one.limit for one in rows]),
            first_weight=np.append(0, np.repeat(sizes, counts).cumsum()),
            weight=np.concatenate([one.weight.ravel() for one in rows]),
        )
        self.tree = new_tree(max(counts), sizes.max())

    def build(self) -> bool:
        """Builds the layers. Returns False if the states did not fit into memory, or if a halt came first."""
        layers, places = self.layers, np.zeros(1 << self.bits, np.uint32)
        for layer in range(len(self.stays)):
            first, end = layers.first_state[layer : layer + 2].tolist()
            if self.halt[0] or end + 2 * (end - first) > MAX_STATES:
                return False
            layers.value[first:end] = np.inf
            _apply_rows(layers, self.members, self.row_loads, layer, 0, self.bits)
            _link(layers, layer, places)
        return True

    @property
    def states(self) -> int:
        return int(self.layers.first_state[-1])

    def find_path(self) -> float:
        """Returns a bound on the worth of any choice, and marks the longest path's members as `picked`."""
        sharing, layers = self.sharing, self.layers
        longest = _best_path(
            layers, self.rewards, np.empty((2, np.diff(layers.first_state).max())), self.path
        )
        _fill_path(layers, self.members, self.tree, self.path, self.filled, _FILLING_NODES)
        return (sharing.encoded.worth_of(sharing.settled | sharing.unhindered) + longest) * (1 + _ROUNDING)

    def learn(self) -> bool:
        """Adds a row for each moment that the last path overloads. Returns whether any edge got a new row."""
        sharing = self.sharing
        members = self.members
        shares = with_guarantees(self.sharing.settled)
        for moment in np.flatnonzero(self.filled != self.checked).tolist():
            here = slice(*members.first_member[moment : moment + 2])
            shares[sharing.candidate[here]] = members.picked[here]
            self.packer.learn(np.array([moment]), shares)
        known = np.diff(members.first_row)
        self._read_rows()
        changed = np.diff(self.members.first_row) > known
        self.filled[changed] = -1
        self.checked = self.filled.copy()
        layers = self.layers
        for layer in np.flatnonzero(layers.closes & changed[layers.moment]).tolist():
            if not self.halt[0]:
                _apply_rows(
                    layers, self.members, self.row_loads, layer, known[layers.moment[layer]], self.bits
                )
        return bool(changed.any())


def _plan(sharing: Sharing, bits: int) -> tuple[Ints, Ints, Layers]:
    """Returns each layer's stay or -1, each stay's bit, and the layers with only their first state."""
    tracked = np.flatnonzero(sharing.tracked)
    bit = np.full(len(sharing.tracked), -1)
    beginning, ending = [[list[int]() for _ in sharing.moments] for _ in range(2)]
    for stay in tracked.tolist():
        beginning[sharing.begins[stay]].append(stay)
        ending[sharing.ends[stay] - 1].append(stay)
    spare, listed = list(range(bits)), []
    for moment, arrivals, departures in zip(sharing.moments.tolist(), beginning, ending, strict=True):
        for stay in arrivals:
            bit[stay] = spare.pop()
        *others, (last, mask) = [(stay, 1 << bit[stay]) for stay in arrivals] or [(-1, 0)]
        listed += [(stay, moment, arriving, -1, False) for stay, arriving in others]
        listed.append((last, moment, mask, ~(1 << bit[departures]).sum(), True))
        spare += bit[departures].tolist()
    stays, moments, arriving, staying, closes = np.array(listed, np.int64).T.copy()
    first_state = zeros(len(stays) + 2)
    first_state[1] = 1
    # Memory that is never written costs nothing.
    size = min(MAX_STATES, (len(stays) + 3) << bits)
    held, takes = np.zeros(size, np.uint32), np.zeros(size, np.bool_)
    target, value = np.zeros((size, 2), np.uint32), np.zeros((size, 2), np.float32)
    return stays, bit, Layers(first_state, moments, arriving, staying, closes > 0, held, takes, target, value)
