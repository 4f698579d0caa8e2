"""What reaches the totals: each play and each visit once, on its own day, whatever goes wrong."""

import json
from hashlib import blake2b, sha256
from pathlib import Path

import pytest
import sqlalchemy as sa

from bannerd.daemon.serving.counting.tokens import GRACE_SECONDS
from bannerd.daemon.serving.folder import Folder
from support.daemon import wait_for
from support.serving import add_bids, add_plan, add_zone, site


def test_a_slots_views_arrive_in_one_request(web, sql):
    first, second = (ad["view_url"] for ad in web.slot()["ads"])
    both = f"{first},{second.rpartition('/')[2]}"
    for url, query in ((both, "n=1"), (first, "n=1"), (both, "n=%31&other=x"), (both, "n=2")):
        reply = web.post(f"{url}?{query}")
        assert (reply.status_code, reply.headers["access-control-allow-origin"]) == (204, "*")
    assert web.post(f"{both},cut-short?n=3").status_code == 404
    assert "the limit" in web.post(first + f",{second.rpartition('/')[2]}" * 50).json()["detail"]
    web.catch_up()
    assert sql("SELECT views FROM deliveries") == [(2,), (2,)]


def test_a_click_just_after_midnight_counts_on_the_day_of_its_showing(web, clock, sql):
    sql("UPDATE bids SET last_day = '2027-03-01'")
    web.catch_up()
    clock.set("2027-03-01 23:59:30")
    [ad] = web.slot()["ads"]
    clock.advance(45)
    web.get(ad["link"])
    web.catch_up()
    assert [f"{day}" for [day] in sql("SELECT day FROM deliveries WHERE clicks = 1")] == ["2027-03-01"]


