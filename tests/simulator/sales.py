"""Steps that ask the product a seller's question, act on the answer, and hold the product to it."""

from bannerd.daemon.actions import bids
from bannerd.daemon.actions.sales import availability, booking, deals
from simulator import checks
from simulator.model import space
from simulator.model.hours import DAY, days, midnight
from simulator.model.record import Bid
from simulator.steps import any_sale, any_zone, is_crowded, step


def _as_guarantee(identity, values):
    return Bid(**values, id=0, zone=identity, deal=None, state="booked", kind="guaranteed", paused=False)


def _guarantees(world, identity):
    """Paused guarantees keep their space. One that is too large for its zone is set aside."""
    zone = world.zones()[identity]
    sold = [
        bid for bid in world.bids() if (bid.zone, bid.kind, bid.state) == (identity, "guaranteed", "booked")
    ]
    return [bid for bid in sold if space.fit([bid], zone)]


def _rivalries(world, bid, others):
    """Returns each set of these others that runs beside the bid at some time from now on."""
    zone = world.zones()[bid.zone]
    end = midnight(bid.last_day + 2 * DAY, zone.timezone)
    there = [one for one in others if one.zone == bid.zone and one != bid]
    found = space.periods([bid, *there], zone, world.now, end)
    return {frozenset(running) - {bid} for _start, running in found if bid in running}


def _has_room(world, bid, others):
    return all(space.fit([bid, *some], world.zones()[bid.zone]) for some in _rivalries(world, bid, others))


@step(5)
def take_offers(world):
    """They are decided by the seller, or else by the daemon when they are due."""
    for _ in range(world.chance.randint(1, 3)):
        zones = [one for one in world.zones().items() if not is_crowded(world, one[0])]
        some = world.chance.sample(zones, min(len(zones), world.chance.randint(1, 2)))
        if lines := [any_sale(world, identity) | {"zone": zone.name} for identity, zone in some]:
            world.act(deals.add_deal, {"name": f"deal-{next(world.numbers)}", "lines": lines})
    if world.chance.random() < 0.8:
        _book(world)


def _book(world):
    decided = world.act(booking.book_offers, None, 2)
    for line in world.bids():
        if line.deal in decided.booked:
            assert _has_room(world, line, _guarantees(world, line.zone)), f"{line} is booked without room."
            world.tally["a_booked_line_has_room"] += 1


@step(3)
def sell_what_is_free(world):
    """Availability gives the most that fits on each day. The least of those then airs in full."""
    identity, zone = any_zone(world)
    sale = any_sale(world, identity)
    sale["last_day"] = min(sale["last_day"], max(sale["first_day"], world.today(identity)) + 9 * DAY)
    asked = {name: sale[name] for name in ("height", "category", "first_day", "last_day", "hours")}
    world.note(f"availability of {zone.name} for {asked}")
    free = {one.day: one for one in availability.get_availability(world.context, zone.name, asked)}
    others = _guarantees(world, identity)
    for day in days(sale["first_day"], sale["last_day"]):
        bid = _as_guarantee(identity, sale | {"first_day": day, "last_day": day})
        runs = bool(_rivalries(world, bid, []))
        fitting = (
            one for one in range(1, zone.slots + 1) if _has_room(world, bid._replace(frequency=one), others)
        )
        most, said = max(fitting, default=0) * runs, free[day]
        assert said.runs == runs, f"{said} is wrong."
        assert said.frequency == most if said.proved else said.frequency <= most, f"{said}, but {most} fit."
    frequency = min((one.frequency for one in free.values() if one.runs), default=0)
    if frequency and not is_crowded(world, identity):
        saved = world.act(bids.add_bid, zone.name, sale | {"kind": "guaranteed", "frequency": frequency})
        _watch(world, saved.bid["id"], "what_was_free_airs_in_full", days=world.chance.choice([1, 3]))


def _watch(world, bid_id, title, days):
    """Lets some days pass without an edit, in which the bid must have its share whenever it runs."""

    def has_its_share(_world, look):
        for bid in (bid for bid in look.running if bid.id == bid_id):
            assert checks.has_its_share(bid, look), f"{bid} is short in plan {look.plan.id}."
            world.tally[title] += 1

    world.watchers.append(has_its_share)
    world.run_until(world.now + days * 86_400)
    world.watchers.remove(has_its_share)
