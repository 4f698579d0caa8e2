from datetime import date

import pytest

from bannerd import solver
from bannerd.daemon.planning.lease import Lease
from bannerd.daemon.status import zone_status
from support.clock import utc
from support.databases import DIALECTS
from support.serving import site


def status(zone):
    with zone.database.read() as connection:
        return zone_status(connection, zone.name, zone.clock())


def test_a_planned_zone_is_explained_in_english(new_zone):
    zone = new_zone(timezone="Europe/Berlin")
    zone.plan()
    assert status(zone).schedule == (
        "4 slots of height 10, on air for 20 seconds at a time: a cycle takes 1 minute 20 seconds. "
        "A horizon starts at 00:00 every day (Europe/Berlin), and is planned 1 hour ahead with lsmf."
    )
    assert (status(zone).troubles, status(zone).next_planning_at) == ([], utc("2027-03-01 22:00"))


def test_a_plan_is_missing_then_late_then_stale(new_zone, clock):
    zone = new_zone()
    assert "has no plan" in status(zone).troubles[0]
    zone.plan()
    clock.set("2027-03-01 23:00:10")
    assert status(zone).troubles == []
    clock.set("2027-03-01 23:05")
    assert "2027-03-02 00:00 UTC is late: it was due at 2027-03-01 23:00" in status(zone).troubles[0]
    clock.set("2027-03-02 00:00")
    assert "stale" in status(zone).troubles[0]


def test_a_new_zone_is_in_no_trouble_while_its_first_plan_is_being_made(new_zone, database, clock):
    zone = new_zone()
    with Lease(database, zone.name):
        assert status(zone).troubles == []
    zone.plan()
    clock.set("2027-03-02 00:00")
    with Lease(database, zone.name):
        assert "stale" in status(zone).troubles[0]


def test_the_tenth_horizon_ahead_is_not_late_the_moment_that_it_may_be_planned(new_zone, clock):
    zone = new_zone(horizon_cron="0 * * * *", lead_seconds=86_400)
    zone.plan()
    assert status(zone).next_planning_at == utc("2027-03-01 13:00")
    clock.set("2027-03-01 13:00:01")
    assert status(zone).troubles == []


def test_a_guaranteed_bid_is_short_until_there_is_room(new_zone):
    zone = new_zone()
    zone.bid("standard", 10, 4, price=100)
    zone.plan()
    zone.bid("sold", 10, 4, kind="guaranteed")
    zone.bid("sold twice", 10, 4, kind="guaranteed")
    zone.plan()
    [trouble] = status(zone).troubles
    assert trouble.startswith('Guaranteed bid "sold twice" is short')
    zone.sql("DELETE FROM bids WHERE name = 'sold'")
    zone.plan()
    assert status(zone).troubles == []


def test_a_broken_zone_is_a_trouble_and_a_bad_bid_a_warning(new_zone):
    zone = new_zone()
    zone.bid("tall", 11, 1)
    zone.plan()
    assert status(zone).warnings[0].startswith('Bid "tall" is set aside: height is 11')
    zone.edit(timezone="Berlin")
    assert 'timezone is "Berlin"' in status(zone).troubles[0]
    assert status(zone).running


def test_an_edit_that_waits_for_the_planner_does_not_hide_a_late_plan(new_zone, clock):
    zone = new_zone()
    zone.plan()
    clock.set("2027-03-01 23:30")
    zone.bid("new", 1, 1)
    assert "is late" in status(zone).troubles[0]


def test_a_plan_made_by_a_clock_far_ahead_does_not_put_off_the_next_planning(new_zone, clock):
    zone = new_zone()
    for year in (2027, 2028, 2027):
        clock.set(f"{year}-03-01 12:00")
        zone.plan()
    assert status(zone).next_planning_at == utc("2027-03-01 23:00")


@pytest.mark.parametrize(
    ("edit", "cause"), [("height = 3", "won with height 2"), ("click_url = 'https://'", "click_url is")]
)
def test_a_winner_that_an_edit_took_off_the_air_is_reported(new_zone, edit, cause):
    zone = new_zone()
    zone.bid("sold", 2, 4, kind="guaranteed")
    zone.bid("plain", 2, 4)
    zone.plan()
    zone.sql(f"UPDATE bids SET {edit}")
    [trouble] = status(zone).troubles
    assert trouble.startswith('Guaranteed bid "sold" is off the air')
    assert cause in trouble
    zone.plan()
    assert any('"plain"' in line and cause in line for line in status(zone).warnings)


