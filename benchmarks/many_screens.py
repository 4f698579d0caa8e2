"""A chain of screens: the CSV of a week's plays, a crowd at a sponsor's link, and summing old hours.

python benchmarks/many_screens.py [--screens 300] [--db URL]
"""

import argparse
import re
import socket
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import httpx

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from common import show

from bannerd.daemon.billing import post_days
from bannerd.daemon.billing.old_plays import sum_old_plays
from bannerd.daemon.process.connections import allow_many_connections
from bannerd.db import Database, migrate
from bannerd.db.counting.plays import Plays, insert_plays
from support.books import ZoneUnderTest
from support.clock import ManualClock
from support.daemon import Daemon
from support.databases import run_sql

ADS, DAYS, HOURS = 10, 7, range(6, 22)
SECRET = "a-secret-of-this-benchmark"


def fill(database: Database, screens: int) -> None:
    """Ten sponsors have played on each screen for a week, until today."""
    began = datetime.now(UTC).replace(microsecond=0) - timedelta(days=DAYS - 1)
    zone = ZoneUnderTest(database, ManualClock(f"{began:%F %T}"), "gym", slots=ADS)
    for ad in range(1, ADS + 1):
        zone.bid(f"ad {ad}", 10, 1, kind="guaranteed", advertiser=f"Sponsor {ad}", price=10, price_per="day")
    zone.sql(f"INSERT INTO sponsor_links (secret, advertiser) VALUES ('{SECRET}', 'Sponsor 1')")
    for screen in range(1, screens + 1):
        service = f"{screen}, 'Floor {screen}', 'gym', '{began:%F %T}'"
        run_sql(
            database, f"INSERT INTO screen_history (screen_id, screen, zone, starts_at) VALUES ({service})"
        )
        days = [began.date() + timedelta(days=day) for day in range(DAYS)]
        rows = [
            Plays(screen, f"Floor {screen}", "gym", day, ad, 0, f"ad {ad}", f"Sponsor {ad}", 18, hour)
            for day in days
            for hour in HOURS
            for ad in range(1, ADS + 1)
        ]
        with database.write() as connection:
            insert_plays(connection, rows)


def usage(pid: int) -> tuple[float, float]:
    """Returns a process's CPU seconds and its peak megabytes."""
    ticks = Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].split()[11:13]
    peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return sum(map(int, ticks)) / 100, int(peak[1]) / 1024


def download(client: httpx.Client) -> str:
    with client.stream("GET", "/v1/admin/plays.csv") as reply:
        return f"{sum(piece.count(10) for piece in reply.raise_for_status().iter_bytes()) - 1:,} rows"


def crowd(client: httpx.Client) -> str:
    with ThreadPoolExecutor(20) as pool:
        visits = [pool.submit(client.get, f"/sponsor/{SECRET}") for _ in range(20)]
        time.sleep(0.2)
        pause = client.patch("/v1/admin/zones/gym/bids/2", json={"paused": True}).raise_for_status()
        slot = client.get("/v1/zones/gym/slot").raise_for_status()
    failed = sum(visit.result().is_error for visit in visits)
    pausing, serving = pause.elapsed.total_seconds(), slot.elapsed.total_seconds()
    return f"{failed} failed; a pause took {pausing:.2f} s, /slot {serving:.2f} s"


def half_sent(client: httpx.Client) -> str:
    with ExitStack() as stack:
        address = client.base_url.host, client.base_url.port
        stalled = [stack.enter_context(socket.create_connection(address, 30)) for _ in range(1100)]
        for connection in stalled:
            connection.sendall(b"GET /v1/zones/gym/slot HTTP/1.1\r\n")
        slot = httpx.get(client.base_url.join("/v1/zones/gym/slot"), trust_env=False).raise_for_status()
        closed = sum(connection.recv(1) == b"" for connection in stalled)
    return f"{closed:,} closed; /slot took {slot.elapsed.total_seconds():.2f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--screens", type=int, default=300)
    parser.add_argument("--db", help="an empty database; by default a temporary SQLite file")
    options, rows = parser.parse_args(), []
    allow_many_connections()
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Database(url := options.db or f"{folder}/db")) as database,
    ):
        migrate(database)
        fill(database, options.screens)
        post_days(database, datetime.now(UTC))
        daemon = Daemon(url, folder, "--role", "server", env={"BANNERD_ADMIN_TOKEN": SECRET})
        headers = {"Authorization": f"Bearer {SECRET}"}
        with (
            daemon,
            httpx.Client(base_url=daemon.url, headers=headers, timeout=300, trust_env=False) as client,
        ):
            [worker] = daemon.workers()
            loads = {
                "a week's CSV": download,
                "20 visits at once": crowd,
                "1,100 half-sent requests": half_sent,
            }
            for name, load in loads.items():
                before, began = usage(worker), time.monotonic()
                result = load(client)
                cpu, megabytes = (after - first for after, first in zip(usage(worker), before, strict=True))
                rows.append(
                    [name, f"{time.monotonic() - began:.1f}", f"{cpu:.1f}", f"{megabytes:.0f}", result]
                )
        count = "SELECT count(*) FROM plays"
        [(before,)], began, cpu = run_sql(database, count), time.monotonic(), time.process_time()
        sum_old_plays(database, datetime.now(UTC) + timedelta(days=DAYS), 1)
        seconds = f"{time.monotonic() - began:.1f}", f"{time.process_time() - cpu:.1f}"
        rows.append(
            ["summing six days", *seconds, "", f"{before:,} rows became {run_sql(database, count)[0][0]:,}"]
        )
    show(
        f"{options.screens} screens on {database.dialect}", ["load", "s", "CPU s", "MB more", "result"], rows
    )


if __name__ == "__main__":
    main()
