"""The product on a simulated clock, with the record that is kept of it."""

from collections import Counter
from datetime import UTC, datetime
from itertools import count
from typing import NamedTuple

from bannerd.daemon.actions.billing.statements import post_days
from bannerd.daemon.actions.context import Context
from bannerd.daemon.airing.intervals import airing_at
from bannerd.daemon.planning import plan_zone
from bannerd.daemon.selling.unattended import Booker
from bannerd.daemon.serving.screens.logs import Log, PlayedInterval, enter_log
from bannerd.daemon.serving.server import Server
from bannerd.daemon.settings import Settings
from bannerd.daemon.solving import InProcess
from simulator.model.hours import NEVER
from simulator.model.record import Bid, Plan, Record, Screen, Timeline, Zone, day_of
from support.databases import run_sql, stamp_edits

HOUR = 3600


class Look(NamedTuple):
    """What the server shows in a zone from the second `at`. `running` are the bids that are sold for then."""

    identity: int
    zone: Zone
    at: int
    plan: Plan
    shown: list[int]
    running: list[Bid]


class Player:
    """A screen's device. It is "online", "offline", or "dark" and so plays nothing."""

    def __init__(self, secret, screen: Screen):
        self.secret, self.screen, self.state, self.unsent = secret, screen, "dark", {}


