"""Turns a choice of winners into a schedule, by rounding its patterns to whole slots, a few at a time."""

import numpy as np

from bannerd.solver.auto.dealing import deal
from bannerd.solver.auto.master import TOLERANCE, Master, Solution
from bannerd.solver.core.arrays import Flags, Floats
from bannerd.solver.core.problem import EMPTY, Schedule

_RETRIES, _MAX_DEAD_ENDS, _NEARLY_ALL = 5, 8, 0.9
# A small reward for idle slots packs the winners tightly, which leaves room for rounding.
_IDLE_REWARD = 0.003


def dive(master: Master, winners: Flags, to_beat: int, random: np.random.Generator) -> Schedule:
    """The schedule may lack some of the winners. It is empty once it cannot be worth more than `to_beat`."""
    master.choose(np.zeros_like(winners), winners)
    master.reward_idle_slots(_IDLE_REWARD)
    solution = _round_patterns(master, to_beat, random)
    master.reward_idle_slots(0)
    master.restrict(np.zeros(len(master.patterns)), np.full(len(master.patterns), master.unlimited))
    return round_down(master, solution) if solution else EMPTY


def round_down(master: Master, solution: Solution) -> Schedule:
    """Deals the winners into the whole uses of the patterns. If places lack, the cheapest go without."""
    uses = (solution.uses + TOLERANCE).astype(np.int64)
    used, order = np.flatnonzero(uses), np.lexsort((-master.problem.worth, -solution.wins.round(3)))
    order = order[solution.wins[order] > TOLERANCE]
    return deal(master.problem, master.shapes, master.patterns[used], uses[used], order, master.halt)


def _round_patterns(master: Master, to_beat: int, random: np.random.Generator) -> Solution | None:
    """Settles the whole uses of patterns, or else rounds one up, and takes that back if it costs a winner.

    When several in a row would, it goes back some steps and chooses more at random, but only a few times.
    """
    worth, settled, dead_ends = master.problem.worth, np.zeros(0), 0
    solution, regretted, path = _solve_rest(master, settled), list[int](), list[tuple[Floats, Solution]]()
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
            (settled, solution), path = path[depth], path[:depth]
        else:
            if rounding_up:
                path.append((settled, solution))
            settled, solution = trial, after
    return None


def _nearly_all_win(master: Master, solution: Solution) -> bool:
    """Otherwise other winners are worth as much, and trying them is quicker than going back."""
    area = master.problem.area
    return bool(solution.wins @ area >= _NEARLY_ALL * area.sum())


def _solve_rest(master: Master, settled: Floats) -> Solution | None:
    """Solves for the slots that are not settled, with patterns that hold no more copies than are left."""
    shapes, counts = master.shapes, master.patterns[:, :-1]
    settled = np.append(settled, np.zeros(len(counts) - len(settled)))
    used = np.flatnonzero(settled)
    copies = np.bincount(shapes.of_bid, master.may * master.problem.frequency) - settled[used] @ counts[used]
    most = np.clip(copies, 0, shapes.most).astype(np.int64)
    master.restrict(settled, np.where((counts <= most).all(axis=1), master.unlimited, settled))
    return master.solve(most)
