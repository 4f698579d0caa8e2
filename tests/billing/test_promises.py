"""What the report says was promised and delivered, with the real planner and server."""

from datetime import date, timedelta

import pytest

from bannerd.daemon.actions.billing.delivery import report
from bannerd.daemon.actions.zones import get_status
from bannerd.db.counting import screens
from bannerd.db.counting.plays import Plays, add_plays
from support.clock import utc

pytestmark = pytest.mark.parametrize("dialect", ["sqlite"])

MARCH_1 = date(2027, 3, 1)
SOLD = {"kind": "guaranteed", "first_day": MARCH_1, "price": 10}


@pytest.mark.slow
def test_in_an_oversold_zone_the_younger_guarantee_is_credited_whatever_it_pays(seller):
    zone = seller.open()
    zone.bid("fern", 10, 4, last_day=date(2027, 3, 2), **SOLD)
    zone.bid(
        "oversold", 10, 4, last_day=date(2027, 3, 3), **SOLD | {"price": 99, "first_day": date(2027, 3, 2)}
    )
    seller.run_until("2027-03-04 00:00")
    assert (seller.delivery("fern"), seller.delivery("oversold")) == ((48, 48), (48, 24))
    assert seller.statement() == {"fern": (20, 0, 20), "oversold": (198, 99, 99)}


@pytest.mark.slow
def test_days_on_which_no_daemon_ran_are_promised_too(seller):
    seller.open().bid("fern", 10, 2, last_day=date(2027, 3, 6), **SOLD)
    seller.run_until("2027-03-03 00:00")
    seller.clock.set("2027-03-06 00:00")
    seller.run_until("2027-03-07 00:00")
    assert seller.delivery("fern") == (72, 36)
    assert seller.statement()["fern"] == (60, 30, 30)


@pytest.mark.parametrize("kind", ["guaranteed", "standard"])
@pytest.mark.slow
def test_nothing_is_promised_before_a_bid_was_entered(seller, kind):
    zone = seller.open(horizon_cron="0 0 * * 1")
    seller.run_until("2027-02-28 14:00")
    seller.clock.set("2027-03-04 12:00")
    zone.bid("fern", 10, 2, kind=kind)
    seller.run_until("2027-03-05 00:00")
    assert seller.delivery("fern") == (6, 6)


@pytest.mark.slow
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


@pytest.mark.parametrize("table", ["bids", "zones"])
def test_a_pause_is_credited_as_it_passes_and_its_row_says_so(seller, table):
    zone = seller.open()
    zone.bid("fern", 10, 2, last_day=date(2027, 3, 10), **SOLD)
    seller.air_until("2027-03-02 00:00")
    assert (seller.statement()["fern"], seller.rows("2027-03")[0].note) == ((100, 0, 100), None)
    zone.sql(f"UPDATE {table} SET paused = true")
    seller.air_until("2027-03-03 12:00")
    assert (seller.statement()["fern"], seller.rows("2027-03")[0].note) == ((100, 15, 85), "paused")


@pytest.mark.slow
def test_a_pause_of_three_minutes_has_one_credit_whenever_it_is_read(seller):
    zone = seller.open("2027-03-01 12:00", interval_seconds=20, slots=12)
    zone.bid("fern", 10, 3, **SOLD | {"price": 480})
    for moment, paused in ("12:01:10", True), ("12:04:10", False):
        seller.run_until(f"2027-03-01 {moment}")
        zone.sql("UPDATE bids SET paused = :paused", paused=paused)
    for minute in range(5, 10):
        seller.run_until(f"2027-03-01 12:0{minute}:00")
        assert seller.statement()["fern"][1] == 1


