"""Branch and price: decides the winners one by one, with the program over patterns as the bound."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from bannerd.solver.auto.exhaustive import Undecided, pack_exhaustively
from bannerd.solver.auto.layout import affordable_layouts
from bannerd.solver.auto.master import TOLERANCE, FractionalSolution, Master, Prices
from bannerd.solver.auto.refill import refill
from bannerd.solver.auto.rounding import dive, patterns_of, round_down, round_winners
from bannerd.solver.auto.shapes import Shapes
from bannerd.solver.core.arrays import Flags, Floats
from bannerd.solver.core.run import SearchRun

_SKETCH_BIDS, _SKETCH_STEPS = 2000, 200
_FIXING_RATIOS = (0.3, 0.8)
_MAX_QUEUE_BYTES, _BYTES_PER_NODE = 100_000_000, 500


class Node(NamedTuple):
    """The schedules in which some bids must win and only some may. None is worth more than `bound`."""

    bound: int
    must: Flags
    may: Flags


class BranchAndPrice:
    """Searches the nodes from the highest bound down.

    A *plunge* follows one branch of the tree to its end, and queues the other branches for later.
    """

    def __init__(self, run: SearchRun, shapes: Shapes, random: np.random.Generator) -> None:
        self.run, self.shapes, self.random = run, shapes, random
        self.master = self._new_master()
        self.queue: list[tuple[int, int, Node]] = []
        self.arrivals, self.plunges = count(), 0
        # The highest bound of the nodes that were left without being settled.
        self.abandoned = 0
        self.unpackable = set[bytes]()
        self._enqueue(Node(run.bound, self.master.must, self.master.may))

    def search(self) -> None:
        """Plunges from the node with the highest bound, until none can beat the best schedule."""
        while self.queue and not self.run.halted:
            node = heapq.heappop(self.queue)[-1]
            self.plunges += 1
            if self.plunges.bit_count() == 1:  # At the root, and then ever more rarely.
                node = self._round(node)
            self._plunge(node)
            self._prove(0)
            if self.master.crowded:
                self.master = self._new_master()

    def _sketch(self, solution: FractionalSolution) -> None:
        """Finds a quick schedule by rounding down. Among thousands of bids, a dive would take seconds."""
        if self.run.problem.bids >= _SKETCH_BIDS and affordable_layouts(self.run.problem):
            refill(self.run, round_down(self.master, solution), self.random, _SKETCH_STEPS)

    def _round(self, node: Node) -> Node:
        """Finds a good schedule by rounding, so that the next plunge can end sooner.

        Returns the tightened node.
        """
        for fixing_ratio in _FIXING_RATIOS:
            node, solution = self._relax(node)
            if not solution:
                break
            self._sketch(solution)
            self._round_and_dive(solution, fixing_ratio)
            placed = self.run.guarantees_in(self.run.worth)
            if placed < self.run.guarantees_in(node.bound):
                # One more guarantee may never be found, so also raise the value beside those that are placed.
                self.master.choose(node.must, node.may)
                self.master.limit_guarantees(0, placed)
                if solution := self.master.solve(self.shapes.most):
                    self._round_and_dive(solution, fixing_ratio)
        if np.median(self.run.problem.frequency) == 1 and node.bound > self.run.worth:
            # A bid of one copy wins once a pattern holds it, so a dive can choose the winners as it goes.
            self._dive(node.may)
        return node

    def _round_and_dive(self, solution: FractionalSolution, fixing_ratio: float) -> None:
        winners = round_winners(self.master, solution, self.run.worth, fixing_ratio)
        if winners is not None:
            self._dive(winners)

    def _dive(self, winners: Flags) -> None:
        self.run.consider(dive(self.master, winners, self.run.worth, self.random))

    def _plunge(self, node: Node | None) -> None:
        while node and node.bound > self.run.worth:
            node = self._visit(node)

    def _new_master(self) -> Master:
        master = Master(self.run.problem, self.shapes, self.run.guaranteed, self.run.halt)
        master.add_patterns(patterns_of(self.shapes, self.run.best))
        return master

    def _enqueue(self, node: Node) -> None:
        if len(self.queue) * (_BYTES_PER_NODE + 2 * len(node.may)) < _MAX_QUEUE_BYTES:
            heapq.heappush(self.queue, (-node.bound, next(self.arrivals), node))
        else:
            self._abandon(node)

    def _abandon(self, node: Node) -> None:
        self.abandoned = max(self.abandoned, node.bound)

    def _prove(self, in_hand: int) -> None:
        """Proves the highest bound of all unsettled nodes. `in_hand` is that of the node being visited."""
        waiting = self.queue[0][-1].bound if self.queue else 0
        self.run.prove(max(self.run.worth, in_hand, waiting, self.abandoned))

    def _visit(self, node: Node) -> Node | None:
        """Bounds a node, and branches or packs its winners. Returns the node to go on with, or None."""
        node, solution = self._relax(node)
        if not solution:
            self._abandon(node)
            return None
        node, wins = self._narrow(node, solution.prices), solution.wins
        if ((wins < node.must - TOLERANCE) | (wins > node.may + TOLERANCE)).any():
            return node
        doubt = np.minimum(wins, 1 - wins)
        if doubt.max() > TOLERANCE:
            return self._branch(node, np.sqrt(doubt * (doubt > TOLERANCE)), wins)
        return self._pack(node, wins)

    def _pack(self, node: Node, wins: Floats) -> Node | None:
        """Looks for a schedule of a solution whose bids all win or lose in full. Returns the next node."""
        run, winners, undecided = self.run, wins > 0.5, node.may & ~node.must
        worth = run.problem.worth[winners].sum()
        if winners.tobytes() not in self.unpackable:
            self._dive(winners)
        try:
            if worth > run.worth and not self._pack_exhaustively(winners):
                undecided &= winners  # One of them must go, whoever else wins.
        except Undecided:
            self._abandon(node)
            return None
        # With prices that lie many digits apart, HiGHS's tolerances can keep a bound above the node's best.
        return self._branch(node, undecided.astype(float), wins) if undecided.any() else None

    def _pack_exhaustively(self, winners: Flags) -> bool:
        if winners.tobytes() not in self.unpackable:
            if (schedule := pack_exhaustively(self.run.problem, winners)) is not None:
                self.run.consider(schedule)
                return True
            self.unpackable.add(winners.tobytes())
        return False

    def _relax(self, node: Node) -> tuple[Node, FractionalSolution | None]:
        """Returns a node with a tighter bound, and the linear program's solution.

        The solution is None if the node cannot beat the best schedule, or if time ran out.
        """
        self.master.choose(node.must, node.may)
        node = node._replace(bound=min(node.bound, int(self.run.problem.worth[node.may].sum())))
        # Guarantees are whole, so a bound of five and a half premiums allows only five of them.
        guarantees = self.run.guarantees_in(node.bound)
        if (node.must & self.run.guaranteed).sum() > guarantees:
            return node._replace(bound=0), None
        self.master.limit_guarantees(0, guarantees)
        for solution in self.master.solutions(self.shapes.most):
            bound = math.floor(solution.prices.bound(node.must, node.may))
            node = node._replace(bound=min(node.bound, bound))
            self._prove(node.bound)
            if node.bound <= self.run.worth:
                break
            if solution.final:
                fewer = self.run.guarantees_in(node.bound) < guarantees
                return self._relax(node) if fewer else (node, solution)
        return node, None

    def _narrow(self, node: Node, prices: Prices) -> Node:
        """Returns the node with each bid decided whose other choice could not beat the best schedule."""
        lead = prices.bound(node.must, node.may) - self.run.worth
        decided = node.may & ~node.must & (abs(prices.surplus) > lead - 0.5)
        winning = prices.surplus > 0
        return Node(node.bound, node.must | decided & winning, node.may & ~(decided & ~winning))

    def _branch(self, node: Node, doubt: Floats, wins: Floats) -> Node:
        """Splits a node on a large, doubtful bid. Returns the likelier half, and queues the other.

        Large bids go first, which leaves the small ones to fill the gaps.
        """
        bid = (self.run.problem.area * doubt).argmax()
        must, may = node.must.copy(), node.may.copy()
        must[bid], may[bid] = True, False
        winning, losing = node._replace(must=must), node._replace(may=may)
        self._enqueue(losing if wins[bid] > 0.5 else winning)
        return winning if wins[bid] > 0.5 else losing
