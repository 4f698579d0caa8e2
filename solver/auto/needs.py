"""The rule that an ad appears at most once in a slot, as linear constraints.

A *need* is a set of t bids of one shape. Each copy of those bids needs a place, and a slot with p places for
the shape can give them min(p, t). By the Gale-Ryser theorem, the copies fit exactly if all needs are met.
"""

import numpy as np

from bannerd.solver.auto.shapes import Shapes
from bannerd.solver.core.arrays import Floats, Ints, zeros

_TOLERANCE = 1e-4


class Needs:
    """The needs that are rows of the program so far."""

    def __init__(self, shapes: Shapes) -> None:
        self.shapes = shapes
        self.shape, self.size = zeros(2, 0)
        # Pairs of a need and one of its bids, and of a need and one of the items that meet it.
        self.bids, self.items = zeros(2, 2, 0)
        self.item_shape = np.repeat(np.arange(len(shapes.most)), shapes.most)
        self.item_rank = np.arange(len(self.item_shape)) - shapes.first_item[self.item_shape] + 1

    def whole_shapes(self) -> list[Ints]:
        """Returns the needs to start with: for each shape, all of its bids."""
        of_bid = self.shapes.of_bid
        return np.split(np.argsort(of_bid, kind="stable"), np.bincount(of_bid).cumsum()[:-1])

    def add(self, sets: list[Ints]) -> None:
        numbers = len(self.shape) + np.arange(len(sets))
        lengths = [len(bids) for bids in sets]
        shape = self.shapes.of_bid[[bids[0] for bids in sets]]
        size = np.minimum(lengths, self.shapes.most[shape])
        items = np.arange(size.sum()) + np.repeat(self.shapes.first_item[shape] - size.cumsum() + size, size)
        self.shape, self.size = np.append(self.shape, shape), np.append(self.size, size)
        self.bids = np.hstack([self.bids, [np.repeat(numbers, lengths), np.concatenate(sets)]])
        self.items = np.hstack([self.items, [np.repeat(numbers, size), items]])

    def places_for(self, patterns: Ints, first_need: int = 0) -> Ints:
        """Returns the places that each pattern has for each need."""
        places: Ints = np.minimum(patterns[:, self.shape[first_need:]], self.size[first_need:])
        return places

    def share_out(self, duals: Floats) -> tuple[Floats, Floats]:
        """Returns what a copy of each bid costs, and what each item earns, at the needs' prices."""
        costs, earnings = (np.bincount(member, duals[need]) for need, member in (self.bids, self.items))
        return costs.astype(np.float64), earnings.astype(np.float64)

    def broken(self, copies: Floats, patterns: Ints, uses: Floats, shortfall: Floats) -> list[Ints]:
        """Returns for each shape the need that lacks the most places, if any does.

        That need is always made of the bids with the most copies, so only those are tried.
        """
        items = np.flatnonzero(self.item_rank < self.shapes.most[self.item_shape])
        if not len(items):
            return []
        shape, size = self.item_shape[items], self.item_rank[items]
        order = np.lexsort((-copies, self.shapes.of_bid))
        first = np.searchsorted(self.shapes.of_bid[order], shape)
        running = np.append(0, copies[order].cumsum())
        places = uses @ np.minimum(patterns[:, shape], size) + shortfall[shape]
        lack = running[first + size] - running[first] - places
        lacking = np.flatnonzero(lack > _TOLERANCE)
        worst = {shape[item]: item for item in lacking[np.argsort(lack[lacking])]}
        return [order[first[item] :][: size[item]] for item in worst.values()]
