"""The paper's full-factorial experiment over the parameters of GA-LSMF. Its result sets the defaults.

Every combination of levels solves the same problems with the same number of evaluations, so a larger
population gets fewer generations. One run gives the same figures on any machine.
"""

import argparse
from itertools import islice, product

import numpy as np
from common import show
from rich.console import Console
from rich.progress import track

from bannerd.solver import GeneticSettings, solve
from bannerd.solver.paper.generator import planted, priced_book

LEVELS = {
    "population": (50, 100, 200),
    "crossover": (0.3, 0.6, 0.9),
    "mutation": (0.1, 0.5, 1.0),
    "elite": (0.1, 0.25, 0.5),
}
PLANTED_SIZES = [(25, 15), (50, 15), (50, 50), (75, 75)]
NO_TIME_LIMIT = 3600


def hard_planted(slots, height):
    """Planted problems that LSMF leaves unsolved. On the others no parameter matters."""
    problems = (planted(slots, height, seed=seed) for seed in range(1000, 1200))
    return (problem for problem in problems if not solve(problem, algorithm="lsmf").optimal)


def problems():
    books = [
        priced_book(30, 20, seed=1000),
        priced_book(60, 100, seed=1001),
        priced_book(60, 100, categories=8, seed=1002),
        priced_book(60, 50, kind="mixed", seed=1003),
        priced_book(100, 75, kind="mixed", seed=1004),
        priced_book(120, 360, seed=1005),
    ]
    return books + [problem for size in PLANTED_SIZES for problem in islice(hard_planted(*size), 2)]


def gaps_of(levels, instances, evaluations):
    """The percentage by which each problem's result is below its bound."""
    chosen = dict(zip(LEVELS, levels, strict=True))
    genetic = GeneticSettings(**chosen, generations=evaluations // chosen["population"] - 1)
    options = {"algorithm": "ga-lsmf", "genetic": genetic, "time_limit": NO_TIME_LIMIT, "threads": 1}
    return [100 * solve(instance, seed=seed, **options).gap for seed, instance in enumerate(instances)]


def main_effects(gaps):
    """A row for each parameter. `gaps` has an axis for each of them, and a last one for the problems."""
    defaults, cells = GeneticSettings(), gaps.mean(axis=-1)
    for axis, (name, levels) in enumerate(LEVELS.items()):
        means = np.moveaxis(cells, axis, 0).reshape(len(levels), -1).mean(axis=1)
        at_levels = [f"{level}: {gap:.3f}" for level, gap in zip(levels, means, strict=True)]
        yield [
            name,
            *at_levels,
            f"{means.var() / cells.var():.0%}",
            levels[means.argmin()],
            getattr(defaults, name),
        ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--evaluations", type=int, default=15_000, help="sequences decoded in each solve")
    evaluations = parser.parse_args().evaluations
    instances, design = problems(), list(product(*LEVELS.values()))
    runs = track(design, f"{len(design)} combinations", console=Console(stderr=True))
    gaps = np.array([gaps_of(levels, instances, evaluations) for levels in runs])
    show(
        f"Mean gap to the bound, in %, at each level ({len(instances)} problems)",
        ["parameter", "low", "middle", "high", "share of variance", "best", "default"],
        list(main_effects(gaps.reshape(*map(len, LEVELS.values()), -1))),
    )
    means = gaps.mean(axis=1)
    ranked = [[rank, *design[cell], f"{means[cell]:.3f}"] for rank, cell in enumerate(means.argsort(), 1)]
    show("The best combinations, and the worst", ["rank", *LEVELS, "mean gap"], ranked[:5] + ranked[-1:])


if __name__ == "__main__":
    main()
