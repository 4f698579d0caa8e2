"""Times availability and quotes as whole commands, and what booking spends beside its search.

PostgreSQL and MariaDB take part in booking when BANNERD_TEST_POSTGRES and BANNERD_TEST_MARIADB name a server.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise
from pathlib import Path

from common import show, sidebar_book

from bannerd import solver
from bannerd.daemon.clock import system_clock
from bannerd.daemon.selling.booking.committing import commit
from bannerd.daemon.selling.booking.deciding import BookingTask, decide
from bannerd.daemon.selling.booking.offers import MOST_OFFERS, offers_to_weigh
from bannerd.daemon.selling.booking.seasons import weighing_of
from bannerd.db import Database, migrate
from bannerd.db.sales.bids import insert_bids
from bannerd.db.sales.deals import insert_deals
from bannerd.db.sales.zones import insert_zone
from bannerd.solver import season

sys.path.append(f"{Path(__file__).parents[1] / 'tests'}")
from support.databases import SERVER_VARIABLES, empty_database

FIRST_DAY = system_clock().date() + timedelta(days=7)
ZONES = ("a", "b", "c")
HOURS = (None, None, "Mon-Fri 07:00-10:00", "16:00-21:00", "Sat-Sun")


def bannerd(*arguments: object) -> tuple[float, object]:
    started = time.perf_counter()
    output = subprocess.check_output([sys.executable, "-m", "bannerd.daemon", *map(str, arguments), "--json"])
    return time.perf_counter() - started, json.loads(output)


@contextmanager
def with_zones(dialect: str, folder: Path) -> Iterator[tuple[str, Database]]:
    with empty_database(dialect, folder) as url, closing(Database(url)) as database:
        migrate(database)
        with database.write() as connection:
            for name in ZONES:
                insert_zone(connection, {"name": name, "height": 1200, "slots": 180})
        yield url, database


def flight(chance: random.Random) -> dict[str, object]:
    days = chance.choice([7, 14, 30, 30, 60])
    first_day = FIRST_DAY + timedelta(days=chance.randrange(365 - days))
    return {"first_day": first_day, "last_day": first_day + timedelta(days=days - 1)}


def ad(chance: random.Random, most_slots: int) -> dict[str, object]:
    height, frequency = chance.choice([100, 125, 250, 250, 280, 600]), chance.randint(5, most_slots)
    price = Decimal(round(height * frequency * chance.lognormvariate(0, 0.3))).scaleb(-2)
    return {"height": height, "frequency": frequency, "price": price}


def books() -> dict[str, list[dict[str, object]]]:
    """Returns four ways in which a zone may have 200 bids."""
    chance = random.Random(0)
    sold = [
        {"name": f"sold {number}", "kind": "guaranteed", **ad(chance, 45), **flight(chance)}
        for number in range(200)
    ]
    with_hours = [
        bid | {"hours": chance.choice(HOURS), "category": chance.choice([None, *"abcde"])} for bid in sold
    ]
    mixed = [bid | {"kind": "standard", "frequency": 4 * bid["frequency"]} for bid in with_hours[100:]]
    return {
        "standard, all year": [bid.model_dump() for bid in sidebar_book(200, 180).bids],
        "guaranteed flights": sold,
        "the same, with hours and rivals": with_hours,
        "half of those standard": with_hours[:100] + mixed,
    }


def time_questions(folder: Path) -> None:
    solver.warm_up()
    table = []
    for name, bids in books().items():
        with with_zones("sqlite", folder) as (url, database):
            with database.write() as connection:
                insert_bids(connection, "a", bids)
            sale = "--db", url, "--zone", "a", "--height", 250, "--first-day", FIRST_DAY, "--last-day"
            peer, _day = bannerd("availability", *sale, FIRST_DAY)
            year, days = bannerd("availability", *sale, FIRST_DAY + timedelta(days=364))
            quarter, quote = bannerd("quote", *sale, FIRST_DAY + timedelta(days=90), "--share", "10%")
        proved = sum(day["proved"] for day in days)
        table.append([name, f"{peer:.1f}", f"{year:.1f}", proved, f"{quarter:.1f}", quote["verdict"]])
    headers = [
        "200 bids",
        "one day's availability",
        "a year's availability",
        "days proved",
        "a quarter's quote",
        "verdict",
    ]
    show(
        "Seconds for the whole command. The targets are 2 for availability and 3 for a quote", headers, table
    )


def insert_offers(database: Database, count: int) -> None:
    chance = random.Random(1)
    with database.write() as connection:
        insert_deals(connection, [{"name": f"deal {number}"} for number in range(count)])
        for name in (f"deal {number}" for number in range(count)):
            terms = {"name": name, "deal": name, "price_per": "week", **flight(chance)}
            for zone in chance.sample(ZONES, chance.choice([1, 1, 2, 2, 3])):
                insert_bids(connection, zone, [terms | ad(chance, 140)])


def time_booking(dialects: list[str], folder: Path, time_limit: float) -> None:
    season.warm_up()
    table = []
    for dialect in dialects:
        with with_zones(dialect, folder) as (_url, database):
            insert_offers(database, 400)
            marks = [time.perf_counter()]
            with database.read() as connection:
                offers = offers_to_weigh(connection, system_clock(), None)
            marks.append(time.perf_counter())
            weighing_of(offers)
            marks.append(time.perf_counter())
            proposal = decide(BookingTask(offers, None, time_limit))
            marks.append(time.perf_counter())
            commit(database, proposal, system_clock())
            marks.append(time.perf_counter())
        reading, cutting, deciding, committing = (end - start for start, end in pairwise(marks))
        seconds = [f"{one:.2f}" for one in (reading, cutting, deciding, committing)]
        table.append([dialect, *seconds, f"{(reading + cutting + committing) / deciding:.0%}"])
    headers = [
        "database",
        "reading",
        "cutting into periods",
        "deciding",
        "committing",
        "the three, of deciding",
    ]
    show("Seconds to book a year of 400 offers on three zones", headers, table)


def time_most_offers(folder: Path, time_limit: float) -> None:
    season.warm_up()
    with with_zones("sqlite", folder) as (url, database):
        insert_offers(database, MOST_OFFERS)
        seconds, _booking = bannerd("book", "--dry-run", "--db", url, "--time-limit", time_limit)
    title = "Seconds for a whole dry run. The target is the time limit plus 10"
    show(title, ["offers", "time limit", "seconds"], [[MOST_OFFERS, time_limit, f"{seconds:.1f}"]])


def main() -> None:
    servers = [dialect for dialect, variable in SERVER_VARIABLES.items() if os.environ.get(variable)]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["questions", "booking", "most-offers"])
    parser.add_argument("--time-limit", type=float, default=10, help="for booking's search")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.only in (None, "questions"):
            time_questions(Path(folder))
        if arguments.only in (None, "booking"):
            time_booking(["sqlite", *servers], Path(folder), arguments.time_limit)
        if arguments.only in (None, "most-offers"):
            time_most_offers(Path(folder), arguments.time_limit)


if __name__ == "__main__":
    main()
