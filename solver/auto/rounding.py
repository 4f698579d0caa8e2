"""A quick way from fractional winners to whole ones: decide the bids from the largest down."""

from bannerd.solver.auto.master import TOLERANCE, Master, Solution
from bannerd.solver.core.arrays import Flags


def round_winners(master: Master, root: Solution, to_beat: int, pace: float) -> Flags | None:
    """Returns winners that are worth more than `to_beat`, or None.

    Each step rounds the largest fractional bid, and freezes the whole ones down to `pace` times its area.
    """
    area, worth = master.problem.area, master.problem.worth
    must, may, solution = master.must, master.may, root
    while solution.wins @ worth > to_beat + 0.5:
        winning, fractional = solution.wins > 0.5, abs(solution.wins - 0.5) < 0.5 - TOLERANCE
        if not fractional.any():
            return winning
        largest = (area * fractional).argmax()
        frozen = (area >= pace * area[largest]) & ~fractional
        must, may = must | frozen & winning, may & ~(frozen & ~winning)
        with_it, without = must.copy(), may.copy()
        with_it[largest], without[largest] = True, False
        choices = [(must, without), (with_it, may)] if solution.wins[largest] > 0.3 else [(must, without)]
        outcomes = [(after, *choice) for choice in choices if (after := _solve(master, *choice))]
        if not outcomes:
            break
        solution, must, may = max(outcomes, key=lambda outcome: outcome[0].wins @ worth)
    return None


def _solve(master: Master, must: Flags, may: Flags) -> Solution | None:
    master.choose(must, may)
    solution = master.solve(master.shapes.most)
    return solution if solution and solution.shortfall < TOLERANCE else None
