"""Rebuilds Tables 1 and 2 of Kumar, Jacob and Sriskandarajah (2001): 15 sets of 10 planted problems.

The genetic algorithms stop at the optimum or at a generation count, so the gaps are the same on any machine.
"""

import argparse
import time
from collections import defaultdict
from itertools import product
from pathlib import Path
from statistics import mean

from common import show
from matplotlib.figure import Figure
from rich.console import Console
from rich.progress import track

from bannerd.solver import GeneticSettings, solve, warm_up
from bannerd.solver.paper.generator import planted

METHODS = ("subset-lslf", "ga", "lsmf", "ga-lslf", "ga-lsmf")
# For each (N, S), the mean gaps that the paper reports, in the order of METHODS.
PAPER = {
    (10, 10): (6.6, 0, 0.8, 0, 0),
    (10, 15): (6.7, 0, 0.67, 0, 0),
    (10, 20): (6.3, 0, 1.75, 0, 0),
    (25, 10): (2.9, 0.6, 0.5, 0, 0),
    (25, 15): (2.7, 0.2, 0.6, 0, 0),
    (25, 25): (2.9, 1.2, 0.3, 0.18, 0),
    (50, 15): (1.3, 0.7, 0, 0, 0),
    (50, 25): (2.1, 0.6, 0.1, 0.33, 0),
    (50, 50): (3.7, 2.3, 0.7, 0.7, 0),
    (75, 25): (1.5, 1.4, 0.2, 0.63, 0),
    (75, 50): (1.2, 1.5, 0.3, 0.64, 0),
    (75, 75): (0.9, 2, 0.45, 0.78, 0),
    (100, 25): (1.31, 1.2, 0.18, 0.5, 0),
    (100, 50): (1.6, 1.5, 0.25, 0.59, 0),
    (100, 100): (1.31, 1.4, 0.07, 0.59, 0),
}
PROBLEMS_PER_SET = 10
NO_TIME_LIMIT = 3600


def measure(generations):
    """For each method and set, its problems' gaps in percent, and their CPU times in milliseconds."""
    gaps, times = defaultdict(list), defaultdict(list)
    options = {"genetic": GeneticSettings(generations=generations), "time_limit": NO_TIME_LIMIT, "threads": 1}
    cases = list(enumerate(product(PAPER, range(PROBLEMS_PER_SET))))
    for seed, ((slots, height), _) in track(cases, "Solving", console=Console(stderr=True)):
        problem = planted(slots, height, seed=seed)
        for method in METHODS:
            warm_up(method)
            started = time.process_time()
            result = solve(problem, algorithm=method, seed=seed, **options)
            times[method, (slots, height)].append(1000 * (time.process_time() - started))
            gaps[method, (slots, height)].append(100 - 100 * int(result.value) / (slots * height))
    return gaps, times


def improvement(gaps, better, worse):
    return f"{100 - 100 * mean(gaps[better]) / mean(gaps[worse]):.0f}" if any(gaps[worse]) else "-"


def show_table(title, methods, gaps, times):
    """As in the paper, the last method is compared with the two before it."""
    *others, last = methods
    rows = [
        [
            *size,
            *(" ".join(f"{of(gaps[method, size]):5.2f}" for of in (max, mean, min)) for method in methods),
            *(improvement(gaps, (last, size), (other, size)) for other in others),
            " ".join(f"{mean(times[method, size]):4.0f}" for method in methods),
        ]
        for size in PAPER
    ]
    headers = ["N", "S", *methods, *(f"% over {other}" for other in others), "CPU ms of each"]
    show(f"{title}: maximum, mean and minimum gap in %, and the improvement of {last}", headers, rows)


def show_summary(gaps, times):
    rows = []
    for method in METHODS:
        ours = [gap for size in PAPER for gap in gaps[method, size]]
        theirs = f"{mean(paper_gaps(method)):.2f}"
        milliseconds = mean(spent for size in PAPER for spent in times[method, size])
        rows.append(
            [method, f"{mean(ours):.3f}", theirs, f"{ours.count(0)}/{len(ours)}", f"{milliseconds:.0f}"]
        )
    show("All problems", ["method", "mean gap %", "the paper's", "optimal", "CPU ms"], rows)


def paper_gaps(method):
    return [row[METHODS.index(method)] for row in PAPER.values()]


def plot(gaps, path):
    figure = Figure(figsize=(11, 5), layout="constrained")
    panels = figure.subplots(1, len(METHODS), sharex=True, sharey=True)
    sets = [f"{slots} × {height}" for slots, height in PAPER]
    for axes, method in zip(panels, METHODS, strict=True):
        ours = [gaps[method, size] for size in PAPER]
        axes.hlines(sets, list(map(min, ours)), list(map(max, ours)), "#b9d3ee", lw=4, label="bannerd, range")
        axes.plot(list(map(mean, ours)), sets, "o", color="#1f63a8", ms=5, label="bannerd, mean")
        axes.plot(paper_gaps(method), sets, "D", color="#d9640a", mfc="none", ms=7, label="the paper, mean")
        axes.set(title=method, xlabel="gap, %")
        axes.grid(axis="x", color="#e8e8e8")
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("slots × height")
    panels[0].invert_yaxis()
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--generations", type=int, default=200)
    parser.add_argument("--plot", type=Path, default=Path(__file__).parents[1] / "docs/img/paper.png")
    arguments = parser.parse_args()
    gaps, times = measure(arguments.generations)
    show_table("Table 1", ("subset-lslf", "ga", "lsmf"), gaps, times)
    show_table("Table 2", ("subset-lslf", "ga-lslf", "ga-lsmf"), gaps, times)
    show_summary(gaps, times)
    plot(gaps, arguments.plot)


if __name__ == "__main__":
    main()
