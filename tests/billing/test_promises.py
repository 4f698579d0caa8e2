"""What the report says was promised and delivered, with the real planner and server."""

from datetime import date

import pytest

from bannerd.daemon.actions.billing.delivery import report
from bannerd.db.counting import screens
from bannerd.db.counting.plays import Plays, add_plays
from support.clock import utc

pytestmark = pytest.mark.parametrize("dialect", ["sqlite"])

MARCH_1 = date(2027, 3, 1)
SOLD = {"kind": "guaranteed", "first_day": MARCH_1, "price": 10}


def test_a_guarantee_that_is_displaced_for_half_its_days_is_half_kept(seller):
    zone = seller.open()
    zone.bid("fern", 10, 4, last_day=date(2027, 3, 4), **SOLD)
    zone.bid("oversold", 10, 4, **SOLD | {"price": 99, "first_day": date(2027, 3, 3)})
    seller.run_until("2027-03-05 00:00")
    assert seller.delivery("fern") == (96, 48)
    assert seller.statement()["fern"] == (40, 20, 20)


def test_days_on_which_no_daemon_ran_are_promised_too(seller):
    seller.open().bid("fern", 10, 2, last_day=date(2027, 3, 6), **SOLD)
    seller.run_until("2027-03-03 00:00")
    seller.clock.set("2027-03-06 00:00")
    seller.run_until("2027-03-07 00:00")
    assert seller.delivery("fern") == (72, 36)
    assert seller.statement()["fern"] == (60, 30, 30)


@pytest.mark.parametrize("kind", ["guaranteed", "standard"])
def test_nothing_is_promised_before_a_bid_was_entered(seller, kind):
    zone = seller.open(horizon_cron="0 0 * * 1")
    seller.run_until("2027-02-28 14:00")
    seller.clock.set("2027-03-04 12:00")
    zone.bid("fern", 10, 2, kind=kind)
    seller.run_until("2027-03-05 00:00")
    assert seller.delivery("fern") == (6, 6)


def test_a_short_flight_in_a_long_horizon_is_promised_its_own_days(seller):
    seller.open(horizon_cron="0 0 * * 1").bid(
        "fern", 10, 2, last_day=date(2027, 3, 2), **SOLD | {"price": 70}
    )
    seller.run_until("2027-03-04 00:00")
    assert seller.delivery("fern") == (24, 24)
    assert seller.statement()["fern"] == (20, 0, 20)


def test_a_few_intervals_a_week_are_not_rounded_away(seller):
    zone = seller.open("2027-03-01 00:00", horizon_cron="0 0 * * 1", interval_seconds=28 * 3600, slots=6)
    zone.bid("fern", 10, 6, last_day=date(2027, 3, 7), **SOLD)
    seller.run_until("2027-03-08 00:00")
    assert seller.delivery("fern") == (6, 6)
    assert seller.statement()["fern"] == (10, 0, 10)


def test_an_unfinished_cycle_earns_no_credit(seller):
    zone = seller.open(interval_seconds=4 * 3600)
    for name in "abcd":
        zone.bid(name, 10, 1, last_day=date(2027, 3, 3), **SOLD)
    seller.run_until("2027-03-04 00:00")
    assert set(seller.statement().values()) == {(30, 0, 30)}


def test_a_pause_is_promised_and_credited_and_ends_what_is_coming(seller):
    zone = seller.open()
    zone.bid("fern", 10, 2, last_day=date(2027, 3, 10), **SOLD)
    seller.run_until("2027-03-02 00:00")
    assert seller.statement()["fern"] == (100, 0, 100)
    zone.sql("UPDATE bids SET paused = true")
    seller.run_until("2027-03-03 12:00")
    assert seller.delivery("fern") == (30, 12)
    assert seller.statement()["fern"] == (25, 15, 10)


def test_a_pause_of_under_a_minute_is_credited_though_a_new_plan_ends_it(seller):
    zone = seller.open("2027-03-01 12:00", interval_seconds=5)
    zone.bid("fern", 10, 4, **SOLD | {"price": 864})
    seller.run_until("2027-03-01 12:00:20")
    zone.sql("UPDATE bids SET paused = true")
    zone.edit(replan=True)
    seller.run_until("2027-03-01 12:01:00")
    zone.sql("UPDATE bids SET paused = false")
    seller.run_until("2027-03-01 12:01:20")
    assert seller.statement()["fern"][1] == 0.40


