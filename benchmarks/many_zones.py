"""How long the planner takes over many zones, from its start until the last plan is stored.

PostgreSQL and MariaDB take part if BANNERD_TEST_POSTGRES and BANNERD_TEST_MARIADB name their servers.
"""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

from common import show, sidebar_book

from bannerd.daemon.planning import Planner
from bannerd.db import Database, bids, migrate, zones
from bannerd.solver import warm_up

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.databases import SERVER_VARIABLES, empty_database, run_sql

PATIENCE_SECONDS = 600


def fill(database: Database, count: int, bids_each: int, slots: int) -> None:
    with database.write() as connection:
        for seed in range(count):
            name, book = f"zone-{seed}", sidebar_book(bids_each, slots, seed)
            settings = {"height": book.height, "slots": slots, "algorithm": "lsmf", "lead_seconds": 0}
            zones.insert_zone(connection, {"name": name, **settings})
            bids.insert_bids(connection, name, [bid.model_dump() for bid in book.bids])


def seconds_to_plan(dialect: str, count: int, bids_each: int, slots: int) -> float:
    with tempfile.TemporaryDirectory() as folder, empty_database(dialect, folder) as url:
        database = Database(url)
        migrate(database)
        fill(database, count, bids_each, slots)
        planner, started = Planner(database), time.monotonic()
        planner.start()
        while run_sql(database, "SELECT count(DISTINCT zone) FROM plans") != [(count,)]:
            if time.monotonic() - started > PATIENCE_SECONDS:
                sys.exit(f"{dialect}: not all {count} zones were planned in {PATIENCE_SECONDS} s.")
            time.sleep(0.1)
        seconds = time.monotonic() - started
        planner.stop()
        database.close()
        return seconds


def main() -> None:
    servers = [dialect for dialect, variable in SERVER_VARIABLES.items() if os.environ.get(variable)]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dialects", nargs="*", default=["sqlite", *servers])
    warm_up("lsmf")
    rows = []
    for dialect in parser.parse_args().dialects:
        large = seconds_to_plan(dialect, 100, 200, 4320)
        few, many = (seconds_to_plan(dialect, count, 20, 30) for count in (100, 1000))
        rows.append([dialect, f"{large:.1f} s", f"{few:.1f} s", f"{many:.1f} s", f"{many / few:.1f}"])
    headers = [
        "database",
        "100 zones, 200 bids, 4,320 slots",
        "100 small zones",
        "1,000 small zones",
        "ratio",
    ]
    show("Planning with lsmf", headers, [*rows, ["target", "under 120 s", "", "", "at most 12"]])


if __name__ == "__main__":
    main()
