"""Plans written out by hand, and a server whose background work a test can hurry."""

from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal

from fastapi.testclient import TestClient

from bannerd.daemon.book import load_book
from bannerd.daemon.serving import create_app
from bannerd.daemon.settings import Settings
from bannerd.db.planning.plan_writes import store_plan
from bannerd.db.planning.records import Decision, NewPlan, Schedule
from bannerd.db.sales.bids import insert_bids
from bannerd.db.sales.zones import insert_zone


def add_zone(database, name="side", **columns):
    with database.write() as connection:
        insert_zone(connection, {"name": name, "height": 600, "slots": 4} | columns)


def add_bids(database, *names, zone="side", **columns):
    usual = {"height": 200, "frequency": None if columns.get("kind") == "house" else 1}
    rows = [{"name": name, "click_url": f"https://example.com/{name}"} | usual | columns for name in names]
    with database.write() as connection:
        insert_bids(connection, zone, rows)


def add_plan(database, slots, moment, *, zone="side", rotation=None, hours=None, **columns):
    """Stores `slots`, each a sequence of names, for the horizon that holds `moment`.

    `hours`, such as (7, 10), makes it one period, counted from the horizon's start.
    """
    with database.write() as connection:
        book = load_book(connection, zone)
        horizon = book.zone.horizon_at(moment)
        held = {bid.name: [] for bid in book.bids}
        for slot, names in enumerate(slots):
            for name in names:
                held[name].append(slot)
        decisions = [
            _decision(bid, book.zone, len(held[bid.name])) for bid in book.bids if bid.kind != "house"
        ]
        plan = {
            **book.zone.model_dump(include={"height", "width", "interval_seconds", "timezone", "algorithm"}),
            **vars(horizon),
            "horizon_starts_at": horizon.starts_at,
            "horizon_ends_at": horizon.ends_at,
            **dict.fromkeys(["planned_at", "first_planned_at"], horizon.starts_at - timedelta(hours=1)),
            "zone": zone,
            "direction": book.zone.direction,
            "slots": len(slots),
            "fingerprint": "",
            "origin": "solved",
            "failure": None,
            "priced": True,
            "value": Decimal(75),
            "bound": Decimal(100),
            "optimal": False,
            "ga_lsmf_value": None,
            "fill": 0.5,
            "seconds": 1.5,
        }
        if hours:
            plan["starts_at"], plan["ends_at"] = (horizon.starts_at + timedelta(hours=hour) for hour in hours)
        placements = {bid.id: held[bid.name] for bid in book.bids if held[bid.name]}
        schedule = Schedule(rotation or range(len(slots)), placements, decisions)
        return store_plan(connection, NewPlan(**plan | columns), schedule)


def _decision(bid, zone, copies):
    terms = bid.model_dump(include={"name", "advertiser", "kind", "category", "price"})
    terms["height"] = bid.size(zone)
    return Decision(bid_id=bid.id, won=copies > 0, reason="", frequency=copies or bid.frequency, **terms)


class Site(TestClient):
    def catch_up(self):
        """Does now what the server would do within a second or two."""
        server = self.app.server
        server.live.refresh()
        server.take_counts()
        server.write_counts()
        server.watch_screens()

    def slot(self, zone="side", **query):
        reply = self.get(f"/v1/zones/{zone}/slot", params=query)
        assert reply.status_code == 200, reply.text
        return reply.json()

    def click(self, link):
        """Returns where it leads. The client itself would choke on a redirect to mailto: or tel:."""
        return self._transport.handle_request(self.build_request("GET", link)).headers["location"]

    def names(self, zone="side", **query):
        return [ad["name"] for ad in self.slot(zone, **query)["ads"]]

    def watch(self, intervals, seconds=20):
        """The names on air in each of the next intervals, to which it moves the clock."""
        shown = []
        for _ in range(intervals):
            shown.append(self.names())
            self.app.server.take_counts()
            self.app.server.clock.advance(seconds)
        return shown


@contextmanager
def site(database, clock, state_dir="state", **settings):
    app = create_app(database, Settings(state_dir=state_dir, **settings), clock=clock)
    with Site(app, follow_redirects=False) as client:
        if app.server.live.database_up is None:  # A busy machine may outlast the server's own wait.
            app.server.live.refresh()
        yield client
