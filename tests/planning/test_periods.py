"""A horizon is cut wherever a bid starts or stops running, and each period is a contest of its own."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

import pytest

from support.clock import utc
from support.databases import DIALECTS

DAY = 86_400


@pytest.fixture(autouse=True)
def _at_midnight(clock):
    clock.set("2027-03-01 00:00")  # A Monday.


def timetable(zone, when="%H:%M"):
    return {f"{plan.starts_at:{when}}": sorted(zone.winners(plan)) for plan in zone.in_force()}


def plays(zone, plans):
    """What the released formula puts on air."""
    counts = Counter()
    for plan in plans:
        rotation, winners = zone.schedule(plan).rotation, zone.winners(plan)
        for interval in range((plan.ends_at - plan.starts_at) // timedelta(seconds=plan.interval_seconds)):
            counts.update(name for name, slots in winners.items() if rotation[interval % plan.slots] in slots)
    return counts


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_standard_bid_loses_the_morning_to_a_better_one_and_earns_for_the_rest(new_zone):
    zone = new_zone()
    zone.bid("all day", 10, 4, price=240)
    zone.bid("morning", 10, 4, price=31, hours="Mon-Fri 07:00-10:00")
    plans = zone.plan()
    assert timetable(zone) == {"00:00": ["all day"], "07:00": ["morning"], "10:00": ["all day"]}
    assert [(plan.value, plan.origin) for plan in plans] == [(70, "solved"), (31, "solved"), (140, "reused")]
    assert {(plan.horizon_starts_at, plan.horizon_ends_at) for plan in plans} == {
        (utc("2027-03-01"), utc("2027-03-02"))
    }
    assert zone.losers(plans[1])["all day"].startswith("Outbid: it offers 30.00, and winners pay 31.00")
    assert zone.winners(plans[2]) == zone.winners(plans[0])
    assert zone.plan() == []


def test_the_solver_compares_earnings_that_round_to_the_same_cents(new_zone):
    zone = new_zone(lead_seconds=DAY)
    zone.bid("cheaper", 10, 4, price="100.00", price_per="month")
    zone.bid("dearer", 10, 4, price="100.01", price_per="month")
    zone.bid("cut", 1, 1, hours="12:00-12:05")
    assert {name for plan in zone.plan() for name in zone.winners(plan)} == {"dearer"}


def test_the_parts_of_a_monthly_price_add_up_to_it(new_zone, clock):
    clock.set("2027-01-14")
    zone = new_zone(
        horizon_cron="0 0 * * 1", timezone="Europe/Berlin", hours="06:00-22:00", lead_seconds=7 * DAY
    )
    flight = {"first_day": date(2027, 1, 15), "last_day": date(2027, 2, 14)}
    zone.bid("sold", 10, 4, price=400, price_per="month", hours="Mon-Fri 07:00-10:00", **flight)
    plans = []
    for _week in range(6):
        plans += zone.plan()
        clock.advance(7 * DAY)
    assert all(plan.priced for plan in plans if plan.value)
    assert sum(plan.value for plan in plans) == 400
    assert sum(bid.price for plan in plans for bid in zone.schedule(plan).decisions) == 400


def test_a_period_without_prices_adds_nothing_to_a_horizon_that_has_some(new_zone):
    zone = new_zone()
    zone.bid("free", 5, 4)
    zone.bid("paid", 5, 4, price=7, hours="12:00-13:00")
    assert [(plan.value, plan.bound) for plan in zone.plan()] == [(0, 0), (7, 7), (0, 0)]


def test_closed_hours_have_plans_without_winners_and_house_ads_cut_nothing(new_zone):
    zone = new_zone(hours="06:00-22:00")
    zone.bid("sold", 10, 4, price=16, price_per="day")
    zone.bid("house", 10, kind="house", hours="12:00-13:00")
    assert [plan.value for plan in zone.plan()] == [0, 16, 0]
    assert timetable(zone) == {"00:00": [], "06:00": ["sold"], "22:00": []}


def test_a_flight_starts_and_ends_within_a_monthly_horizon(new_zone):
    zone = new_zone(horizon_cron="0 0 1 * *")
    zone.bid("sold", 10, 4, kind="guaranteed", first_day=date(2027, 3, 2), last_day=date(2027, 3, 10))
    zone.bid("later", 10, 4, first_day=date(2027, 3, 5))
    zone.plan()
    assert timetable(zone, "%d") == {"01": [], "02": ["sold"], "05": ["sold"], "11": ["later"]}


def test_periods_that_ended_before_the_first_plan_get_none(new_zone, clock):
    clock.set("2027-03-01 12:00")
    zone = new_zone()
    zone.bid("morning", 10, 4, hours="07:00-10:00")
    assert [plan.starts_at.hour for plan in zone.plan()] == [10]


@pytest.mark.parametrize(("day", "hours"), [("2027-03-28", 2), ("2027-10-31", 4)])
def test_a_period_follows_the_wall_clock_through_a_clock_change(new_zone, clock, day, hours):
    clock.now = utc(day) - timedelta(minutes=30)
    zone = new_zone(timezone="Europe/Berlin")
    zone.bid("night", 10, 4, price=3, hours="01:00-04:00")
    [night] = [plan for plan in zone.plan() if plan.value]
    assert (night.ends_at - night.starts_at, night.value) == (timedelta(hours=hours), 3)


def test_a_row_packs_widths(new_zone):
    zone = new_zone(direction="row", width=100)
    for name, price in {"a": 3, "b": 2, "c": 1}.items():
        zone.bid(name, None, 4, width=50, price=price)
    zone.bid("no width", 5, 4, price=9)
    [plan] = zone.plan()
    assert (plan.direction, plan.width, plan.height, plan.fill) == ("row", 100, 10, 1)
    assert [bid.height for bid in zone.schedule().decisions if bid.won] == [50, 50]
    assert "width is missing" in zone.losers()["no width"]


def test_bad_hours_set_a_bid_aside_with_the_reason(new_zone):
    zone = new_zone()
    zone.bid("typo", 1, 1, hours="Mon-Fro 07:00-10:00")
    zone.plan()
    assert "fro" in zone.losers()["typo"].lower()


def test_the_period_whose_row_was_deleted_is_planned_again(new_zone):
    zone = new_zone()
    zone.bid("morning", 10, 4, hours="07:00-10:00")
    zone.sql(f"DELETE FROM plans WHERE id = {zone.plan()[1].id}")
    zone.plan()
    assert timetable(zone) == {"00:00": [], "07:00": ["morning"], "10:00": []}


def quarters(new_zone, **settings):
    zone = new_zone(interval_seconds=4 * 3600, **settings)
    for name in "abcd":
        zone.bid(name, 10, 1, kind="guaranteed")
    return zone


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_schedule_carries_on_where_it_stopped_the_day_before(new_zone, clock):
    zone, plans = quarters(new_zone), []
    for _day in range(4):
        plans += zone.plan()
        clock.advance(DAY)
    assert plays(zone, plans) == dict.fromkeys("abcd", 6)


@pytest.mark.slow
def test_a_schedule_carries_on_while_its_losers_change_and_its_plans_are_replaced(new_zone, clock):
    zone, plans = quarters(new_zone, lead_seconds=DAY), []
    for day in range(24):
        zone.bid(f"loser {day}", 10, 4, price=day)
        zone.edit(replan=day % 5 == 0)
        zone.plan()
        plans.append(zone.in_force()[0])
        clock.advance(DAY)
    assert plays(zone, plans) == dict.fromkeys("abcd", 36)


def test_schedules_that_alternate_each_carry_on(new_zone, clock):
    zone, plans = new_zone(interval_seconds=3600), []
    for name in "abcd":
        zone.bid(name, 10, 1, price=24)
        zone.bid(name.upper(), 10, 1, price=50, hours="07:00-10:00")
    for _day in range(4):
        plans += zone.plan()
        clock.advance(DAY)
    assert plays(zone, plans) == dict.fromkeys("abcd", 21) | dict.fromkeys("ABCD", 3)


def test_a_replanned_schedule_goes_on_by_the_clock(new_zone, clock):
    zone = quarters(new_zone)
    zone.plan()
    clock.set("2027-03-02 09:30")
    zone.plan()
    rotation = zone.schedule().rotation
    zone.edit(replan=True)
    assert zone.schedule(*zone.plan()).rotation == rotation


def test_a_reused_schedule_has_the_figures_of_its_own_period(new_zone):
    zone = new_zone(hours="00:00-01:00, 02:00-05:00")
    for name, height, price in [("dense", 6, 80), ("one", 5, 52), ("other", 5, 48)]:
        zone.bid(name, height, 4, price=price)
    short, _closed, long, _closed = zone.plan()
    assert (long.origin, long.value, long.bound) == ("reused", 3 * short.value, 3 * short.bound)
    assert long.value in (Decimal(60), Decimal(75))


@pytest.mark.parametrize("cron", ["0 0 * * *", "0 * * * *"])
@pytest.mark.slow
def test_a_zone_with_a_screen_is_planned_two_days_ahead(new_zone, clock, cron):
    zone = new_zone(horizon_cron=cron)
    zone.bid("a", 1, 1)
    zone.plan()
    zone.sql("INSERT INTO screens (name, zone) VALUES ('lobby', 'side')")
    for _ in range(3):
        zone.plan()
        assert zone.in_force()[-1].ends_at >= clock() + timedelta(hours=49)
        clock.advance(11.9 * 3600)