@pytest.mark.slow
def test_receipts_take_eight_bytes_each_in_few_rows_and_stop_repeats(
    database, clock, plan, sql, every_database
):
    with site(database, clock, "one") as one, site(database, clock, "other") as other:
        token = one.slot()["ads"][0]["view_url"].rpartition("/")[2]
        for start in range(0, 1000, 100):
            server = (one, other)[start // 100 % 2].app.server
            for nonce in range(max(start - 300, 0), start + 100):
                server.tally.note_visit(server.views.read(token, server.now()), b"%d" % nonce)
            server.take_counts()
            server.write_counts()
    assert sql("SELECT sum(views) FROM deliveries") == [(1000,)]
    assert sql("SELECT count(*), sum(length(digests)) FROM receipt_blocks") == [(5, 8000)]


def test_an_ad_that_comes_on_air_within_an_interval_is_counted_once(database, clock, sql, every_database):
    add_zone(database, slots=1, interval_seconds=14_400)
    add_bids(database, "early", "late")
    add_plan(database, [["early"]], clock())
    with site(database, clock, "one") as one:
        one.catch_up()
        clock.advance(60)
        add_plan(database, [["early", "late"]], clock())
        one.catch_up()
        with site(database, clock, "other") as other:
            other.catch_up()
    assert sql("SELECT scheduled FROM deliveries") == [(1,), (1,)]


def test_periods_that_replace_a_long_interval_are_each_counted(database, clock, sql):
    add_zone(database, slots=1, interval_seconds=14_400)
    add_bids(database, "a")
    add_plan(database, ["a"], clock().replace(month=2, day=28))
    with site(database, clock) as web:
        web.catch_up()
        for hour in (12, 13):
            add_plan(database, ["a"], clock(), hours=(hour, hour + 1))
            web.catch_up()
            clock.advance(3600)
        clock.advance(-1)
    assert sql("SELECT scheduled FROM deliveries") == [(2,)]


def test_a_renamed_zone_keeps_its_winners_its_links_and_its_count(web, sql, clock):
    before = web.slot()
    web.catch_up()
    sql("UPDATE zones SET name = 'left'")
    web.catch_up()
    assert web.slot("left") == before | {"zone": "left"}
    assert web.get(before["ads"][0]["link"]).status_code == 302
    web.catch_up()
    assert sql("SELECT sum(scheduled), sum(clicks) FROM deliveries") == [(2, 1)]


@pytest.mark.parametrize("table", ["latest_intervals", "deliveries"], ids=["by a server", "by an operator"])
def test_a_zone_that_is_held_up_holds_up_no_other(web, database, sql, table, row_locks):
    add_zone(database, "top")
    add_bids(database, "own", zone="top", kind="house")
    web.catch_up()
    server = web.app.server
    with database.write() as stuck:
        stuck.execute(sa.text(f"SELECT * FROM {table} WHERE zone = 'side' FOR UPDATE"))
        for zone in ("side", "top"):
            web.post(web.slot(zone)["ads"][0]["view_url"])
        server.take_counts()
        wait_for(lambda: sql("SELECT zone FROM deliveries WHERE views = 1") == [("top",)], 4.5)
    wait_for(lambda: sql("SELECT sum(views) FROM deliveries") == [(2,)], 20)


def test_a_zone_whose_counts_are_refused_holds_up_no_other(web, database, sql):
    add_zone(database, "top")
    add_bids(database, "own", zone="top", kind="house")
    sql(
        "CREATE TRIGGER refuse BEFORE INSERT ON deliveries WHEN new.zone = 'side' "
        "BEGIN SELECT raise(ABORT, 'no'); END"
    )
    for _ in range(3):
        web.catch_up()
        for zone in ("side", "top"):
            web.post(web.slot(zone)["ads"][0]["view_url"])
    web.catch_up()
    web.catch_up()
    assert sql("SELECT zone, views FROM deliveries WHERE views > 0") == [("top", 3)]
    sql("DROP TRIGGER refuse")
    web.catch_up()
    assert sql("SELECT sum(views) FROM deliveries") == [(6,)]


def test_counts_that_wait_outlast_a_new_signing_key(database, clock, plan, sql):
    with site(database, clock) as web:
        sql("ALTER TABLE deliveries RENAME TO away")
        web.get(web.slot()["ads"][0]["link"])
    sql("ALTER TABLE away RENAME TO deliveries")
    sql("UPDATE signing_keys SET secret = 'another'")
    with site(database, clock) as web:
        web.catch_up()
    assert sql("SELECT sum(clicks) FROM deliveries") == [(1,)]


def test_the_waiting_counts_and_the_receipts_of_release_1_0_are_read(
    database, clock, plan, sql, every_database
):
    def digest(nonce):
        return int.from_bytes(blake2b(f"view 1 {now} {nonce}".encode(), digest_size=8).digest(), signed=True)

    now, account = int(clock().timestamp()), ["side", "2027-03-01", 1, "a", None]
    [[secret]] = sql("SELECT secret FROM signing_keys")
    sql("INSERT INTO receipts VALUES (:digest, '2027-03-01 12:30:20')", digest=digest("counted"))
    batch = {
        "intervals": [["side", now - 40, now - 20, [account]]],
        "visits": [
            [digest(nonce), now + 20 + GRACE_SECONDS, "view", account] for nonce in ("counted", "waiting")
        ],
    }
    name = f"{sha256(secret.encode()).hexdigest()[:12]}-01803902400.000000-0a1b2c3d"
    Folder(Path("state/counts"), database.name).write(name, json.dumps(batch).encode())
    with site(database, clock) as web:
        url = next(ad["view_url"] for ad in web.slot()["ads"] if ad["name"] == "a")
        for nonce in ("counted", "waiting", "new"):
            web.post(url, params={"n": nonce})
        web.catch_up()
        assert sql("SELECT scheduled, views FROM deliveries WHERE bid_id = 1") == [(2, 2)]
        clock.advance(2 * 3600)
        web.catch_up()
    assert sql("SELECT count(*) FROM receipts") == [(0,)]
