"""Six zones with 60 running deals, after 30 years beside after 8 weeks, and after a year of edits to hours.

The eight weeks are really sold, planned and posted. The years before them are copies of those weeks.
"""

import argparse
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import sqlalchemy as sa
from common import show
from fastapi import FastAPI
from fastapi.testclient import TestClient

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales import availability, deals
from bannerd.daemon.admin import create_router
from bannerd.daemon.billing import post_days, statement_rows
from bannerd.daemon.planning import housekeeping, plan_zone
from bannerd.daemon.planning.queue import Queue
from bannerd.daemon.serving import create_app
from bannerd.daemon.settings import Settings
from bannerd.db import Database, migrate, tables
from bannerd.db.columns import Instant
from bannerd.db.counting.deliveries import Uptime, replace_uptimes

ZONES = [f"zone-{number}" for number in range(6)]
DEALS, FLIGHT_DAYS, REAL_DAYS = 60, 28, 56
START, DAY = datetime(2027, 1, 18, tzinfo=UTC), timedelta(days=1)
TOKEN = "a token for the benchmark"

COPIED = "deals", "bids", "edits", "plans", "decisions", "ledger", "balances", "deliveries", "uptimes"
# The real rows get ids above the first, and each older copy gets the next lower range of them.
FIRST_ID, IDS_A_COPY = 10_000_000, 10_000


@dataclass
class Seller:
    database: Database
    now: datetime = START

    def clock(self) -> datetime:
        return self.now

    @property
    def context(self) -> Context:
        return Context(self.database, self.clock, None)

    @contextmanager
    def editing(self) -> Iterator[sa.Connection]:
        """The log gets this clock's time in place of the database's."""
        with self.database.write() as connection:
            before = connection.scalar(sa.select(sa.func.max(tables.edits.c.id))) or 0
            yield connection
            connection.execute(
                tables.edits.update().where(tables.edits.c.id > before).values(made_at=self.now)
            )

    def sell(self, number: int, first_day: date, last_day: date) -> None:
        name, sponsor = f"deal-{number}-{first_day}", f"Sponsor {number}"
        line = {"name": name, "deal": name, "zone": ZONES[number % len(ZONES)], "height": 100, "frequency": 9}
        line |= {"price": 400, "price_per": ("flight", "month")[number % 2]}
        with self.editing() as connection:
            connection.execute(tables.deals.insert().values(name=name, advertiser=sponsor, state="booked"))
            connection.execute(tables.bids.insert().values(**line, first_day=first_day, last_day=last_day))

    def open(self) -> None:
        migrate(self.database)
        with self.editing() as connection:
            connection.exec_driver_sql("DELETE FROM sqlite_sequence WHERE name IN " + str(COPIED))
            for table in COPIED:
                connection.exec_driver_sql("INSERT INTO sqlite_sequence VALUES (?, ?)", (table, FIRST_ID))
            zone = {"height": 600, "slots": 36, "algorithm": "lsmf", "setup_seconds": 0}
            connection.execute(tables.zones.insert(), [{"name": name, **zone} for name in ZONES])
        for number in range(DEALS):
            self.sell(number, START.date(), START.date() + number % FLIGHT_DAYS * DAY)

    def run_a_day(self) -> None:
        """Renews the deals that end today, plans, serves and posts."""
        today = self.now.date()
        for number in range(DEALS):
            if (today - START.date()).days % FLIGHT_DAYS == number % FLIGHT_DAYS:
                self.sell(number, today + DAY, today + FLIGHT_DAYS * DAY)
        for zone in ZONES:
            plan_zone(self.database, zone, clock=self.clock)
        with self.database.write() as connection:
            replace_uptimes(connection, set(), {Uptime(zone, self.now, self.now + DAY) for zone in ZONES})
            counts = (
                "SELECT zone, id, ?, name, 1080, 5000, 10 FROM bids WHERE ? BETWEEN first_day AND last_day"
            )
            into = "deliveries (zone, bid_id, day, name, scheduled, views, clicks)"
            connection.exec_driver_sql(f"INSERT INTO {into} {counts}", (f"{today}", f"{today}"))
        self.now += DAY
        post_days(self.database, self.now)
        housekeeping.prune_assignments(self.database, self.now, 90)


def moved_back(table: sa.Table, column: sa.Column[object], copies: int) -> str:
    """Returns the SQL for a column of a row that is copied into the past."""
    name, days = column.name, f"'-{copies * REAL_DAYS} days'"
    if name == "month":
        return f"date(day, {days}, 'start of month')"
    if isinstance(column.type, sa.Date | Instant):
        return f"{'date' if isinstance(column.type, sa.Date) else 'datetime'}({name}, {days})"
    if name in ("id", "bid_id", "plan_id", "edit_id"):
        return f"{name} - {copies * IDS_A_COPY}"
    if name in ("deal", "row_key") or (name == "name" and table.name != "edits"):
        return f"{name} || '-{copies}'"
    return f'"{name}"'


