"""Dumps of a used database, which every later release must upgrade and serve alike.

A new migration needs new dumps. With both servers' URLs set, `make dumps` writes those of the latest schema.
"""

import io
import json
import re
import subprocess
import tempfile
from contextlib import chdir, closing
from datetime import date, timedelta
from hashlib import sha256
from pathlib import Path

from PIL import Image as Picture

from bannerd.daemon.actions.billing.statements import add_adjustment
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales.booking import book_offers
from bannerd.daemon.billing import delivery_rows, statement_rows
from bannerd.db import Database, address, migrate, schema
from bannerd.db.counting.screens import read_screens
from bannerd.db.media import images, uploads
from support.books import ZoneUnderTest
from support.clock import ManualClock
from support.databases import DIALECTS, empty_database, run_sql, stamp_edits
from support.serving import site

FOLDER = Path(__file__).parents[1] / "release" / "dumps"
ASKED_AT = "2027-03-01 23:30:00"
_SECRET = "for-this-dump-only"


def answers(database):
    """What visitors and sponsors are told."""
    clock = ManualClock(ASKED_AT)
    with database.read() as connection:
        report = delivery_rows(connection, "sidebar", date(2027, 3, 1), date(2027, 3, 1), clock())
        statement = statement_rows(connection, date(2027, 3, 1), clock())
        screens = read_screens(connection)
    with site(database, clock) as web:
        moments = [clock() + timedelta(seconds=seconds) for seconds in (0, 20, 40, 60, 3600)]
        slots = [web.slot("sidebar", at=moment.isoformat()) for moment in moments]
        ads = {ad["name"]: ad for slot in slots for ad in slot["ads"]}
        return {
            "slots": slots,
            "schedule": web.get("/v1/zones/sidebar/schedule").json(),
            "click": web.get(ads["harbor"]["link"], follow_redirects=False).headers["location"],
            "image": web.get(ads["harbor"]["image_url"]).content.hex(),
            "report": [row.model_dump(mode="json") for row in report],
            "statement": [row.model_dump(mode="json") for row in statement],
            "screens": [
                [web.get(f"/v1/screens/{screen.secret}").status_code]
                + [web.slot(screen.zone, at=f"2027-03-02T08:0{minute}:00Z") for minute in range(4)]
                for screen in screens
            ],
        }


def as_far_as(known, value):
    """Leaves out the fields that a later release has added."""
    if isinstance(known, dict):
        return {key: as_far_as(known[key], value[key]) for key in known}
    if isinstance(known, list):
        return [as_far_as(*pair) for pair in zip(known, value, strict=True)]
    return value


def load(database, dump):
    """Does without the servers' clients, which would read the same text."""
    with database.connect() as connection:
        connection.detach()  # A dump changes its session's settings.
        driver = connection.connection.dbapi_connection
        if database.dialect == "sqlite":
            driver.executescript(dump)
        else:
            for statement in [dump] if database.dialect == "postgresql" else _mariadb_statements(dump):
                driver.cursor().execute(statement)
        driver.commit()


def _mariadb_statements(dump):
    for delimiter, part in re.findall(
        r"^DELIMITER (\S+)\n(.*?)(?=^DELIMITER |\Z)", f"DELIMITER ;\n{dump}", re.M | re.S
    ):
        yield from filter(str.strip, re.split(f"{delimiter}\n", part))


def _use(database):
    clock = ManualClock("2027-03-01 12:00:00")
    run_sql(database, f"UPDATE signing_keys SET secret = '{_SECRET}'")
    _sell_a_screen(database, clock)
    _sell_a_sidebar(database, clock)


