"""Home, the calendar and the statement with 50,000 bids, beside the same pages with 50."""

import argparse
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import timedelta
from random import Random
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from common import show
from fastapi import FastAPI
from fastapi.testclient import TestClient

from bannerd.daemon.admin import create_router
from bannerd.daemon.clock import system_clock
from bannerd.daemon.settings import Settings
from bannerd.db import Database, migrate
from bannerd.db.sales import bids, deals, zones

PAGES = {"home": "/admin", "calendar": "/admin/calendar", "statement": "/admin/statement"}
ZONES = ("sidebar", "article")
TOKEN = "a token for the benchmark"


def bid_row(number: int, chance: Random) -> dict[str, Any]:
    """Of every ten bids, two are the lines of a booked deal and three are guaranteed."""
    first_day = system_clock().date() + timedelta(days=chance.randrange(60))
    return {
        "name": f"bid-{number}",
        "deal": f"deal-{number // 10}" if number % 10 < 2 else None,
        "kind": "guaranteed" if number % 10 < 5 else "standard",
        "advertiser": f"Sponsor {number // 10}",
        "height": chance.choice((50, 100, 250)),
        "frequency": chance.randint(1, 4),
        "price": chance.randint(10, 500),
        "price_per": "month",
        "first_day": first_day if number % 3 else None,
        "last_day": first_day + timedelta(days=chance.randrange(90)),
    }


@contextmanager
def dashboard_with(size: int) -> Iterator[TestClient]:
    with TemporaryDirectory() as folder, closing(Database(f"sqlite:///{folder}/bannerd.db")) as database:
        migrate(database)
        chance = Random(0)
        rows = [bid_row(number, chance) for number in range(size)]
        with database.write() as connection:
            deals.insert_deals(connection, [{"name": row["deal"], "state": "booked"} for row in rows[::10]])
            for place, zone in enumerate(ZONES):
                zones.insert_zone(connection, {"name": zone, "height": 600, "slots": 4320})
                bids.insert_bids(connection, zone, rows[place :: len(ZONES)])
        app = FastAPI()
        app.include_router(create_router(database, Settings(admin_token=TOKEN)))
        with TestClient(app, headers={"Authorization": f"Bearer {TOKEN}"}) as client:
            yield client


def seconds_for(client: TestClient, path: str) -> float:
    started = time.perf_counter()
    client.get(path).raise_for_status()
    return time.perf_counter() - started


def seconds_until_current(client: TestClient) -> float:
    started = time.perf_counter()
    for path in PAGES.values():
        while 'role="status" data-reload' in client.get(path).raise_for_status().text:
            time.sleep(1)
    return time.perf_counter() - started


def median_seconds(path: str, *clients: TestClient) -> list[float]:
    """The clients take turns, so that other load on the machine slows them alike."""
    rounds = [[seconds_for(client, path) for client in clients] for _ in range(15)]
    return [median(seconds) for seconds in zip(*rounds, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bids", type=int, default=50_000)
    size = parser.parse_args().bids
    with dashboard_with(50) as small, dashboard_with(size) as large:
        background = seconds_until_current(large)
        settled = [median_seconds(path, small, large) for path in PAGES.values()]
        large.patch(f"/v1/admin/zones/{ZONES[0]}/bids/4", json={"price": 1}).raise_for_status()
        first = seconds_for(large, PAGES["home"])
        busy = [median_seconds(path, large)[0] for path in PAGES.values()]
        seconds_until_current(large)
    rows = [
        (name, f"{1000 * few:.0f}", f"{1000 * many:.0f}", f"{many / few:.1f}", f"{1000 * renewing:.0f}")
        for name, (few, many), renewing in zip(PAGES, settled, busy, strict=True)
    ]
    columns = "page", "50 bids, ms", f"{size:,} bids, ms", "ratio", "while figures are renewed, ms"
    show("The dashboard on SQLite. Target: a ratio of 5 at most", columns, rows)
    print(f"\nThe figures took {background:.0f} s. The first page after an edit took {1000 * first:.0f} ms.")


if __name__ == "__main__":
    main()
