"""Which bids may not share a slot, as sets of bits.

Bids with the same rivals share a *label*. Each category has a label, and so has each bid of a listed pair.
Label 0 has no rivals. Row `a` of the array `bars` holds the labels that may not share a slot with label `a`.
"""

from collections.abc import Mapping
from itertools import chain

import numpy as np

from bannerd.solver.core.arrays import Ints, zeros
from bannerd.solver.core.compiling import subroutine
from bannerd.solver.model.instance import Instance


@subroutine
def holds(sets: Ints, row: int, label: int) -> bool:
    """Returns whether a row of bits holds a label."""
    return bool(sets[row, label >> 6] >> (label & 63) & 1)


def number_categories(instance: Instance) -> Ints:
    """Returns each bid's category as a number from 1, or 0 if no other bid has that category."""
    numbers: dict[str | None, int] = {None: 0, "": 0}
    category = np.array([numbers.setdefault(bid.category, len(numbers)) for bid in instance.bids], np.int64)
    shared = np.bincount(category, minlength=1) > 1
    shared[0] = False
    return np.where(shared, np.cumsum(shared), 0)[category]


def label_rivals(instance: Instance, index: Mapping[str, int], category: Ints) -> tuple[Ints, Ints]:
    """Returns each bid's label, and `bars`."""
    pairs = np.fromiter(map(index.__getitem__, chain.from_iterable(instance.rivals)), np.int64).reshape(-1, 2)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    listed = np.flatnonzero(np.bincount(pairs.ravel()))
    first_listed = int(category.max(initial=0)) + 1
    labels = first_listed + len(listed)
    label = category.copy()
    label[listed] = np.arange(first_listed, labels)

    bars = zeros(labels, -(-labels // 64))
    members = np.flatnonzero(category)
    _add(bars, category[members], label[members])
    listed_members = listed[category[listed] > 0]
    bars[label[listed_members]] = bars[category[listed_members]]
    _add(bars, label[pairs].ravel(), label[pairs[:, ::-1]].ravel())
    return label, bars


def _add(sets: Ints, rows: Ints, labels: Ints) -> None:
    np.bitwise_or.at(sets.reshape(-1), rows * sets.shape[1] + (labels >> 6), 1 << (labels & 63))