def test_a_guaranteed_bid_whose_flight_was_put_off_is_no_longer_short(new_zone):
    zone = new_zone()
    zone.bid("standard", 10, 4)
    zone.plan()
    zone.bid("sold", 10, 4, kind="guaranteed")
    zone.plan()
    zone.sql("UPDATE bids SET first_day = '2027-04-01' WHERE name = 'sold'")
    assert status(zone).troubles == []


def test_plan_reports_a_solver_that_fails_and_goes_on_to_the_next_zone(new_zone, cli, db_url, monkeypatch):
    def solve(instance, solve=solver.solve, **settings):
        if instance.bids:
            raise MemoryError
        return solve(instance, **settings)

    monkeypatch.setattr(solver, "solve", solve)
    new_zone("huge").bid("a", 1, 1)
    new_zone("small")
    result = cli("plan", "--db", db_url)
    assert (result.status, result.out[:6]) == (1, "small,")
    assert 'error: Zone "huge" was not planned. The solver ran out of memory.' in result.err


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_guarantee_whose_share_changed_with_the_slots_is_named_until_it_is_mended(new_zone):
    zone = new_zone(slots=180)
    zone.bid("half", 5, 90, kind="guaranteed")
    zone.bid("standard", 1, 90)
    zone.sql("UPDATE zones SET slots = 720")
    zone.bid("sold since", 1, 90, kind="guaranteed")
    [warning] = status(zone).warnings
    assert warning.startswith('The share of guaranteed bid "half" went from 50% to 12.5%')
    assert warning.endswith("set its frequency to 360.")
    zone.sql("UPDATE bids SET frequency = 360 WHERE name = 'half'")
    assert status(zone).warnings == []


def test_frequencies_may_be_scaled_before_the_slots_are(new_zone):
    zone = new_zone(slots=720)
    zone.bid("half", 5, 360, kind="guaranteed")
    zone.sql("UPDATE bids SET frequency = 90")
    zone.sql("UPDATE zones SET slots = 180")
    assert status(zone).warnings == []


@pytest.mark.parametrize(
    ("columns", "remedy"),
    [
        ({"daypart": "0-29 12 * * *"}, 'set hours to "12:00-12:30"'),
        ({"daypart": "* 16-0 * * *"}, 'set hours to "16:00-01:00"'),
        ({"hours": "Mon-Fro 07:00-10:00"}, "Mon-Fri 07:00-10:00"),
    ],
)
def test_times_that_were_mistyped_in_sql_get_a_warning_with_the_hours_to_use(new_zone, columns, remedy):
    zone = new_zone(horizon_cron="0 * * * *")
    zone.bid("lunch", 1, 1, **columns)
    [warning] = status(zone).warnings
    assert "lunch" in warning
    assert remedy in warning


def test_a_short_flight_or_hours_within_a_long_horizon_need_no_warning(new_zone):
    zone = new_zone(horizon_cron="0 0 1 * *")
    zone.bid("weekend", 1, 1, kind="guaranteed", first_day=date(2027, 3, 6), last_day=date(2027, 3, 7))
    zone.bid("mornings", 1, 1, kind="guaranteed", hours="Mon-Fri 07:00-10:00")
    zone.plan()
    assert (status(zone).troubles, status(zone).warnings) == ([], [])


def test_a_silent_screen_is_a_trouble_only_while_its_zone_is_open(new_zone, clock):
    zone = new_zone(hours="06:00-22:00")
    zone.sql("INSERT INTO screens (name, zone, last_seen_at) VALUES ('lobby', 'side', '2027-03-01 12:00:00')")
    zone.plan()
    troubles = []
    for time in ("12:09", "12:10", "23:00"):
        clock.set(f"2027-03-01 {time}")
        troubles.append([line[:30] for line in status(zone).troubles])
    assert troubles == [[], ['Screen "lobby" has been silent'], []]


def test_an_unreadable_guaranteed_winner_counts_as_short_in_the_metrics(new_zone, database, clock):
    zone = new_zone()
    zone.bid("sold", 2, 4, kind="guaranteed")
    zone.plan()
    zone.sql("UPDATE bids SET hours = 'sometimes'")
    with site(database, clock) as web:
        assert 'bannerd_short_guaranteed_bids{zone="side"} 1' in web.get("/metrics").text
