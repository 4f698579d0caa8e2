"""Runs in which views are sold beside time. Readers report what airs, and the bills must follow."""

import random
from collections import Counter, defaultdict
from datetime import UTC, datetime
from fractions import Fraction
from itertools import product

import pytest

from bannerd.daemon.actions import bids, zones
from bannerd.daemon.planning.pacing import Pacer
from simulator import checks, steps
from simulator.model import space
from simulator.model.hours import DAY
from simulator.model.prices import to_cent
from simulator.model.record import cents
from simulator.world import HOUR, World

_OTHER_STEPS = [steps.sell, steps.sell, steps.resize, steps.change_hours, steps.pause_or_resume]
_OTHER_STEPS += [steps.outage, steps.late_counts, steps.rename_zone, steps.post]


class Audience:
    """A few readers see each interval. `goals` has the goal of each bid that was sold by its views."""

    def __init__(self, world):
        self.world, self.goals, self.pacer = world, {}, Pacer(world.database, world.clock)
        self.seen, self.met, self.paces = defaultdict(set), set(), None

    def read(self, world, look):
        server = world._server
        slot = server.current.reply(server.live.zones[look.zone.name], look.at).slot
        readers = range(random.Random(f"{slot.starts_at}").randint(0, 12))
        for (bid_id, ad), page in product(zip(look.shown, slot.ads, strict=True), readers):
            if (slot.starts_at, page) not in self.seen[bid_id]:  # The tag reports a view once.
                self.seen[bid_id].add((slot.starts_at, page))
                server.tally.note_visit(
                    server.views.read(ad.view_url.rpartition("/")[2], look.at), b"%d" % page
                )

    def check(self, world, look):
        """No pace costs another guarantee its share, and a bid whose goal is met is off the air."""
        assert self.met.isdisjoint(look.shown), f"One of {look.shown} has met its goal."
        guarantees = [bid for bid in look.running if bid.kind == "guaranteed"]
        for bid in guarantees if space.fit(guarantees, look.zone) else ():
            if bid.id in self.goals:
                won = look.plan.winner(bid.id)
                assert won or bid.paused or bid.id in self.met, f"{bid} is short in plan {look.plan.id}."
                world.tally["above_its_reserve"] += bool(won and len(won.slots) > bid.frequency)
            else:
                assert bid.paused or checks.has_its_share(bid, look), (
                    f"{bid} is short in plan {look.plan.id}."
                )

    def pass_an_hour(self):
        world = self.world
        world.run_until(world.now + HOUR - world.now % HOUR)
        if world.is_up:
            self.look_at_the_goals()
            world.catch_up()

    def look_at_the_goals(self):
        world = self.world
        counted = Counter()
        for row in world.query("SELECT bid_id, views FROM deliveries"):
            counted[row["bid_id"]] += row["views"]
        self.pacer.pace_what_is_due()
        self.met = {bid_id for bid_id, goal in self.goals.items() if counted[bid_id] >= goal}
        if (paces := world.query("SELECT * FROM paces")) != self.paces:
            self.paces = paces
            world.read_rows()

    def sell_views(self):
        world, (identity, zone) = self.world, steps.any_zone(self.world)
        sale, goal = steps.any_sale(world, identity), world.chance.choice([20, 100, 400])
        first_day = world.today(identity) + DAY
        sale |= {"first_day": first_day, "last_day": first_day + world.chance.choice([0, 2, 6]) * DAY}
        sale |= {
            "frequency": world.chance.randint(1, 2),
            "price_per": world.chance.choice(["thousand", "flight"]),
        }
        self.goals[world.act(bids.add_bid, zone.name, sale | {"views_goal": goal}).bid["id"]] = goal

    def change_a_goal(self):
        world = self.world
        for bid in steps.some_bid(world, lambda bid: bid.id in self.goals):
            if bid.last_day > world.today(bid.zone) and bid.hours is None:
                self.goals[bid.id] = world.chance.choice([10, 60, 300])
                world.sql(f"UPDATE bids SET views_goal = {self.goals[bid.id]} WHERE id = {bid.id}")
                world.read_rows()


def simulate_goals(database, state_dir, seed, days):
    chance = random.Random(seed)
    world = World(database, state_dir, chance, int(datetime(2087, 3, 22, tzinfo=UTC).timestamp()), [])
    audience = Audience(world)
    world.watchers += [checks.what_airs_was_sold, audience.check, audience.read]
    settings = {"name": "side", "height": 10, "slots": 4, "interval_seconds": HOUR, "setup_seconds": 0}
    world.act(zones.add_zone, settings | {"horizon_cron": chance.choice(["@daily", "@weekly", "@monthly"])})
    for hour in range(24 * (days + 10)):
        if hour < 24 * days and chance.random() < 0.12 and len(world.bids()) < 12:
            if chance.random() < 0.4:
                chance.choice([audience.sell_views, audience.change_a_goal])()
            else:
                chance.choice(_OTHER_STEPS)(world)
            audience.look_at_the_goals()
        audience.pass_an_hour()
    world.run_until(max(world.now, world.down_until, world.counts_wait_until) + 1)
    world.catch_up()
    before = checks.read_statements(world)
    world.post()
    checks.require_same("after posting", checks.read_statements(world), before)

    due, expected = Counter(), Counter()
    for row in (
        row for statement in before.values() for row in statement.rows if row.bid_id in audience.goals
    ):
        due[row.bid_id] += cents(row.due)
    for bid in (bid for bid in world.bids() if bid.id in audience.goals):
        goal = audience.goals[bid.id]
        views = min(goal, len(audience.seen[bid.id]))
        expected[bid.id] = to_cent(Fraction(bid.price * views, 1000 if bid.price_per == "thousand" else goal))
    checks.require_equal("What the goals bill", due, expected)
    return world.tally + Counter(met=len(audience.met), billed=due.total())


@pytest.mark.slow
@pytest.mark.parametrize(("dialect", "seed"), [("sqlite", 3)])
def test_goals_are_paced_beside_other_sales_and_bill_what_was_seen(database, tmp_path, seed):
    assert {"met", "billed", "above_its_reserve"} <= simulate_goals(database, tmp_path, seed, days=10).keys()
