"""The page search beside the same model given whole to HiGHS and to CP-SAT, with 2 s for each zone.

Gaps are measured to the lowest bound that any of them proved. Waits are the mean ad's longest, in units of
its even wait, on the page and with the same winners in each zone alone. It takes about four minutes,
or one with --no-peers.
"""

import argparse
import math
import os
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from statistics import mean

import highspy
import numpy as np
from common import show
from page_books import planted_page, priced_page

from bannerd.solver import solve
from bannerd.solver.page import Page, PageResult, check_page, solve_page, warm_up
from bannerd.solver.rotation import choose_rotation, longest_waits

# Past this many variables, the peers do not get through their presolve in the time.
MOST_VARIABLES = 200_000


def pages(seed: int) -> dict[str, Page]:
    return {
        "guarantees only": planted_page(6, 120, categories=4, seed=seed),
        "guarantees only, prime slots": planted_page(6, 251, categories=4, seed=seed),
        "shares in steps of 5%": priced_page(3, 45, 120, categories=2, step=6, seed=seed),
        "the same, larger": priced_page(6, 100, 120, categories=4, step=6, seed=seed),
        "any shares, prime slots": priced_page(6, 100, 97, categories=4, seed=seed),
        "large, steps of 36 slots": priced_page(10, 500, 4320, categories=12, step=36, seed=seed),
        "large, any shares": priced_page(10, 500, 4320, categories=12, seed=seed),
    }


class Model:
    """A yes-or-no variable for each deal, and in each slot for each deal and each sponsor's turn."""

    def __init__(self, page: Page) -> None:
        self.page, self.columns = page, defaultdict(lambda: len(self.columns))
        self.rows = list(self._rows())
        self.cents = defaultdict(int)
        for bid in page.bids:
            self.cents[self._column(bid)] += int(100 * bid.price)

    def _column(self, bid, slot=None) -> int:
        return self.columns[bid.together or bid.name, slot]

    def _rows(self) -> Iterator[tuple[dict[int, int], int, int]]:
        """Yields each row's factors by column, and its least and greatest sum."""
        slots = range(self.page.slots)
        for bid in self.page.bids:
            yield {self._column(bid): -bid.frequency} | {self._column(bid, slot): 1 for slot in slots}, 0, 0
            yield {self._column(bid): 1}, int(bid.kind == "guaranteed"), 1
        for slot in slots:
            turns = defaultdict(dict)
            for zone in self.page.zones:
                yield {self._column(bid, slot): bid.height for bid in zone.bids}, 0, zone.height
                # A generated sponsor has at most one bid in a zone, so its turn covers that rule too.
                for bid in (bid for bid in zone.bids if bid.category):
                    turn = self.columns[bid.category, bid.sponsor or bid.together, slot]
                    turns[bid.category][turn] = 1
                    yield {turn: 1, self._column(bid, slot): -1}, 0, 1
            yield from ((row, 0, 1) for row in turns.values())

    def checked_value(self, values) -> float:
        slots = {
            zone.name: [
                [bid.name for bid in zone.bids if values[self._column(bid, slot)] > 0.5]
                for slot in range(self.page.slots)
            ]
            for zone in self.page.zones
        }
        return float(check_page(self.page, slots))


def run_highs(model: Model, seconds: float) -> tuple[float, float]:
    """Returns the value and the bound. Building the model is not counted against it."""
    highs, count = highspy.Highs(), len(model.columns)
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("time_limit", seconds)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
    highs.changeColsCost(len(model.cents), list(model.cents), list(model.cents.values()))
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    for row, least, most in model.rows:
        highs.addRow(least, most, len(row), list(row), list(row.values()))
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return 0, math.inf
    return model.checked_value(highs.getSolution().col_value), highs.getInfo().mip_dual_bound / 100


def run_cp_sat(model: Model, seconds: float) -> tuple[float, float]:
    """Returns the value and the bound. Building the model is not counted against it."""
    from ortools.sat.python import cp_model

    program, solver = cp_model.CpModel(), cp_model.CpSolver()
    variables = [program.new_bool_var("") for _ in model.columns]
    for row, least, most in model.rows:
        program.add_linear_constraint(
            sum(factor * variables[column] for column, factor in row.items()), least, most
        )
    program.maximize(sum(cents * variables[column] for column, cents in model.cents.items()))
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = len(os.sched_getaffinity(0))
    if solver.solve(program) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return 0, math.inf
    return model.checked_value([*map(solver.value, variables)]), solver.best_objective_bound / 100


def mean_waits(page: Page, result: PageResult) -> tuple[float, float]:
    """Returns the mean ad's longest wait on the page, and in its zone alone."""
    stacked = [list(chain(*stacks)) for stacks in zip(*result.slots.values(), strict=True)]
    waits, alone = longest_waits(stacked, result.rotation), {}
    for zone in page.zones:
        winners = zone.model_copy(update={"bids": [bid for bid in zone.bids if bid.name in waits]})
        slots = solve(page.alone(winners), time_limit=0.3).slots
        alone |= longest_waits(slots, choose_rotation(slots))
    return mean(waits.values()), mean(alone.values())


def compare(page: Page, seconds: float, peers: bool) -> list[str]:
    result = solve_page(page, time_limit=seconds)
    outcomes = [(float(result.value), float(result.bound))]
    if peers and len(page.bids) * page.slots <= MOST_VARIABLES:
        model = Model(page)
        outcomes += [run_highs(model, seconds), run_cp_sat(model, seconds)]
    bound = min(bound for _, bound in outcomes)
    gaps = [f"{max(0, 1 - value / bound):.2%}" if value else "none found" for value, _ in outcomes]
    return [
        f"{len(page.zones)} × {len(page.bids)} × {page.slots}",
        *[*gaps, "not run", "not run"][:3],
        str(len(result.short)),
        f"{result.seconds:.1f} of {seconds:g}",
        "{:.2f}, {:.2f}".format(*mean_waits(page, result)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2, help="for each zone")
    parser.add_argument("--seed", type=int, default=100)
    parser.add_argument("--only", default="", help="only the pages whose name contains this")
    parser.add_argument("--peers", action=argparse.BooleanOptionalAction, default=True)
    args = parser.parse_args()
    warm_up()
    rows = [
        [name, *compare(page, args.seconds * len(page.zones), args.peers)]
        for name, page in pages(args.seed).items()
        if args.only in name
    ]
    headers = [
        "page",
        "zones × bids × slots",
        "bannerd",
        "HiGHS",
        "CP-SAT",
        "short",
        "seconds",
        "wait, alone",
    ]
    show("Gaps to the best bound", headers, rows)


if __name__ == "__main__":
    main()
