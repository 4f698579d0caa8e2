from datetime import timedelta

import pytest
import sqlalchemy as sa

from support.daemon import wait_for
from support.serving import add_bids, add_plan, add_zone, site


@pytest.mark.slow
def test_an_edit_reaches_the_air_by_itself(web, sql, every_database):
    sql("UPDATE bids SET caption = 'New words'")
    wait_for(lambda: web.slot()["ads"][0]["caption"] == "New words")


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE bids SET paused = true",
        "DELETE FROM bids",
        "UPDATE bids SET height = 100",
        "UPDATE bids SET last_day = '2027-02-28'",
    ],
)
@pytest.mark.slow
def test_a_house_ad_takes_the_space_of_a_winner_that_leaves(web, database, sql, edit):
    add_bids(database, "own", kind="house", height=400)
    web.catch_up()
    assert sorted(web.names()) == ["a", "b"]
    sql(f"{edit} WHERE name = 'a'")
    web.catch_up()
    assert [(ad["name"], ad["top"], ad["house"]) for ad in web.slot()["ads"]] == [
        ("b", 0, False),
        ("own", 200, True),
    ]


def test_a_resumed_winner_has_kept_its_slots(web, sql):
    before = web.slot()
    for paused in ("true", "false"):
        sql(f"UPDATE bids SET paused = {paused}")
        web.catch_up()
    assert web.slot() == before


def test_other_edits_wait_for_the_next_horizon(web, sql):
    before = web.slot()
    sql("UPDATE bids SET frequency = 4, price = 1")
    sql("UPDATE zones SET height = 100, width = 50, slots = 9, interval_seconds = 3")
    web.catch_up()
    assert web.slot() == before


def test_a_flight_ends_at_the_zones_midnight_even_inside_an_interval(database, clock):
    add_zone(database, timezone="Asia/Tokyo", horizon_cron="0 0 * * 1", interval_seconds=36_000, slots=1)
    add_bids(database, "a", last_day=clock().date())
    add_plan(database, ["a"], clock())
    with site(database, clock) as web:
        clock.set("2027-03-01 14:59:50")
        assert (web.names(), web.slot()["ends_at"]) == (["a"], "2027-03-01T21:00:00Z")
        assert web.get("/v1/zones/side/slot").headers["cache-control"] == "public, max-age=10"
        clock.advance(10)
        assert web.names() == []


def test_zones_come_and_go(web, database, sql):
    add_zone(database, "foot", height=90)
    add_bids(database, "own", zone="foot", kind="house", height=90)
    sql("DELETE FROM zones WHERE name = 'side'")
    web.catch_up()
    assert (web.slot("foot")["plan"], web.slot("foot")["stale"], web.names("foot")) == (None, False, ["own"])
    assert web.get("/v1/zones/side/slot").status_code == 404


@pytest.mark.parametrize("edit", ["horizon_cron = 'nightly'", "timezone = 'Mars/Olympus'"])
def test_a_broken_zone_is_still_served(web, database, sql, edit):
    add_zone(database, "unplanned")
    sql(f"UPDATE zones SET {edit}")
    sql("UPDATE bids SET paused = true WHERE name = 'b'")
    web.catch_up()
    assert (web.names(), web.names("unplanned")) == (["a"], [])


@pytest.mark.parametrize("rotation", ["[0, 1", "[]", "[0, 1, 2, 9]", "null"])
def test_a_damaged_plan_spoils_no_other_zone(database, clock, sql, plan, rotation, caplog):
    sql("UPDATE plans SET rotation = :rotation", rotation=rotation)
    sql("DELETE FROM assignments")
    add_zone(database, "top")
    add_plan(database, [""], clock(), zone="top")
    with site(database, clock) as web:
        web.catch_up()
        assert web.slot("top")["plan"]
        assert web.slot("side")["plan"] is None
    assert f"Plan {plan.id}" in caplog.text


def test_only_what_changed_is_read_again(web, database, clock, sql):
    add_zone(database, "foot")
    add_plan(database, ["a"], clock() + timedelta(days=1))
    web.catch_up()
    queries = []

    def note(_connection, _cursor, statement, parameters, *_):
        queries.append(f"{statement} {parameters}")

    sa.event.listen(sa.Engine, "before_cursor_execute", note)
    try:
        web.catch_up()
        assert queries
        assert not any("bids" in query or "IMMEDIATE" in query for query in queries)
        sql("UPDATE bids SET caption = 'New words'")
        web.catch_up()
        assert not any("foot" in query or "assignments" in query for query in queries)
    finally:
        sa.event.remove(sa.Engine, "before_cursor_execute", note)


def test_a_paused_zone_shows_nothing_until_it_is_resumed(web, sql):
    before = web.slot()
    sql("UPDATE zones SET paused = true")
    web.catch_up()
    assert web.slot() | {"view_url": None} == before | {"ads": []}
    sql("UPDATE zones SET paused = false")
    web.catch_up()
    assert web.slot() == before
