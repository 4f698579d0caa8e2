"""Run by release 1.1: sells two zones past the end of March 2026, and prints its statements and reports."""

import json
import sys
from datetime import UTC, date, datetime, timedelta

import sqlalchemy as sa
from fastapi.testclient import TestClient

from bannerd.daemon.planning import plan_zone
from bannerd.daemon.reports import delivery_rows, statement_rows
from bannerd.daemon.serving import create_app
from bannerd.daemon.settings import Settings
from bannerd.db import Database, migrate, schema, tables, zones

assert schema.latest_revision() == "0002"
database, now, stamped = Database(sys.argv[1]), datetime(2026, 1, 10, tzinfo=UTC), 0
migrate(database)

COLUMNS = "zone, name, advertiser, kind, height, frequency, price, price_per, first_day, last_day, hours"
OPENING = [
    "INSERT INTO zones (name, height, slots, interval_seconds, timezone, algorithm, setup_seconds) VALUES "
    "('side', 10, 2, 10800, 'Europe/Berlin', 'lsmf', 0), ('lobby', 10, 2, 10800, 'UTC', 'lsmf', 0)",
    "INSERT INTO screens (name, zone, secret) VALUES ('door', 'lobby', 'the-secret-of-the-door')",
    f"INSERT INTO bids ({COLUMNS}) VALUES "
    "('side', 'monthly', 'Fern', 'guaranteed', 2, 1, 100, 'month', '2026-01-15', NULL, NULL), "
    "('side', 'flight', 'Oak', 'guaranteed', 2, 1, 1000, 'flight', '2026-03-20', '2026-04-20', NULL), "
    "('side', 'late', 'Owl', 'guaranteed', 2, 2, 33.33, 'week', '2026-03-25', '2026-03-31', '21:00-03:00'), "
    "('side', 'standard', 'Elm', 'standard', 4, 2, 7.77, 'horizon', NULL, NULL, NULL), "
    "('lobby', 'screen', 'Fern', 'guaranteed', 10, 2, 80, 'day', '2026-03-27', NULL, NULL)",
]
EDITS = {
    (28, 9): "UPDATE bids SET paused = true WHERE name = 'flight'",
    (28, 21): "UPDATE bids SET paused = false, price = 1200 WHERE name = 'flight'",
    (29, 12): "UPDATE zones SET name = 'sidebar' WHERE name = 'side'",
    (30, 6): "UPDATE bids SET advertiser = 'Ash', price = 9.99 WHERE name = 'standard'",
    (1, 6): "UPDATE bids SET frequency = 2 WHERE name = 'monthly'",
}


def clock():
    return now


def edit(statement):
    global stamped
    with database.write() as connection:
        connection.execute(sa.text(statement.replace(":", "\\:")))
        connection.execute(tables.edits.update().where(tables.edits.c.id > stamped).values(made_at=now))
        stamped = connection.scalar(sa.select(sa.func.max(tables.edits.c.id)))


for statement in OPENING:
    edit(statement)
now = datetime(2026, 3, 27, tzinfo=UTC)
app = create_app(database, Settings(state_dir="state-of-1.1"), clock=clock)
web = TestClient(app)
while now < datetime(2026, 4, 2, 9, tzinfo=UTC):
    if statement := EDITS.get((now.day, now.hour)):
        edit(statement)
    if (now.day, now.hour // 12) != (30, 1):  # The daemon is down for an afternoon.
        with database.read() as connection:
            names = zones.zone_names(connection)
        for name in names:
            plan_zone(database, name, clock=clock)
        for step in app.server.live.refresh, app.server.take_counts, app.server.write_counts:
            step()
        if now.day != 31:  # The screen keeps that day's log until after the upgrade.
            start = int(now.timestamp())
            plays = [{"starts_at": start, "ends_at": start + 10_800, "ads": [(5, 0)]}]
            web.post("/v1/screens/the-secret-of-the-door/plays", json={"plays": plays}).raise_for_status()
    now += timedelta(hours=3)

with database.read() as connection:
    statements = [statement_rows(connection, date(2026, month, 1), now) for month in (1, 2, 3)]
    reports = [delivery_rows(connection, name, date(2026, 1, 1), date(2026, 4, 1), now) for name in names]
print(json.dumps([[row.model_dump(mode="json") for row in rows] for rows in statements + reports]))