def add_years(database: Database, years: int) -> None:
    """Leaves out the flights that still run, since their copies would reach into the real weeks."""
    real = {"deals": "name IN (SELECT deal FROM ended)", "bids": "id IN (SELECT id FROM ended)"}
    real["edits"] = "table_name != 'zones'"
    with database.write() as connection:
        run = connection.exec_driver_sql
        triggers = run("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'").all()
        for name, _sql in triggers:
            run(f"DROP TRIGGER {name}")
        run(
            "CREATE TEMP TABLE ended AS SELECT * FROM bids WHERE last_day < ?",
            (f"{START.date() + REAL_DAYS * DAY}",),
        )
        for table in (tables.metadata.tables[name] for name in COPIED):
            run(f"CREATE TEMP TABLE original AS SELECT * FROM {table.name} WHERE {real.get(table.name, 1)}")
            for copies in range(years * 365 // REAL_DAYS, 0, -1):
                values = ", ".join(moved_back(table, column, copies) for column in table.c)
                run(f"INSERT INTO {table.name} ({', '.join(table.c.keys())}) SELECT {values} FROM original")
            run("DROP TABLE original")
        run("DROP TABLE ended")
        for _name, sql in triggers:
            run(sql)


def page(path: str) -> Callable[[Seller], object]:
    """Each visit has a new router, so that no figure comes from the dashboard's cache."""

    def visit(seller: Seller) -> float:
        app = FastAPI()
        app.include_router(create_router(seller.database, Settings(admin_token=TOKEN), clock=seller.clock))
        with TestClient(app, headers={"Authorization": f"Bearer {TOKEN}"}) as client:
            started = time.process_time()
            while 'role="status" data-reload' in client.get(path).raise_for_status().text:
                time.sleep(1)
            return time.process_time() - started

    return visit


def start_up(seller: Seller) -> None:
    """What a worker and a planner read before they serve and plan."""
    with TemporaryDirectory() as folder:
        create_app(seller.database, Settings(state_dir=folder), clock=seller.clock).server.live.refresh()
    queue = Queue(seller.database, seller.clock)
    queue.poll()
    list(queue.review(set()))


def statement(seller: Seller) -> None:
    with seller.database.read() as connection:
        statement_rows(connection, seller.now.date().replace(day=1), seller.now)


def free_space(seller: Seller) -> None:
    availability.sold_by_day(seller.context, seller.now.date(), seller.now.date() + 60 * DAY)


def compare(tasks: dict[str, Callable[[Seller], object]], *sellers: Seller) -> list[tuple[str, ...]]:
    """Returns the median CPU time of each task. The sellers take turns, and a task may time itself."""

    def seconds(task: Callable[[Seller], object], seller: Seller) -> float:
        started = time.process_time()
        own = task(seller)
        return own if isinstance(own, float) else time.process_time() - started

    rows = []
    for name, task in tasks.items():
        rounds = [[seconds(task, seller) for seller in sellers] for _ in range(7)]
        young, old = map(median, zip(*rounds, strict=True))
        rows.append((name, f"{1000 * young:.0f}", f"{1000 * old:.0f}", f"{old / young:.2f}"))
    return rows


def edit_hours_for_a_year(seller: Seller, every_day: bool) -> None:
    with seller.editing() as connection:
        connection.execute(
            tables.bids.update()
            .where(tables.bids.c.last_day >= seller.now.date())
            .values(last_day=None, price_per="month")
        )
    for day in range(365):
        if every_day or not day:
            with seller.editing() as connection:
                connection.execute(tables.zones.update().values(hours=f"daily 06:00-{20 + day % 3}:00"))
        seller.now += DAY
        if day % 28 == 0:
            post_days(seller.database, seller.now)
    post_days(seller.database, seller.now)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=30)
    years = parser.parse_args().years
    with TemporaryDirectory() as folder, ExitStack() as stack:
        with closing(Database(f"{folder}/real.db")) as database:
            real = Seller(database)
            real.open()
            for _ in range(REAL_DAYS):
                real.run_a_day()
        files = [shutil.copy(Path(folder, "real.db"), Path(folder, f"{number}.db")) for number in range(4)]
        young, old, unedited, edited = (
            Seller(stack.enter_context(closing(Database(f"{file}"))), real.now) for file in files
        )
        add_years(old.database, years)
        tasks = {
            "Home": page("/admin"),
            "the statement": page("/admin/statement"),
            "deal list": lambda seller: deals.list_deals(seller.context),
            "deal list --since today": lambda seller: deals.list_deals(
                seller.context, since=seller.now.date()
            ),
            "start-up": start_up,
            "a day's planning and posting": Seller.run_a_day,
        }
        columns = "", "8 weeks, ms", f"{years} years, ms", "ratio"
        show("CPU time on SQLite. Target: a ratio of 1.5 at most", columns, compare(tasks, young, old))
        edit_hours_for_a_year(unedited, every_day=False)
        edit_hours_for_a_year(edited, every_day=True)
        rows = compare({"the statement": statement, "availability": free_space}, unedited, edited)
        show("After a year of daily edits to the zones' hours", ("", "none, ms", "365, ms", "ratio"), rows)


if __name__ == "__main__":
    main()
