"""The paper's LSMF: largest size, most full. Discard bids until the rest fit, then try each discard again."""

import numpy as np

from bannerd.solver.core.arrays import Flags, Ints
from bannerd.solver.core.compiling import lean_kernel, subroutine
from bannerd.solver.core.decoder import Board, clear, new_board, place, pool
from bannerd.solver.core.problem import ProblemArrays
from bannerd.solver.core.run import SearchRun

_NO_FIT = -1


def lsmf(run: SearchRun) -> Ints:
    """Passes LSMF's schedule to `run`, and returns its sequence: the winners by height, then the discards.

    The bid with the lowest worth per area is discarded first. Without prices that is the smallest bid, as in
    the paper.
    """
    problem = run.problem
    by_height, by_density = problem.by_height(), problem.by_density()
    kept = np.ones(problem.bids, np.bool_)
    margin = _select(problem, new_board(problem), by_height, by_density, kept, run.halt)
    winners = by_height[kept[by_height]]
    if margin != _NO_FIT:
        run.consider(run.decode(winners, margin=margin))
    return np.append(winners, by_density[~kept[by_density]])


@lean_kernel
def _select(
    problem: ProblemArrays, board: Board, by_height: Ints, by_density: Ints, kept: Flags, halt: Ints
) -> int:
    """Follows the paper's 11 steps.

    Leaves the winners in `kept`, and returns the margin with which they fit.
    """
    spare = 0
    for room in problem.room:
        spare += room
    for bid in by_height:
        spare -= problem.height[bid] * problem.frequency[bid]
    margin = _subset_lsmf(problem, board, by_height, kept, spare, halt)  # Steps 1 and 2.
    remaining = len(by_density)
    while margin == _NO_FIT and not halt[0]:  # Steps 3 to 7.
        remaining -= 1
        bid = by_density[remaining]
        kept[bid] = False
        spare += problem.height[bid] * problem.frequency[bid]
        margin = _subset_lsmf(problem, board, by_height, kept, spare, halt)
    for bid in by_density[remaining + 1 :]:  # Steps 8 to 11.
        area = problem.height[bid] * problem.frequency[bid]
        kept[bid] = True
        found = _subset_lsmf(problem, board, by_height, kept, spare - area, halt)
        if found == _NO_FIT:
            kept[bid] = False
        else:
            margin, spare = found, spare - area
    return margin


@subroutine
def _subset_lsmf(
    problem: ProblemArrays, board: Board, by_height: Ints, kept: Flags, spare: int, halt: Ints
) -> int:
    """Returns a margin that the kept bids can leave free in every slot, or _NO_FIT.

    This is Multifit, which bisects for a slot size at which the bids fit. LSMF only asks whether some size up
    to the zone's height works, so the search tries the full height first, and ends at any success.
    """
    if spare < 0 or halt[0]:
        return _NO_FIT
    if _first_fit_decreasing(problem, board, by_height, kept, 0, halt):
        return 0
    margin = spare // len(problem.room)
    while margin > 0:
        margin = (margin + 1) // 2
        if _first_fit_decreasing(problem, board, by_height, kept, margin, halt):
            return margin
        margin -= 1
    return _NO_FIT


@subroutine
def _first_fit_decreasing(
    problem: ProblemArrays, board: Board, by_height: Ints, kept: Flags, margin: int, halt: Ints
) -> bool:
    clear(problem, board)
    for bid in by_height:
        if kept[bid]:
            if halt[0] or not place(problem, board, bid, False, margin):
                return False
            pool(problem, board)
    return True
