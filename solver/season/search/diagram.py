"""A decision diagram of each zone's whole time, whose longest path is the zone's best choice of offers.

Going through a zone's moments in order, all that the past means for the future is which offers are still
running. So the diagram has layers of such sets, called *states*.

The states double with each offer that runs at the same time, so only some offers are *tracked*. The others
and the standard bids are *loose*: each of their moments has a share of their worth, and may take them or not.
What they earn on an edge is overestimated at first, and is worked out when a longest path uses the edge.
"""

import numpy as np

from bannerd.solver.core.arrays import Floats, Ints, zeros
from bannerd.solver.season.search.encoding import with_guarantees
from bannerd.solver.season.search.filling import new_tree
from bannerd.solver.season.search.packer import Packer
from bannerd.solver.season.search.paths import (
    Layers,
    Members,
    best_path,
    fill_path,
    link,
    new_tables,
    obey,
)
from bannerd.solver.season.search.rows import Dense
from bannerd.solver.season.search.sharing import Sharing

# A state takes 21 bytes.
MAX_STATES = 8_000_000
_ROUNDING, _FILLING_NODES = 1e-12, 1_000


class Diagram:
    """The zones' layers, one after another. Each tracked stay has a layer, and each moment at least one."""

    def __init__(self, sharing: Sharing, bits: int, packer: Packer) -> None:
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
        self.tables = new_tables()
        self.filled = np.full(count, -1)
        """For each moment, the state beside which its loose members were last picked."""
        self.checked = self.filled.copy()
        """The same, when the moment was last checked for an overload."""
        self._rows = [Dense(zeros(0), np.zeros(0), np.zeros(0))] * count
        self._read_rows()

    def _read_rows(self) -> None:
        sharing, rows = self.sharing, self._rows
        for moment in sharing.moments.tolist():
            if len((latest := self.packer.knowledge.rows.dense(moment)).limit) > len(rows[moment].limit):
                rows[moment] = latest.over(sharing.free, sharing.settled)
        counts, sizes = [len(one.limit) for one in rows], np.diff(self.members.first_member)
        self.members = self.members._replace(
            first_row=np.cumsum([0, *counts]),
            limit=np.concatenate([one.limit for one in rows]),
            first_weight=np.append(0, np.repeat(sizes, counts).cumsum()),
            weight=np.concatenate([one.weight.ravel() for one in rows]),
        )
        self.tree = new_tree(max(counts), sizes.max())

    def build(self) -> bool:
        """Tells whether the states fitted into memory, and were found before a halt."""
        layers, places = self.layers, np.zeros(1 << self.bits, np.uint32)
        for layer in range(len(self.stays)):
            first, end = layers.first_state[layer : layer + 2].tolist()
            if self.halt[0] or end + 2 * (end - first) > MAX_STATES:
                return False
            layers.value[first:end] = np.inf
            obey(layers, self.members, self.tables, layer, 0, self.bits)
            link(layers, layer, places)
        return True

    @property
    def states(self) -> int:
        return int(self.layers.first_state[-1])

    def find_path(self) -> float:
        """Returns a bound on the worth of any choice, and picks the members along the path that gives it."""
        sharing, layers = self.sharing, self.layers
        longest = best_path(layers, self.rewards, np.empty((2, np.diff(layers.first_state).max())), self.path)
        fill_path(layers, self.members, self.tree, self.path, self.filled, _FILLING_NODES)
        return (sharing.encoded.worth_of(sharing.settled | sharing.unhindered) + longest) * (1 + _ROUNDING)

    def learn(self) -> bool:
        """Adds a row for each moment that the last path overloads. Tells whether the edges got new rows."""
        sharing, members, shares = self.sharing, self.members, with_guarantees(self.sharing.settled)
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
                obey(layers, self.members, self.tables, layer, known[layers.moment[layer]], self.bits)
        return bool(changed.any())


def _plan(sharing: Sharing, bits: int) -> tuple[Ints, Ints, Layers]:
    """Returns each layer's stay or -1, each stay's bit, and layers that have only their first state yet."""
    tracked, bit = np.flatnonzero(sharing.tracked), np.full(len(sharing.tracked), -1)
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
