"""The database is away across a horizon's end. Serving goes on, and planning resumes by itself."""

import resource
from contextlib import contextmanager

import pytest

from bannerd.db import address
from support.daemon import Daemon, wait_for
from support.relay import Relay
from support.servers import pgbouncer
from support.visitor import Visitor

RECOVERY_SECONDS = 20
LOCKS = {
    "sqlite": "UPDATE bids SET caption = 'half typed'",
    "postgresql": "LOCK TABLE zones, bids, plans IN ACCESS EXCLUSIVE MODE",
    "mysql": "SELECT id FROM plans FOR UPDATE",
}


@contextmanager
def riding_out(daemon):
    """The block makes a fault, calls what this yields to wait past the last plan's end, and mends it."""

    def outlast_the_plans():
        wait_for(lambda: sum(slot["stale"] for slot in visitor.slots[-20:]) == 20)

    wait_for(lambda: daemon.planned("side") and "Zone side: plan" in daemon.log)
    with Visitor(daemon.url, "side") as visitor:
        yield outlast_the_plans
        last_plan = visitor.slots[-1]["plan"]
        wait_for(
            lambda: visitor.slots[-1]["plan"] > last_plan and not visitor.slots[-1]["stale"], RECOVERY_SECONDS
        )
    assert all(len(slot["ads"]) == 1 for slot in visitor.slots)
    assert "Traceback" not in daemon.log


def click(daemon):
    assert daemon.get(daemon.slot("side")["ads"][0]["link"]).is_redirect


def await_the_click(sql):
    wait_for(lambda: sql("SELECT SUM(clicks) FROM deliveries") == [(1,)], RECOVERY_SECONDS)


# The test of a restart in an outage has the other two pairs.
@pytest.mark.parametrize(("dialect", "fault"), [("postgresql", Relay.hang), ("mysql", Relay.cut)])
def test_a_database_that_is_down_or_silent_is_ridden_out(db_url, sql, add_zone, tmp_path, fault):
    add_zone()
    with Relay(db_url) as relay, Daemon(relay.url, tmp_path) as daemon:
        with riding_out(daemon) as outlast_the_plans:
            fault(relay)
            outlast_the_plans()
            click(daemon)
            assert daemon.get("/readyz").is_success
            relay.restore()
        await_the_click(sql)


@pytest.mark.parametrize("dialect", ["postgresql"])
def test_a_database_that_is_read_only_for_a_while_is_ridden_out(db_url, sql, add_zone, tmp_path):
    """Connections made meanwhile stay read-only, like those to a primary that was demoted."""

    def database_up():
        return "\nbannerd_database_up 1" in daemon.get("/metrics").text

    add_zone()
    alter = f"ALTER DATABASE {address.parse(db_url).database} SET default_transaction_read_only ="
    with Relay(db_url) as relay, Daemon(relay.url, tmp_path) as daemon:
        with riding_out(daemon) as outlast_the_plans:
            sql(f"{alter} on")
            relay.cut()
            relay.restore()
            outlast_the_plans()
            click(daemon)
            wait_for(lambda: not database_up(), RECOVERY_SECONDS)
            sql(f"{alter} off")
        await_the_click(sql)
        wait_for(database_up, RECOVERY_SECONDS)


@pytest.mark.parametrize("dialect", ["postgresql"])
def test_behind_a_pool_in_transaction_mode_nothing_fails(db_url, sql, add_zone, tmp_path):
    add_zone()
    with pgbouncer(db_url, pool_size=3) as url, Daemon(url, tmp_path) as daemon:
        first_plan = daemon.planned("side")["plan"]
        click(daemon)
        wait_for(lambda: daemon.planned("side")["plan"] > first_plan + 3)
        await_the_click(sql)
    assert "Cannot use the database" not in daemon.log


def test_an_operators_open_transaction_is_ridden_out(database, db_url, sql, add_zone, tmp_path):
    add_zone()
    with Daemon(db_url, tmp_path) as daemon:
        with riding_out(daemon) as outlast_the_plans, database.connect() as operator:
            operator.exec_driver_sql("BEGIN IMMEDIATE" if database.dialect == "sqlite" else "BEGIN")
            operator.exec_driver_sql(LOCKS[database.dialect])
            outlast_the_plans()
            click(daemon)
            daemon.wait_for_log("Cannot use the database")
        await_the_click(sql)


@pytest.mark.parametrize("dialect", ["sqlite"])
def test_a_full_disk_is_ridden_out(db_url, sql, add_zone, tmp_path):
    def limit_files_to(size):
        for pid in (daemon.process.pid, *daemon.workers()):
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    add_zone()
    with Daemon(db_url, tmp_path) as daemon:
        with riding_out(daemon) as outlast_the_plans:
            limit_files_to(0)  # The database, the snapshot and the log.
            outlast_the_plans()
            click(daemon)
            limit_files_to(resource.RLIM_INFINITY)
        await_the_click(sql)
    assert sql("SELECT * FROM pragma_integrity_check") == [("ok",)]


@pytest.mark.parametrize(("dialect", "fault"), [("postgresql", Relay.cut), ("mysql", Relay.hang)])
def test_a_daemon_restarted_in_an_outage_serves_its_snapshot_and_plans_afterwards(
    db_url, sql, add_zone, tmp_path, fault
):
    add_zone()
    with Relay(db_url) as relay, Daemon(relay.url, tmp_path) as daemon:
        first_plan = daemon.planned("side")["plan"]
        wait_for(lambda: daemon.planned("side")["plan"] > first_plan)  # The first is on disk by now.
        fault(relay)
        click(daemon)
        daemon.process.terminate()
        assert daemon.process.wait(5) == 0

        daemon.start()
        assert daemon.get("/readyz").is_success
        assert daemon.slot("side")["ads"]
        wait_for(lambda: daemon.slot("side")["stale"])
        relay.restore()
        daemon.planned("side", RECOVERY_SECONDS)
        await_the_click(sql)
