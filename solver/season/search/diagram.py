"""Bounds a season zone by zone, with a decision diagram of each zone's whole time.

Going through a zone's moments in order, all that the past means for the future is which offers are still
running. So the zone's best choice is the longest path through layers of such sets. An offer in several zones
gives each a share of its worth, and the zones' best paths then add up to a bound, whatever the shares are.
Moving worth to the zones that refuse the offer lowers that bound (Lagrangian decomposition).

The sets double with each offer that runs at the same time, so only some offers are *tracked*. The others and
the standard bids are *loose*: each of their moments has a share of their worth, and may take them or not.
"""

import math
import time

import numpy as np

from bannerd.solver.core.arrays import Ints, zeros
from bannerd.solver.season.search.encoding import with_guarantees
from bannerd.solver.season.search.filling import new_tree
from bannerd.solver.season.search.packer import Packer
from bannerd.solver.season.search.paths import (
    MAX_BITS,
    Layers,
    Members,
    best_path,
    fill_path,
    link,
    new_tables,
    obey,
)
from bannerd.solver.season.search.sharing import Sharing
from bannerd.solver.season.search.standing import Standing

# A state takes 21 bytes, and one more bit at most doubles their number.
_FIRST_BITS, _FEW_STATES, _MAX_STATES = 10, 500_000, 8_000_000
# The first step moves this share of an offer's worth between zones that disagree, and the last one less.
_FIRST_STEP, _LAST_STEP, _MOMENTUM = 0.04, 0.006, 0.5
# A round pays if it closes this share of the gap.
_LEAST_PROGRESS, _MAX_IDLE_ROUNDS = 0.02, 2
_ROUNDING, _FILLING_NODES = 1e-12, 1_000
_STEPS, _STEPS_BETWEEN_NEW_ROWS = 25, 4


def bound_by_diagrams(standing: Standing, sharing: Sharing, packer: Packer, deadline: float) -> None:
    """Proves the bounds of ever larger diagrams, for as long as that pays and memory allows."""
    bits, lowest, idle = _FIRST_BITS, math.inf, 0
    while time.monotonic() < deadline and idle < _MAX_IDLE_ROUNDS:
        sharing.track(bits)
        diagram = Diagram(standing, sharing, bits)
        if not diagram.build():
            return
        bound = diagram.lower(packer)
        sharing.shift()
        paid = bound - standing.worth < (1 - _LEAST_PROGRESS) * (lowest - standing.worth)
        lowest, idle = min(lowest, bound), 0 if paid else idle + 1
        for _ in range(2 if diagram.states < _FEW_STATES else 1):
            if sharing.waiting and bits < MAX_BITS and 2 * diagram.states < _MAX_STATES:
                bits += 1


class Diagram:
    """The zones' layers, one after another. Each tracked stay has a layer, and each moment at least one."""

    def __init__(self, standing: Standing, sharing: Sharing, bits: int) -> None:
        self.standing, self.sharing, self.bits = standing, sharing, bits
        self.settled = standing.best & ~standing.free
        self.stays, bit, self.layers = _plan(sharing, bits)
        count = len(standing.encoded.cover)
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
        self._read_rows()

    def _read_rows(self) -> None:
        standing = self.standing
        table = standing.knowledge.rows.whole_table(
            np.unique(self.sharing.moment), standing.free, self.settled, proved_only=True
        )
        first_row = np.searchsorted(table.moment, np.arange(len(self.filled) + 1))
        self.members = self.members._replace(
            first_row=first_row, limit=table.limit, first_weight=table.first_cell, weight=table.weight
        )
        self.tree = new_tree(np.diff(first_row).max(), np.diff(self.members.first_member).max())

    def build(self) -> bool:
        """Tells whether the states fitted into memory, and were found before a halt."""
        layers, places = self.layers, np.zeros(1 << self.bits, np.uint32)
        for layer in range(len(self.stays)):
            first, end = layers.first_state[layer : layer + 2].tolist()
            if self.standing.halt[0] or end + 2 * (end - first) > _MAX_STATES:
                return False
            layers.value[first:end] = np.inf
            obey(layers, self.members, self.tables, layer, 0, self.bits)
            link(layers, layer, places)
        return True

    @property
    def states(self) -> int:
        return int(self.layers.first_state[-1])

    def lower(self, packer: Packer) -> float:
        """Moves worth between the zones by subgradient steps, and proves each bound. Returns the lowest."""
        standing, sharing, layers = self.standing, self.sharing, self.layers
        deciding, rewards, path = self.stays >= 0, np.zeros(len(self.stays)), zeros(len(self.stays))
        stays = self.stays[deciding]
        offer, direction = sharing.owner[stays], np.zeros(len(stays))
        rewards[deciding] = at_first = np.bincount(sharing.stay, sharing.share)[stays]
        ahead, lowest = np.zeros((2, np.diff(layers.first_state).max())), math.inf
        settled = standing.encoded.worth_of(self.settled | sharing.unhindered)
        for number, step in enumerate(np.geomspace(_FIRST_STEP, _LAST_STEP, _STEPS)):
            if not standing.seconds_left:
                break
            lowest = min(lowest, (settled + best_path(layers, rewards, ahead, path)) * (1 + _ROUNDING))
            standing.prove(lowest)
            fill_path(layers, self.members, self.tree, path, self.filled, _FILLING_NODES)
            sharing.note_path(self.members.picked)
            taken = layers.takes[path[deciding]]
            disagreement = taken - np.bincount(offer, taken)[offer] / np.bincount(offer)[offer]
            direction = _MOMENTUM * direction + disagreement
            rewards[deciding] -= step * standing.encoded.worth[offer] * direction
            if number % _STEPS_BETWEEN_NEW_ROWS == 0:
                self._learn(packer)
        sharing.add_to_stays(stays, rewards[deciding] - at_first)
        return lowest

    def _learn(self, packer: Packer) -> None:
        """Adds a row for each moment that the last path overloads, and makes the edges obey all new rows."""
        sharing, members, shares = self.sharing, self.members, with_guarantees(self.settled)
        for moment in np.flatnonzero(self.filled != self.checked).tolist():
            here = slice(*members.first_member[moment : moment + 2])
            shares[sharing.candidate[here]] = members.picked[here]
            packer.learn(np.array([moment]), shares)
        known = np.diff(members.first_row)
        self._read_rows()
        changed = np.diff(self.members.first_row) > known
        self.filled[changed] = -1
        self.checked = self.filled.copy()
        layers = self.layers
        for layer in np.flatnonzero(layers.closes & changed[layers.moment]).tolist():
            if not self.standing.halt[0]:
                obey(layers, self.members, self.tables, layer, known[layers.moment[layer]], self.bits)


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
    size = min(_MAX_STATES, (len(stays) + 3) << bits)
    held, takes = np.zeros(size, np.uint32), np.zeros(size, np.bool_)
    target, value = np.zeros((size, 2), np.uint32), np.zeros((size, 2), np.float32)
    return stays, bit, Layers(first_state, moments, arriving, staying, closes > 0, held, takes, target, value)
