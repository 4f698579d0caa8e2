"""From rows typed into the database to the slot on air, through a real daemon."""

import shutil
import subprocess
import time
from collections import Counter
from datetime import UTC, datetime

import pytest

from bannerd.db.planning.plans import plans_between
from support.daemon import Daemon, wait_for
from support.databases import missing
from support.visitor import Visitor

pytestmark = pytest.mark.parametrize("dialect", ["sqlite"])

FIGURE_2 = {"A1": (4, 2), "A2": (4, 3), "A3": (2, 2), "A4": (6, 2), "A5": (2, 1)}
FIGURE_2 |= {"A6": (6, 1), "A7": (2, 1), "A8": (5, 1), "A9": (5, 1)}


def in_the_shell(file, statements):
    if not shutil.which("sqlite3"):
        missing("install the sqlite3 shell")
    command = ["sqlite3", "-bail", "-cmd", ".timeout 5000", file]
    return subprocess.run(command, input=statements, text=True, stdout=subprocess.PIPE, check=True).stdout


def seconds(text):
    return datetime.fromisoformat(text).timestamp()


def test_figure_2_typed_into_the_shell_is_served_whole_and_survives_a_restart(db_url, tmp_path):
    file = db_url.removeprefix("sqlite:///")
    typed = "INSERT INTO zones (name, height, slots, horizon_cron) VALUES ('fig2', 8, 5, '0 0 1 1 *');\n"
    for name, (height, frequency) in FIGURE_2.items():
        typed += "INSERT INTO bids (zone, name, height, frequency) "
        typed += f"VALUES ('fig2', '{name}', {height}, {frequency});\n"

    with Daemon(db_url, tmp_path) as daemon:
        in_the_shell(file, typed)
        in_force = "SELECT id FROM plans WHERE superseded_at IS NULL AND value = 40"
        plan = int(wait_for(lambda: in_the_shell(file, in_force)))
        wait_for(lambda: daemon.planned("fig2")["plan"] == plan)
        moments = [int(time.time()) + 20 * step for step in range(12)]
        aired = [daemon.slot("fig2", at=moment) for moment in moments]
        plans = in_the_shell(file, "SELECT * FROM plans")

        assert daemon.stop() == 0
        assert not list(tmp_path.glob("*-wal"))  # The file alone is the database now.
        daemon.start()
        assert [daemon.slot("fig2", at=moment) for moment in moments] == aired
        in_the_shell(file, "INSERT INTO zones (name, height, slots, algorithm) VALUES ('z', 1, 1, 'lsmf')")
        daemon.planned("z")  # By now the planner has looked at both zones.
        assert in_the_shell(file, "SELECT * FROM plans WHERE zone = 'fig2'") == plans

    for first in range(len(aired) - 4):
        shown = Counter(ad["name"] for slot in aired[first : first + 5] for ad in slot["ads"])
        assert shown == {name: FIGURE_2[name][1] for name in shown}
        assert sum(FIGURE_2[name][0] * times for name, times in shown.items()) == 40


def test_the_next_plan_is_stored_before_its_start_and_takes_over_on_the_boundary(
    database, db_url, add_zone, tmp_path
):
    add_zone(lead_seconds=6)
    with Daemon(db_url, tmp_path) as daemon:
        daemon.planned("side")
        wait_for(lambda: daemon.get("/v1/zones/side/slot", params={"at": int(time.time()) + 5}).is_success)
        with Visitor(daemon.url, "side") as visitor:
            wait_for(lambda: len({slot["plan"] for slot in visitor.slots}) >= 4)

    with database.read() as connection:
        ever = datetime(2000, 1, 1, tzinfo=UTC), datetime(3000, 1, 1, tzinfo=UTC)
        plans = {plan.id: plan for plan in plans_between(connection, "side", *ever)}
    for slot in visitor.slots:
        plan = plans[slot["plan"]]
        assert not slot["stale"]
        assert plan.starts_at.timestamp() <= seconds(slot["starts_at"]) < plan.ends_at.timestamp()
        assert plan.planned_at < plan.starts_at or slot["plan"] == visitor.slots[0]["plan"]
