"""Edits in the middle of a month, after which a seller expects to bill just what was agreed."""

from datetime import date

import pytest

from bannerd.daemon.serving.screens.logs import Log, PlayedInterval, enter_log
from bannerd.db.counting import screens
from support.books import ZoneUnderTest

pytestmark = pytest.mark.parametrize("dialect", ["sqlite"])

SOLD = {"kind": "guaranteed", "first_day": date(2027, 3, 1)}
MARCH = SOLD | {"last_day": date(2027, 3, 31)}


def billed(seller, column, month="2027-03"):
    return [(getattr(row, column), float(row.sold)) for row in seller.rows(month)]


@pytest.mark.parametrize(("unit", "price"), [("month", 310), ("flight", 310), ("day", 10)])
@pytest.mark.parametrize(
    "edits",
    [
        ["UPDATE zones SET timezone = 'America/Los_Angeles'"],
        ["UPDATE zones SET hours = '06:00-22:00'", "UPDATE bids SET frequency = 1"],
        ["UPDATE bids SET hours = '16:00-18:00'", "UPDATE bids SET hours = '07:00-19:00'"],
    ],
)
@pytest.mark.slow
def test_new_hours_or_a_new_time_zone_leave_the_price_as_it_is(seller, unit, price, edits):
    zone = seller.open()
    zone.bid("fern", 5, 2, price=price, price_per=unit, **MARCH)
    for day, edit in enumerate(edits, 1):
        seller.clock.set(f"2027-03-{day}0 12:00")
        zone.sql(edit)
    assert billed(seller, "name") == [("fern", 310)]


@pytest.mark.slow
def test_a_month_keeps_its_price_while_new_hours_wait_and_the_next_is_as_usual(seller):
    zone = seller.open()
    zone.bid("fern", 5, 2, price=400, price_per="month", **SOLD)
    seller.clock.set("2027-03-10 12:00")
    zone.plan()
    zone.edit(hours="Sat-Sun")
    assert billed(seller, "name") == billed(seller, "name", "2027-04") == [("fern", 400)]


def test_a_running_horizon_keeps_its_price_when_the_zone_gets_shorter_ones(seller):
    zone = seller.open("2027-03-01", horizon_cron="@monthly")
    zone.bid("fern", 5, 2, price=400, **SOLD)
    zone.plan()
    seller.clock.set("2027-03-10 12:00")
    zone.edit(horizon_cron="@daily")
    seller.clock.set("2027-03-12 12:00")
    zone.bid("newcomer", 5, 2, **SOLD)
    zone.plan()
    assert billed(seller, "name") == [("fern", 400), ("newcomer", 0)]


def test_a_night_that_is_entered_after_midnight_is_billed_in_its_month(seller):
    night = {"first_day": date(2027, 3, 31), "last_day": date(2027, 3, 31), "hours": "22:00-02:00"}
    seller.open("2027-04-01 01:00").bid("fern", 5, 2, price=40, price_per="day", **SOLD | night)
    assert billed(seller, "name") == [("fern", 10)]


def test_a_flight_price_is_not_used_up_by_the_months_before_it(seller):
    zone = seller.open()
    zone.bid("fern", 5, 2, price=400, price_per="month", **MARCH)
    seller.clock.set("2027-03-31 12:00")
    zone.sql("UPDATE bids SET price_per = 'flight', first_day = '2027-04-01', last_day = '2027-04-30'")
    assert billed(seller, "name", "2027-04") == [("fern", 400)]


def test_a_flight_is_sold_again_when_its_days_are_changed_one_by_one(seller):
    zone = seller.open()
    zone.bid("fern", 5, 2, price=500, price_per="flight", **MARCH)
    for minute, day in enumerate(["last_day = '2027-05-31'", "first_day = '2027-05-01'"]):
        seller.clock.set(f"2027-04-10 12:0{minute}")
        zone.sql(f"UPDATE bids SET {day}")
    assert billed(seller, "name") == billed(seller, "name", "2027-05") == [("fern", 500)]


@pytest.mark.parametrize(
    ("before", "rows"),
    [("Oak", [("Fern", 160), ("Oak", 150)]), ("FERN", [("Fern", 310)]), (None, [("Fern", 310)])],
)
def test_a_sponsor_is_not_billed_for_the_days_of_the_one_before(seller, before, rows):
    zone = seller.open()
    zone.bid("top spot", 5, 2, price=310, price_per="month", advertiser=before, **SOLD)
    seller.clock.set("2027-03-16 12:00")
    zone.sql("UPDATE bids SET advertiser = 'Fern'")
    assert billed(seller, "advertiser") == rows


@pytest.mark.slow
def test_a_bid_moved_to_a_new_zone_with_its_old_zones_name_is_billed_once(seller, database):
    zone = seller.open("2027-03-01", interval_seconds=6 * 3600)
    zone.bid("fern", 5, 2, price=10, last_day=date(2027, 3, 3), **SOLD)
    seller.run_until("2027-03-03")
    zone.sql("UPDATE zones SET name = 'old'")
    ZoneUnderTest(database, seller.clock, **seller.settings).sql("UPDATE bids SET zone = 'side'")
    seller.run_until("2027-03-04")
    assert billed(seller, "zone") == [("old", 20), ("side", 10)]
    assert (seller.delivery("fern", "old"), seller.delivery("fern", "side")) == ((4, 4), (2, 2))


def test_zones_that_swap_their_names_keep_what_they_earned(seller, database):
    side = seller.open("2027-03-01")
    for zone, price in (side, 10), (ZoneUnderTest(database, seller.clock, "top"), 20):
        zone.bid("fern", 5, 2, price=price, last_day=date(2027, 3, 1))
        zone.plan()
    seller.clock.set("2027-03-03")
    for old, new in ("side", "spare"), ("top", "side"), ("spare", "top"):
        side.sql("UPDATE zones SET name = :new WHERE name = :old", old=old, new=new)
    assert billed(seller, "zone") == [("side", 20), ("top", 10)]


@pytest.mark.slow
def test_a_plan_that_is_repeated_while_no_planner_runs_earns_no_credit(seller):
    zone = seller.open("2027-03-01", interval_seconds=4 * 3600)
    for name in "abcd":
        zone.bid(name, 10, 1, price=10, last_day=date(2027, 3, 6), **SOLD)
    zone.plan()
    zone.plan = lambda: None
    seller.run_until("2027-03-07")
    assert set(seller.statement().values()) == {(60, 0, 60)}


def test_a_screen_that_is_moved_while_offline_plays_for_its_old_zone(seller, database):
    zone = seller.open("2027-03-01")
    zone.bid("fern", 10, 4, price=24, last_day=date(2027, 3, 1), **SOLD)
    ZoneUnderTest(database, seller.clock, "top").sql("INSERT INTO screens (name, zone) VALUES ('a', 'side')")
    start = int(seller.clock().timestamp())
    hours = [
        PlayedInterval(starts_at=at, ends_at=at + 3600, ads=[(1, 0)])
        for at in range(start, start + 86_400, 3600)
    ]
    with database.write() as connection:
        (screen,) = screens.read_screens(connection)
        enter_log(connection, screen.secret, Log(plays=[]), seller.clock())
        screens.move_screen(connection, screen.id, "top", seller.clock().replace(hour=6))
        seller.clock.set("2027-03-02")
        enter_log(connection, screen.secret, Log(plays=hours), seller.clock())
    assert (seller.delivery("fern", "side"), seller.delivery("fern", "top")) == ((24, 24), (0, 0))
    assert seller.statement() == {"fern": (24, 0, 24)}
