"""Prints, as JSON, how long a planner takes over every zone's first plan, and then over the next day's.

Its argument is an empty database's URL. Standard input holds the zones, each with its `bids`, as JSON.
The first day is yesterday, so a server can then air the second. Release 1.1 can run this too.
"""

import json
import sys
import time
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from importlib import import_module

from bannerd.daemon.planning import Planner
from bannerd.db import Database, bids, migrate, zones
from bannerd.solver import warm_up

PATIENCE_SECONDS = 3300  # The planner's clock must not reach midnight.
REST_SECONDS = 5


def stored_plans(database: Database) -> int:
    with database.read() as connection:
        return int(connection.exec_driver_sql("SELECT count(*) FROM plans").scalar_one())


def time_plans(database: Database, wanted: int) -> tuple[float, float]:
    """Returns the seconds and the CPU seconds until the database holds this many plans."""
    started, cpu = time.monotonic(), time.process_time()
    while stored_plans(database) < wanted:
        if time.monotonic() - started > PATIENCE_SECONDS:
            sys.exit(f"Not all {wanted} plans were made in {PATIENCE_SECONDS} s.")
        time.sleep(0.2)
    return time.monotonic() - started, time.process_time() - cpu


def await_rest(busy_share: float) -> None:
    """Returns once the planner has read its new plans, which shows in its use of the CPU."""
    while True:
        cpu = time.process_time()
        time.sleep(REST_SECONDS)
        if time.process_time() - cpu < REST_SECONDS * max(busy_share / 3, 0.02):
            return


def main() -> None:
    database, wanted = Database(sys.argv[1]), json.load(sys.stdin)
    migrate(database)
    with database.write() as connection:
        for zone in wanted:
            rows = zone.pop("bids")
            zones.insert_zone(connection, zone)
            bids.insert_bids(connection, zone["name"], rows)
    warm_up("lsmf")
    with suppress(ImportError):  # Release 1.1 lacks it.
        import_module("bannerd.daemon.process.stalls").shorten_stalls()
    midnight = datetime.now(UTC).replace(hour=0, minute=0, second=0, microsecond=0)
    shift = midnight - timedelta(hours=12) - datetime.now(UTC)
    planner = Planner(database, clock=lambda: datetime.now(UTC) + shift)
    planner.start()
    try:
        seconds, cpu = time_plans(database, len(wanted))
        await_rest(cpu / seconds)
        shift = midnight - timedelta(minutes=59) - datetime.now(UTC)
        print(json.dumps([(seconds, cpu), time_plans(database, 2 * len(wanted))]))
    finally:
        planner.stop()
    database.close()


if __name__ == "__main__":
    main()
