"""Runs whose zones share a page: their steps, and their checks in place of those that know one zone."""

import re
from itertools import combinations

from bannerd.daemon.actions import bids, zones
from bannerd.daemon.actions.sales import availability, booking, deals
from bannerd.daemon.errors import Refusal
from simulator import checks, sales, steps
from simulator.model import pages
from simulator.model.bills import Bills
from simulator.model.hours import DAY, days, midnight
from simulator.model.record import Bid
from simulator.steps import any_sale, any_zone, change, is_crowded, some_bid

_FOR_ONE_ZONE = (sales.take_offers, sales.bid_the_quoted_price, sales.sell_what_is_free)
_BY_THE_RULES_OF_A_PAGE = "must share their|must air together|is a takeover|cannot run at once"

STEPS = {step: weight for step, weight in steps.STEPS.items() if step not in _FOR_ONE_ZONE}


def step(weight):
    def register(function):
        STEPS[function] = weight
        return function

    return register


def take(world, step):
    """Takes a step, unless the rules of a page refuse it. Rivals must be apart before any planner has run."""
    try:
        step(world)
    except Refusal as refusal:
        if not re.search(_BY_THE_RULES_OF_A_PAGE, f"{refusal}"):
            raise
        world.note(f"Refused: {refusal}")
    for identity, zone in world.zones().items() if world.serve_without_planning() else ():
        for second in range(world.now, world.now + zone.slots * zone.interval_seconds, zone.interval_seconds):
            world.tally["rivals_are_apart_before_the_next_plan"] += bool(
                rivals_are_apart(world, _looks(world, identity, second))
            )


def open_for_business(world):
    steps.add_zone(world)
    steps.open_for_business(world)
    for zone in world.zones().values():
        world.act(zones.edit_zone, zone.name, {"page": "home", "match_page": True})


@step(6)
def join_or_leave_the_page(world):
    identity, zone = any_zone(world)
    if len(world.zones()) == 1:
        steps.add_zone(world)
    elif len(pages.page_of(world.zones(), identity)) > 1:
        if world.chance.random() < 0.2:
            steps.change_zone(world, zone, page=None)
    else:
        for one in world.zones().values():
            world.act(zones.edit_zone, one.name, {"page": None})
        for one in world.zones().values():
            world.act(zones.edit_zone, one.name, {"page": "home", "match_page": True})


@step(5)
def sell_a_roadblock_or_a_takeover(world):
    pick, some = (
        world.chance.choice,
        {key: zone for key, zone in world.zones().items() if not is_crowded(world, key)},
    )
    if not some:
        return
    sale = any_sale(world, pick(list(some)))
    if world.chance.random() < 0.5:
        last_day = max(sale["first_day"], world.today(next(iter(some)))) + pick([0, 1, 3]) * DAY
        sale |= {
            "takeover": True,
            "share": "100%",
            "frequency": None,
            "last_day": last_day,
            "state": "booked",
        }
        some = dict(world.chance.sample(list(some.items()), world.chance.randint(1, len(some))))
    else:
        frequency = min(sale["frequency"], *(zone.slots for zone in some.values()))
        sale |= {"together": True, "frequency": frequency, "state": pick(["booked", "offered"])}
    lines = [
        {"zone": zone.name, "name": f"ad-{next(world.numbers)}", "height": min(sale["height"], zone.height)}
        for zone in some.values()
    ]
    values = {name: value for name, value in sale.items() if value is not None and name != "height"}
    world.act(deals.add_deal, values | {"name": f"deal-{next(world.numbers)}", "lines": lines})


@step(1.5)
def change_what_a_deal_is(world):
    for line in some_bid(world, lambda bid: bid.deal):
        flag = world.chance.choice(["together", "together", "takeover"])
        world.sql(f"UPDATE deals SET {flag} = NOT {flag} WHERE name = :name", name=line.deal)
        world.read_rows()


@step(3)
def close_for_a_day(world):
    def closed(hours, identity):
        day = world.today(identity) + world.chance.choice([0, 1, 2, 5]) * DAY
        return f"{hours}, {day}" if "except" in (hours or "") else f"{hours or ''} except {day}".strip()

    identity, zone = any_zone(world)
    if world.chance.random() < 0.5:
        steps.change_zone(world, zone, hours=closed(zone.hours, identity))
    else:
        for bid in some_bid(world):
            change(world, bid, hours=closed(bid.hours, bid.zone))


