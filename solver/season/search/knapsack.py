"""A knapsack with several rows: chooses the most valuable ads for the space that others leave in a moment."""

import math
from typing import NamedTuple

import numpy as np

from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.core.compiling import lean_kernel, subroutine

MAX_BRANCHED = 64
_PRICE_TRIALS = 12


class KnapsackTree(NamedTuple):
    """The working arrays of the branch and bound. Each has a line for each depth."""

    slack: Floats  # Of each row.
    fitting: Ints  # The ads that still fit, the best first.
    length: Ints  # How many ads still fit.
    tried: Ints  # How many of those have had their turn.
    earned: Floats


def new_tree(rows: int, ads: int) -> KnapsackTree:
    depths = min(ads, MAX_BRANCHED) + 1
    return KnapsackTree(
        np.zeros((depths, rows)), zeros(depths, ads), zeros(depths), zeros(depths), np.zeros(depths)
    )


@lean_kernel
def fill(
    weight: Floats, limit: Floats, worth: Floats, loose: Flags, picked: Flags, tree: KnapsackTree, nodes: int
) -> float:
    """Picks the best `loose` ads beside the other `picked` ones, and returns a bound on what they can earn.

    `weight` holds one row after another. The picks earn exactly the bound, unless the search ran out of
    `nodes` or had more than MAX_BRANCHED ads.
    """
    ads, rows, count = len(worth), len(limit), 0
    for ad in range(ads):
        picked[ad] &= not loose[ad]
    for row in range(rows):
        tree.slack[0, row] = limit[row]
        for ad in range(ads):
            tree.slack[0, row] -= picked[ad] * weight[row * ads + ad]
    for ad in range(ads):
        if loose[ad] and worth[ad] > 0 and _fits(weight, ads, ad, tree.slack[0], rows):
            tree.fitting[0, count] = ad
            count += 1
    bound, tightest = math.inf, 0
    for row in range(rows):
        most = _priced_bound(worth, weight[row * ads :], tree.fitting[0, :count], tree.slack[0, row])
        if most < bound:
            bound, tightest = most, row
    tree.length[0] = _rank(worth, weight[tightest * ads :], tree.fitting[0, :count])
    best, finished = _branch(weight, rows, tightest, worth, picked, tree, nodes)
    return best if finished and count <= MAX_BRANCHED else bound


@subroutine
def _fits(weight: Floats, ads: int, ad: int, slack: Floats, rows: int) -> bool:
    for row in range(rows):  # noqa: SIM110 Numba has no `all` over a generator.
        if weight[np.uint64(row * ads + ad)] > slack[row]:
            return False
    return True


@subroutine
def _priced_bound(worth: Floats, weight: Floats, listed: Ints, room: float) -> float:
    """Returns a bound from one row: the price of its room, plus what each ad pays above its own price.

    It tries a few prices. Each is the one at which the last set that was too large and the last set that
    fitted give the same bound.
    """
    bound, price = math.inf, 0.0
    large_worth = large_weight = small_worth = small_weight = 0.0
    for _ in range(_PRICE_TRIALS):
        earned = used = 0.0
        for ad in listed:
            pays = worth[ad] > price * weight[ad]
            earned, used = earned + pays * worth[ad], used + pays * weight[ad]
        bound = min(bound, earned + price * (room - used))
        if used > room:
            large_worth, large_weight = earned, used
        else:
            small_worth, small_weight = earned, used
        if large_weight <= small_weight:
            break
        even = max(0.0, (large_worth - small_worth) / (large_weight - small_weight))
        if even == price:
            break
        price = even
    return bound


@subroutine
def _rank(worth: Floats, weight: Floats, listed: Ints) -> int:
    """Sorts the ads that earn most for their weight to the front, and returns how many it sorted."""
    for end in range(len(listed)):
        ad, place = listed[end], min(end, MAX_BRANCHED)
        while place and worth[ad] * weight[listed[place - 1]] > worth[listed[place - 1]] * weight[ad]:
            listed[place] = listed[place - 1]
            place -= 1
        listed[place] = ad
    return min(len(listed), MAX_BRANCHED)


@subroutine
def _branch(
    weight: Floats, rows: int, guide: int, worth: Floats, picked: Flags, tree: KnapsackTree, nodes: int
) -> tuple[float, bool]:
    """Returns the best worth found, and whether the search ended. It is bounded by the row `guide`."""
    slack, fitting, count, tried, earned = tree
    ads, best, depth = len(worth), 0.0, 0
    tried[0] = 0
    while depth >= 0 and nodes > 0:
        rest = fitting[depth, tried[depth] : count[depth]]
        hope = earned[depth] + _with_last_cut(worth, weight[guide * ads :], rest, slack[depth, guide])
        if not len(rest) or hope <= best:
            depth -= 1
            continue
        tried[depth] += 1
        depth, nodes = depth + 1, nodes - 1
        for row in range(rows):
            slack[depth, row] = slack[depth - 1, row] - weight[row * ads + rest[0]]
        count[depth], tried[depth], earned[depth] = 0, 0, earned[depth - 1] + worth[rest[0]]
        for ad in rest[1:]:
            if _fits(weight, ads, ad, slack[depth], rows):
                fitting[depth, count[depth]] = ad
                count[depth] += 1
        if earned[depth] > best:
            best = earned[depth]
            for ad in fitting[0, : count[0]]:
                picked[ad] = False
            for above in range(depth):
                picked[fitting[above, tried[above] - 1]] = True
    return best, depth < 0


@subroutine
def _with_last_cut(worth: Floats, weight: Floats, ranked: Ints, room: float) -> float:
    """Returns what ranked ads earn in some room, if the last of them may be cut to fit."""
    total = 0.0
    for ad in ranked:
        if weight[ad] > room:
            return float(total + worth[ad] * room / weight[ad])
        total, room = total + worth[ad], room - weight[ad]
    return total
