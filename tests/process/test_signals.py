"""Stopping, reloading, and the deaths of the parent and of its workers."""

import json
import os
import random
import signal
import socket
from pathlib import Path

import pytest

from support.daemon import Daemon, children_of, is_running, wait_for
from support.visitor import Visitor

pytestmark = pytest.mark.parametrize("dialect", ["sqlite"])


@pytest.fixture
def long_solve(sql):
    """A zone that keeps the solver busy for half a minute."""
    chance = random.Random(1)
    sql("INSERT INTO zones (name, height, slots, algorithm, solve_seconds) VALUES ('big', 999, 90, 'ga', 99)")
    rows = (
        f"('big', 'b{index}', {chance.randint(200, 600)}, {chance.randint(1, 60)}, {chance.randint(1, 999)})"
        for index in range(100)
    )
    sql(f"INSERT INTO bids (zone, name, height, frequency, price) VALUES {', '.join(rows)}")


def children_during_a_solve(daemon):
    def solver_has_loaded():
        return any(
            "llvmlite" in Path(f"/proc/{pid}/maps").read_text() for pid in children_of(daemon.process.pid)
        )

    wait_for(solver_has_loaded)
    return list(children_of(daemon.process.pid))


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_stop_during_a_solve_writes_the_counts_and_exits_0_within_5_seconds(
    db_url, sql, served_zone, long_solve, tmp_path, number
):
    with Daemon(db_url, tmp_path) as daemon:
        children = children_during_a_solve(daemon)
        assert daemon.get(daemon.slot("side")["ads"][0]["link"]).is_redirect
        os.killpg(daemon.process.pid, number)  # As a terminal does.
        assert daemon.process.wait(5) == 0

    assert sql("SELECT SUM(clicks) FROM deliveries") == [(1,)]
    assert sql("SELECT zone FROM leases") == []
    assert not any(map(is_running, children))
    assert {line.split()[1] for line in daemon.log.splitlines()} == {"info"}


def test_kill_9_takes_every_child_along_and_frees_the_port(db_url, long_solve, tmp_path):
    with Daemon(db_url, tmp_path, "--workers", 2) as daemon:
        children = children_during_a_solve(daemon)
        daemon.kill()
        wait_for(lambda: not any(map(is_running, children)), 3)
        socket.create_server(("127.0.0.1", daemon.port)).close()


def test_a_dead_worker_is_replaced_while_requests_wait(db_url, served_zone, tmp_path):
    with Daemon(db_url, tmp_path, "--role", "server") as daemon:
        for pause in ("0.5", "1"):
            (worker,) = daemon.workers()
            os.kill(worker, signal.SIGKILL)
            daemon.wait_for_log(f"ended by signal 9. Starting another worker in {pause} s")
            assert daemon.slot("side")["ads"]
        assert "numba" not in Path(f"/proc/{daemon.workers()[0]}/maps").read_text()


def test_a_reload_applies_new_settings_and_drops_no_request(db_url, served_zone, tmp_path):
    settings = tmp_path / "bannerd.toml"
    with Daemon(db_url, tmp_path) as daemon:
        (old_worker,) = daemon.workers()
        settings.write_text(
            'public_url = "https://board.example.com"\nworkers = 2\nlog_format = "json"\nsolvers = 1'
        )
        with (
            Visitor(daemon.url, "side", pause=0.002) as staying,
            Visitor(daemon.url, "side", pause=0.002, keep_alive=False),
        ):
            daemon.process.send_signal(signal.SIGHUP)
            wait_for(lambda: not is_running(old_worker))
            wait_for(lambda: staying.slots[-1]["ads"][0]["link"].startswith("https://board.example.com/"))

        assert staying.slots[0]["ads"][0]["link"].startswith("/")
        assert len(daemon.workers()) == 2
        assert json.loads(daemon.log.splitlines()[-1])["message"] == "Reloaded the settings."


def test_a_reload_with_bad_settings_keeps_the_old(db_url, served_zone, tmp_path):
    with Daemon(db_url, tmp_path, "--role", "server") as daemon:
        workers = daemon.workers()
        (tmp_path / "bannerd.toml").write_text("workers = 0")
        daemon.process.send_signal(signal.SIGHUP)
        daemon.wait_for_log("Keeping the old settings. bannerd.toml: workers is 0")
        (tmp_path / "bannerd.toml").unlink()
        (daemon.folder / "state" / "admin-token").write_text("")  # Only a new worker finds this out.
        daemon.process.send_signal(signal.SIGHUP)
        daemon.wait_for_log("Keeping the old settings. The admin token in .* is empty")
        assert daemon.workers() == workers
        assert daemon.slot("side")["ads"]


def test_a_stop_during_start_up_exits_0(db_url, tmp_path):
    daemon = Daemon(db_url, tmp_path).launch()
    try:
        wait_for(daemon.workers, every=0.01)
        assert daemon.stop() == 0
    finally:
        daemon.kill()
    assert "Traceback" not in daemon.log
