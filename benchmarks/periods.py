"""How long a day of four different periods takes to plan, from reading its 200 bids until it is stored."""

import tempfile
import time
from contextlib import closing

from common import show, sidebar_book

from bannerd.daemon.clock import system_clock
from bannerd.daemon.planning.work import Work
from bannerd.daemon.solving import SolverChild
from bannerd.db import Database, migrate
from bannerd.db.sales import bids, zones

HOURS = [None, "00:00-06:00", None, "06:00-12:00", None, "12:00-18:00", None, "18:00-24:00"]
SOLVE_SECONDS = 10


def plan_a_day(child: SolverChild, slots: int) -> list[object]:
    book = sidebar_book(200, slots)
    rows = [{**bid.model_dump(), "hours": HOURS[n % len(HOURS)]} for n, bid in enumerate(book.bids)]
    zone = {"name": "side", "height": book.height, "slots": slots, "solve_seconds": SOLVE_SECONDS}
    midnight = system_clock().replace(hour=0, minute=0, second=0)
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Database(f"sqlite:///{folder}/book.db")) as database,
    ):
        migrate(database)
        with database.write() as connection:
            zones.insert_zone(connection, zone)
            bids.insert_bids(connection, "side", rows)
        work, started = Work(database, "side", child, lambda: midnight), time.monotonic()
        work.do()
        seconds = time.monotonic() - started
    gap = max(plan.gap for plan in work.plans)
    return [f"{slots:,}", len(work.plans), f"{seconds:.1f} s", f"{seconds / SOLVE_SECONDS:.2f}", f"{gap:.2%}"]


def main() -> None:
    with closing(SolverChild()) as child:
        child.warm_up("lsmf")
        child.warm_up("auto")
        rows = [plan_a_day(child, slots) for slots in (180, 4320)]
    title = f"Planning 200 bids with auto and solve_seconds {SOLVE_SECONDS}. Target for the ratio: 1.2"
    show(title, ["slots", "periods", "time", "over solve_seconds", "widest gap"], rows)


if __name__ == "__main__":
    main()
