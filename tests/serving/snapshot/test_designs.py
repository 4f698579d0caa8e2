"""A bid's designs take even turns within its share, each with its own dates, link and counts."""

from collections import Counter
from datetime import timedelta

import pytest

from bannerd.daemon.airing import airing_at, load_snapshot
from support.books import ZoneUnderTest
from support.serving import add_bids, add_plan, add_zone, site


@pytest.fixture
def add_design(sql):
    def add(caption, bid_id=1, **columns):
        row = {"bid_id": bid_id, "caption": caption} | columns
        sql(f"INSERT INTO creatives ({', '.join(row)}) VALUES (:{', :'.join(row)})", **row)

    return add


def captions(web, intervals):
    shown = []
    for _ in range(intervals):
        shown += [ad["caption"] for ad in web.slot()["ads"] if ad["name"] == "a"]
        web.app.server.take_counts()
        web.app.server.clock.advance(20)
    return shown


def test_designs_take_turns_and_are_counted_apart(web, sql, add_design, clock, every_database):
    sql("UPDATE bids SET caption = 'own'")
    add_design("second", click_url="mailto:shop@example.com")
    add_design("third")
    add_design("paused", paused=True)
    add_design("tomorrow", first_day="2027-03-02")
    clock.advance(20)
    web.catch_up()
    links = {}
    for _ in range(12):
        for ad in (ad for ad in web.slot()["ads"] if ad["name"] == "a"):
            links[ad["caption"]] = web.click(ad["link"]), ad["opens_app"]
        captions(web, 1)
    clock.advance(-1)
    web.catch_up()
    usual = "https://example.com/a", False
    assert links == {"own": usual, "second": ("mailto:shop@example.com", True), "third": usual}
    by_design = "SELECT creative_id, scheduled, clicks FROM design_deliveries WHERE bid_id = 1 ORDER BY 1"
    assert sql(by_design) == [(0, 3, 2), (1, 2, 2), (2, 2, 2)]
    assert sql("SELECT scheduled, clicks FROM deliveries WHERE bid_id = 1") == [(7, 6)]


@pytest.mark.slow
def test_a_bid_with_no_look_of_its_own_shows_its_name_only_when_no_design_is_in_date(web, add_design, clock):
    add_design("today", last_day="2027-03-01")
    web.catch_up()
    assert set(captions(web, 8)) == {"today"}
    assert next(ad for ad in web.slot()["ads"] if ad["name"] == "a")["until"] == "2027-03-02T00:00:00Z"
    clock.set("2027-03-02 00:00:00")
    assert set(captions(web, 8)) == {None}


@pytest.mark.slow
def test_a_night_keeps_the_designs_of_its_evening(web, sql, add_design, clock):
    sql("UPDATE bids SET hours = '22:00-02:00'")
    add_design("monday", last_day="2027-03-01")
    add_design("tuesday", first_day="2027-03-02")
    web.catch_up()
    clock.set("2027-03-02 01:00:00")
    assert set(captions(web, 8)) == {"monday"}


@pytest.mark.slow
def test_the_link_of_a_deleted_design_leads_to_the_bids(web, sql, add_design):
    add_design("gone", click_url="tel:+15555550100")
    web.catch_up()
    link = next(ad["link"] for ad in web.slot()["ads"] if ad["name"] == "a")
    assert web.click(link) == "tel:+15555550100"
    sql("DELETE FROM creatives")
    web.catch_up()
    assert web.click(link) == "https://example.com/a"


@pytest.mark.slow
def test_house_ads_that_take_turns_each_show_all_their_designs(database, clock, add_design):
    add_zone(database, height=200)
    add_bids(database, "a", "b", kind="house", caption="own")
    add_design("second")
    with site(database, clock) as web:
        assert Counter(captions(web, 24)) == {"own": 6, "second": 6}


@pytest.mark.parametrize("designs", [2, 3])
@pytest.mark.parametrize("terms", [{}, {"hours": "08:00-12:00"}])
@pytest.mark.slow
def test_turns_stay_even_where_a_day_holds_few_plays(database, clock, add_design, designs, terms):
    clock.set("2027-03-01 00:00:00")
    slots = 1 if terms else 4
    zone = ZoneUnderTest(database, clock, height=100, slots=slots, interval_seconds=14_400, algorithm="lsmf")
    zone.bid("a", 100, 1, **terms)
    for number in range(designs):
        add_design(f"{number}")
    shown = []
    for _day in range(12):
        zone.plan()
        with database.read() as connection:
            snapshot = load_snapshot(connection, "side", clock())
        for _ in range(6):
            shown += [placed.design.id for placed in airing_at(snapshot, clock().timestamp()).ads]
            clock.advance(14_400)
    assert len(shown) == (12 if terms else 18)
    assert all(len(set(shown[at : at + designs])) == designs for at in range(len(shown) - designs))


def test_the_schedule_lists_the_designs_that_are_in_date_in_each_plan(web, database, clock, add_design):
    add_plan(database, ["a"], clock() + timedelta(1))
    add_design("both", narrow_image_url="https://example.com/narrow.png")
    add_design("tomorrow", first_day="2027-03-02", video_url="https://example.com/film.mp4")
    web.catch_up()
    plans = web.get("/v1/zones/side/schedule").json()["plans"]
    listed = [[design["caption"] for design in plan["ads"][0]["designs"]] for plan in plans]
    assert listed == [["both"], ["both", "tomorrow"]]
    assert plans[0]["ads"][0]["narrow_image_url"] == "https://example.com/narrow.png"
