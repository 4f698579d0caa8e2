"""`auto` beside OR-Tools CP-SAT and HiGHS on the paper's integer program, with equal time and cores.

Gaps are measured to the lowest bound that `auto` or HiGHS proved. It takes up to four minutes.
"""

import argparse
import os
import time
from collections import defaultdict
from pathlib import Path
from statistics import mean

import numpy as np
from common import show
from matplotlib.figure import Figure
from ortools.sat.python import cp_model
from rich.console import Console
from rich.progress import track

from bannerd.solver import Algorithm, Instance, check_schedule, solve, warm_up
from bannerd.solver.paper.generator import planted, priced_book

PLOT = Path(__file__).parents[1] / "docs" / "img" / "peers.png"
GLANCE = 0.1

# The values that a solver reached, each with its time.
Trail = list[tuple[float, float]]


def books(seed: int) -> dict[str, Instance]:
    return {
        "planted, 100 slots": planted(100, 50, seed=seed),
        "sidebar 30 × 20": priced_book(30, 20, seed=seed),
        "sidebar 60 × 100": priced_book(60, 100, seed=seed),
        "sidebar 60 × 100, rivals": priced_book(60, 100, categories=8, seed=seed),
        "sidebar 200 × 360, rivals": priced_book(200, 360, categories=12, seed=seed),
        "mixed 100 × 75": priced_book(100, 75, kind="mixed", seed=seed),
        "spots 500 × 120": priced_book(500, 120, kind="spots", seed=seed),
    }


def run_bannerd(book: Instance, algorithm: Algorithm, seconds: float) -> tuple[Trail, float]:
    steps = []
    result = solve(book, algorithm=algorithm, time_limit=seconds, on_progress=steps.append)
    return [(step.seconds, float(step.value)) for step in steps], float(result.bound)


class Recorder(cp_model.CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.started, self.trail = time.monotonic(), []

    def on_solution_callback(self) -> None:
        self.trail.append((time.monotonic() - self.started, self.objective_value / 100))


def run_cp_sat(book: Instance, seconds: float) -> Trail:
    """Building the model is not counted against it."""
    model, x = integer_program(book)
    solver, recorder = cp_model.CpSolver(), Recorder()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = len(os.sched_getaffinity(0))
    solver.solve(model, recorder)
    if recorder.trail:
        slots = [[bid.name for bid in book.bids if solver.value(x[bid][j])] for j in range(book.slots)]
        check_schedule(book, slots)
    return recorder.trail


def integer_program(book: Instance) -> tuple[cp_model.CpModel, dict]:
    model, categories = cp_model.CpModel(), defaultdict(list)
    y = {bid: model.new_bool_var("") for bid in book.bids}
    x = {bid: [model.new_bool_var("") for _ in range(book.slots)] for bid in book.bids}
    for bid in book.bids:
        model.add(sum(x[bid]) == bid.frequency * y[bid])
        if bid.category:
            categories[bid.category].append(bid)
    for slot in range(book.slots):
        model.add(sum(bid.height * x[bid][slot] for bid in book.bids) <= book.height)
        for rivals in categories.values():
            model.add_at_most_one(x[bid][slot] for bid in rivals)
    model.maximize(sum(int(100 * (bid.price or bid.height * bid.frequency)) * y[bid] for bid in book.bids))
    return model, x


def compare(book: Instance, seconds: float) -> dict[str, Trail]:
    """Each solver's trail, as gaps in percent."""
    (auto, bound), (highs, highs_bound) = run_bannerd(book, "auto", seconds), run_bannerd(book, "ip", seconds)
    trails = {
        f"auto, {GLANCE} s": run_bannerd(book, "auto", GLANCE)[0],
        "auto": auto,
        "CP-SAT": run_cp_sat(book, seconds),
        "HiGHS": highs,
    }
    bound = min(bound, highs_bound)
    return {name: [(at, 100 * (1 - value / bound)) for at, value in trail] for name, trail in trails.items()}


def gap(trail: Trail, seconds: float = np.inf) -> float:
    return min((gap for at, gap in trail if at <= seconds), default=100)


def plot(results: list[dict[str, Trail]], seconds: float, path: Path) -> None:
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes, times = figure.subplots(), np.geomspace(0.01, seconds, 300)
    for name in ("auto", "CP-SAT", "HiGHS"):
        axes.plot(times, [mean(gap(result[name], at) for result in results) for at in times], label=name)
    axes.set_yscale("symlog", linthresh=0.01)
    axes.set(xscale="log", xlabel="seconds", ylabel="mean gap to the bound", ylim=(0, 150))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:g}%")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=100)
    parser.add_argument("--plot", type=Path, default=PLOT)
    args = parser.parse_args()
    warm_up("auto")
    warm_up("ip")
    progress = track(books(args.seed).items(), "Solving", console=Console(stderr=True), auto_refresh=False)
    results = {name: compare(book, args.seconds) for name, book in progress}

    gaps = {
        name: {solver: gap(trail) for solver, trail in result.items()} for name, result in results.items()
    }
    losses = [name for name, row in gaps.items() if row["auto"] > min(row["CP-SAT"], row["HiGHS"]) + 1e-9]
    solvers = list(next(iter(gaps.values())))
    gaps["mean"] = {solver: mean(row[solver] for row in gaps.values()) for solver in solvers}
    rows = [[name, *(f"{percent:.3f}%" for percent in row.values())] for name, row in gaps.items()]
    show(f"Gaps after {args.seconds:g} s; 100% means no schedule", ["book", *solvers], rows)
    print(f"\nauto lost on: {', '.join(losses) or 'none'}")
    plot(list(results.values()), args.seconds, args.plot)


if __name__ == "__main__":
    main()
