"""From patterns to a schedule, and back."""

import numpy as np

from bannerd.solver.auto.shapes import Shapes
from bannerd.solver.core.arrays import Ints, zeros
from bannerd.solver.core.problem import EMPTY, Problem, Schedule


def patterns_of(shapes: Shapes, schedule: Schedule) -> Ints:
    """The patterns of some of a schedule's slots, evenly picked."""
    step = len(shapes.kind_of_slot) // 500 + 1
    kinds, picked = shapes.kind_of_slot[::step], schedule.slot % step == 0
    patterns = zeros(len(kinds), len(shapes.height) + 1)
    np.add.at(patterns, (schedule.slot[picked] // step, shapes.of_bid[schedule.bid[picked]]), 1)
    patterns[:, -1] = kinds
    return patterns


def deal(problem: Problem, shapes: Shapes, patterns: Ints, uses: Ints, order: Ints, halt: Ints) -> Schedule:
    """Gives each bid in turn the slots with the most places left for its shape, if there are enough."""
    pattern_of_slot = _assign_slots(shapes, patterns, uses)
    places = np.vstack([patterns, zeros(patterns.shape[1])])
    winners, seats = [], []
    for shape in np.unique(shapes.of_bid[order]):
        left = places[pattern_of_slot, shape]
        slots = np.flatnonzero(left)
        slots = slots[np.argsort(left[slots], kind="stable")]
        left = left[slots]
        for bid in order[shapes.of_bid[order] == shape]:
            frequency = problem.frequency[bid]
            if frequency <= len(left) and left[-frequency] and not halt[0]:
                winners.append(bid)
                seats.append(slots[_take_most(left, frequency)])
    if not winners:
        return EMPTY
    return Schedule(np.repeat(winners, problem.frequency[winners]), np.concatenate(seats))


def _assign_slots(shapes: Shapes, patterns: Ints, uses: Ints) -> Ints:
    """Each slot's pattern, or -1."""
    pattern_of_slot = np.full(len(shapes.kind_of_slot), -1)
    for kind in np.unique(patterns[:, -1]):
        chosen = np.repeat(np.arange(len(uses)), uses * (patterns[:, -1] == kind))
        slots = np.flatnonzero(shapes.kind_of_slot == kind)[: len(chosen)]
        pattern_of_slot[slots] = chosen[: len(slots)]
    return pattern_of_slot


def _take_most(left: Ints, count: int) -> Ints:
    """Takes one from each of the largest numbers in a rising array, so that it still rises."""
    ties, above = left.searchsorted([left[-count], left[-count] + 1])
    taken = np.arange(len(left) - count, len(left))
    taken[: count - len(left) + above] -= len(left) - count - ties
    left[taken] -= 1
    return taken
