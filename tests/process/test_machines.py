"""Several daemons on one database, and daemons that are killed."""

import random
import signal
import time
from contextlib import ExitStack

import pytest

from support.daemon import Daemon, wait_for

ZONES = ["north", "south", "east"]


def launch(stack, db_url, folder, *roles):
    """They start side by side."""
    daemons = [Daemon(db_url, folder, "--role", role).launch() for role in roles]
    for daemon in daemons:
        stack.push(daemon)
    return [daemon.await_start() for daemon in daemons]


@pytest.mark.parametrize("dialect", ["postgresql"])
def test_planners_plan_each_horizon_once_and_servers_agree_when_one_planner_dies(
    db_url, sql, add_zone, tmp_path
):
    def horizons_planned():
        return sql("SELECT COUNT(DISTINCT starts_at) FROM plans")[0][0]

    def await_two_more_horizons():
        before = horizons_planned()
        wait_for(lambda: horizons_planned() >= before + 2)

    for zone in ZONES:
        add_zone(zone, lead_seconds=6)
    with ExitStack() as stack:
        daemons = launch(stack, db_url, tmp_path, "planner", "planner", "server", "server")
        planners, servers = daemons[:2], daemons[2:]
        assert planners[0].get("/readyz").is_success
        assert planners[0].get("/v1/zones/north/slot").status_code == 404
        await_two_more_horizons()
        max(planners, key=lambda planner: planner.log.count("Zone")).kill()
        await_two_more_horizons()

        for zone in ZONES:
            path = f"/v1/zones/{zone}/slot"

            def both_answer(path=path):
                soon = {"at": int(time.time()) + 3}
                replies = [server.get(path, params=soon) for server in servers]
                return all(reply.is_success for reply in replies) and replies

            one, other = wait_for(both_answer, 20)
            assert one.json() == other.json()

    assert sql("SELECT zone, starts_at FROM plans GROUP BY zone, starts_at HAVING COUNT(*) > 1") == []
    assert not any("Zone" in server.log for server in servers)


@pytest.mark.parametrize("dialect", ["postgresql"])
def test_a_zone_is_taken_over_from_a_planner_that_froze_with_its_lease(db_url, sql, add_zone, tmp_path):
    with Daemon(db_url, tmp_path, "--role", "planner") as frozen:
        add_zone(cron="0 0 1 1 *", planned=False)
        wait_for(lambda: sql("SELECT holder FROM leases"), every=0.01)
        frozen.process.send_signal(signal.SIGSTOP)  # Its solver takes seconds to load.
        with Daemon(db_url, tmp_path) as other:
            other.planned("side")
            frozen.process.send_signal(signal.SIGCONT)
            add_zone("later", cron="0 0 1 1 *", planned=False)
            assert other.stop() == 0
        wait_for(
            lambda: sql("SELECT id FROM plans WHERE zone = 'later'") and not sql("SELECT zone FROM leases")
        )
    assert sql("SELECT version FROM plans WHERE zone = 'side'") == [(1,)]
    assert "Zone side: plan" not in frozen.log


@pytest.mark.parametrize("dialect", ["sqlite"])
def test_kill_9_at_any_moment_leaves_whole_plans_and_the_next_start_does_the_rest(
    db_url, sql, add_zone, tmp_path
):
    def plans():
        return sql("SELECT COUNT(*) FROM plans")[0][0]

    # Each start finds a burst of large plans to store, so that a kill is likely to fall inside a transaction.
    zones = [f"z{index}" for index in range(8)]
    for zone in zones:
        add_zone(zone, cron="0 * * * *", lead_seconds=0, slots=3600)
    sql("UPDATE zones SET lead_seconds = 4 * 3600")
    chance = random.Random(9)
    daemon = Daemon(db_url, tmp_path, "--role", "planner")
    with ExitStack() as stack:
        stack.push(daemon)
        for _ in range(4):
            before = plans()
            daemon.launch()
            wait_for(lambda before=before: plans() > before, every=0.01)
            time.sleep(chance.uniform(0, 0.05))
            daemon.kill()
        daemon.launch()
        wait_for(lambda: plans() >= 5 * len(zones))

    parts = "(SELECT COUNT(*) FROM {} WHERE plan_id = plans.id)"
    counts = f"SELECT DISTINCT version, {parts.format('assignments')}, {parts.format('decisions')} FROM plans"
    assert sql(counts) == [(1, 3600, 2)]


@pytest.mark.parametrize("dialect", ["postgresql"])
def test_daemons_that_start_together_on_an_empty_database_all_come_up(db_url, tmp_path):
    with ExitStack() as stack:
        for daemon in launch(stack, db_url, tmp_path, "all", "server"):
            assert daemon.get("/readyz").is_success
