"""The files of deploy/, read by the programs that they are for."""

import json
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from bannerd.daemon.settings import Settings, load_settings
from support.daemon import Daemon
from support.databases import missing

DEPLOY = Path(__file__).parents[2] / "deploy"


def run(program, *arguments, **options):
    if not shutil.which(program):
        missing(f"install {program}")
    ran = subprocess.run([program, *arguments], capture_output=True, text=True, **options)
    assert ran.returncode == 0, ran.stdout + ran.stderr


def test_systemd_accepts_the_units(tmp_path):
    units = [tmp_path / "bannerd.service", tmp_path / "bannerd.socket"]
    for unit in units:
        text = (DEPLOY / unit.name).read_text()
        unit.write_text(text.replace("/opt/bannerd/bin/bannerd", sys.executable))  # It must exist.
    run("systemd-analyze", "verify", "--recursive-errors=no", *units)


def test_the_service_has_an_exposure_of_at_most_2():
    run("systemd-analyze", "security", "--offline=true", "--threshold=20", DEPLOY / "bannerd.service")


def test_the_sample_settings_name_every_setting_and_state_the_real_defaults():
    sample = (DEPLOY / "bannerd.toml").read_text()
    assert set(re.findall(r"^(?:# )?(\w+) = ", sample, re.MULTILINE)) == Settings.model_fields.keys()
    defaults = sample.partition("# The defaults")[2].splitlines()[1:]
    stated = tomllib.loads("\n".join(line.removeprefix("# ") for line in defaults))
    assert stated == load_settings(DEPLOY / "bannerd.toml").model_dump(include=set(stated))
    assert stated


@pytest.mark.parametrize("dialect", ["sqlite"])
def test_the_alerts_use_only_metrics_that_the_daemon_gives(db_url, served_zone, tmp_path):
    with Daemon(db_url, tmp_path, "--role", "server") as daemon:
        daemon.slot("side")
        given = set(re.findall(r"^(?:# TYPE )?(bannerd_\w+)", daemon.get("/metrics").text, re.MULTILINE))
    used = set(re.findall(r"bannerd_\w+", (DEPLOY / "alerts.yml").read_text()))
    assert used
    assert used <= given


# For each alert: series that hold steady for two hours, as (healthy value, faulty value).
FAULTS = {
    "BannerdDown": {"up": (1, 0)},
    "BannerdDatabaseDown": {"bannerd_database_up": (1, 0)},
    "BannerdCountsWaiting": {"bannerd_unwritten_batches": (1, 500)},
    "BannerdRequestsFailing": {
        'bannerd_requests_total,status="200"': ("0+900", "0+900"),
        'bannerd_requests_total,status="500"': ("0+1", "0+90"),
    },
    "BannerdZoneBroken": {"bannerd_zone_broken": (0, 1)},
    "BannerdPlanMissing": {"bannerd_plan_missing": (0, 1)},
    "BannerdPlanStale": {"bannerd_plan_stale": (0, 1)},
    "BannerdPlanLate": {"bannerd_planned_ahead_seconds": (3500, 900), "bannerd_lead_seconds": (3600, 3600)},
    "BannerdGuaranteeShort": {"bannerd_short_guaranteed_bids": (0, 2)},
    "BannerdScreenSilent": {"bannerd_screen_silent": (0, 1)},
    "BannerdSolverFailed": {"bannerd_solver_failed": (0, 1)},
    "BannerdSolverShortOfTime": {"bannerd_plan_gap_ratio": (0.01, 0.2)},
}


def scenario(alert):
    """Everything is healthy, except what this alert is about. It alone must fire."""
    series = []
    for name, values in ((n, v[owner == alert]) for owner, of in FAULTS.items() for n, v in of.items()):
        metric, comma, labels = name.partition(",")
        series.append({"series": f'{metric}{{job="bannerd"{comma}{labels}}}', "values": f"{values}x120"})
    firing = [{"labels": f'{{alertname="{alert}"}}', "value": 1}] if alert else []
    query = 'count by (alertname) (ALERTS{alertstate="firing"})'
    return {
        "interval": "1m",
        "input_series": series,
        "promql_expr_test": [{"expr": query, "eval_time": "90m", "exp_samples": firing}],
    }


def test_each_alert_fires_on_its_fault_and_on_no_other(tmp_path):
    rules = DEPLOY / "alerts.yml"
    assert set(re.findall(r"alert: (\w+)", rules.read_text())) == FAULTS.keys()
    tests = {"rule_files": [str(rules)], "tests": [scenario(alert) for alert in (None, *FAULTS)]}
    (tmp_path / "tests.yml").write_text(json.dumps(tests))
    run("promtool", "test", "rules", tmp_path / "tests.yml")