class World:
    """Outages begin and end on the hour, like intervals, since servers report their uptime in intervals."""

    def __init__(self, database, state_dir, chance, now, watchers):
        self.database, self.chance, self.now, self.began_at = database, chance, now, now
        self.context = Context(database, self.clock, None, solver=InProcess())
        self.record, self.numbers, self.diary, self.tally = Record(), count(1), [], Counter()
        self.identities = {}
        """Of the present zones, by name."""
        self.players, self.closed, self.last_looks = [], {}, {}
        self.down_until = self.counts_wait_until = now
        self.watchers = watchers
        """Functions that are given the world and each `Look`."""
        self._settings = Settings(state_dir=state_dir)
        self._booker = Booker(database, InProcess(), self.clock, seconds=2)
        self._server, self._edited = None, True
        self._next_look, self._horizon_ends, self._running = {}, {}, {}
        self._uptime, self._counted, self._uncounted = Timeline(), set(), []

    def clock(self):
        return datetime.fromtimestamp(self.now, UTC)

    @property
    def is_up(self):
        return self.now >= self.down_until

    def zones(self):
        return {identity: self.record.zones[identity].last for identity in self.identities.values()}

    def bids(self):
        return [timeline.last for timeline in self.record.bids.values() if timeline.last]

    def today(self, identity):
        return self.record.today(identity, self.now)

    def note(self, words):
        self.diary.append(f"{self.clock():%a %Y-%m-%d %H:%M:%S} {words}")

    def act(self, action, *arguments):
        """Calls an action, and notes the rows that it leaves."""
        self.note(f"{action.__name__}{arguments}")
        result = action(self.context, *arguments)
        self.read_rows()
        return result

    def sql(self, statement, **parameters):
        self.note(f"{statement} {parameters or ''}")
        run_sql(self.database, statement, **parameters)

    def query(self, statement):
        with self.database.read() as connection:
            return connection.exec_driver_sql(statement).mappings().all()

    def read_rows(self):
        """Dates the new edits by the simulated clock, and adds the rows to the record."""
        stamp_edits(self.database, self.clock)
        with self.database.read() as connection:
            zones, deals, bids = (
                connection.exec_driver_sql(f"SELECT * FROM {table}").mappings().all()
                for table in ("zones", "deals", "bids")
            )
        self.identities = {
            row["name"]: self.identities.get(row["name"]) or next(self.numbers) for row in zones
        }
        self.record.note_rows(self.now, {self.identities[row["name"]]: row for row in zones}, deals, bids)
        self._edited, self._running = True, {}

    def post(self):
        self.catch_up()
        self.note("post_days")
        post_days(self.context)
        self.read_postings()

    def read_postings(self):
        for row in self.query("SELECT name, posted_through FROM zone_identities WHERE NOT deleted"):
            self.record.posted_through[self.identities[row["name"]]].set(
                self.now, day_of(row["posted_through"])
            )

    def run_until(self, second):
        """Jumps from one interval to the next. What is due at `second` itself is left undone."""
        while self.now < second:
            self._work()
            self.now = min([second, *self._next_look.values()] if self.is_up else [second, self.down_until])

    def catch_up(self):
        """Does what a daemon would have done by now, and stores counts and plays unless they must wait."""
        self._work()
        if self._server and self.now >= self.counts_wait_until:
            self._store_counts()

    def stop(self, seconds):
        """Takes the daemon down. It must be on the hour."""
        if self._server:
            self._store_counts_before_now()
        self._server, self.down_until = None, self.now + seconds
        for uptime in self._uptime, self.record.uptime:
            uptime.set(self.now, None)

    def _work(self):
        if not self.is_up:
            return
        if not self._server:
            self._server, self._edited = Server(self.database, self._settings, self.clock), True
            self._uptime.set(self.now, True)
        due = [name for name, one in self.identities.items() if self._horizon_ends.get(one, 0) <= self.now]
        if self._edited or due:
            self._decide_offers()
            for name in self.identities if self._edited else due:
                plan_zone(self.database, name, clock=self.clock)
            if self._edited:
                stamp_edits(self.database, self.clock)  # The planner clears `replan`.
            self.record.note_plans(self.query, self.identities)
            self._server.live.refresh()
            self._edited, self._next_look = False, dict.fromkeys(self.identities, 0)
        self._server.tally.note_intervals(self._server.live.zones, self.now)
        for name, second in self._next_look.items():
            if second <= self.now:
                self._look(name, self.identities[name])

    def on_air(self, identity, second):
        """Returns what the server would show in a zone, from the plans and rows that it has read."""
        zone = self.record.zones[identity].last
        airing = airing_at(self._server.live.zones[zone.name], second)
        plan = airing.plan and self.record.plans_by_id[airing.plan.id]
        shown = [placed.ad.id for placed in airing.ads]
        return Look(identity, zone, second, plan, shown, self._running_now(identity, zone))

    def serve_without_planning(self):
        """Has the server read the last edits before any planner does. Returns whether one is up."""
        if self._server:
            self._server.live.refresh()
        return bool(self._server)

    def _decide_offers(self):
        if offers := {bid.deal for bid in self.bids() if bid.state == "offered"}:
            self._booker.book_what_is_due()
            if len(self.query("SELECT name FROM deals WHERE state = 'offered'")) < len(offers):
                self.note("The daemon decides offers.")
                self.read_rows()

    def _look(self, name, identity):
        airing = airing_at(self._server.live.zones[name], self.now)
        plan, shown = self.record.plans_by_id[airing.plan.id], [placed.ad.id for placed in airing.ads]
        zone = self.record.zones[identity].last
        self._next_look[name], self._horizon_ends[identity] = airing.until, plan.horizon_ends_at
        for watcher in self.watchers:
            watcher(self, Look(identity, zone, self.now, plan, shown, self._running_now(identity, zone)))
        self._uncounted += [(identity, airing.stretch.day, bid_id, airing.starts_at) for bid_id in shown]
        for player in self.players:
            if player.screen.zone == identity and player.state != "dark" and airing.starts_at == self.now:
                player.unsent.setdefault(self.now, (airing.ends_at, shown))

    def _running_now(self, identity, zone):
        until, running = self._running.get(identity, (0, []))
        if until <= self.now:
            until, running = self.now + 24 * HOUR, []
            for bid in self.bids():
                if bid.zone == identity and bid.state == "booked":
                    for run in bid.timing(zone).runs(self.now, until)[:1]:
                        running += [bid] * (run.start <= self.now)
                        until = min(until, run.end if run.start <= self.now else run.start)
            self._running[identity] = until, running
        return running

    def _store_counts(self):
        self._server.take_counts()
        self._server.write_counts()
        self.record.uptime.times, self.record.uptime.values = [*self._uptime.times], [*self._uptime.values]
        self.counts_wait_until = min(self.counts_wait_until, self.now)
        for play in self._uncounted:
            if (play[2], play[3], play[0]) not in self._counted:
                self._counted.add((play[2], play[3], play[0]))
                self.record.scheduled[play[:3]] += 1
        self._uncounted = []
        for player in self.players:
            if player.state == "online" and player.screen.zone in self.identities.values():
                self._send_log(player)

    def delay_counts(self, seconds):
        """From now, which must be on the hour, the server's counts and the screens' logs have to wait."""
        self._store_counts_before_now()
        self.record.uptime.set(self.now, None)
        self.counts_wait_until = self.now + seconds

    def _store_counts_before_now(self):
        """The server would else count the interval that begins now."""
        self.now -= 1
        self._store_counts()
        self.now += 1

    def _send_log(self, player):
        while player.unsent or player.screen.first_contact == NEVER:
            some = {start: player.unsent.pop(start) for start in [*player.unsent][:1000]}
            plays = [
                PlayedInterval(starts_at=start, ends_at=end, ads=[(bid_id, 0) for bid_id in ads])
                for start, (end, ads) in some.items()
            ]
            with self.database.write() as connection:
                assert enter_log(connection, player.secret, Log(plays=plays), self.clock())
            player.screen.first_contact = min(player.screen.first_contact, self.now)
            player.screen.plays |= {start: ads for start, (_end, ads) in some.items()}