def test_a_standard_bid_is_promised_the_periods_that_it_won(seller):
    zone = seller.open()
    zone.bid("all day", 10, 4, price=24, price_per="day", first_day=MARCH_1, last_day=MARCH_1)
    zone.bid("morning", 10, 4, price=6, price_per="day", hours="07:00-10:00", last_day=MARCH_1)
    seller.run_until("2027-03-02 00:00")
    assert seller.delivery("all day") == (21, 21)
    assert seller.statement() == {"all day": (21, 0, 21), "morning": (6, 0, 6)}


def test_new_terms_count_from_midnight_and_change_no_past_day(seller):
    zone = seller.open(horizon_cron="0 0 * * 1")
    zone.bid("fern", 10, 1, last_day=date(2027, 3, 3), price_per="day", **SOLD)
    seller.run_until("2027-03-02 12:00")
    zone.sql("UPDATE bids SET frequency = 2, price = 30")
    seller.run_until("2027-03-04 00:00")
    assert seller.delivery("fern") == (6 + 6 + 12, 24)
    assert seller.statement()["fern"] == (50, 0, 50)


def test_history_follows_a_renamed_zone_and_outlives_it(seller):
    zone = seller.open()
    zone.bid("fern", 10, 2, **SOLD)
    seller.run_until("2027-03-02 12:00")
    zone.sql("UPDATE zones SET name = 'right'")
    zone.name = "right"
    seller.run_until("2027-03-04 00:00")
    zone.sql("DELETE FROM zones")
    seller.clock.set("2027-03-09 00:00")
    assert seller.delivery("fern", "right") == seller.delivery("fern", "side") == (36, 36)
    assert seller.statement() == {"fern": (30, 0, 30)}


def play(database, screen, since, plays):
    """The screen makes contact, and reports plays of the first bid on 1 March."""
    with database.write() as connection:
        (row,) = [one for one in screens.read_screens(connection) if one.name == screen]
        service = screens.note_contact(connection, row, utc(since))[-1]
        add_plays(connection, [Plays(service.id, screen, "side", MARCH_1, 1, 0, "fern", None, plays, 12)])


def test_screens_deliver_the_mean_of_their_plays_from_first_contact(seller, database):
    zone = seller.open()
    zone.bid("fern", 10, 4, last_day=MARCH_1, **SOLD | {"price": 36})
    zone.sql("INSERT INTO screens (name, zone) VALUES ('door', 'side'), ('bar', 'side'), ('boxed', 'side')")
    seller.run_until("2027-03-02 00:00")
    play(database, "door", "2027-02-28 13:00", 12)
    play(database, "bar", "2027-03-01 12:00", 12)
    assert (seller.delivery("fern"), seller.statement()["fern"]) == ((24, 16), (36, 12, 24))
    play(database, "door", "2027-03-02 00:00", 12)  # A log that arrives late.
    assert (seller.delivery("fern"), seller.statement()["fern"]) == ((24, 24), (36, 0, 36))


@pytest.mark.parametrize("terms", [{"frequency": 4, **SOLD}, {"kind": "house", "caption": "Join"}])
def test_only_what_aired_before_the_first_screen_counts_as_delivered(seller, database, terms):
    zone = seller.open("2027-03-01 12:00")
    zone.bid("fern", 10, **terms)
    zone.sql("INSERT INTO screens (name, zone) VALUES ('door', 'side')")
    seller.run_until("2027-03-01 20:00")
    play(database, "door", "2027-03-01 14:00", 3)
    assert seller.delivery("fern")[1] == 2 + 3


def test_designs_take_even_turns_and_add_up_to_their_bid(seller):
    zone = seller.open()
    zone.bid("fern", 10, 2, kind="guaranteed", caption="Spring", first_day=MARCH_1)
    zone.sql("INSERT INTO creatives (bid_id, caption) SELECT id, 'Summer' FROM bids")
    seller.run_until("2027-03-03")
    delivery = report(seller.context, None, date(2027, 3, 1), date(2027, 3, 2), None)
    assert [(row.design, row.scheduled) for row in delivery.by_design()] == [
        ("First design", 12),
        ("Summer", 12),
    ]
