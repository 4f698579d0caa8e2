"""Turns a fractional solution of the program over patterns into a schedule.

`round_winners` decides which bids win, `dive` rounds the patterns to whole slots, and `_deal` puts the
winners into those slots.
"""

import numpy as np

from bannerd.solver.auto.master import TOLERANCE, FractionalSolution, Master
from bannerd.solver.auto.shapes import Shapes
from bannerd.solver.core.arrays import Flags, Floats, Ints, zeros
from bannerd.solver.core.problem import EMPTY, ProblemArrays, ScheduleArrays

_RETRIES, _MAX_DEAD_ENDS = 5, 8
_NEARLY_ALL = 0.9
# A small reward for idle slots packs the winners tightly, which leaves room for rounding.
_IDLE_REWARD = 0.003


def round_winners(
    master: Master, root: FractionalSolution, to_beat: int, fixing_ratio: float
) -> Flags | None:
    """Returns winners that are worth more than `to_beat`, or None.

    Each step rounds the largest bid that wins only in part. It also fixes each bid that wins or loses in
    full, if that bid has at least `fixing_ratio` times the area of the rounded one.
    """
    area, worth = master.problem.area, master.problem.worth
    must, may, solution = master.must, master.may, root
    while solution.wins @ worth > to_beat + 0.5:
        winning, fractional = solution.wins > 0.5, abs(solution.wins - 0.5) < 0.5 - TOLERANCE
        if not fractional.any():
            return winning
        largest = (area * fractional).argmax()
        frozen = (area >= fixing_ratio * area[largest]) & ~fractional
        must, may = must | frozen & winning, may & ~(frozen & ~winning)
        with_it, without = must.copy(), may.copy()
        with_it[largest], without[largest] = True, False
        choices = [(must, without), (with_it, may)] if solution.wins[largest] > 0.3 else [(must, without)]
        outcomes = []
        for choice in choices:
            if after := _solve(master, *choice):
                outcomes.append((after, *choice))
        if not outcomes:
            break
        solution, must, may = max(outcomes, key=lambda outcome: outcome[0].wins @ worth)
    return None


def _solve(master: Master, must: Flags, may: Flags) -> FractionalSolution | None:
    master.choose(must, may)
    solution = master.solve(master.shapes.most)
    return solution if solution and solution.shortfall < TOLERANCE else None


def dive(master: Master, winners: Flags, to_beat: int, random: np.random.Generator) -> ScheduleArrays:
    """Returns a schedule for some winners, by rounding the patterns to whole slots a few at a time.

    The schedule may lack some of the winners. It is empty if it could not be worth more than `to_beat`.
    """
    master.choose(np.zeros_like(winners), winners)
    master.reward_idle_slots(_IDLE_REWARD)
    solution = _round_patterns(master, to_beat, random)
    master.reward_idle_slots(0)
    master.restrict(np.zeros(len(master.patterns)), np.full(len(master.patterns), master.unlimited))
    return round_down(master, solution) if solution else EMPTY


def round_down(master: Master, solution: FractionalSolution) -> ScheduleArrays:
    """Returns a schedule from the whole uses of the patterns. If places lack, the cheapest winners lose."""
    uses = (solution.uses + TOLERANCE).astype(np.int64)
    used = np.flatnonzero(uses)
    order = np.lexsort((-master.problem.worth, -solution.wins.round(3)))
    order = order[solution.wins[order] > TOLERANCE]
    return _deal(master.problem, master.shapes, master.patterns[used], uses[used], order, master.halt)


