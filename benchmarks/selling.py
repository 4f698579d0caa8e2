"""Times `bannerd import` on 50,000 rows and `bannerd quote` on 200 bids, from the shell.

PostgreSQL and MariaDB take part when BANNERD_TEST_POSTGRES and BANNERD_TEST_MARIADB name a server.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import openpyxl
from common import show, sidebar_book

from bannerd import solver
from bannerd.db import Database, migrate
from bannerd.db.bids import insert_bids
from bannerd.db.zones import insert_zone

sys.path.append(f"{Path(__file__).parents[1] / 'tests'}")
from support.databases import SERVER_VARIABLES, empty_database

ROWS = 50_000
COLUMNS = ["name", "advertiser", "height", "frequency", "price", "first_day", "last_day", "click_url"]
SALES = [(250, 45), (600, 90), (90, 18)]


def bannerd(*arguments: object) -> tuple[float, str]:
    started = time.perf_counter()
    output = subprocess.check_output(
        [sys.executable, "-m", "bannerd.daemon", *map(str, arguments)], text=True
    )
    return time.perf_counter() - started, output


def orders(raised_by: int = 0) -> Iterator[list[object]]:
    for number in range(ROWS):
        first_day = date.today() + timedelta(days=number % 365)  # noqa: DTZ011
        terms = [50 + number % 400, 1 + number % 180, Decimal(1000 + 7 * number).scaleb(-2) + raised_by]
        flight = [first_day, first_day + timedelta(days=number % 29)]
        yield [f"order-{number}", f"brand-{number % 900}", *terms, *flight, f"https://example.com/{number}"]


def write_files(folder: Path) -> None:
    for name, raised_by in (("new.csv", 0), ("dearer.csv", 1)):
        with (folder / name).open("w", newline="") as file:
            csv.writer(file).writerows([COLUMNS, *orders(raised_by)])
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet()
    for row in [COLUMNS, *orders()]:
        sheet.append(row)
    workbook.save(folder / "new.xlsx")


@contextmanager
def zones(dialect: str, folder: Path, *names: str) -> Iterator[tuple[str, Database]]:
    with empty_database(dialect, folder) as url:
        database = Database(url)
        migrate(database)
        with database.write() as connection:
            for name in names:
                insert_zone(connection, {"name": name, "height": 1200, "slots": 180})
        yield url, database
        database.close()


def bare_insert(database: Database) -> float:
    rows = [dict(zip(COLUMNS, row, strict=True)) for row in orders()]
    started = time.perf_counter()
    with database.write() as connection:
        insert_bids(connection, "peer", rows)
    return time.perf_counter() - started


def time_imports(dialects: list[str], folder: Path) -> None:
    write_files(folder)
    jobs = [("add, CSV", "new.csv", "a"), ("update, CSV", "dearer.csv", "a"), ("add, XLSX", "new.xlsx", "b")]
    table = []
    for dialect in dialects:
        with zones(dialect, folder, "a", "b", "peer") as (url, database):
            peer = bare_insert(database)
            for job, file, zone in jobs:
                seconds, _ = bannerd("import", folder / file, "--zone", zone, "--db", url)
                table.append([dialect, job, f"{seconds:.1f}", f"{peer:.1f}", f"{seconds / peer:.1f}", "10 s"])
    headers = ["database", "job", "seconds", "bare INSERT", "ratio", "target"]
    show(f"Import of {ROWS:,} rows of {len(COLUMNS)} columns", headers, table)


def time_quotes(folder: Path, planning_seconds: float) -> None:
    solver.warm_up()
    table = []
    for seed, (height, frequency) in enumerate(SALES):
        book = sidebar_book(200, 180, seed)
        with zones("sqlite", folder, "a") as (url, database):
            with database.write() as connection:
                insert_bids(connection, "a", [bid.model_dump() for bid in book.bids])
            sale = "--height", height, "--frequency", frequency
            seconds, output = bannerd("quote", "--zone", "a", *sale, "--json", "--db", url)
        quote = json.loads(output, parse_float=Decimal)
        bid = solver.Bid(name="sale", height=height, frequency=frequency, price=quote["price"])
        plan = solver.solve(book.model_copy(update={"bids": [*book.bids, bid]}), time_limit=planning_seconds)
        wins = all(rejection.name != "sale" for rejection in plan.rejected)
        times = [f"{seconds:.1f}", f"{plan.seconds:.1f}", f"{seconds / plan.seconds:.2f}", "3 s"]
        table.append([f"{height} × {frequency}", *times, quote["break_even"], quote["price"], wins])
    headers = ["sale", "seconds", "planning", "ratio", "target", "break-even", "price", "wins"]
    show("Quote against 200 bids on 180 slots, with no plan to start from", headers, table)


def main() -> None:
    servers = [dialect for dialect, variable in SERVER_VARIABLES.items() if os.environ.get(variable)]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["sqlite", *servers, "quote"], help="one database, or the quotes")
    parser.add_argument("--planning-seconds", type=float, default=10)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.only != "quote":
            time_imports([arguments.only] if arguments.only else ["sqlite", *servers], Path(folder))
        if arguments.only in (None, "quote"):
            time_quotes(Path(folder), arguments.planning_seconds)


if __name__ == "__main__":
    main()
