"""Solves every JSON instance of a folder, beside the best known values if the folder lists them.

That list is reference.csv, with the columns `instance` (the file's stem) and `to_beat`.
"""

import argparse
import csv
from decimal import Decimal
from pathlib import Path
from statistics import mean

from common import show
from rich.console import Console
from rich.progress import track

from bannerd.solver import ALGORITHMS, Instance, Result, solve


def best_known(folder: Path) -> dict[str, Decimal]:
    path = folder / "reference.csv"
    lines = path.read_text(encoding="utf-8-sig").splitlines() if path.exists() else []
    return {row["instance"]: Decimal(row["to_beat"]) for row in csv.DictReader(lines)}


def row(name: str, result: Result, known: Decimal | None) -> tuple[object, ...]:
    lead = "" if known is None else f"{result.value - known:+}"
    return (
        name,
        result.value,
        lead,
        "optimal" if result.optimal else f"{result.gap:.3%}",
        f"{result.seconds:.2f}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--algorithm", choices=ALGORITHMS, default="auto")
    parser.add_argument("--time-limit", type=float, default=10)
    args = parser.parse_args()
    if not (paths := sorted(args.folder.glob("*.json"))):
        parser.error(f"{args.folder} holds no .json file. `bannerd generate` writes some.")

    known, results = best_known(args.folder), {}
    for path in track(paths, "Solving", console=Console(stderr=True), auto_refresh=False):
        instance = Instance.model_validate_json(path.read_bytes())
        results[path.stem] = solve(instance, algorithm=args.algorithm, time_limit=args.time_limit)
    rows = [row(name, result, known.get(name)) for name, result in results.items()]
    show(f"{args.algorithm}, {args.time_limit:g} s", ("instance", "value", "lead", "gap", "seconds"), rows)
    leads = [result.value - known[name] for name, result in results.items() if name in known]
    print(
        f"\nAbove the best known on {sum(lead > 0 for lead in leads)}, level on {leads.count(0)}, "
        f"below on {sum(lead < 0 for lead in leads)}. Mean gap {mean(r.gap for r in results.values()):.3%}."
    )


if __name__ == "__main__":
    main()
