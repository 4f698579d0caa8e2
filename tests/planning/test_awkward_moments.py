"""Edits that arrive while the planner is at work, or just before a horizon starts."""

from threading import Event, Thread

import pytest

from bannerd.daemon.planning.work import Work
from bannerd.daemon.solving import InProcess
from bannerd.db.sales import bids, zones
from support.clock import utc
from support.databases import DIALECTS


class Interrupted(InProcess):
    """Something happens while the solver runs."""

    def __init__(self, happen):
        self.happen = happen

    def warm_up(self, algorithm):
        super().warm_up(algorithm)
        self.happen()


def one_job(zone, meanwhile=lambda: None):
    Work(zone.database, zone.name, Interrupted(meanwhile), zone.clock).do()


@pytest.mark.parametrize("settings", [{}, {"setup_seconds": 600}, {"replan": True}])
@pytest.mark.slow
def test_a_stream_of_new_bids_does_not_keep_the_next_horizon_from_being_planned(new_zone, clock, settings):
    clock.set("2027-03-01 23:59:00")
    zone = new_zone()
    one_job(zone)
    zone.edit(lead_seconds=60, **settings)
    for second in range(0, 55, 5):
        zone.bid(f"before-{second}", 1, 1)
        one_job(zone, meanwhile=lambda second=second: zone.bid(f"during-{second}", 1, 1))
        clock.advance(5)
    assert [plan.starts_at for plan in zone.in_force()] == [utc("2027-03-01"), utc("2027-03-02")]


def test_planning_the_next_horizon_leaves_a_request_to_replan_standing(new_zone, clock):
    zone = new_zone()
    zone.bid("poor", 10, 4, price=1)
    zone.plan()
    clock.set("2027-03-01 23:59:50")
    zone.bid("rich", 10, 4, price=2)
    zone.edit(replan=True)
    zone.plan()
    assert [list(zone.winners(plan)) for plan in zone.in_force()] == [["rich"], ["rich"]]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_request_to_replan_that_commits_while_a_replan_is_stored_is_not_lost(new_zone, database):
    zone, typed, stored = new_zone(), Event(), Event()
    zone.bid("poor", 10, 4, price=1)
    zone.plan()
    zone.edit(replan=True)

    def slow_transaction():
        with database.write() as connection:
            bids.insert_bids(connection, "side", [{"name": "rich", "height": 10, "frequency": 4, "price": 2}])
            zones.update_zone(connection, "side", {"replan": True})
            typed.set()
            stored.wait(0.5)  # The planner waits for this transaction, which nothing here can observe.

    operator = Thread(target=slow_transaction)
    one_job(zone, meanwhile=lambda: (operator.start(), typed.wait()))
    stored.set()
    operator.join()
    zone.plan()
    assert list(zone.winners()) == ["rich"]


def test_a_zone_made_anew_during_a_search_does_not_get_the_old_zones_plan(new_zone):
    zone = new_zone()
    zone.plan()
    zone.bid("new", 1, 1)
    one_job(zone, meanwhile=lambda: (zone.sql("DELETE FROM zones"), new_zone(height=600)))
    zone.plan()
    assert zone.in_force()[0].height == 600


def test_a_first_plan_made_by_a_clock_far_ahead_does_not_prolong_the_setup(new_zone, clock):
    zone = new_zone(setup_seconds=600)
    zone.bid("poor", 10, 4, price=1)
    clock.set("2028-03-01 12:00")
    zone.plan()
    for day in ("2027-03-01", "2027-03-02"):
        clock.set(f"{day} 12:00")
        zone.plan()
    zone.bid("rich", 10, 4, price=2)
    zone.plan()
    assert list(zone.winners()) == ["poor"]
