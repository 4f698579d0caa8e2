"""The simplest bound: the winners' areas must fit into the free area."""

import numpy as np

from bannerd.solver.core.problem import ProblemArrays


def area_bound(problem: ProblemArrays) -> int:
    """Returns what the bids would be worth if only area counted, and the last winner could be cut to fit.

    For any price of space, a schedule is worth at most the price of all the space, plus what each bid pays
    above the price of its own space. That is summed in whole numbers, so rounding in the sort cannot make the
    bound wrong.
    """
    area, space = problem.area, int(problem.room.sum())
    if area.sum() <= space:
        return int(problem.worth.sum())
    marginal = _marginal_bid(problem)
    price, per_area = int(problem.worth[marginal]), int(area[marginal])
    # Python's integers are slow, but cannot overflow.
    exact = object if int(problem.worth.sum()) * int(area.max()) >> 62 else np.int64
    surplus = problem.worth.astype(exact) * per_area - area.astype(exact) * price
    return (space * price + int(surplus[surplus > 0].sum())) // per_area


def going_rate(problem: ProblemArrays) -> float:
    """Returns what the marginal bid pays for a unit of area."""
    marginal = _marginal_bid(problem)
    return float(problem.worth[marginal] / problem.area[marginal])


def _marginal_bid(problem: ProblemArrays) -> int:
    """Returns the first bid, by falling worth per area, for which no area is left. If all fit, the last."""
    order = problem.by_density()
    fitting = np.searchsorted(problem.area[order].cumsum(), problem.room.sum(), "right")
    return int(order[min(int(fitting), problem.bids - 1)])
