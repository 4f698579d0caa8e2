"""SUBSET-LSLF, of Adler, Gibbons and Matias: largest size, least full."""

import numpy as np

from bannerd.solver.core.arrays import Ints
from bannerd.solver.core.run import Run


def subset_lslf(run: Run) -> Ints:
    """Offers the heuristic's schedule, and returns its sequence.

    Full-size bids and the rest are two subsets, of which the one that is worth more goes first.
    """
    problem = run.problem
    order = problem.by_height()
    full_size = problem.height[order] == problem.room.max()
    subsets = sorted([order[full_size], order[~full_size]], key=lambda bids: -problem.worth[bids].sum())
    sequence = np.concatenate(subsets)
    run.offer(run.decode(sequence, spread=True))
    return sequence
