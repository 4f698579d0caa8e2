"""The simplest bound: the winners' areas must fit into the free area."""

import numpy as np

from bannerd.solver.core.problem import Problem


def area_bound(problem: Problem) -> int:
    """The worth of the fractional knapsack over areas.

    For any price of space, a schedule is worth at most the price of all the space plus what each bid offers
    above the price of its own. That is summed in whole numbers, so rounding in the sort cannot make it wrong.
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


def going_rate(problem: Problem) -> float:
    """What a unit of area is worth at the margin."""
    marginal = _marginal_bid(problem)
    return float(problem.worth[marginal] / problem.area[marginal])


def _marginal_bid(problem: Problem) -> int:
    """By falling worth per area, the first bid for which no area is left, or else the last."""
    order = problem.by_density()
    fitting = np.searchsorted(problem.area[order].cumsum(), problem.room.sum(), "right")
    return int(order[min(int(fitting), problem.bids - 1)])
