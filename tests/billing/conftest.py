from datetime import date, timedelta

import pytest

from bannerd.daemon.actions.billing.delivery import report
from bannerd.daemon.actions.billing.statements import close_month, get_statement
from bannerd.daemon.actions.context import Context
from bannerd.daemon.billing import post_days
from bannerd.db.counting.deliveries import Uptime, replace_uptimes
from support.books import ZoneUnderTest
from support.clock import utc
from support.serving import site


class Seller:
    """Runs a zone with the real planner and server, one interval at a time."""

    def __init__(self, database, clock):
        self.database, self.clock, self.context = database, clock, Context(database, clock, None)

    def open(self, at="2027-02-28 12:00", **settings):
        self.clock.set(at)
        self.settings = {"interval_seconds": 3600, "lead_seconds": 3600} | settings
        self.zone = ZoneUnderTest(self.database, self.clock, **self.settings)
        return self.zone

    def run_until(self, moment):
        step = timedelta(seconds=self.settings["interval_seconds"])
        self.zone.plan()
        with site(self.database, self.clock) as web:
            web.catch_up()
            while self.clock() + step < utc(moment):
                self.clock.now += step
                self.zone.plan()
                web.catch_up()
        self.clock.set(moment)

    def air_until(self, moment, up=True):
        """The quick way through many days: plans each horizon and records the uptime, with no server."""
        while self.clock() < utc(moment):
            self.zone.plan()
            until = min(utc(moment), self.zone.in_force()[0].horizon_ends_at)
            if up:
                self.was_up(self.clock(), until)
            self.clock.now = until

    def was_up(self, since, until):
        with self.database.write() as connection:
            replace_uptimes(connection, set(), {Uptime(self.zone.name, since, until)})

    def post(self):
        post_days(self.database, self.clock())

    def close(self, month):
        return close_month(self.context, month)

    def delivery(self, name, zone=None):
        rows = report(self.context, zone and [zone], date(2027, 3, 1), date(2027, 12, 31), None).rows
        own = [row for row in rows if row.name == name]
        return sum(row.promised or 0 for row in own), sum(row.delivered for row in own)

    def rows(self, month):
        return get_statement(self.context, month).rows

    def statement(self, month="2027-03"):
        return {row.name: (float(row.sold), float(row.credit), float(row.due)) for row in self.rows(month)}


@pytest.fixture
def seller(database, clock, monkeypatch):
    # The clock jumps by hours, so the server's own ticks could count an interval before it is planned.
    monkeypatch.setattr("bannerd.daemon.serving.server._PAUSE_SECONDS", 3600)
    return Seller(database, clock)
