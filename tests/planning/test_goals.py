"""Bids with a goal of views, in a zone of 20 slots whose traffic is 100 views an hour."""

from datetime import date, timedelta

import pytest

from bannerd.daemon.planning.pacing import Pacer
from bannerd.daemon.status import zone_status
from support.books import ZoneUnderTest
from support.databases import DIALECTS

on_sqlite = pytest.mark.parametrize("dialect", ["sqlite"])

MARCH = date(2027, 3, 1)
GOAL = {"kind": "guaranteed", "first_day": MARCH, "last_day": date(2027, 3, 10), "views_goal": 4000}


def with_traffic(database, clock, days=28, **settings):
    clock.set("2027-03-01 00:00")
    zone = ZoneUnderTest(database, clock, slots=20, **settings)
    zone.had_traffic(100, days)
    zone.bid("paced", 10, 8, **GOAL)
    return zone


def deliver(zone, day, views, copies=0):
    row = {"day": f"{day}", "views": views, "scheduled": copies * 4320 // 20}
    zone.sql("INSERT INTO deliveries VALUES ('side', :day, 1, 'paced', NULL, :scheduled, :views, 0)", **row)


def copies(zone, plan=None):
    return {name: len(slots) for name, slots in zone.winners(plan).items()}


def findings(zone):
    with zone.database.read() as connection:
        status = zone_status(connection, "side", zone.clock())
    return status.troubles + status.warnings


@pytest.mark.slow
@pytest.mark.parametrize(("horizon", "history", "seen"), [("@daily", 28, 1), ("@monthly", 0, 0.5)])
@on_sqlite
def test_a_goal_is_met_evenly_and_standard_bids_get_the_rest(database, clock, horizon, history, seen):
    zone = with_traffic(database, clock, history, horizon_cron=horizon)
    for number in range(20):
        zone.bid(f"standard {number}", 10, 1, price=1)
    paces = []
    for day in (MARCH + timedelta(days=number) for number in range(10)):
        clock.set(f"{day} 00:00")
        zone.plan()
        assert (sum(copies(zone).values()), findings(zone)) == (20, [])
        paces.append(copies(zone).get("paced", 0))
        zone.had_traffic(100, 1, day + timedelta(days=1))
        deliver(zone, day, int(120 * seen * paces[-1]), paces[-1])
    assert paces[0] == (4 if history else 8)
    assert min(paces[:8]) >= 3
    assert 4000 <= 120 * seen * sum(paces) < 4200


@on_sqlite
def test_a_bid_that_is_behind_takes_from_standard_bids_and_never_from_a_guarantee(database, clock):
    zone = with_traffic(database, clock, horizon_cron="@monthly")
    zone.bid("standard", 10, 8, price=1000)
    zone.bid("promised", 10, 4, kind="guaranteed")
    zone.bid("tomorrow", 10, 8, kind="guaranteed", first_day=date(2027, 3, 10))
    clock.set("2027-03-09 00:00")
    zone.plan()
    today, tomorrow = zone.in_force()[:2]
    assert copies(zone, today) == {"paced": 16, "promised": 4}
    assert copies(zone, tomorrow) == {"paced": 8, "promised": 4, "tomorrow": 8}
    zone.bid("newcomer", 10, 3, kind="guaranteed", last_day=date(2027, 3, 9))
    zone.plan()
    assert copies(zone) == {"paced": 13, "promised": 4, "newcomer": 3}
    assert findings(zone) == [
        'Bid "paced" in "side" is likely to miss its goal by 1,480 views. It has had 0 of 4,000, '
        "and ends on 2027-03-10. Extend it by about 2 days, sell the rest in another zone, "
        "or lower its goal to 2,520."
    ]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_daemon_takes_a_bid_off_once_its_goal_is_met_and_back_if_that_is_raised(database, clock):
    zone, pacer = with_traffic(database, clock), Pacer(database, clock)
    zone.bid("waiting", 10, 20, price=5)

    def pace_after(seconds):
        clock.advance(seconds)
        pacer.pace_what_is_due()
        return zone.sql("SELECT frequency FROM paces")[0][0]

    assert (pace_after(0), pace_after(5)) == (4, 4)
    zone.plan()
    deliver(zone, MARCH, 4000)
    assert pace_after(5) == 0
    zone.plan()
    assert (copies(zone), findings(zone)) == ({"waiting": 20}, [])
    zone.sql("UPDATE bids SET views_goal = 8000 WHERE name = 'paced'")
    assert pace_after(5) == 4
    assert pace_after(5 * 86_400) > 4


@on_sqlite
@pytest.mark.slow
def test_on_a_page_a_bid_that_is_behind_leaves_its_rivals_their_share(database, clock):
    zone = with_traffic(database, clock, page="home", solve_seconds=0.2)
    top = ZoneUnderTest(database, clock, "top", slots=20, page="home", solve_seconds=0.2)
    top.had_traffic(100, 28)
    zone.sql("UPDATE bids SET category = 'bikes', advertiser = 'Fern'")
    top.bid("rival", 10, 2, **GOAL, category="bikes", advertiser="Oak")
    clock.set("2027-03-10 00:00")
    zone.plan()
    assert (copies(zone), copies(top)) == ({"paced": 18}, {"rival": 2})
    top.bid("by time", 10, 5, kind="guaranteed", category="bikes", advertiser="Elm")
    zone.plan()
    assert (copies(zone), copies(top)) == ({"paced": 13}, {"rival": 2, "by time": 5})
