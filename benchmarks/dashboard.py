"""Home, the calendar and the statement with 50,000 bids, beside the same pages with 50."""

import argparse
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import timedelta
from itertools import count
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
from bannerd.db import Database, bids, deals, migrate, zones

PAGES = {"home": "/admin", "calendar": "/admin/calendar", "statement": "/admin/statement"}
ZONES = ("sidebar", "article")
TOKEN = "a token for the benchmark"
PRICES = count(1)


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


def seconds_until_current(client: TestClient, path: str) -> float:
    started = time.perf_counter()
    while 'role="status" data-reload' in client.get(path).raise_for_status().text:
        time.sleep(0.5)
    return time.perf_counter() - started


def edit_a_price(client: TestClient) -> None:
    client.patch(f"/v1/admin/zones/{ZONES[0]}/bids/4", json={"price": next(PRICES)}).raise_for_status()


def measure(small: TestClient, large: TestClient, path: str) -> tuple[str, ...]:
    background = seconds_until_current(large, path)
    pairs = [(seconds_for(small, path), seconds_for(large, path)) for _ in range(15)]
    few, many = map(median, zip(*pairs, strict=True))
    edit_a_price(large)
    edited = seconds_for(large, path)
    seconds_until_current(large, path)
    milliseconds = (f"{1000 * seconds:.0f}" for seconds in (few, many, edited))
    return *milliseconds, f"{max(many, edited) / few:.1f}", f"{background:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bids", type=int, default=50_000)
    size = parser.parse_args().bids
    with ExitStack() as stack:
        small, large = (stack.enter_context(dashboard_with(number)) for number in (50, size))
        rows = [(name, *measure(small, large, path)) for name, path in PAGES.items()]
    columns = "page", "50 bids, ms", f"{size:,} bids, ms", "after an edit, ms", "worst ratio", "background, s"
    show("The dashboard on SQLite. Target: a ratio of 5 at most", columns, rows)


if __name__ == "__main__":
    main()
