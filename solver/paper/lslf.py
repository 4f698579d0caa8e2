"""SUBSET-LSLF, of Adler, Gibbons and Matias: largest size, least full."""

import numpy as np

from bannerd.solver.core.arrays import Ints
from bannerd.solver.core.run import SearchRun


def subset_lslf(run: SearchRun) -> Ints:
    """Passes the heuristic's schedule to `run`, and returns its sequence.

    The bids as tall as a slot are one subset, and the rest another. The subset that is worth more goes first.
    """
    problem = run.problem
    order = problem.by_height()
    full_size = problem.height[order] == problem.room.max()
    subsets = sorted([order[full_size], order[~full_size]], key=lambda bids: -problem.worth[bids].sum())
    sequence = np.concatenate(subsets)
    run.consider(run.decode(sequence, spread=True))
    return sequence
