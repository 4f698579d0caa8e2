"""The simplest bound: the winners' areas must fit into the free area."""

from bisect import bisect_right

import numpy as np

from bannerd.solver.problem import Problem


def area_bound(problem: Problem) -> int:
    """The worth of the fractional knapsack over areas.

    For any price of space, a schedule is worth at most the price of all the space plus what each bid offers
    above the price of its own. That is summed in whole numbers, so rounding in the sort cannot make it wrong.
    """
    order, area, space = problem.by_density(), problem.area, int(problem.room.sum())
    fitting = bisect_right(np.cumsum(area[order]), space)
    if fitting == problem.bids:
        return int(problem.worth.sum())
    price, per_area = int(problem.worth[order[fitting]]), int(area[order[fitting]])
    surplus = problem.worth.astype(object) * per_area - area.astype(object) * price
    return int(space * price + surplus[surplus > 0].sum()) // per_area
