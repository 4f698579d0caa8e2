"""Where one search stands: the best packed choice and the bound, which its threads improve."""

import threading
import time

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.season.search.encoding import EncodedSeason, linked
from bannerd.solver.season.search.packer import Knowledge, MomentPacker

_RELATIVE_TOLERANCE = 1e-9


class Standing:
    """What the threads of a season's search share: the best packed choice, the bound, and when to stop.

    All moments of the choice `start` must have been packed. Only the `free` candidates may change.
    """

    def __init__(self, knowledge: Knowledge, free: Flags, start: Flags, deadline: float) -> None:
        self.knowledge, self.encoded, self.free, self.deadline = knowledge, knowledge.encoded, free, deadline
        self.best = start
        self.bound = self.encoded.worth_of(free | start)
        self.cost: Floats = np.zeros(len(free))
        """What each candidate's space is worth to others, by the linear program's prices."""
        self.likelihood: Floats = start.astype(np.float64)
        """How much of each candidate the latest relaxation chooses, from 0 to 1."""
        self.halt = zeros(1)
        self._lock = threading.Lock()

    @property
    def worth(self) -> float:
        return self.encoded.worth_of(self.best)

    @property
    def solved(self) -> bool:
        return self.worth >= self.bound * (1 - _RELATIVE_TOLERANCE)

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.halt[0] else max(0.0, self.deadline - time.monotonic())

    def doubt(self) -> Floats:
        """Returns for each candidate how close a call it is: 1 if its space costs just what it is worth."""
        return np.exp(-abs(1 - self.cost / np.maximum(self.encoded.worth, 1e-9)) / 0.4)

    def prove(self, bound: float) -> None:
        with self._lock:
            self.bound = min(self.bound, bound)

    def consider(self, chosen: Flags, packer: MomentPacker) -> bool:
        """Takes over each independent part in which a choice beats the best. Returns whether all packed."""
        with self._lock:
            part = _independent_parts(self.encoded, chosen != self.best)
            gains = np.bincount(part, self.encoded.worth * (1.0 * chosen - self.best), 1)
            taken = (gains > _RELATIVE_TOLERANCE * self.worth / 10)[part] & (chosen != self.best)
            merged = self.best ^ taken
            moments = np.intersect1d(self.encoded.touched_by(taken), self.encoded.touched_by(merged))
            failed = packer.unpacked(moments, merged)
            unpacked = self.encoded.held_by(np.array(failed, np.int64))
            self.best = self.best ^ (taken & ~np.isin(part, part[unpacked]))
        return not failed


def _independent_parts(encoded: EncodedSeason, differing: Flags) -> Ints:
    """Returns a label for each candidate. Differing candidates share one if shared moments link them.

    Two choices can be mixed part by part, since each moment then holds just what it does in one of them.
    """
    pairs = differing[encoded.pair_candidate]
    return linked(
        encoded.pair_candidate[pairs], encoded.pair_moment[pairs], len(differing), len(encoded.cover)
    )
