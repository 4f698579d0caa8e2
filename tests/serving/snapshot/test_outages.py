import shutil
from pathlib import Path

import pytest

from bannerd.daemon.serving import has_snapshot
from bannerd.daemon.settings import Settings
from bannerd.db import Database, migrate
from bannerd.db.media.images import Image, store_image
from support.daemon import wait_for
from support.serving import add_bids, add_plan, add_zone, site


@pytest.fixture
def outage(sql):
    """Takes away a table that every look at the database needs. Call it again to put it back."""
    names = ["changes", "away"]

    def toggle():
        sql("ALTER TABLE {} RENAME TO {}".format(*names))
        names.reverse()

    return toggle


def visit(database, clock):
    with site(database, clock) as web:
        return web.slot()


@pytest.mark.slow
def test_serving_and_counting_go_on_through_an_outage(web, database, clock, sql, outage, every_database):
    tomorrow = add_plan(database, ["c"], clock().replace(day=2))
    web.catch_up()
    outage()
    web.catch_up()
    clock.set("2027-03-02 00:00:00")
    assert (web.slot()["plan"], web.get("/readyz").status_code) == (tomorrow.id, 200)
    assert web.get(web.slot()["ads"][0]["link"]).status_code == 302
    web.catch_up()
    assert web.app.server.outbox.waiting(web.app.server.live.mark, 0) > 0
    assert "bannerd_database_up 0.0" in web.get("/metrics").text
    outage()
    wait_for(lambda: sql("SELECT scheduled, clicks FROM deliveries WHERE name = 'c'") == [(1, 1)])


def test_a_server_restarted_in_an_outage_serves_from_disk_and_keeps_the_counts(
    database, clock, plan, sql, outage
):
    before = visit(database, clock)
    outage()
    with site(database, clock) as web:
        assert web.slot() == before
        web.get(before["ads"][0]["link"])
    assert sql("SELECT sum(clicks) FROM deliveries") == [(0,)]
    outage()
    visit(database, clock)
    assert sql("SELECT sum(clicks) FROM deliveries") == [(1,)]


@pytest.mark.slow
def test_requests_and_shutdown_do_not_wait_for_an_operators_lock(database, clock, plan, sql):
    with database.write(), site(database, clock) as web:
        assert web.get(web.slot()["ads"][0]["link"]).status_code == 302
    visit(database, clock)
    assert sql("SELECT sum(clicks) FROM deliveries") == [(1,)]


@pytest.mark.slow
def test_with_neither_database_nor_snapshot_it_is_healthy_but_not_ready(database, clock, plan, outage):
    outage()
    with site(database, clock) as web:
        paths = ["/healthz", "/metrics", "/readyz", "/v1/zones/side/slot"]
        assert [web.get(path).status_code for path in paths] == [200, 200, 503, 503]
        outage()
        wait_for(lambda: web.get("/readyz").status_code == 200)


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda raw: raw[:-9], lambda raw: raw.replace(b"200", b"201")]
)
@pytest.mark.slow
def test_a_damaged_snapshot_is_ignored(database, clock, plan, outage, damage):
    visit(database, clock)
    file = Path("state/snapshot/side.zone")
    file.write_bytes(damage(file.read_bytes()))
    outage()
    with site(database, clock) as web:
        assert web.get("/readyz").status_code == 503


def test_another_databases_snapshot_is_ignored(database, clock, plan, tmp_path):
    visit(database, clock)
    other = Database(f"sqlite:///{tmp_path}/other.db")
    assert [has_snapshot(one, Settings(state_dir="state")) for one in (database, other)] == [True, False]
    with site(other, clock) as web:
        assert web.get("/readyz").status_code == 503
    assert not other.file.exists()


@pytest.mark.slow
def test_a_new_database_at_the_same_address_inherits_nothing(database, db_url, clock, plan, sql, outage):
    link = visit(database, clock)["ads"][0]["link"]
    outage()
    with site(database, clock) as web:
        web.get(link)
    database.close()
    database.file.unlink()
    migrate(database)
    add_zone(database)
    add_bids(database, "x", "y", "z")
    add_plan(database, ["z"], clock())
    with site(database, clock) as web:
        web.catch_up()
        assert (web.names(), web.get(link).status_code) == (["z"], 404)
    assert sql("SELECT name, clicks FROM deliveries") == [("z", 0)]


def test_the_files_hold_no_price_and_are_private(web):
    files = [path for path in Path("state").rglob("*") if path.is_file()]
    assert any(path.suffix == ".zone" for path in files)
    assert not any(
        b"4321.75" in path.read_bytes() or path.stat().st_mode & 0o077
        for path in files
        if path.parent.name == "snapshot"
    )


@pytest.fixture
def picture(database, sql, plan):
    with database.write() as connection:
        image_hash = store_image(connection, Image("image/png", 1, 1, b"\x89PNG\r\nbytes"))
    sql("UPDATE bids SET image_hash = :image_hash", image_hash=image_hash)


def test_uploaded_images_are_served_without_the_database(database, clock, picture, outage, every_database):
    url = visit(database, clock)["ads"][0]["image_url"]
    outage()
    with site(database, clock) as web:
        reply = web.get(url)
        assert (reply.content, reply.headers["content-type"]) == (b"\x89PNG\r\nbytes", "image/png")
        assert "immutable" in reply.headers["cache-control"]
        assert [web.get(f"/v1/images/{name}").status_code for name in ("0" * 64, "key")] == [404, 404]


@pytest.mark.slow
def test_an_image_that_was_cleaned_away_comes_back(picture, web):
    shutil.rmtree("state/images")
    wait_for(lambda: web.get(web.slot()["ads"][0]["image_url"]).status_code == 200)


def test_a_state_folder_that_takes_no_files_stops_nothing(database, clock, picture, sql):
    Path("state").mkdir()
    for name in ("snapshot", "images", "counts", "requests"):
        Path("state", name).touch()
    with site(database, clock) as web:
        ad = web.slot()["ads"][0]
        assert [web.get(url).status_code for url in (ad["image_url"], ad["link"], "/metrics")] == [
            200,
            302,
            200,
        ]
    assert sql("SELECT sum(clicks) FROM deliveries") == [(1,)]
