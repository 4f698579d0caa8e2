"""Prints the seconds from a planner's start until every zone has a plan. Release 1.0 can run it too.

Its argument is an empty database's URL. Standard input holds the zones, each with its `bids`, as JSON.
"""

import json
import sys
import time

from bannerd.daemon.planning import Planner
from bannerd.db import Database, migrate
from bannerd.db.sales import bids, zones
from bannerd.solver import warm_up

PATIENCE_SECONDS = 600


def planned_zones(database: Database) -> int:
    with database.read() as connection:
        return int(connection.exec_driver_sql("SELECT count(DISTINCT zone) FROM plans").scalar_one())


def main() -> None:
    database, wanted = Database(sys.argv[1]), json.load(sys.stdin)
    migrate(database)
    with database.write() as connection:
        for zone in wanted:
            rows = zone.pop("bids")
            zones.insert_zone(connection, zone)
            bids.insert_bids(connection, zone["name"], rows)
    warm_up("lsmf")
    planner, started = Planner(database), time.monotonic()
    planner.start()
    try:
        while planned_zones(database) < len(wanted):
            if time.monotonic() - started > PATIENCE_SECONDS:
                sys.exit(f"Not all {len(wanted)} zones were planned in {PATIENCE_SECONDS} s.")
            time.sleep(0.1)
        print(time.monotonic() - started)
    finally:
        planner.stop()
        database.close()


if __name__ == "__main__":
    main()
