from datetime import timedelta
from itertools import pairwise

import pytest

from support.clock import utc
from support.databases import DIALECTS


def spans(plans):
    return [(plan.starts_at, plan.ends_at) for plan in plans]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_running_horizon_is_planned_at_once_and_the_next_at_its_lead(new_zone, clock):
    zone = new_zone()
    zone.bid("a", 6, 3, price="12.34")
    [first] = zone.plan()
    assert spans([first]) == [(utc("2027-03-01"), utc("2027-03-02"))]
    assert zone.in_force() == [first]
    assert f"{first.value}" == "12.34"

    clock.set("2027-03-01 22:59:59")
    assert zone.plan() == []
    clock.advance(1)
    [second] = zone.plan()
    assert (second.starts_at, second.origin, second.value) == (first.ends_at, "reused", first.value)
    assert zone.schedule(second) == zone.schedule(first)


def test_no_more_than_ten_horizons_are_planned_ahead(new_zone):
    zone = new_zone(horizon_cron="0 * * * *", lead_seconds=86_400)
    assert len(zone.plan()) == 1 + 10


def test_missed_horizons_are_not_planned(new_zone, clock):
    zone = new_zone()
    zone.plan()
    clock.set("2027-03-05 08:00")
    assert spans(zone.plan()) == [(utc("2027-03-05"), utc("2027-03-06"))]


@pytest.mark.parametrize(("day", "intervals"), [("2027-03-28", 4140), ("2027-10-31", 4500)])
def test_a_day_with_a_clock_change_has_its_own_number_of_intervals(new_zone, clock, day, intervals):
    clock.set(f"{day} 12:00")
    [plan] = new_zone(timezone="Europe/Berlin", slots=4320).plan()
    assert (plan.ends_at - plan.starts_at) / timedelta(seconds=20) == intervals


@pytest.mark.parametrize("night", ["2027-03-28 01:00", "2027-10-31 01:00"])
@pytest.mark.parametrize(
    ("cron", "hours"), [("0 0 * * *", 24), ("0 * * * *", 1), ("0 0 * * 0", 168), ("30 2 * * *", 24)]
)
@pytest.mark.slow
def test_plans_cover_a_clock_change_with_no_gap_and_no_overlap(new_zone, clock, night, cron, hours):
    zone, plans = new_zone(timezone="Europe/Berlin", horizon_cron=cron, lead_seconds=600), []
    clock.now = utc(night) - timedelta(hours=2.5 * hours)
    for _ in range(20):
        plans += zone.plan()
        assert zone.in_force()[0].starts_at <= clock()
        clock.advance(hours * 900)
    assert len(plans) in (5, 6)
    assert all(earlier.ends_at == later.starts_at for earlier, later in pairwise(plans))
    assert all(abs((end - start) / timedelta(hours=1) - hours) <= (hours > 1) for start, end in spans(plans))


def test_a_clock_that_is_set_back_finds_its_old_plan_and_spoils_none(new_zone, clock):
    zone = new_zone()
    [yesterday] = zone.plan()
    clock.set("2027-03-02 12:00")
    [today] = zone.plan()
    clock.set("2027-03-01 18:00")
    assert zone.plan() == []
    clock.set("2020-01-01")
    zone.plan()
    clock.set("2027-03-01 18:00")
    assert zone.plan() == []
    assert zone.in_force() == [yesterday, today]


def test_a_clock_that_jumps_ahead_and_returns_leaves_the_running_plan(new_zone, clock):
    zone = new_zone()
    [running] = zone.plan()
    clock.set("2028-03-01 12:00")
    assert spans(zone.plan()) == [(utc("2028-03-01"), utc("2028-03-02"))]
    clock.set("2027-03-01 23:30")
    assert spans(zone.plan()) == [(utc("2027-03-02"), utc("2027-03-03"))]
    assert zone.in_force()[0] == running


def test_a_new_time_zone_starts_where_the_running_horizon_ends(new_zone):
    zone = new_zone(lead_seconds=3 * 86_400)
    running = zone.plan()[0]
    zone.edit(timezone="America/New_York", lead_seconds=86_400)
    zone.plan()
    assert spans(zone.in_force()) == [
        (running.starts_at, utc("2027-03-02 00:00")),
        (utc("2027-03-02 00:00"), utc("2027-03-02 05:00")),
        (utc("2027-03-02 05:00"), utc("2027-03-03 05:00")),
    ]


def test_a_flight_selects_the_horizons_that_start_on_its_local_days(new_zone):
    zone = new_zone(timezone="Asia/Tokyo", lead_seconds=3 * 86_400)
    zone.bid("short", 1, 1)
    zone.sql("UPDATE bids SET first_day = '2027-03-02', last_day = '2027-03-03'")
    plans = zone.plan()
    assert plans[1].starts_at == utc("2027-03-01 15:00")
    assert ["short" in zone.winners(plan) for plan in plans] == [False, True, True, False]


def test_a_daypart_selects_the_horizons_whose_start_matches(new_zone):
    zone = new_zone(horizon_cron="0 * * * *", lead_seconds=4 * 3600)
    zone.bid("lunch", 1, 1, daypart="* 13-14 * * 1-5")
    assert [plan.starts_at.hour for plan in zone.plan() if zone.winners(plan)] == [13, 14]


def test_an_expired_bid_takes_no_space_from_a_newcomer(new_zone, clock):
    zone = new_zone(horizon_cron="0 0 * * 1")
    zone.bid("ended", 10, 4, last_day=utc("2027-03-02").date())
    zone.plan()
    clock.set("2027-03-03 00:00")
    zone.bid("new", 10, 4)
    zone.plan()
    assert list(zone.winners()) == ["new"]


def test_a_plan_that_the_first_release_stored_after_the_migration_is_a_whole_horizon(new_zone):
    zone = new_zone()
    planned = zone.plan()
    zone.sql("UPDATE plans SET horizon_starts_at = NULL, horizon_ends_at = NULL")
    assert (zone.in_force(), zone.plan()) == (planned, [])
