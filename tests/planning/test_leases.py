import pytest

from bannerd.daemon.planning.lease import Busy, Lease
from bannerd.daemon.planning.work import Work
from bannerd.daemon.solving import InProcess
from support.databases import DIALECTS, run_sql

pytestmark = pytest.mark.parametrize("dialect", DIALECTS)

LAPSE = "UPDATE leases SET expires_at = '2020-01-01 00:00:00'"


class Interrupted(InProcess):
    """Solves for real, after something else has happened."""

    def __init__(self, meanwhile):
        self.meanwhile = meanwhile

    def warm_up(self, algorithm):
        self.meanwhile()


def test_a_zone_has_one_planner_at_a_time(database):
    with Lease(database, "side"), Lease(database, "other"), pytest.raises(Busy), Lease(database, "side"):
        pass
    with Lease(database, "side") as lease, lease.write(last=True):
        pass
    assert run_sql(database, "SELECT zone FROM leases") == []


@pytest.mark.parametrize("expires_at", ["2020-01-01 00:00:00", "2999-01-01 00:00:00"])
def test_a_dead_planners_lease_is_taken_over_whichever_way_the_clock_went(new_zone, expires_at):
    zone = new_zone()
    zone.sql(f"INSERT INTO leases VALUES ('side', 'dead', '{expires_at}')")
    assert len(zone.plan()) == 1


def test_a_planner_that_wakes_after_losing_its_lease_stores_nothing(new_zone, database, clock):
    zone = new_zone()
    with pytest.raises(Busy):
        Work(database, "side", Interrupted(lambda: (zone.sql(LAPSE), zone.plan())), clock).do()
    assert zone.sql("SELECT version FROM plans") == [(1,)]


def test_a_zone_that_is_deleted_during_its_solve_gets_no_plan(new_zone, database, clock):
    zone = new_zone()
    Work(database, "side", Interrupted(lambda: zone.sql("DELETE FROM zones")), clock).do()
    assert zone.sql("SELECT id FROM plans") == []


def test_an_edit_during_a_forced_replan_is_not_lost(new_zone, database, clock):
    zone = new_zone(replan=True)
    zone.bid("poor", 10, 4, price=1)
    Work(database, "side", Interrupted(lambda: zone.bid("rich", 10, 4, price=2)), clock).do()
    zone.plan()
    assert list(zone.winners()) == ["rich"]
