"""Times `bannerd import` as a whole command, on 5,000 and 50,000 rows, beside release 1.0.

PostgreSQL and MariaDB take part when BANNERD_TEST_POSTGRES and BANNERD_TEST_MARIADB name a server.
"""

import argparse
import csv
import gc
import os
import subprocess
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import openpyxl
from common import show

from bannerd.daemon.sheets.formats.archive import Archive
from bannerd.daemon.sheets.formats.xlsx import Workbook

sys.path.append(f"{Path(__file__).parents[1] / 'tests'}")
from support.databases import SERVER_VARIABLES, empty_database

ROWS = 50_000
COLUMNS = ["name", "advertiser", "height", "frequency", "price", "first_day", "last_day", "click_url"]
THIS = [sys.executable, "-m", "bannerd.daemon"]
JOBS = {"add, CSV": ("new.csv", "a"), "update, CSV": ("dearer.csv", "a"), "add, XLSX": ("new.xlsx", "b")}


def orders(count: int, raised_by: int = 0) -> Iterator[list[object]]:
    for number in range(count):
        first_day = date.today() + timedelta(days=number % 365)  # noqa: DTZ011
        terms = [50 + number % 400, 1 + number % 180, Decimal(1000 + 7 * number).scaleb(-2) + raised_by]
        flight = [first_day, first_day + timedelta(days=number % 29)]
        yield [f"order-{number}", f"brand-{number % 900}", *terms, *flight, f"https://example.com/{number}"]


def write_files(folder: Path, count: int) -> Path:
    folder.mkdir()
    for name, raised_by in (("new.csv", 0), ("dearer.csv", 1)):
        with (folder / name).open("w", newline="") as file:
            csv.writer(file).writerows([COLUMNS, *orders(count, raised_by)])
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet()
    for row in [COLUMNS, *orders(count)]:
        sheet.append(row)
    workbook.save(folder / "new.xlsx")
    return folder


def time_jobs(program: list[str], dialect: str, files: Path, jobs: list[str]) -> list[float]:
    """Returns the seconds of each job, in a new database that the program itself sets up."""
    environment = {
        name: value for name, value in os.environ.items() if program is THIS or name != "PYTHONPATH"
    }
    with tempfile.TemporaryDirectory() as folder, empty_database(dialect, Path(folder)) as url:

        def run(*arguments: object) -> float:
            started = time.perf_counter()
            command = [*program, *map(str, arguments), "--db", url]
            subprocess.run(command, check=True, capture_output=True, env=environment)
            return time.perf_counter() - started

        run("migrate")
        for zone in {JOBS[job][1] for job in jobs}:
            run("zone", "add", zone, "--height", 1200, "--slots", 180)
        return [run("import", files / JOBS[job][0], "--zone", JOBS[job][1]) for job in jobs]


def compare_readers(file: Path) -> None:
    """Prints the CPU time of reading a workbook, and what a whole import would take with each reader."""

    def seconds(job: Callable[[], object]) -> float:
        started = sum(os.times()[:4])  # Of this process and its children.
        job()
        return sum(os.times()[:4]) - started

    def with_openpyxl(data_only: bool) -> None:
        for row in openpyxl.load_workbook(file, read_only=True, data_only=data_only).active.iter_rows():
            [(cell.value, cell.number_format, cell.font.strike) for cell in row]

    def run(*arguments: str) -> None:
        command = [*THIS, *arguments, "--db", f"sqlite:///{file.with_suffix('.db')}"]
        subprocess.run(command, check=True, capture_output=True)

    run("migrate")
    run("zone", "add", "a", "--height", "1200", "--slots", "180")
    whole = seconds(lambda: run("import", f"{file}", "--zone", "a"))
    gc.disable()  # As during an import.
    ours = seconds(lambda: deque(Workbook(Archive(file.read_bytes())).grids()[0].rows, 0))
    results = seconds(lambda: with_openpyxl(data_only=True))
    both = results + seconds(lambda: with_openpyxl(data_only=False))
    readers = {"bannerd": ours, "openpyxl, results only": results, "openpyxl, results and formulas": both}
    table = [
        (name, f"{took:.1f} s", f"{whole - ours + took:.1f} s", f"{(whole - ours + took) / whole:.2f}")
        for name, took in readers.items()
    ]
    show(f"CPU time for {ROWS:,} rows of XLSX", ("reader", "reading", "whole import", "ratio"), table)


def main() -> None:
    dialects = ["sqlite", *(name for name, variable in SERVER_VARIABLES.items() if os.environ.get(variable))]
    parser = argparse.ArgumentParser(description=__doc__)
    peer = parser.add_mutually_exclusive_group(required=True)
    peer.add_argument("--released", metavar="PATH", help="release 1.0's bannerd command")
    peer.add_argument("--readers", action="store_true", help="compare the XLSX reader with openpyxl instead")
    parser.add_argument("--dialect", choices=dialects, action="append", help="default: all")
    arguments, table = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as folder:
        if arguments.readers:
            compare_readers(write_files(Path(folder, "orders"), ROWS) / "new.xlsx")
            return
        few, many = (write_files(Path(folder, f"{count}"), count) for count in (ROWS // 10, ROWS))
        for dialect in arguments.dialect or dialects:
            jobs = [*JOBS] if dialect == "sqlite" else [*JOBS][:2]  # A workbook is read alike on each.
            runs = (THIS, few), (THIS, many), ([arguments.released], many)
            times = [time_jobs(program, dialect, files, jobs) for program, files in runs]
            for job, small, large, released in zip(jobs, *times, strict=True):
                seconds = (f"{one:.1f} s" for one in (small, large, released))
                table.append((dialect, job, *seconds, f"{large / small:.1f}", f"{large / released:.2f}"))
    headers = "database", "job", "5,000", "50,000", "50,000 in 1.0", "50,000 / 5,000", "over 1.0"
    show("Importing rows of 8 columns. Targets for the two ratios: 12 and 1.5", headers, table)


if __name__ == "__main__":
    main()