@step(4)
def book_offers_on_the_page(world):
    """A booked line has room on its whole page, and no takeover is booked."""
    for identity, zone in world.zones().items():
        if not is_crowded(world, identity):
            lines = [any_sale(world, identity) | {"zone": zone.name}]
            world.act(deals.add_deal, {"name": f"deal-{next(world.numbers)}", "lines": lines})
    decided = world.act(booking.book_offers, None, 2)
    for line in (bid for bid in world.bids() if bid.deal in decided.booked):
        assert not line.takeover, f"Booking chose {line}."
        assert _has_room(world, line) is not False, f"{line} is booked without room."
        world.tally["a_booked_line_has_room_on_its_page"] += 1


@step(3)
def ask_what_is_free_on_the_page(world):
    identity, zone = any_zone(world)
    sale = any_sale(world, identity)
    sale["last_day"] = max(sale["first_day"], world.today(identity)) + 3 * DAY
    asked = {
        name: sale[name] for name in ("height", "category", "advertiser", "first_day", "last_day", "hours")
    }
    world.note(f"availability of {zone.name} for {asked}")
    free = {one.day: one for one in availability.get_availability(world.context, zone.name, asked)}
    for day in (day for day in days(sale["first_day"], sale["last_day"]) if free[day].runs):
        bid = Bid(**sale, id=0, zone=identity, deal=None, state="booked", kind="guaranteed", paused=False)
        bid, said = bid._replace(first_day=day, last_day=day), free[day]
        assert not said.frequency or _has_room(world, bid._replace(frequency=said.frequency)) is not False, (
            f"{said}"
        )
        assert not (said.proved and _has_room(world, bid._replace(frequency=said.frequency + 1))), f"{said}"
        world.tally["availability_knows_the_page"] += 1
    if (frequency := min((one.frequency for one in free.values() if one.runs), default=0)) and not is_crowded(
        world, identity
    ):
        world.act(bids.add_bid, zone.name, sale | {"kind": "guaranteed", "frequency": frequency})


def _has_room(world, bid):
    """Returns whether a guarantee fits at all times to come, or None if the page is oversold without it."""
    page = pages.page_of(world.zones(), bid.zone)
    sold = [
        one
        for one in world.bids()
        if one.zone in page and one.id != bid.id and (one.kind, one.state) == ("guaranteed", "booked")
        if not one.takeover and pages.fit([one], page)
    ]
    end = midnight(bid.last_day + 2 * DAY, page[bid.zone].timezone)
    runs = {one: one.timing(page[one.zone]).runs(world.now, end) for one in (bid, *sold)}
    seconds = {max(world.now, run.start) for some in runs.values() for run in some}
    sets = {
        frozenset(one for one in runs if any(run.start <= at < run.end for run in runs[one]))
        for at in seconds
    }
    if not all(pages.fit(some - {bid}, page) for some in sets if bid in some) or _faulty_deals(world, page):
        return None
    return all(pages.fit(some, page) for some in sets if bid in some)


def check_look(world, look):
    last = world.last_looks.get(look.identity)
    is_new = not last or (last.plan.id, last.zone, last.running) != (look.plan.id, look.zone, look.running)
    for check in [checks.what_airs_was_sold] + [checks.a_standard_winner_keeps_its_price] * is_new:
        world.tally[check.__name__] += bool(check(world, look))
    looks = _looks(world, look.identity, look.at)
    for check in [rivals_are_apart, roadblocks_and_takeovers_hold] + [the_page_is_planned_well] * is_new:
        world.tally[check.__name__] += bool(check(world, looks))
    world.last_looks[look.identity] = look


def _looks(world, identity, second):
    return [world.on_air(one, second) for one in pages.page_of(world.zones(), identity)]


