"""What many small zones cost the planner and a worker, beside release 1.1, which it installs.

PostgreSQL and MariaDB take part if BANNERD_TEST_POSTGRES and BANNERD_TEST_MARIADB name their servers.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, redirect_stdout
from http.client import HTTPConnection
from pathlib import Path

from common import show, sidebar_book

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.daemon import Daemon, wait_for
from support.databases import SERVER_VARIABLES, empty_database
from support.releases import ROOT, install_released

BIDS, SLOTS, INTERVAL_SECONDS = 20, 30, 20
REQUESTS_A_SECOND = 100
PATIENCE_SECONDS = 1800

Release = dict[str, str]
"""The variables under which this Python runs a release. There are none for the present one."""


def zones_as_json(count: int) -> str:
    books = (sidebar_book(BIDS, SLOTS, seed).model_dump(exclude={"rivals"}) for seed in range(count))
    zones = [{**book, "algorithm": "lsmf", "name": f"zone-{seed}"} for seed, book in enumerate(books)]
    return json.dumps(zones, default=float)


@contextmanager
def planned(release: Release, dialect: str, count: int) -> Iterator[tuple[str, dict[str, float]]]:
    """Yields the URL of a database whose zones have a plan for today, and what planning them took."""
    with tempfile.TemporaryDirectory() as folder, empty_database(dialect, folder) as url:
        command = [sys.executable, "-P", str(Path(__file__).with_name("time_planner.py")), url]
        output = subprocess.check_output(
            command, input=zones_as_json(count), text=True, env=os.environ | release
        )
        (first, first_cpu), (later, later_cpu) = json.loads(output)
        yield url, {"first": first, "first_cpu": first_cpu, "next": later, "next_cpu": later_cpu}


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def seconds_to_get(client: HTTPConnection, path: str) -> float:
    started = time.perf_counter()
    client.request("GET", path)
    reply = client.getresponse()
    reply.read()
    if reply.status != 200:
        sys.exit(f"{path} answered {reply.status}.")
    return time.perf_counter() - started


def slot_p99(client: HTTPConnection, seconds: int) -> float:
    """Requests are due at a steady rate, and one that waits behind a stalled request counts that wait."""
    started, waits, behind = time.perf_counter(), [], 0.0
    for number in range(seconds * REQUESTS_A_SECOND):
        time.sleep(max(0, started + number / REQUESTS_A_SECOND - time.perf_counter()))
        waits.append(behind + seconds_to_get(client, "/v1/zones/zone-0/slot"))
        behind = max(0, waits[-1] - 1 / REQUESTS_A_SECOND)
    return statistics.quantiles(waits, n=100)[-1]


def served(release: Release, url: str, seconds: int) -> dict[str, float]:
    """Returns the figures of one worker, from one interval after it has loaded the zones."""
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(None):
        daemon = Daemon(url, folder, "--role", "server", "--workers", 1, env=release)
        try:
            daemon.launch()
            wait_for(lambda: "Listening" in daemon.log or daemon.process.poll(), PATIENCE_SECONDS)
            daemon.await_start()
            wait_for(lambda: daemon.get("/readyz").is_success, PATIENCE_SECONDS, every=1)
            time.sleep(INTERVAL_SECONDS)
            [worker] = daemon.workers()
            before = cpu_seconds(worker)
            time.sleep(seconds)
            idle = (cpu_seconds(worker) - before) / seconds
            with closing(HTTPConnection("127.0.0.1", daemon.port, timeout=120)) as client:
                p99, before = slot_p99(client, seconds), cpu_seconds(worker)
                scrapes = [seconds_to_get(client, "/metrics") for _ in range(5)]
            scrape_cpu = (cpu_seconds(worker) - before) / len(scrapes)
        finally:
            daemon.kill()
    return {"idle": idle, "p99": p99, "metrics": statistics.median(scrapes), "metrics_cpu": scrape_cpu}


def figures(release: Release, dialect: str, count: int, seconds: int) -> dict[str, float]:
    with planned(release, dialect, count) as (url, planning):
        return planning | served(release, url, seconds)


def compare(dialect: str, count: int, seconds: int, released: Release) -> None:
    with planned({}, dialect, count // 10) as (_url, tenth):
        peers = {f"{count // 10:,} zones": tenth}
    peers |= {"one zone": figures({}, dialect, 1, seconds)}
    now, peers["release 1.1"] = (figures(release, dialect, count, seconds) for release in ({}, released))
    lines = [
        ("the first plans, s", "first", 1, f"{count // 10:,} zones", "12"),
        ("", "first", 1, "release 1.1", ""),
        ("the planner's CPU for them, s", "first_cpu", 1, "release 1.1", ""),
        ("an unchanged next day, s", "next", 1, "release 1.1", "0.2"),
        ("the planner's CPU for it, s", "next_cpu", 1, "release 1.1", ""),
        ("an idle worker, % of a core", "idle", 100, "release 1.1", "0.1"),
        ("", "idle", 100, "one zone", ""),
        ("`/slot`'s p99, ms", "p99", 1000, "one zone", "2"),
        ("", "p99", 1000, "release 1.1", ""),
        ("`/metrics`, ms", "metrics", 1000, "release 1.1", "0.2"),
        ("the worker's CPU for it, ms", "metrics_cpu", 1000, "release 1.1", ""),
    ]
    rows = []
    for label, name, unit, peer, target in lines:
        ours, theirs = now[name] * unit, peers[peer][name] * unit
        rows.append([label, f"{ours:.1f}", f"{theirs:.1f} for {peer}", f"{ours / theirs:.2f}", target])
    title = f"{count:,} zones of {BIDS} bids and {SLOTS} slots, on {dialect}"
    show(title, ["", "now", "against", "ratio", "target for 10,000 zones"], rows)


def main() -> None:
    dialects = ["sqlite", *(name for name, variable in SERVER_VARIABLES.items() if os.environ.get(variable))]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--db", choices=dialects, action="append", help="default: all")
    parser.add_argument("--zones", type=int, default=10_000, help="at least 10 (default: 10,000)")
    parser.add_argument("--intervals", type=int, default=3, help="to watch a worker for (default: 3)")
    arguments = parser.parse_args()
    if arguments.zones < 10 or arguments.intervals < 1:
        parser.error("Give at least 10 zones and 1 interval.")
    cache = ROOT / ".pytest_cache" / "d" / "releases"  # The tests' own, so that 1.1 is compiled once.
    cache.mkdir(parents=True, exist_ok=True)
    released = install_released(cache, "1.1")
    for dialect in arguments.db or dialects:
        compare(dialect, arguments.zones, arguments.intervals * INTERVAL_SECONDS, released)


if __name__ == "__main__":
    main()
