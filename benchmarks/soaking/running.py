"""One run: the daemons and everybody around them, and the record that is left for the checks."""

import json
import os
import random
import struct
import subprocess
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, redirect_stdout
from dataclasses import dataclass
from io import StringIO

import psycopg

from soaking import stored
from soaking.audience import Screen, Showing, View, Visitor
from soaking.faults import RECOVERY_SECONDS, Faults, Saboteur
from soaking.memory import megabytes
from soaking.model import DAY, STEP, Bid, Zone, date_of
from soaking.seller import Deal, Seller
from support.daemon import BANNERD, Daemon, wait_for
from support.relay import Relay

CALM_SECONDS = RECOVERY_SECONDS + 10
_WARM_UP = "from bannerd.solver import season, warm_up; warm_up(); season.warm_up()"


@dataclass
class Run:
    """The first of `daemons` is never killed. At `closed_at` the statement is made, and the zones pause."""

    zones: list[Zone]
    daemons: list[str]
    opened_at: int
    closed_at: int
    ended_at: int
    bids: list[Bid]
    deals: dict[str, Deal]
    edits: int
    faults: Faults
    showings: list[Showing]
    failures: int
    views: list[View]
    played: Counter
    repeated_plays: int
    plans: stored.Plans
    statement: list[dict]
    stored_plays: dict
    stored_views: dict
    stored_intervals: dict
    log: str
    memory: list[dict]


def soak(url, folder, seconds, seed):
    def chance(name):
        return random.Random(f"{seed} {name}")

    env = {"PYTHONTZPATH": str(folder / "zoneinfo")}
    _bannerd(env, "migrate", "--db", url)
    # The solvers are compiled beforehand, or the first plans and bookings would be late.
    subprocess.run([sys.executable, "-c", _WARM_UP], check=True)
    with ExitStack() as stack:
        stack.enter_context(redirect_stdout(StringIO()))
        connection = stack.enter_context(psycopg.connect(url.replace("+psycopg", ""), autocommit=True))
        zones = _zones(folder / "zoneinfo")
        seller = Seller(connection, zones, chance("seller"))
        seller.add_zones()
        relays = [stack.enter_context(Relay(url)) for _ in range(2)]
        survivor, victim = daemons = [stack.enter_context(Daemon(one.url, folder, env=env)) for one in relays]
        for daemon in daemons:
            for zone in zones:
                daemon.planned(zone.name)
        urls = {"survivor": survivor.url, "victim": victim.url}
        visitors = [Visitor(name, urls, zones, chance(name)) for name in urls]
        screens = list(_screens(seller, zones[-1], urls, seconds, chance))
        saboteur, memory, pace = Saboteur(victim, relays), [], chance("pace")
        with _doing(_audience_jobs(visitors, screens, pace)):
            wait_for(lambda: all(screen.showings for screen in screens))
            opened_at = int(time.time())
            seller.open()
            with _doing(
                [
                    (seller.edit, lambda: pace.expovariate(1)),
                    (saboteur.kill, lambda: pace.uniform(5, 40)),
                    (saboteur.lose_database, lambda: pace.uniform(100, 170)),
                    (lambda: memory.append(megabytes(survivor)), lambda: 1),
                ]
            ) as failed:
                failed.wait(seconds)
            seller.close()
            time.sleep(CALM_SECONDS)
            statement = _statement(url, env, zones)
            closed_at, plans = int(time.time()), stored.Plans(connection)
            seller.go_off_air()
            time.sleep(6)
        ended_at = int(time.time())
        for screen in screens:
            wait_for(lambda screen=screen: screen.send_log() or not screen.waiting)
        for daemon in daemons:
            daemon.stop()
        seller.learn_decisions()
        return Run(
            *(zones, list(urls), opened_at, closed_at, ended_at),
            *(seller.bids, seller.deals, seller.edits, saboteur.faults),
            showings=[showing for one in (*visitors, *screens) for showing in one.showings],
            failures=visitors[0].failures,
            views=[view for visitor in visitors for view in visitor.views],
            played=sum((screen.plays for screen in screens), Counter()),
            repeated_plays=sum(screen.repeats for screen in screens),
            plans=plans,
            statement=statement,
            stored_plays=stored.plays(connection),
            stored_views=stored.counts(connection, "views"),
            stored_intervals=stored.counts(connection, "scheduled"),
            log="".join([survivor.log, *saboteur.logs, victim.log]),
            memory=memory,
        )


def _zones(zoneinfo):
    """Each gets a time zone of its own, whose midnight is the first or the second step of the run."""
    midnight = (int(time.time()) + 60) // STEP * STEP + STEP
    first, second = ((DAY // 2 - moment) % DAY - DAY // 2 for moment in (midnight, midnight + STEP))
    zones = [
        Zone("ticker", first, horizon_seconds=60),
        Zone("sidebar", first, horizon_seconds=DAY),
        Zone("footer", second, horizon_seconds=7 * DAY),
        Zone("gym", first, DAY, interval=2, hours=((0, STEP), (6 * 3600, DAY)), has_screens=True),
    ]
    (zoneinfo / "Soak").mkdir(parents=True)
    for zone in zones:
        fixed_offset = struct.pack(">4s16x6llBB4s", b"TZif", 0, 0, 0, 0, 1, 4, zone.offset, 0, 0, b"LMT")
        (zoneinfo / "Soak" / zone.name).write_bytes(fixed_offset)
    return zones


def _screens(seller, zone, urls, seconds, chance):
    gap = time.time() + 0.1 * seconds, time.time() + 0.9 * seconds
    troubles = {"steady": {}, "offline": {"offline": gap}, "unplugged": {"off": gap}, "broken": {"off": gap}}
    for name, trouble in troubles.items():
        yield Screen(name, zone, seller.add_screen(name, zone), urls, chance(name), **trouble)


def _audience_jobs(visitors, screens, pace):
    for visitor in visitors:
        yield from [(visitor.look, lambda: 0.2), (visitor.report_views, lambda: 0.5)]
    for screen in screens:
        yield from [(screen.ask, lambda: 0.5), (screen.play, lambda: 0.1), (screen.send_log, lambda: 3)]
        yield screen.repeat_a_log, lambda: pace.uniform(0, 6)


@contextmanager
def _doing(jobs):
    """Each job is a function and the pause before each call. One that raises sets the event, and ends all."""
    jobs, over = list(jobs), threading.Event()

    def repeat(function, pause):
        try:
            while not over.wait(pause()):
                function()
        finally:
            over.set()

    with ThreadPoolExecutor(len(jobs)) as pool:
        running = [pool.submit(repeat, *job) for job in jobs]
        try:
            yield over
        finally:
            over.set()
    for job in running:
        job.result()


def _statement(url, env, zones):
    """Of every month that a flight of the run touches."""
    today = zones[0].day(time.time())
    months = {f"{date_of(day):%Y-%m}" for day in range(today - 3, today + 5)}
    printed = (_bannerd(env, "statement", "--db", url, "--month", month, "--json") for month in months)
    return [row for text in printed for row in json.loads(text)]


def _bannerd(env, *arguments):
    command = [*BANNERD, *arguments]
    return subprocess.run(command, env=os.environ | env, check=True, stdout=subprocess.PIPE, text=True).stdout
