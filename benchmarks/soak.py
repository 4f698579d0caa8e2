"""Two daemons on one database, under constant edits and requests, while one is killed again and again.

Every answer is checked afterwards against the stored plans and the record of edits.
"""

import argparse
import math
import random
import statistics
import sys
import tempfile
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stdout
from datetime import datetime
from functools import cache
from io import StringIO
from itertools import count
from pathlib import Path

import httpx
from common import show

from bannerd.db import Database, bids, migrate, plans, zones

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.daemon import Daemon, children_of, wait_for

ZONES = ["north", "south", "east"]
BIDS_A_ZONE = 30
SETTLING_SECONDS = 5  # How long an edit or a new plan may take to reach the answers.
FLAT = 1.05


class Seller:
    """Edits the book at random, and remembers when each bid was paused or deleted."""

    def __init__(self, database, chance):
        self.edits = 0
        self.switches = defaultdict(list)
        self._database, self._chance, self._numbers = database, chance, count()
        with database.write() as connection:
            for zone in ZONES:
                shape = {"height": 600, "slots": 20, "interval_seconds": 1, "horizon_cron": "* * * * *"}
                timing = {"lead_seconds": 45, "solve_seconds": 0.3, "setup_seconds": 0}
                zones.insert_zone(connection, {"name": zone, **shape, **timing})
                bids.insert_bids(connection, zone, [self._new_bid() for _ in range(BIDS_A_ZONE)])

    def edit(self):
        zone, roll, live = self._chance.choice(ZONES), self._chance.random(), None
        with self._database.write() as connection:
            bid = self._chance.choice(bids.read_bids(connection, zone))
            if roll < 0.25:
                bids.delete_bid(connection, bid["id"])
                bids.insert_bids(connection, zone, [self._new_bid()])
                live = False
            elif roll < 0.5:
                live = bool(bid["paused"])
                bids.update_bids(connection, {bid["id"]: {"paused": not live}})
            elif roll < 0.97:
                change = {"price": self._chance.randint(1, 500), "caption": f"Offer {self.edits}"}
                bids.update_bids(connection, {bid["id"]: change})
            else:
                zones.update_zone(connection, zone, {"replan": True})
            committing_at = time.time()
        if live is not None:
            self.switches[bid["name"]].append((committing_at, live))
        self.edits += 1

    def states(self, name, since, until):
        """Whether the bid was live, for each state that it had in this time."""
        before = [True] + [live for moment, live in self.switches[name] if moment < since]
        return {before[-1]} | {live for moment, live in self.switches[name] if since <= moment <= until}

    def _new_bid(self):
        return {
            "name": f"bid-{next(self._numbers)}",
            "height": self._chance.choice([50, 100, 250]),
            "frequency": self._chance.randint(1, 12),
            "price": self._chance.randint(1, 500),
        }


class Audience:
    """Asks one daemon, and keeps what it answered and when."""

    def __init__(self, daemon, chance):
        self.answers, self.failures = [], 0
        self._daemon, self._chance = daemon, chance

    def ask(self):
        asked_at = time.time()
        try:
            slot = self._daemon.slot(self._chance.choice(ZONES))
        except httpx.HTTPError:
            self.failures += 1
        else:
            self.answers.append((asked_at, time.time(), slot | {"ads": [ad["name"] for ad in slot["ads"]]}))


def wrong_answers(database, seller, answers):
    @cache
    def stored(plan_id):
        with database.read() as connection:
            return plans.read_plan(connection, plan_id), plans.read_schedule(connection, plan_id)

    for asked_at, answered_at, slot in answers:
        fault = "has no plan" if slot["plan"] is None else None
        if fault := fault or fault_of(slot, *stored(slot["plan"]), seller, asked_at, answered_at):
            yield f"The answer at {asked_at:.2f} {fault}: {slot}"


def fault_of(slot, plan, schedule, seller, asked_at, answered_at):
    starts_at, ends_at = (datetime.fromisoformat(slot[edge]).timestamp() for edge in ("starts_at", "ends_at"))
    if starts_at > answered_at or ends_at <= asked_at:
        return "is for another interval"
    if slot["stale"] or not plan.starts_at.timestamp() <= starts_at < plan.ends_at.timestamp():
        return "is from the plan of another horizon"
    # Stored times are rounded down to the second.
    if plan.superseded_at and plan.superseded_at.timestamp() + 1 < asked_at - SETTLING_SECONDS:
        return "is from a superseded plan"
    interval = int(starts_at - plan.starts_at.timestamp()) // plan.interval_seconds
    if slot["slot"] != schedule.rotation[interval % plan.slots]:
        return "shows the wrong slot"
    due = {bid.name for bid in schedule.decisions if slot["slot"] in schedule.placements.get(bid.bid_id, ())}
    if not due.issuperset(slot["ads"]):
        return "shows an ad that is not in the slot"
    for name in due:
        if (name in slot["ads"]) not in seller.states(name, asked_at - SETTLING_SECONDS, answered_at):
            return f"has missed an edit of {name}"
    return None