def _faulty_deals(world, page, since=None):
    lines = [
        bid
        for bid in world.bids()
        if bid.zone in page and bid.state == "booked" and (bid.together or bid.takeover)
    ]
    lines = [bid for bid in lines if not (since and bid.last_day and bid.last_day < since)]
    return {
        bid.deal for bid in lines if pages.is_faulty([one for one in lines if one.deal == bid.deal], page)
    }


def rivals_are_apart(world, looks):
    """A standard bid keeps the category with which it won."""
    shown = [
        bid if bid.kind == "guaranteed" else bid._replace(category=look.plan.decisions[bid.id].category)
        for look in looks
        for bid in (world.record.bids[bid_id].last for bid_id in look.shown)
        if bid.kind != "house"
    ]
    pairs = [(one, other) for one, other in combinations(shown, 2) if one.zone != other.zone]
    assert not any(pages.are_rivals(*pair) for pair in pairs), f"Rivals are on air at {looks[0].at}: {shown}"
    return any(one.category and other.category for one, other in pairs)


def roadblocks_and_takeovers_hold(world, looks):
    """A roadblock's lines show together, but for those that may not air. A takeover shows alone."""
    page = {look.identity: look.zone for look in looks}
    may_air = [
        bid
        for look in looks
        for bid in look.running
        if not (bid.paused or look.zone.paused)
        and pages.fit([bid._replace(frequency=bid.frequency or 1)], page)
    ]
    shown = [bid for bid in may_air if any(bid.id in look.shown for look in looks)]
    for line in shown:
        if line.takeover:
            in_its_way = [
                bid
                for bid in shown
                if pages.shuts_out(line, bid) and (bid.kind != "house" or bid.zone == line.zone)
            ]
            assert not in_its_way, f"{in_its_way} show beside {line}."
        if line.together and page[line.zone].page:
            assert all(bid in shown for bid in may_air if bid.deal == line.deal), f"{line} airs alone."
    return any(line.takeover or line.together for line in shown)


def the_page_is_planned_well(world, looks):
    """Guarantees that all fit get their shares. In a horizon without an edit, no other choice earns more."""
    page, by_zone = {look.identity: look.zone for look in looks}, {look.identity: look for look in looks}
    faulty = _faulty_deals(world, page)
    asking = [
        bid
        for look in looks
        for bid in look.running
        if bid.kind != "house" and bid.deal not in faulty and pages.fit([bid], page)
    ]
    taking = [bid for bid in asking if bid.takeover and not bid.paused]
    # The product stops reading lines some days after they end, and a takeover's age is not modelled.
    if faulty != _faulty_deals(world, page, world.today(looks[0].identity)) or any(
        pages.shuts_out(*pair) for pair in combinations(taking, 2)
    ):
        return False
    out = [bid for bid in asking if any(pages.shuts_out(line, bid) for line in taking)]
    roadblocks_out = {bid.deal for bid in out if bid.together and page[bid.zone].page}
    asking = [bid for bid in asking if bid not in out and bid.deal not in roadblocks_out]
    guarantees = [bid for bid in asking if bid.kind == "guaranteed"]
    # A new size counts from the next horizon.
    is_resized = any(look.plan.height != look.zone.height for look in looks)
    if is_resized or not pages.fit(guarantees, page):
        return False
    guarantees = [bid for bid in guarantees if not bid.paused]
    for bid in guarantees:
        assert checks.has_its_share(bid, by_zone[bid.zone]), (
            f"{bid} is short in plan {by_zone[bid.zone].plan.id}."
        )
    plan, standard = looks[0].plan, [bid for bid in asking if bid.kind == "standard" and not bid.paused]
    winners = [bid for bid in standard if by_zone[bid.zone].plan.winner(bid.id)]
    last_edit = max(map(world.record.last_edit, world.record.zones))
    if winners != standard and last_edit < plan.horizon_starts_at:
        bills = Bills(world.record, world.now, world.today(looks[0].identity))
        values = {bid: bills.would_earn(bid.id, *plan.in_force) for bid in standard}
        won = sum(map(values.get, winners))
        for some in (some for size in range(len(standard)) for some in combinations(standard, size + 1)):
            is_better = sum(map(values.get, some)) > won and pages.fit([*guarantees, *some], page)
            assert not is_better, f"Plan {plan.id} could earn more with {some}."
    return guarantees or standard
