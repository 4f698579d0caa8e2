"""How long the planner takes from its start until the last of many zones has a plan, beside release 1.0.

PostgreSQL and MariaDB take part if BANNERD_TEST_POSTGRES and BANNERD_TEST_MARIADB name their servers.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from common import show, sidebar_book

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.databases import SERVER_VARIABLES, empty_database

SIZES = {"small": (1000, 20, 30), "large": (100, 200, 4320)}
TARGETS = {("small", "sqlite"): "0.50", ("small", "postgresql"): "0.33"}


def zones_as_json(count: int, bids: int, slots: int) -> str:
    books = (sidebar_book(bids, slots, seed).model_dump(exclude={"rivals"}) for seed in range(count))
    settings = {"algorithm": "lsmf", "lead_seconds": 0}
    zones = [{**book, **settings, "name": f"zone-{seed}"} for seed, book in enumerate(books)]
    return json.dumps(zones, default=float)


def seconds_to_plan(python: str, dialect: str, zones: str) -> float:
    # Another release must not find this one's code.
    environment = None if python == sys.executable else {**os.environ, "PYTHONPATH": ""}
    with tempfile.TemporaryDirectory() as folder, empty_database(dialect, folder) as url:
        command = [python, str(Path(__file__).with_name("time_planner.py")), url]
        return float(subprocess.check_output(command, input=zones, text=True, env=environment))


def main() -> None:
    dialects = ["sqlite", *(name for name, variable in SERVER_VARIABLES.items() if os.environ.get(variable))]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--released", required=True, metavar="PATH", help="release 1.0's bannerd command")
    parser.add_argument("--dialect", choices=dialects, action="append", help="default: all")
    parser.add_argument("--size", choices=SIZES, default="small", help="of the zones (default: small)")
    parser.add_argument("--zones", type=int, help="default: 1,000 small ones, or 100 large")
    arguments, rows = parser.parse_args(), []
    count, bids, slots = SIZES[arguments.size]
    count = arguments.zones or count
    zones, released = zones_as_json(count, bids, slots), str(Path(arguments.released).with_name("python"))
    for dialect in arguments.dialect or dialects:
        now, before = (seconds_to_plan(python, dialect, zones) for python in (sys.executable, released))
        target = TARGETS.get((arguments.size, dialect), "1.00")
        rows.append([dialect, f"{now:.1f} s", f"{before:.1f} s", f"{now / before:.2f}", target])
    title = f"Planning {count:,} zones of {bids} bids and {slots:,} slots with lsmf"
    show(title, ["database", "now", "release 1.0", "ratio", "target"], rows)


if __name__ == "__main__":
    main()