def megabytes(daemon):
    """Resident memory by kind of process. The number of solvers varies, so the largest stands for them."""

    def resident(pid):
        return int(Path(f"/proc/{pid}/status").read_text().partition("VmRSS:")[2].split()[0]) / 1024

    workers = daemon.workers()
    solvers = children_of(daemon.process.pid).keys() - set(workers)
    return {
        "main process": resident(daemon.process.pid),
        "worker": sum(map(resident, workers)),
        "solver": max(map(resident, solvers), default=math.nan),
    }


def keep_doing(seconds, jobs):
    """Each job is a function and the pause before each call. One that raises ends them all."""
    over = threading.Event()

    def repeat(function, pause):
        try:
            while not over.wait(pause()):
                function()
        finally:
            over.set()

    with ThreadPoolExecutor(len(jobs)) as pool:
        running = [pool.submit(repeat, *job) for job in jobs]
        try:
            over.wait(seconds)
        finally:
            over.set()
    for job in running:
        job.result()


def soak(url, folder, seconds, seed):
    database = Database(url)
    migrate(database)
    seller, chance = Seller(database, random.Random(seed)), random.Random(seed)
    kills, memory = [], []
    with redirect_stdout(StringIO()), Daemon(url, folder) as survivor, Daemon(url, folder) as victim:

        def kill_and_restart():
            victim.kill()
            kills.append(time.time())
            victim.start()

        for daemon in (survivor, victim):
            for zone in ZONES:
                daemon.planned(zone, 600)
                path = f"/v1/zones/{zone}/slot"
                wait_for(lambda d=daemon, p=path: d.get(p, params={"at": int(time.time()) + 30}).is_success)
        steady, shaken = (Audience(daemon, random.Random(seed)) for daemon in (survivor, victim))
        jobs = [
            (seller.edit, lambda: 0.5),
            (steady.ask, lambda: 0.01),
            (shaken.ask, lambda: 0.05),
            (kill_and_restart, lambda: chance.uniform(2, 20)),
            (lambda: memory.append(megabytes(survivor)), lambda: 1),
        ]
        keep_doing(seconds, jobs)
    answers = steady.answers + shaken.answers
    wrong = list(wrong_answers(database, seller, answers))
    complaints = [line for line in survivor.log.splitlines() if line.split()[1] != "info"]
    print(*wrong[:10], *complaints[:10], sep="\n", file=sys.stderr)
    plan_ids = {slot["plan"] for _, _, slot in answers}
    return [
        ("edits, kills, plans on air", f"{seller.edits}, {len(kills)}, {len(plan_ids)}", "", None),
        ("wrong answers", f"{len(wrong)} of {len(answers)}", "0", not wrong),
        (
            "failed requests to the survivor",
            f"{steady.failures} of {len(steady.answers)}",
            "0",
            not steady.failures,
        ),
        *(growth(kind, [sample[kind] for sample in memory]) for kind in memory[0]),
    ]


def growth(kind, samples):
    """The last quarter of the run against the second, since the first is spent warming up."""
    quarter = max(1, len(samples) // 4)
    early, late = statistics.median(samples[quarter : 2 * quarter]), statistics.median(samples[-quarter:])
    figure = f"{early:.1f} to {late:.1f} MB, ratio {late / early:.3f}"
    return f"memory of its {kind}", figure, f"{FLAT} or less", late / early <= FLAT


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=600, help="10 or more")
    parser.add_argument("--db", help="an empty database; by default a temporary SQLite file")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        url = arguments.db or f"sqlite:///{folder}/soak.db"
        rows = soak(url, folder, max(10, arguments.seconds), arguments.seed)
    verdicts = {None: "", True: "met", False: "MISSED"}
    table = [(*row, verdicts[met]) for *row, met in rows]
    show(f"A soak of {arguments.seconds} s", ["", "figure", "target", ""], table)
    return any(met is False for *_, met in rows)


if __name__ == "__main__":
    sys.exit(main())
