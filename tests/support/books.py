"""Zones, bids and plans for tests, in a few words."""

from datetime import timedelta

from bannerd.daemon.planning import plan_zone
from bannerd.db.planning import plans
from bannerd.db.sales import bids, zones
from support.databases import run_sql, stamp_edits


class ZoneUnderTest:
    """Each edit that it makes is logged at the time of its clock."""

    def __init__(self, database, clock, name="side", **settings):
        self.database, self.clock, self.name = database, clock, name
        defaults = {"height": 10, "slots": 4, "algorithm": "lsmf", "setup_seconds": 0}
        with database.write() as connection:
            zones.insert_zone(connection, {"name": name, **defaults, **settings})
        stamp_edits(database, clock)

    def bid(self, name, height, frequency=None, **columns):
        with self.database.write() as connection:
            row = {"name": name, "height": height, "frequency": frequency, **columns}
            bids.insert_bids(connection, self.name, [row])
        stamp_edits(self.database, self.clock)

    def edit(self, **settings):
        with self.database.write() as connection:
            zones.update_zone(connection, self.name, settings)
        stamp_edits(self.database, self.clock)

    def sql(self, statement, **parameters):
        rows = run_sql(self.database, statement, **parameters)
        if not statement.startswith("SELECT"):
            stamp_edits(self.database, self.clock)
        return rows

    def had_traffic(self, views_an_hour, days, until=None):
        """Records even traffic on the days before `until`, or before today."""
        dates = ((until or self.clock().date()) - timedelta(days=back) for back in range(1, days + 1))
        rows = [f"('{self.name}', '{day}', {hour}, {views_an_hour})" for day in dates for hour in range(24)]
        if rows:
            self.sql(f"INSERT INTO traffic VALUES {', '.join(rows)}")

    def plan(self):
        return plan_zone(self.database, self.name, clock=self.clock)

    def in_force(self):
        """The running plan, then the coming ones."""
        with self.database.read() as connection:
            found = plans.plans_in_force(connection, self.name, self.clock())
        return [plan for plan in found if plan.ends_at > self.clock()]

    def schedule(self, plan=None):
        with self.database.read() as connection:
            return plans.read_schedule(connection, (plan or self.in_force()[0]).id)

    def winners(self, plan=None):
        schedule = self.schedule(plan)
        return {bid.name: schedule.placements[bid.bid_id] for bid in schedule.decisions if bid.won}

    def losers(self, plan=None):
        return {bid.name: bid.reason for bid in self.schedule(plan).decisions if not bid.won}
