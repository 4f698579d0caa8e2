"""Bills across a change of the clocks, and edits that come at an awkward time."""

from datetime import date

import pytest

from bannerd.daemon.serving.screens.logs import Log, PlayedInterval, enter_log
from support.books import ZoneUnderTest

pytestmark = pytest.mark.parametrize("dialect", ["sqlite"])

DAILY = {"kind": "guaranteed", "price": 240, "price_per": "day"}


@pytest.mark.slow
def test_a_late_log_is_dated_in_the_time_zone_in_which_it_was_played(seller):
    zone = seller.open("2027-03-30")
    zone.sql("INSERT INTO screens (name, zone) VALUES ('door', 'side')")
    zone.bid("fern", 10, 4, last_day=date(2027, 3, 30), **DAILY)
    [(secret,)], start = zone.sql("SELECT secret FROM screens"), int(seller.clock().timestamp())
    plays = [
        PlayedInterval(starts_at=at, ends_at=at + 3600, ads=[(1, 0)])
        for at in range(start, start + 86_400, 3600)
    ]
    with seller.database.write() as connection:
        enter_log(connection, secret, Log(plays=[]), seller.clock())
    seller.air_until("2027-04-01")
    zone.edit(timezone="Asia/Tokyo")
    with seller.database.write() as connection:
        enter_log(connection, secret, Log(plays=plays), seller.clock())
    assert seller.statement() == {"fern": (240, 0, 240)}


def test_a_time_zone_that_turns_the_date_back_does_not_bill_a_last_day_again(seller):
    zone = seller.open("2027-03-30")
    zone.bid("fern", 10, 4, last_day=date(2027, 3, 30), **DAILY)
    seller.air_until("2027-03-31 03:00")
    zone.edit(timezone="America/Los_Angeles")
    assert seller.statement() == {"fern": (240, 0, 240)}


@pytest.mark.slow
def test_a_monthly_price_does_not_bill_the_days_by_which_its_start_is_put_off(seller):
    zone = seller.open("2027-04-01")
    zone.bid("fern", 10, 4, **DAILY | {"price": 300, "price_per": "month"})
    seller.air_until("2027-04-03")
    zone.sql("UPDATE bids SET first_day = '2027-04-21'")
    assert seller.statement("2027-04") == {"fern": (120, 0, 120)}


def test_an_outage_before_the_clocks_go_forward_is_credited_with_its_own_hour(seller):
    zone = seller.open("2027-03-27 23:00", timezone="Europe/Berlin")
    zone.bid("fern", 10, 4, last_day=date(2027, 3, 28), **DAILY)
    seller.air_until("2027-03-28", up=False)
    seller.air_until("2027-03-29")
    assert seller.statement() == {"fern": (240, 10, 230)}


def test_a_short_guarantee_takes_the_slots_of_one_that_becomes_a_standard_bid(seller):
    zone = seller.open("2027-03-30")
    for name in "fern", "oak":
        zone.bid(name, 10, 4, **DAILY)
    seller.air_until("2027-03-30 12:00")
    zone.sql("UPDATE bids SET kind = 'standard' WHERE name = 'fern'")
    seller.air_until("2027-03-31")
    seller.post()
    assert zone.sql("SELECT name, sold, credit FROM ledger ORDER BY name") == [
        ("fern", 120, 0),
        ("oak", 240, 120),
    ]


def test_a_paused_bids_row_says_so_also_when_all_its_days_are_posted(seller):
    zone = seller.open("2027-03-29")
    zone.bid("fern", 10, 4, **DAILY | {"kind": "standard"})
    seller.air_until("2027-03-29 12:00")
    zone.sql("UPDATE bids SET paused = true")
    seller.air_until("2027-03-30 12:00")
    seller.post()
    assert [row.note for row in seller.rows("2027-03")] == ["paused"]


def test_a_losers_reason_does_not_blame_a_guarantee_that_has_gone(seller):
    zone = seller.open("2027-03-30")
    zone.bid("fern", 5, 4, **DAILY)
    zone.bid("small", 5, 4, price=1)
    zone.bid("tall", 10, 4, price=100)
    zone.plan()
    assert zone.losers()["tall"].startswith("Guaranteed bids come first")
    seller.clock.advance(60)
    zone.sql("DELETE FROM bids WHERE name = 'fern'")
    zone.plan()
    assert zone.losers()["tall"].startswith("It lost earlier in this horizon")


@pytest.mark.slow
def test_a_bid_that_moves_to_a_zone_with_its_old_zones_old_name_changes_no_other_bill(seller):
    zone = seller.open("2027-03-30")
    zone.bid("fern", 5, 4, last_day=date(2027, 3, 30), **DAILY)
    zone.bid("oak", 5, 4, kind="guaranteed")
    zone.sql("UPDATE zones SET name = 'top'")
    zone.name = "top"
    seller.air_until("2027-03-30 06:00")
    other = ZoneUnderTest(seller.database, seller.clock, "side")
    zone.sql("UPDATE bids SET zone = 'side' WHERE name = 'oak'")
    zone.plan()
    other.plan()
    seller.air_until("2027-03-31")
    zone.sql("DELETE FROM zones WHERE name = 'side'")
    assert seller.statement()["fern"] == (240, 0, 240)


@pytest.mark.slow
def test_a_screen_that_has_played_nothing_is_credited_in_the_middle_of_a_cycle(seller):
    zone = seller.open("2027-03-30")
    zone.sql("INSERT INTO screens (name, zone) VALUES ('door', 'side')")
    for name in "fern", "oak":
        zone.bid(name, 10, 2, last_day=date(2027, 3, 30), **DAILY)
    with seller.database.write() as connection:
        [secret] = connection.exec_driver_sql("SELECT secret FROM screens").one()
        enter_log(connection, secret, Log(plays=[]), seller.clock())
    seller.run_until("2027-03-30 04:30")
    assert [row.credit for row in seller.rows("2027-03")] == [45, 45]


def test_a_bid_that_moves_leaves_behind_what_new_hours_had_done_to_its_month(seller):
    old = seller.open("2027-04-01", hours="Sat-Sun")
    old.bid("fern", 10, 4, **DAILY | {"price": 300, "price_per": "month"})
    ZoneUnderTest(seller.database, seller.clock, "top")
    seller.clock.set("2027-04-03")
    old.edit(hours=None)
    seller.clock.set("2027-04-11")
    old.sql("UPDATE bids SET zone = 'top'")
    seller.clock.set("2027-04-13")
    before = seller.rows("2027-04")
    seller.post()
    assert seller.rows("2027-04") == before
    assert [row.sold for row in before if row.zone == "top"] == [200]


def test_a_bid_that_is_sold_again_two_days_after_its_end_bills_only_the_rest_of_that_day(seller):
    zone = seller.open("2027-03-28")
    zone.bid("fern", 10, 4, hours="06:00-02:00", last_day=date(2027, 3, 28), **DAILY)
    seller.clock.set("2027-03-30 21:00")
    zone.sql("UPDATE bids SET first_day = '2027-03-30', last_day = '2027-03-30'")
    assert seller.statement()["fern"][0] == 240 + 24 + 60
