"""One run: the daemons and everybody around them, and the record that is left for the checks."""

import os
import random
import subprocess
import sys
import threading
import time
import zoneinfo
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, redirect_stdout
from dataclasses import dataclass
from datetime import UTC, datetime
from io import StringIO

import psycopg
from simulator.model import record as model

from bannerd.daemon.actions.billing.statements import Statement, get_statement
from bannerd.daemon.actions.context import Context
from bannerd.db import Database
from soaking import stored
from soaking.audience import Screen, Showing, View, Visitor
from soaking.faults import RECOVERY_SECONDS, Faults, Saboteur
from soaking.memory import megabytes
from soaking.seller import Seller
from soaking.zones import Zone, date_of, make_zones
from support.daemon import BANNERD, Daemon, wait_for
from support.relay import Relay

CALM_SECONDS = RECOVERY_SECONDS + 10
_POSTED = "SELECT name, posted_through FROM zone_identities"
_WARM_UP = "from bannerd.solver import season, warm_up; warm_up(); season.warm_up()"


@dataclass
class Run:
    """The first of `daemons` is never killed. At `closed_at` the zones pause.

    The statements are as of `ended_at`. `bids` has each bid's first row, by name.
    """

    zones: list[Zone]
    daemons: list[str]
    opened_at: int
    closed_at: int
    ended_at: int
    record: model.Record
    bids: dict[str, model.Bid]
    due_at_once: set[str]
    edits: int
    faults: Faults
    showings: list[Showing]
    failures: int
    views: list[View]
    played: Counter
    repeated_plays: int
    statements: dict[object, Statement]
    stored_plays: dict
    stored_views: dict
    stored_intervals: dict
    log: str
    memory: list[dict]


def soak(url, folder, seconds, seed):
    def chance(name):
        return random.Random(f"{seed} {name}")

    env = {"PYTHONTZPATH": str(folder / "zoneinfo")}
    zoneinfo.reset_tzpath([*env.values(), *zoneinfo.TZPATH])
    subprocess.run([*BANNERD, "migrate", "--db", url], env=os.environ | env, check=True, capture_output=True)
    # The solvers are compiled beforehand, or the first plans and bookings would be late.
    subprocess.run([sys.executable, "-c", _WARM_UP], check=True)
    with ExitStack() as stack:
        stack.enter_context(redirect_stdout(StringIO()))
        connection = stack.enter_context(psycopg.connect(url.replace("+psycopg", ""), autocommit=True))
        zones = make_zones(folder / "zoneinfo")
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
        postings, watching = (
            [],
            stack.enter_context(psycopg.connect(url.replace("+psycopg", ""), autocommit=True)),
        )
        noting = (
            lambda: postings.append((int(time.time()), watching.execute(_POSTED).fetchall())),
            lambda: 0.3,
        )
        with _doing([noting, *_audience_jobs(visitors, screens, pace)]):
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
            closed_at = int(time.time())
            seller.go_off_air()
            time.sleep(6)
        ended_at = int(time.time())
        for screen in screens:
            wait_for(lambda screen=screen: screen.send_log() or not screen.waiting)
        for daemon in daemons:
            daemon.stop()
        record = _record(connection, screens, postings, opened_at)
        bids = {rows.values[0].name: rows.values[0] for rows in record.bids.values() if rows.values}
        return Run(
            *(zones, list(urls), opened_at, closed_at, ended_at),
            *(record, bids, seller.due_at_once, seller.edits, saboteur.faults),
            showings=[showing for one in (*visitors, *screens) for showing in one.showings],
            failures=visitors[0].failures,
            views=[view for visitor in visitors for view in visitor.views],
            played=sum((screen.plays for screen in screens), Counter()),
            repeated_plays=sum(screen.repeats for screen in screens),
            statements=_statements(url, zones[0].day(ended_at), ended_at),
            stored_plays=stored.plays(connection),
            stored_views=stored.counts(connection, "views"),
            stored_intervals=stored.counts(connection, "scheduled"),
            log="".join([survivor.log, *saboteur.logs, victim.log]),
            memory=memory,
        )


def _record(connection, screens, postings, opened_at):
    """One daemon is never killed and every screen has made contact, before anything is sold."""
    record = stored.record(connection)
    record.uptime.set(opened_at, True)
    record.screens = [model.Screen(one.showings[0].zone.name, 0, 0, one.logged) for one in screens]
    for zone, day, bid_id, scheduled in connection.execute(
        "SELECT zone, day, bid_id, scheduled FROM deliveries"
    ):
        record.scheduled[zone, day, bid_id] = scheduled
    for second, rows in postings:
        for zone, day in rows:
            record.posted_through[zone].set(second, day)
    return record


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


def _statements(url, today, second):
    """Returns the statement of every month that a flight of the run touches."""
    months = {date_of(day).replace(day=1) for day in range(today - 3, today + 5)}
    with closing(Database(url)) as database:
        context = Context(database, lambda: datetime.fromtimestamp(second, UTC), None)
        return {month: get_statement(context, month) for month in months}