@pytest.mark.parametrize(("planned_after", "down", "missed"), [(10, 0, 0), (10, 40, 40), (61, 0, 61)])
def test_only_a_wait_of_a_minute_before_the_first_airing_is_excused(seller, planned_after, down, missed):
    zone = seller.open("2027-03-01 11:00")
    zone.plan()
    seller.clock.set("2027-03-01 12:00")
    zone.bid("fern", 10, 2, **SOLD | {"price": 864})
    seller.clock.advance(planned_after)
    zone.plan()
    stopped = seller.clock() + timedelta(seconds=5)
    seller.was_up(utc("2027-03-01 11:00"), stopped)
    seller.clock.set("2027-03-01 13:00")
    seller.was_up(stopped + timedelta(seconds=down), seller.clock())
    assert seller.statement()["fern"][1] == missed / 100


@pytest.mark.slow
def test_a_new_interval_earns_no_credit_while_the_running_horizon_keeps_the_old(seller):
    zone = seller.open("2027-03-01", horizon_cron="0 0 * * 1", interval_seconds=7200)
    zone.plan()
    zone.edit(interval_seconds=3600)
    zone.bid("fern", 10, 2, last_day=date(2027, 3, 2), price_per="day", **SOLD)
    seller.run_until("2027-03-03")
    assert (seller.delivery("fern"), seller.statement()["fern"]) == ((12, 12), (20, 0, 20))


def test_a_standard_winner_pays_the_price_with_which_it_won_until_the_next_horizon(seller):
    zone = seller.open("2027-03-01")
    zone.bid("fern", 10, 2, price=10, last_day=date(2027, 3, 2))
    seller.air_until("2027-03-01 12:00")
    zone.sql("UPDATE bids SET price = 30")
    zone.bid("newcomer", 10, 1)
    seller.air_until("2027-03-03")
    assert seller.statement()["fern"] == (40, 0, 40)


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_standard_bid_is_promised_the_periods_that_it_won(seller):
    zone = seller.open()
    zone.bid("all day", 10, 4, price=24, price_per="day", first_day=MARCH_1, last_day=MARCH_1)
    zone.bid("morning", 10, 4, price=6, price_per="day", hours="07:00-10:00", last_day=MARCH_1)
    seller.run_until("2027-03-02 00:00")
    assert seller.delivery("all day") == (21, 21)
    assert seller.statement() == {"all day": (21, 0, 21), "morning": (6, 0, 6)}


@pytest.mark.slow
def test_new_terms_of_a_guarantee_count_at_once_and_change_no_past_day(seller):
    zone = seller.open(horizon_cron="0 0 * * 1")
    zone.bid("fern", 10, 1, last_day=date(2027, 3, 3), price_per="day", **SOLD)
    seller.run_until("2027-03-02 12:00")
    zone.sql("UPDATE bids SET frequency = 2, price = 30")
    seller.run_until("2027-03-04 00:00")
    assert seller.delivery("fern") == (6 + 3 + 6 + 12, 27)
    assert seller.statement()["fern"] == (10 + 5 + 15 + 30, 0, 60)


@pytest.mark.slow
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


@pytest.mark.slow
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
@pytest.mark.slow
def test_what_aired_counts_only_until_the_zone_has_a_screen(seller, database, terms):
    zone = seller.open("2027-03-01 12:00")
    zone.bid("fern", 10, **terms)
    seller.run_until("2027-03-01 14:00")
    zone.sql("INSERT INTO screens (name, zone) VALUES ('door', 'side')")
    seller.run_until("2027-03-01 20:00")
    play(database, "door", "2027-03-01 16:00", 3)
    assert seller.delivery("fern")[1] == 2 + 3


def test_screens_that_never_made_contact_deliver_nothing_and_are_a_trouble(seller):
    zone = seller.open()
    zone.sql("INSERT INTO screens (name, zone) VALUES ('boxed', 'side')")
    zone.bid("fern", 10, 4, last_day=MARCH_1, **SOLD)
    seller.run_until("2027-03-01 12:00")
    assert "None of the zone's screens has made contact" in get_status(seller.context, "side").troubles[0]
    seller.run_until("2027-03-02")
    assert (seller.delivery("fern"), seller.statement()["fern"]) == ((24, 0), (10, 10, 0))


@pytest.mark.slow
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
