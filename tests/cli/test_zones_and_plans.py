import json
import subprocess
import sys

import pytest

from support.databases import run_sql

ADD = [
    "zone",
    "add",
    "side",
    "--height",
    10,
    "--slots",
    4,
    "--algorithm",
    "lsmf",
    "--horizon-cron",
    "@yearly",
]


def test_a_zone_is_added_changed_listed_and_deleted(cli, db_url):
    assert cli(*ADD, "--db", db_url).status == 0
    assert "exists" in cli(*ADD, "--db", db_url).err
    assert "(Asia/Tokyo)" in cli("zone", "--db", db_url, "set", "side", "--timezone", "Asia/Tokyo").out
    [zone] = json.loads(cli("zone", "--db", db_url, "--json").out)
    assert (zone["height"], zone["timezone"], zone["replan"]) == (10, "Asia/Tokyo", False)
    assert cli("zone", "delete", "side", "--db", db_url).status == 0
    assert cli("zone", "list", "--db", db_url, "--json").out == "[]\n"


@pytest.mark.parametrize("dialect", ["sqlite"])
@pytest.mark.slow
def test_plan_and_status_follow_a_guaranteed_bid_that_came_late(cli, database, db_url, monkeypatch):
    monkeypatch.setenv("BANNERD_DB", db_url)
    cli(*ADD, "--setup-seconds", 0, "--lead-seconds", 0)
    insert = "INSERT INTO bids (zone, name, height, frequency, price, kind) "
    insert += "VALUES ('side', :kind, 10, 4, :price, :kind)"
    run_sql(database, insert, kind="standard", price=12.5)
    assert cli("status").status == 1
    assert "revenue 12.50, proved optimal, 100.0% full" in cli("plan").out
    assert cli("status").status == 0

    run_sql(database, insert, kind="guaranteed", price=1)
    run_sql(database, insert.replace(":kind", "'oversold'", 1), kind="guaranteed", price=2)
    assert 'Guaranteed bid "oversold" is short' in cli("plan").err
    assert cli("status", "--json").status == 1
    [plan] = json.loads(cli("plan", "--zone", "side", "--replace", "--json").out)
    assert plan["version"] > 1
    assert plan["value"] == 1
    assert json.loads(cli("status", "--json").out)[0]["running"] == plan
    assert "has 3 bids" in cli("zone", "delete", "side").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["status", "--nope"], "No such option: --nope"),
        (["status"], "has no tables yet"),
        (["status", "--config", "missing.toml"], "missing.toml"),
        (["zone", "add", "side", "--height", 10], "slots is missing"),
        (["zone", "add", "side bar", "--height", 1, "--slots", 1], 'name is "side bar"'),
        (["zone", "add", "side", "--height", 1, "--slots", 86_401], "86400"),
        (["migrate", "--db", "oracle://user:hunter2@127.0.0.1/ads"], "not supported"),
        (["migrate", "--db", "postgresql://user:hunter2@127.0.0.1:port/ads"], "cannot be read"),
        (["migrate", "--db", "postgresql://user:a@hunter2@127.0.0.1/ads"], "%40"),
        (["migrate", "--db", "postgresql://user:hunter2@/ads?host=/no/such/folder"], "Cannot use"),
        (["migrate", "--db", "no/such/folder/ads.db"], "Cannot use"),
    ],
)
def test_bad_input_is_one_line_without_the_password(cli, tmp_path, arguments, message):
    result = cli(*arguments)
    assert (result.status > 0, result.out, result.err.count("\n")) == (True, "", 1)
    assert message in result.err
    assert "hunter2" not in result.err
    assert not (tmp_path / "bannerd.db").exists()


@pytest.mark.slow
def test_help_imports_neither_numba_nor_the_web_stack():
    command = [sys.executable, "-X", "importtime", "-m", "bannerd.daemon", "--help"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in run.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "numpy", "highspy", "fastapi", "starlette", "uvicorn", "sqlalchemy"}