def _sell_a_screen(database, clock):
    """A booked deal with hours, a monthly price and a second design, in a row that a screen plays."""
    columns = {"direction": "row", "width": 600, "hours": "06:00-22:00", "monthly_rate": 900}
    zone = ZoneUnderTest(database, clock, "lobby", height=90, interval_seconds=60, **columns)
    video = uploads.Upload("video", sha256(b"film").hexdigest(), "video/webm", 300, 90, 2.0)
    with database.write() as connection:
        uploads.store_video(connection, video, 4, [b"film"])
    zone.sql("INSERT INTO deals (name, advertiser) VALUES ('cafe-spring', 'Café Noir')")
    flight = {"first_day": date(2027, 3, 1), "last_day": date(2027, 3, 31), "hours": "Mon-Fri 07:00-14:00"}
    zone.bid("cafe", None, 2, width=300, deal="cafe-spring", price=400, price_per="month", **flight)
    zone.sql(f"INSERT INTO creatives (bid_id, video_hash) SELECT id, '{video.hash}' FROM bids")
    zone.sql(f"INSERT INTO screens (name, zone, secret) VALUES ('door', 'lobby', '{_SECRET}')")
    zone.sql(f"INSERT INTO sponsor_links (secret, advertiser) VALUES ('{_SECRET}', 'Café Noir')")
    context = Context(database, clock, None)
    add_adjustment(context, {"advertiser": "Café Noir", "month": "2027-03", "amount": -25, "note": "Late"})
    with closing(context.solver):
        assert book_offers(context).booked == ["cafe-spring"]
    stamp_edits(database, clock)
    zone.plan()
    noon = int(clock().timestamp())
    with site(database, clock) as web:
        for plays in [], [{"starts_at": noon, "ends_at": noon + 60, "ads": [(1, 1)]}]:
            web.post(f"/v1/screens/{_SECRET}/plays", json={"plays": plays}).raise_for_status()


def _sell_a_sidebar(database, clock):
    picture = io.BytesIO()
    zone = ZoneUnderTest(database, clock, "sidebar", height=600, timezone="Europe/London", algorithm="lsmf")
    Picture.new("1", (300, 250)).save(picture, "PNG")
    with database.write() as connection:
        image_hash = images.store_image(connection, images.Image("image/png", 300, 250, picture.getvalue()))
    zone.bid(
        "harbor",
        250,
        4,
        price="70.10",
        kind="guaranteed",
        image_hash=image_hash,
        click_url="https://example.com/",
    )
    zone.bid("fern", 250, 2, price=40, category="bikes", advertiser="Fern & Söhne", caption="It's <steel> 🚲")
    zone.bid(
        "volt", 300, 3, price=30, category="bikes", first_day=date(2027, 3, 1), last_day=date(2027, 3, 31)
    )
    zone.bid("gone", 100, 1, price=1)
    zone.bid("house", 100, kind="house", caption="Your ad here", daypart="* * * * 1-5")
    zone.plan()
    with site(database, clock) as web:
        ad = next(ad for ad in web.slot("sidebar")["ads"] if ad["link"])
        web.post(f"{ad['view_url']}?n=1")
        web.get(ad["link"], follow_redirects=False)
        clock.advance(1)
        web.catch_up()
    zone.bid("late", 200, 1, price=5)
    zone.sql("DELETE FROM bids WHERE name = 'gone'")
    clock.set("2027-03-01 23:00:00")
    zone.plan()


def _dump(url):
    url = address.parse(url)
    server = ["--host", f"{url.host}", url.database]
    command = {
        "sqlite": ["sqlite3", url.database, ".dump"],
        "postgresql": ["pg_dump", "--no-owner", "--inserts", f"--username={url.username}", *server],
        "mysql": ["mariadb-dump", "--skip-comments", "--hex-blob", f"--user={url.username}", *server],
    }[url.get_backend_name()]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    # Comments, the clients' own commands, and the names of this machine's users.
    text = re.sub(r"^(--|\\|/\*M!).*\n|DEFINER=\S+`", "", text, flags=re.M)
    return re.sub(r"\n{2,}", "\n", text).lstrip()


if __name__ == "__main__":
    for dialect in DIALECTS:
        stem = FOLDER / f"{schema.latest_revision()}-{dialect}"
        with (
            tempfile.TemporaryDirectory() as folder,
            chdir(folder),
            empty_database(dialect, folder) as url,
            closing(Database(url)) as used,
        ):
            migrate(used)
            _use(used)
            stem.with_suffix(".sql").write_text(_dump(url))
            stem.with_suffix(".json").write_text(json.dumps(answers(used), ensure_ascii=False) + "\n")
