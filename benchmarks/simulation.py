"""Sells, airs and bills for many simulated months, and holds every answer to a model.

Each run has a seed of its own and a new database. A difference prints its seed, with the steps if asked to.
"""

import argparse
import logging
import shutil
import sys
import tempfile
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

from common import show

from bannerd.db import Database, migrate

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from simulator.running import Difference, simulate

from support.databases import DIALECTS, SERVER_VARIABLES, empty_database


def run(arguments, folder, seed):
    """Returns how often each step and check was made, with the CPU seconds and any difference."""
    logging.getLogger("bannerd").addHandler(logging.NullHandler())
    started = time.process_time()
    with (
        tempfile.TemporaryDirectory(dir=folder) as own,
        empty_database(arguments.db, own) as url,
        closing(Database(url)) as database,
    ):
        shutil.copy(folder / "empty.db", database.file) if database.file else migrate(database)
        try:
            tally = simulate(database, seed, arguments.run_months, arguments.pages)
        except Difference as difference:
            details = traceback.format_exc() if arguments.steps else f"{difference}".splitlines()[-1]
            print(details, file=sys.stderr, flush=True)
            if arguments.steps and database.file:
                database.close()
                shutil.copy(database.file, f"seed-{seed}.db")
            tally = Counter(differences=1)
    return Counter({**tally, "seconds": time.process_time() - started})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--months", type=int, default=1000, help="in all")
    parser.add_argument("--run-months", type=int, default=4, help="in each run")
    parser.add_argument("--seed", type=int, default=0, help="of the first run")
    servers = " or ".join(SERVER_VARIABLES.values())
    parser.add_argument("--db", choices=DIALECTS, default="sqlite", help=f"a server's URL is in {servers}")
    parser.add_argument("--pages", action="store_true", help="with pages, takeovers and closed days")
    parser.add_argument("--jobs", type=int, default=1, help="runs at a time")
    parser.add_argument(
        "--steps", action="store_true", help="print a failed run's steps, and keep its SQLite file"
    )
    arguments = parser.parse_args()
    seeds = range(arguments.seed, arguments.seed - -arguments.months // arguments.run_months)
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(arguments.jobs) as pool:
        with closing(Database(f"{folder}/empty.db")) as database:
            migrate(database)
        each = pool.map if arguments.jobs > 1 else map
        tally = sum(each(partial(run, arguments, Path(folder)), seeds), Counter())
    months = len(seeds) * arguments.run_months
    differences, seconds = tally.pop("differences", 0), tally.pop("seconds")
    rows = [(name.replace("_", " "), f"{times:,}") for name, times in sorted(tally.items())]
    rows += [("CPU seconds a month", f"{seconds / months:.2f}"), ("runs with a difference", differences)]
    show(f"{months:,} months in {len(seeds)} runs on {arguments.db}", ["step or check", "times"], rows)
    return bool(differences)


if __name__ == "__main__":
    sys.exit(main())