def _round_patterns(master: Master, to_beat: int, random: np.random.Generator) -> FractionalSolution | None:
    """Returns a solution in which each pattern fills a whole number of slots, or None.

    Each step fixes the whole uses of the patterns. If there are no new ones, it rounds one pattern up, and
    undoes that if it costs a winner. After several such failures it goes back some steps and chooses more at
    random, but only a few times.
    """
    worth, settled, dead_ends = master.problem.worth, np.zeros(0), 0
    solution = _solve_rest(master, settled)
    regretted = list[int]()
    path = list[tuple[Floats, FractionalSolution]]()
    while solution and solution.wins @ worth > to_beat + 0.5:
        trial = np.floor(solution.uses + TOLERANCE)
        fractions = solution.uses - trial
        if fractions.max(initial=0) < TOLERANCE:
            return solution
        fractions[regretted] /= 1000
        pattern = int((fractions * random.uniform(1, 3 if dead_ends else 1.2, len(trial))).argmax())
        rounding_up = trial.sum() == settled.sum()
        trial[pattern] += rounding_up
        after = _solve_rest(master, trial)
        losing = after and rounding_up and (solution.wins - after.wins) @ worth > 1e-3
        if losing and len(regretted) < _RETRIES:
            regretted.append(pattern)
        elif losing and dead_ends < _MAX_DEAD_ENDS and path and _nearly_all_win(master, solution):
            dead_ends, regretted = dead_ends + 1, []
            depth = max(0, len(path) - 2 * (dead_ends & -dead_ends))  # 2, 4, 2, 8, 2, 4, 2, 16 steps.
            settled, solution = path[depth]
            path = path[:depth]
        else:
            if rounding_up:
                path.append((settled, solution))
            settled, solution = trial, after
    return None


def _nearly_all_win(master: Master, solution: FractionalSolution) -> bool:
    """Returns whether the winners have nearly all of the area that was asked for.

    If they do not, other winners are worth about as much, and trying those is quicker than going back.
    """
    area = master.problem.area
    return bool(solution.wins @ area >= _NEARLY_ALL * area.sum())


def _solve_rest(master: Master, settled: Floats) -> FractionalSolution | None:
    """Solves for the slots that are not settled, with patterns that hold no more copies than are left."""
    shapes, counts = master.shapes, master.patterns[:, :-1]
    settled = np.append(settled, np.zeros(len(counts) - len(settled)))
    used = np.flatnonzero(settled)
    copies = np.bincount(shapes.of_bid, master.may * master.problem.frequency) - settled[used] @ counts[used]
    most = np.clip(copies, 0, shapes.most).astype(np.int64)
    master.restrict(settled, np.where((counts <= most).all(axis=1), master.unlimited, settled))
    return master.solve(most)


def patterns_of(shapes: Shapes, schedule: ScheduleArrays) -> Ints:
    """Returns the patterns of a schedule's slots, or of an even sample of up to 500 of them."""
    step = len(shapes.kind_of_slot) // 500 + 1
    kinds, picked = shapes.kind_of_slot[::step], schedule.slot % step == 0
    patterns = zeros(len(kinds), len(shapes.height) + 1)
    np.add.at(patterns, (schedule.slot[picked] // step, shapes.of_bid[schedule.bid[picked]]), 1)
    patterns[:, -1] = kinds
    return patterns


def _deal(
    problem: ProblemArrays, shapes: Shapes, patterns: Ints, uses: Ints, order: Ints, halt: Ints
) -> ScheduleArrays:
    """Returns a schedule in which each pattern fills as many slots as `uses` says.

    Each bid of `order` in turn takes the slots with the most places left for its shape, if there are enough.
    """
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
    return ScheduleArrays(np.repeat(winners, problem.frequency[winners]), np.concatenate(seats))


def _assign_slots(shapes: Shapes, patterns: Ints, uses: Ints) -> Ints:
    """Returns the pattern of each slot, or -1 for a slot that stays empty."""
    pattern_of_slot = np.full(len(shapes.kind_of_slot), -1)
    for kind in np.unique(patterns[:, -1]):
        chosen = np.repeat(np.arange(len(uses)), uses * (patterns[:, -1] == kind))
        slots = np.flatnonzero(shapes.kind_of_slot == kind)[: len(chosen)]
        pattern_of_slot[slots] = chosen[: len(slots)]
    return pattern_of_slot


def _take_most(left: Ints, count: int) -> Ints:
    """Subtracts 1 from the `count` largest numbers of a sorted array, and returns their positions.

    Among equal numbers it takes the first, so that the array stays sorted.
    """
    ties, above = left.searchsorted([left[-count], left[-count] + 1])
    taken = np.arange(len(left) - count, len(left))
    taken[: count - len(left) + above] -= len(left) - count - ties
    left[taken] -= 1
    return taken
