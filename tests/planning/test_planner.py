"""The planner with its threads and real solver processes."""

import os
import resource
import signal
import time
from contextlib import closing
from datetime import UTC, datetime, timedelta
from threading import Thread

import pytest

from bannerd.daemon.planning import Planner, housekeeping
from bannerd.daemon.planning.deadlines import Ticket, fair_share
from bannerd.daemon.planning.work import Work
from bannerd.daemon.selling.unattended import Booker
from bannerd.daemon.solving import InProcess, SolverChild
from bannerd.solver.paper.generator import priced_book
from support.daemon import wait_for
from support.databases import DIALECTS


@pytest.fixture
def planner(database, clock):
    planner = Planner(database, solvers=1, clock=clock)
    planner.start()
    yield planner
    planner.stop()


def hard_zone(new_zone, name="side", **settings):
    """One that `ga` goes on searching until its time is up."""
    book = priced_book(40, 30)
    zone = new_zone(name, height=book.height, slots=book.slots, algorithm="ga", **settings)
    for bid in book.bids:
        zone.bid(bid.name, bid.height, bid.frequency, price=bid.price)
    return zone


class Sabotaged(SolverChild):
    """Something happens to the process once the zone's own algorithm is about to run."""

    def __init__(self, harm):
        super().__init__()
        self.harm = harm

    def warm_up(self, algorithm):
        super().warm_up(algorithm)
        if algorithm != "lsmf":
            Thread(target=self.harm, args=[self.pid]).start()


@pytest.mark.slow
def test_it_finds_zones_and_follows_the_clock_and_a_broken_zone_stops_nothing(
    planner, new_zone, clock, caplog
):
    new_zone("broken", horizon_cron="never")
    zone = new_zone()
    wait_for(zone.in_force)
    clock.set("2027-03-01 23:00")
    wait_for(lambda: len(zone.in_force()) == 2)
    clock.set("2027-02-01 12:00")
    wait_for(lambda: zone.in_force()[0].starts_at <= clock())
    assert caplog.text.count('Zone "broken": horizon_cron is "never"') == 1


@pytest.mark.parametrize("days", [1, -9999])
@pytest.mark.slow
def test_it_goes_on_when_the_system_clock_jumps_away_from_its_timers(planner, new_zone, days):
    planner._timers.fire_at(datetime.now(UTC) + timedelta(days))
    first = new_zone("first")
    wait_for(first.in_force)
    assert wait_for(new_zone("second").in_force)


@pytest.mark.slow
def test_a_long_search_gives_way_to_a_zone_that_has_no_plan(new_zone, clock, request):
    slow = hard_zone(new_zone, "slow", solve_seconds=0)
    slow.plan()
    slow.edit(solve_seconds=3600, lead_seconds=86_400)
    request.getfixturevalue("planner")
    wait_for(lambda: slow.sql("SELECT zone FROM leases"))
    urgent = new_zone("urgent")
    wait_for(lambda: clock.advance(0.2) or urgent.in_force())
    assert slow.in_force()[1].origin == "hurried"


@pytest.mark.slow
def test_a_hurried_plan_is_solved_again_if_there_is_time_before_it_starts(new_zone, database, clock):
    zone = hard_zone(new_zone, solve_seconds=0)
    zone.plan()
    zone.edit(solve_seconds=1)
    clock.set("2027-03-01 23:00")
    Work(database, "side", InProcess(), clock, most_seconds=0).do()
    hurried = zone.in_force()[1]
    assert hurried.origin == "hurried"
    clock.set("2027-03-01 23:59:59")
    assert zone.plan() == []
    clock.set("2027-03-01 23:01")
    [again] = zone.plan()
    assert (again.starts_at, again.origin) == (hurried.starts_at, "solved")
    assert again.value >= hurried.value


@pytest.mark.slow
def test_zones_are_planned_while_a_booking_hangs(new_zone, monkeypatch, request):
    hanging = []

    def hang(booker):
        hanging.append(True)
        booker._runner.call(time.sleep, 600, timeout=600)

    monkeypatch.setattr(Booker, "book_what_is_due", hang)
    request.getfixturevalue("planner")
    wait_for(lambda: hanging)
    assert wait_for(new_zone().in_force)


def test_stopping_drops_the_search_and_frees_the_zone(new_zone, request):
    zone = hard_zone(new_zone, solve_seconds=3600)
    planner = request.getfixturevalue("planner")
    wait_for(lambda: zone.sql("SELECT zone FROM leases"))
    planner.stop()
    wait_for(lambda: not zone.sql("SELECT zone FROM leases"))
    assert zone.in_force() == []


def starve(pid):
    resource.prlimit(pid, resource.RLIMIT_AS, (2**20, 2**20))


@pytest.mark.parametrize(
    ("harm", "report"),
    [
        (lambda pid: os.kill(pid, signal.SIGSEGV), "crashed: Segmentation fault"),
        (lambda pid: os.kill(pid, signal.SIGKILL), "killed, perhaps for lack of memory"),
        (lambda pid: os.kill(pid, signal.SIGSTOP), "gave no answer"),
        (starve, "The solver "),
    ],
    ids=["crash", "killed", "hang", "out of memory"],
)
@pytest.mark.slow
def test_lsmfs_schedule_is_stored_when_the_solver_fails(new_zone, database, clock, caplog, harm, report):
    zone = hard_zone(new_zone, solve_seconds=0)
    zone.plan()
    zone.edit(solve_seconds=1)
    clock.set("2027-03-01 23:59:55")
    with closing(Sabotaged(harm)) as child:
        Work(database, "side", child, clock).do()
    plan = zone.in_force()[1]
    assert (plan.origin, plan.algorithm) == ("fallback", "lsmf")
    assert plan.value > 0
    assert report in plan.failure
    assert report in caplog.text


def test_zones_that_are_due_together_share_the_time(clock):
    tickets = [Ticket(clock(), clock() + timedelta(seconds=60), f"zone-{n}", 60) for n in range(20)]
    assert 5 < fair_share(tickets, 2, clock()) <= 6
    assert fair_share(tickets[:2], 2, clock()) > 60


@pytest.mark.parametrize("dialect", DIALECTS)
def test_old_assignments_are_pruned_but_plans_decisions_and_the_last_schedule_stay(new_zone, database, clock):
    zone = new_zone()
    zone.bid("a", 1, 2)
    zone.plan()
    clock.advance(86_400)
    [last] = zone.plan()
    housekeeping.prune_assignments(database, clock() + timedelta(days=89), 90)
    assert zone.sql("SELECT count(*) FROM assignments") == [(4,)]
    housekeeping.prune_assignments(database, clock() + timedelta(days=999), 90)
    assert zone.sql("SELECT DISTINCT plan_id FROM assignments") == [(last.id,)]
    assert zone.sql("SELECT count(*) FROM plans JOIN decisions ON plan_id = id") == [(2,)]
