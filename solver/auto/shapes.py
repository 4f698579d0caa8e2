"""Bids that are alike within a slot, and slots that are alike to a bid.

Bids of one height and the same rivals have one *shape*. A *pattern* says how many bids of each shape one slot
holds. A book of thousands of bids in a dozen banner sizes has only a dozen shapes.
"""

from typing import NamedTuple

import numpy as np

from bannerd.solver.core.arrays import Ints, zeros
from bannerd.solver.core.problem import FIELD, FIRST, ProblemArrays


class Shapes(NamedTuple):
    of_bid: Ints
    # For each shape. Those of one category are neighbours.
    height: Ints
    label: Ints
    category: Ints
    most: Ints  # How many one slot can hold. Each of these places is an *item*.
    first_item: Ints
    # Slots of one *kind* have the same room and bar the same rivals. Only fixed placements make them differ.
    kind_of_slot: Ints
    # For each kind: one of its slots, and how many there are.
    example: Ints
    supply: Ints

    @property
    def rows(self) -> int:
        return len(self.height) + len(self.supply)


def find_shapes(problem: ProblemArrays) -> Shapes:
    """Returns a problem's bids sorted into shapes, and its slots into kinds."""
    order = np.lexsort((problem.label, -problem.height, problem.category))
    height, label = problem.height[order], problem.label[order]
    differs = np.append(True, (np.diff(height) != 0) | (np.diff(label) != 0))
    of_bid = np.empty_like(order)
    of_bid[order] = np.cumsum(differs) - 1
    height, label = height[differs], label[differs]
    most = np.where(label, 1, np.minimum(np.bincount(of_bid), problem.room.max() // height))
    return Shapes(
        of_bid,
        height,
        label,
        problem.category[order][differs],
        most,
        most.cumsum() - most,
        *_find_kinds(problem),
    )


def _find_kinds(problem: ProblemArrays) -> tuple[Ints, Ints, Ints]:
    """Returns `kind_of_slot`, `example` and `supply`. Differences that no bid would notice are ignored."""
    first = np.sort(problem.groups >> FIRST & FIELD)
    labels = zeros(problem.barred.shape[1])
    np.bitwise_or.at(labels, problem.label >> 6, 1 << (problem.label & 63))
    traits = np.column_stack([problem.room[first], problem.barred[first] & labels])
    traits[traits[:, 0] < problem.height.min()] = 0
    numbers: dict[bytes, int] = {}
    kinds = [numbers.setdefault(row.tobytes(), len(numbers)) for row in traits]
    kind_of_slot = np.repeat(kinds, np.diff(first, append=problem.slots))
    return kind_of_slot, first[np.unique(kinds, return_index=True)[1]], np.bincount(kind_of_slot)
