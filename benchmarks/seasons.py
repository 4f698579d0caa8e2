"""`choose_offers` beside first come, greedy by price per area, and the same model given whole to HiGHS and
to CP-SAT, with equal time and cores. Then how time and memory grow with the days.

It takes about five minutes.
"""

import argparse
import multiprocessing
import os
import resource
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from statistics import mean

from common import show
from rich.console import Console
from rich.progress import track
from season_books import SCREENS, SITE, generate
from season_peers import run_cp_sat, run_highs, whole_model

from bannerd.solver import Instance, solve
from bannerd.solver.season import Season, choose_greedily, choose_offers, warm_up

BOOKS = {
    "month, 30 offers, 1 zone": {"offers": 30, "days": 30, "zones": SITE[:1]},
    "quarter, 120 offers, 3 zones": {"offers": 120, "days": 91},
    "the same with rivals": {"offers": 120, "days": 91, "categories": 12},
    "the same with 6 standard bids a zone": {"offers": 120, "days": 91, "standard": 6},
    "the same with 12": {"offers": 120, "days": 91, "standard": 12},
    "quarter, 400 offers, 3 zones": {"offers": 400, "days": 91},
    "year, 400 offers, 3 zones": {"offers": 400, "days": 365},
    "quarter, 150 offers, 12 screens": {"offers": 150, "days": 91, "zones": SCREENS},
}


def compare(season: Season, seconds: float) -> tuple[dict[str, float], dict[str, float]]:
    """Returns each method's value, and the bounds of those that prove one."""
    ours, model = choose_offers(season, time_limit=seconds), whole_model(season)
    # The peers maximise all revenue. What standard bids earn without the offers is taken off again.
    without_offers = _earned_without_offers(season)
    highs, cp_sat = run_highs(model, seconds), run_cp_sat(model, seconds, len(os.sched_getaffinity(0)))
    values = {
        "bannerd": float(ours.value),
        "first come": float(ours.first_come_value),
        "greedy": float(choose_greedily(season).value),
        "HiGHS": max(0, highs[0] - without_offers),
        "CP-SAT": max(0, cp_sat[0] - without_offers),
    }
    return values, {
        "bannerd": float(ours.bound),
        "HiGHS": highs[1] - without_offers,
        "CP-SAT": cp_sat[1] - without_offers,
    }


def _earned_without_offers(season: Season) -> float:
    days = Counter()
    for moment in season.moments:
        days[moment.slots, moment.height, tuple(moment.bids)] += moment.weight
    best = {key: solve(Instance(slots=key[0], height=key[1], bids=key[2])).value for key in days if key[2]}
    return float(sum(days[key] * value for key, value in best.items()))


def show_peers(seconds: float, seed: int) -> None:
    warm_up()
    books = track(BOOKS.items(), "Choosing", console=Console(stderr=True), auto_refresh=False)
    results = {name: compare(generate(**size, seed=seed), seconds) for name, size in books}
    shortfalls, gaps, losses = {}, {}, []
    for name, (values, bounds) in results.items():
        shortfalls[name] = {method: 1 - value / max(values.values()) for method, value in values.items()}
        gaps[name] = {method: 1 - values[method] / bound for method, bound in bounds.items()}
        losses += [
            f"{name} ({what})"
            for what, row in (("value", shortfalls[name]), ("proof", gaps[name]))
            if row["bannerd"] > min(row.values()) + 1e-5
        ]
    _show_shares(f"Revenue below the best found in {seconds:g} s", shortfalls)
    _show_shares("The gap that each proved", gaps)
    print(f"\nbannerd lost on: {'; '.join(losses) or 'none'}")


def _show_shares(title: str, rows: dict[str, dict[str, float]]) -> None:
    methods = list(next(iter(rows.values())))
    rows = rows | {"mean": {method: mean(row[method] for row in rows.values()) for method in methods}}
    show(title, ["book", *methods], [[name, *map(percent_up, row.values())] for name, row in rows.items()])


def percent_up(share: float) -> str:
    return f"{max(0, -(-round(share * 1e4, 3) // 1)) / 100:.2f}%"


def measure(days: int, seconds: float, seed: int) -> list[object]:
    choice = choose_offers(generate(400 * days // 365, days, seed=seed), time_limit=seconds * days / 365)
    offers, kilobytes = (
        len(choice.booked + choice.declined),
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    )
    return [days, offers, f"{choice.seconds:.1f}", percent_up(choice.gap), kilobytes // 1024]


def show_growth(seconds: float, seed: int) -> None:
    rows = []
    for days in (365, 3650):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh_process:
            rows.append(fresh_process.submit(measure, days, seconds, seed).result())
    show("Ten times the days in ten times the time", ["days", "offers", "seconds", "gap", "peak MB"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=100)
    parser.add_argument("--only", choices=["peers", "growth"])
    args = parser.parse_args()
    # Growth goes first, since a child inherits the peak memory that the peers would leave.
    if args.only != "peers":
        show_growth(args.seconds, args.seed)
    if args.only != "growth":
        show_peers(args.seconds, args.seed)


if __name__ == "__main__":
    main()
