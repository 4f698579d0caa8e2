"""Zones, offers and bookings for tests, in a few words."""

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales import booking
from bannerd.daemon.solving import InProcess
from support.books import ZoneUnderTest
from support.databases import run_sql, stamp_edits

APRIL = {"first_day": "2027-04-01", "last_day": "2027-04-30"}


def april(first, last):
    return {"first_day": f"2027-04-{first:02}", "last_day": f"2027-04-{last:02}"}


class Seller:
    """Types rows in SQL, at the time of its clock. A zone is 10 tall and has 4 slots, and a bid fills it."""

    def __init__(self, database, clock):
        self.database, self.clock = database, clock
        self.context = Context(database, clock, None, solver=InProcess())

    def zone(self, name="side", **settings):
        return ZoneUnderTest(self.database, self.clock, name, **settings)

    def sql(self, statement, **parameters):
        rows = run_sql(self.database, statement, **parameters)
        if not statement.startswith("SELECT"):
            stamp_edits(self.database, self.clock)
        return rows

    def insert(self, table, **row):
        self.sql(f"INSERT INTO {table} ({', '.join(row)}) VALUES (:{', :'.join(row)})", **row)

    def bid(self, name, **columns):
        self.insert("bids", **{"zone": "side", "name": name, "height": 10, "frequency": 4} | columns)

    def guarantee(self, name, **columns):
        self.bid(name, kind="guaranteed", **columns)

    def offer(self, name, price, zones=("side",), state="offered", decide_on=None, **columns):
        """Each zone gets a line at this price, for all of April unless the columns say otherwise."""
        self.insert("deals", name=name, state=state, decide_on=decide_on)
        for zone in zones:
            self.bid(
                name, **{"deal": name, "zone": zone, "price": price, "price_per": "flight"} | APRIL | columns
            )

    def book(self, *names):
        return booking.book_offers(self.context, names or None, time_limit=5)

    def reasons(self, *names):
        return {offer.name: offer.reason for offer in self.book(*names).declined}

    def states(self):
        return dict(self.sql("SELECT name, state FROM deals"))
