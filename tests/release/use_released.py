"""Run by an earlier release: sells two zones, runs one for four past days, and prints its report."""

import io
import json
import sys
from datetime import UTC, datetime, time, timedelta

from fastapi.testclient import TestClient
from PIL import Image as Picture

from bannerd.daemon.planning import plan_zone
from bannerd.daemon.reports import delivery_rows
from bannerd.daemon.serving import create_app
from bannerd.daemon.settings import Settings
from bannerd.db import Database, images, migrate, schema, tables

assert schema.latest_revision() in ("0001", "0002")
database, picture = Database(sys.argv[1]), io.BytesIO()
migrate(database)
link = "https://example.com/"
Picture.new("1", (300, 250)).save(picture, "PNG")
with database.write() as connection:
    image = images.store_image(connection, images.Image("image/png", 300, 250, picture.getvalue()))
    connection.exec_driver_sql(
        "INSERT INTO zones (name, height, slots, interval_seconds, horizon_cron, algorithm, timezone) VALUES "
        "('side', 600, 4, 20, '@yearly', 'lsmf', 'Europe/London'), "
        "('past', 600, 4, 3600, '@daily', 'lsmf', 'UTC')"
    )
    for zone in "past", "side":
        connection.exec_driver_sql(
            "INSERT INTO bids (zone, name, height, frequency, price, kind, image_hash, caption, click_url) "
            f"VALUES ('{zone}', 'harbor', 250, 4, 70.10, 'guaranteed', '{image}', NULL, '{link}'), "
            f"('{zone}', 'Füße 🚲', 250, 1, 40, 'standard', NULL, 'It''s <steel>', NULL), "
            f"('{zone}', 'volt', 300, 3, 30, 'standard', NULL, 'Volt', NULL), "
            f"('{zone}', 'house', 50, NULL, NULL, 'house', NULL, 'Your ad here', NULL), "
            f"('{zone}', 'gone', 50, 1, 1, 'standard', NULL, 'Gone', NULL)"
        )


def clock():
    return now


start = datetime.combine(datetime.now(UTC).date() - timedelta(days=6), time(), UTC)
with database.write() as connection:
    connection.exec_driver_sql("UPDATE bids SET advertiser = 'Harbor' WHERE name = 'harbor'")
    if schema.latest_revision() == "0002":
        connection.execute(tables.edits.update().values(made_at=start))
for hours in (9, 24, 72 + 5):  # It starts late, is down for a day, and is late again.
    now = start + timedelta(hours=hours)
    plan_zone(database, "past", clock=clock)
    app = create_app(database, Settings(state_dir="past-state"), clock=clock)
    with TestClient(app) as web:
        for _ in range(14):
            web.post(web.get("/v1/zones/past/slot").json()["ads"][0]["view_url"])
            app.server.take_counts()
            now += timedelta(hours=1)
with database.write() as connection:
    connection.exec_driver_sql("DELETE FROM bids WHERE name = 'gone'")
    connection.exec_driver_sql("UPDATE bids SET frequency = 2 WHERE zone = 'past' AND name = 'harbor'")
plan_zone(database, "side")
with database.read() as connection:
    rows = delivery_rows(connection, "past", start.date(), start.date() + timedelta(4), datetime.now(UTC))
print(json.dumps([row.model_dump(mode="json") for row in rows]))
