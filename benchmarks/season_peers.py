"""A season as one integer program over all patterns of its busiest moments, for HiGHS and CP-SAT.

With rivals there are far too many patterns to list. The peers then only have to keep each category within
the zone's slots, which can flatter their value, but leaves their bound true.
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import highspy
import numpy as np
from ortools.sat.python import cp_model

from bannerd.solver.season import Moment, Season
from bannerd.solver.season.fit.patterns import all_patterns, group_by_shape


@dataclass
class Model:
    """Maximise the worth of variables, each from 0 to its `most`, so that no row exceeds its limit."""

    worth: list[float] = field(default_factory=list)
    most: list[int] = field(default_factory=list)
    whole: list[bool] = field(default_factory=list)
    rows: list[tuple[dict[int, int], int]] = field(default_factory=list)

    def variable(self, most: int, worth: float = 0, whole: bool = True) -> int:
        self.worth.append(worth)
        self.most.append(most)
        self.whole.append(whole)
        return len(self.most) - 1


def whole_model(season: Season) -> Model:
    """Returns the model of a season without guarantees, in which no offer has two lines in one moment."""
    model = Model()
    booked = {offer.name: model.variable(1, float(offer.worth)) for offer in season.offers}
    contents = {
        frozenset(moment.lines): moment for moment in season.moments if moment.lines and not moment.bids
    }
    busiest = [moment for lines, moment in contents.items() if not any(lines < other for other in contents)]
    for moment in busiest + [moment for moment in season.moments if moment.bids]:
        wins = {line.name: booked[line.offer] for line in moment.lines}
        wins |= {bid.name: model.variable(1, float(bid.price * moment.weight)) for bid in moment.bids}
        _add_moment(model, moment, wins)
    return model


def _add_moment(model: Model, moment: Moment, wins: dict[str, int]) -> None:
    ads, slots, rivals = [*moment.lines, *moment.bids], moment.slots, defaultdict(dict)
    for ad in ads:
        rivals[ad.category][wins[ad.name]] = ad.frequency
    model.rows += [(row, slots) for category, row in rivals.items() if category]
    members = group_by_shape([ad.model_copy(update={"category": None}) for ad in ads], moment.height, "")
    uses = {
        model.variable(slots): pattern for pattern in all_patterns(tuple(members), moment.height).tolist()
    }
    model.rows.append((dict.fromkeys(uses, 1), slots))
    for number, (shape, alike) in enumerate(members.items()):
        copies = {wins[ad.name]: ad.frequency for ad in alike}
        for size in range(1, shape.most + 1):
            places = {use: -min(pattern[number], size) for use, pattern in uses.items() if pattern[number]}
            need = copies if size == shape.most else _largest(model, copies, size, slots)
            model.rows.append((need | places, 0))


def _largest(model: Model, terms: dict[int, int], count: int, most: int) -> dict[int, int]:
    """Returns a sum that is at least that of the `count` largest terms: a level, and what lies above it."""
    level = model.variable(most, whole=False)
    above = {model.variable(most, whole=False): term for term in terms.items()}
    model.rows += [
        ({variable: factor, level: -1, excess: -1}, 0) for excess, (variable, factor) in above.items()
    ]
    return {level: count} | dict.fromkeys(above, 1)


def run_highs(model: Model, seconds: float) -> tuple[float, float]:
    """Returns the value and the bound. Building the program is not counted against it."""
    highs, count = highspy.Highs(), len(model.most)
    for name, value in {
        "output_flag": False,
        "threads": 1,
        "time_limit": seconds,
        "mip_rel_gap": 0.0,
    }.items():
        highs.setOptionValue(name, value)
    highs.addVars(count, np.zeros(count), np.array(model.most, float))
    highs.changeColsCost(count, np.arange(count), np.array(model.worth, float))
    highs.changeColsIntegrality(count, np.arange(count), np.array(model.whole, np.uint8))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    for row, limit in model.rows:
        highs.addRow(-math.inf, limit, len(row), np.array([*row]), np.array([*row.values()], float))
    highs.run()
    info = highs.getInfo()
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return info.objective_function_value if found else 0, min(info.mip_dual_bound, sum(model.worth))


def run_cp_sat(model: Model, seconds: float, workers: int) -> tuple[float, float]:
    program, solver = cp_model.CpModel(), cp_model.CpSolver()
    variables = [program.new_int_var(0, most, "") for most in model.most]
    for row, limit in model.rows:
        program.add(cp_model.LinearExpr.weighted_sum([variables[k] for k in row], [*row.values()]) <= limit)
    program.maximize(cp_model.LinearExpr.weighted_sum(variables, [round(100 * w) for w in model.worth]))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, workers
    if solver.solve(program) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return 0, sum(model.worth)
    return solver.objective_value / 100, solver.best_objective_bound / 100
