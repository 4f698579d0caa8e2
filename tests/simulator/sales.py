"""Steps that ask the product a seller's question, act on the answer, and hold the product to it."""

import math
import re

from bannerd.daemon.actions import bids
from bannerd.daemon.actions.sales import availability, booking, deals, quotes
from simulator import checks
from simulator.model import space
from simulator.model.hours import DAY, day_at, days, midnight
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
    earlier = [bid for identity in world.zones() for bid in _guarantees(world, identity)]
    decided = world.act(booking.book_offers, None, 2)
    sold = [bid for identity in world.zones() for bid in _guarantees(world, identity)]
    for line in (bid for bid in world.bids() if bid.deal in decided.booked):
        assert _has_room(world, line, sold), f"{line} is booked without room."
        world.tally["a_booked_line_has_room"] += 1
    for offer in decided.declined:
        lines = [bid for bid in world.bids() if bid.deal == offer.name]
        assert _is_true(world, offer.reason, lines, earlier, sold), f"{lines} were told: {offer.reason}"
        world.tally["a_declined_offers_reason_is_true"] += 1


def _is_true(world, reason, lines, earlier, sold):
    """`earlier` and `sold` are the guarantees before the booking and after it."""

    def fits_beside(others):
        return all(_has_room(world, line, [*others, *lines]) for line in lines)

    if re.search("none of that time is left|never runs", reason):
        return not all(_rivalries(world, line, []) for line in lines)
    standard = [bid for bid in world.bids() if bid.kind == "standard" and not bid.paused]
    met = [(line, bid) for line in lines for some in _rivalries(world, line, sold + standard) for bid in some]
    for clause in reason.split("; "):
        named = set(re.findall(r'"((?:ad|deal)-\d+)"', clause))
        in_its_way = {
            bid.deal or bid.name
            for line, bid in met
            if "rivals" not in clause or space.clash([line, bid], height=math.inf)
        }
        if not named <= in_its_way:
            return False
    if "own lines" in reason:
        return not fits_beside([])
    if "is guaranteed to" in reason:
        return not fits_beside(earlier)
    if reason.startswith("There is no room"):
        return fits_beside(earlier) and not fits_beside(sold)
    # The other reasons say that it does not pay, which holds only if it takes space or has nothing to earn.
    return not fits_beside(sold + standard) or any(line.price_per == "flight" for line in lines)


@step(3)
def bid_the_quoted_price(world):
    """It starts with the next horizon, and wins every period while nothing else changes."""
    identity, zone = any_zone(world)
    if not world.is_up or is_crowded(world, identity) or any(bid.state == "offered" for bid in world.bids()):
        return
    world.catch_up()
    first_day = day_at(world.last_looks[identity].plan.horizon_ends_at - 1, zone.timezone) + DAY
    if first_day > world.today(identity) + 7 * DAY:
        return
    sale = any_sale(world, identity) | {
        "first_day": first_day,
        "last_day": first_day + world.chance.choice([0, 2]) * DAY,
    }
    bid = _as_guarantee(identity, sale)
    if not _rivalries(world, bid, []):
        return
    asked = {name: value for name, value in sale.items() if name in quotes.TERMS}
    quote = quotes.quote_sale(world.context, zone.name, asked)
    world.note(f"The quote for {asked}: {quote.answer}")
    assert (quote.verdict != "no_room") == _has_room(world, bid, _guarantees(world, identity)), quote.answer
    if quote.verdict != "no_room":
        saved = world.act(bids.add_bid, zone.name, sale | {"price": quote.price})
        days_left = (sale["last_day"] - world.today(identity)).days + 1
        _watch(world, saved.bid["id"], "a_bid_at_its_quoted_price_wins", days_left)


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
