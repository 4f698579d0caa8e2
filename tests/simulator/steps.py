"""What sellers, operators and machines do. A step that finds nothing to act on does nothing."""

from datetime import timedelta
from decimal import Decimal

from bannerd.daemon.actions import bids, screens, zones
from bannerd.daemon.actions.billing import statements
from bannerd.daemon.actions.sales import deals
from bannerd.daemon.errors import Refusal
from simulator import checks
from simulator.model.bills import sponsor_key
from simulator.model.hours import DAY, last_of_month
from simulator.model.record import Screen
from simulator.world import HOUR, Player

STEPS = {}
"""Each step, with its weight."""

HOURS = [
    None,
    None,
    None,
    "Sat-Sun",
    "Mon-Fri 07:00-10:00",
    "16:00-21:00",
    "Fri-Sat 22:00-04:00",
    "Sun 01:00-05:00",
]
CATEGORIES = [None, None, "bikes", "Bikes", "banks"]
UNITS = ["horizon", "day", "week", "month", "month", "flight", "flight"]

_OPENING_HOURS = [None, None, None, None, None, "Mon-Sat", "06:00-02:00"]
_TIMEZONES = ["Europe/Berlin", "Europe/Berlin", "America/Los_Angeles", "Australia/Sydney", "UTC"]
_HORIZONS = ["0 0 * * *", "0 0 * * 1", "0 0 * * 1", "0 0 1 * *"]
_SPONSORS = ["Fern", "fern", "Oak  Bank", "Café", "Cafe\N{COMBINING ACUTE ACCENT}"]
_ZONE_NAMES = ["side", "top", "gym"]
_MOST_BIDS_A_ZONE = 6


def step(weight):
    def register(function):
        STEPS[function] = weight
        return function

    return register


def open_for_business(world):
    add_zone(world)
    for _ in range(3):
        sell(world)


def any_zone(world):
    return world.chance.choice(list(world.zones().items()))


def some_bid(world, wanted=lambda bid: True):
    """Returns a list of one bid, or of none. Flights that ended a week ago are left alone."""
    found = [bid for bid in world.bids() if bid.kind != "house" and wanted(bid)]
    found = [bid for bid in found if not bid.last_day or bid.last_day > world.today(bid.zone) - 7 * DAY]
    return world.chance.sample(found, min(1, len(found)))


def is_crowded(world, identity):
    today = world.today(identity)
    coming = [bid for bid in world.bids() if bid.zone == identity and (bid.last_day or today) >= today]
    return sum(bid.state in ("booked", "offered") for bid in coming) >= _MOST_BIDS_A_ZONE


def any_price(world):
    return Decimal(world.chance.randint(1_000, 99_999)) / 100


def any_terms(world, identity):
    """Returns a sale's size, rivals, days and hours."""
    pick, zone = world.chance.choice, world.zones()[identity]
    first_day = world.today(identity) + timedelta(days=pick([-9, -1, 0, 0, 0, 1, 2, 6]))
    return {
        "height": min(zone.height, pick([3, 4, 5, 6, 10])),
        "frequency": world.chance.randint(1, zone.slots),
        "category": pick(CATEGORIES),
        "first_day": first_day,
        "last_day": max(first_day, world.today(identity)) + timedelta(days=pick([0, 2, 9, 20, 45])),
        "hours": pick(HOURS),
    }


def any_sale(world, identity):
    words = {"name": f"ad-{next(world.numbers)}", "advertiser": world.chance.choice(_SPONSORS)}
    return (
        words
        | any_terms(world, identity)
        | {"price": any_price(world), "price_per": world.chance.choice(UNITS)}
    )


def change(world, bid, **columns):
    """Edits a bid through the action or in SQL. Only SQL takes a bid that no longer fits its zone."""
    zone, after = world.zones()[bid.zone], bid._replace(**columns)
    if world.chance.random() < 0.5 and after.height <= zone.height and after.frequency <= zone.slots:
        world.act(bids.edit_bid, zone.name, bid.id, columns)
    else:
        _update(world, "bids", f"id = {bid.id}", columns)


def _update(world, table, condition, columns):
    plain = (bool, int, type(None))
    values = {name: value if isinstance(value, plain) else f"{value}" for name, value in columns.items()}
    world.sql(
        f"UPDATE {table} SET {', '.join(f'{name} = :{name}' for name in columns)} WHERE {condition}", **values
    )
    world.read_rows()


def change_zone(world, zone, **columns):
    if world.chance.random() < 0.5:
        world.act(zones.edit_zone, zone.name, columns | {"keep_shares": world.chance.random() < 0.5})
    else:
        _update(world, "zones", f"name = '{zone.name}'", columns)


@step(10)
def sell(world):
    identity, zone = any_zone(world)
    if not is_crowded(world, identity):
        values = any_sale(world, identity) | {"kind": world.chance.choice(["guaranteed", "standard"])}
        if values["price_per"] != "flight" and world.chance.random() < 0.3:
            values[world.chance.choice(["first_day", "last_day"])] = None
        world.act(bids.add_bid, zone.name, values)


@step(5)
def reprice(world):
    for bid in some_bid(world):
        unit = world.chance.choice([bid.price_per] * 20 + UNITS)
        # Whether time that was lost under another unit counts towards a flight's price depends on posting.
        has_competed = any(row and row.kind == "standard" for row in world.record.bids[bid.id].values)
        if unit == "flight" and (has_competed or not (bid.first_day and bid.last_day)):
            unit = bid.price_per
        change(world, bid, price=any_price(world), price_per=unit)


@step(4)
def resize(world):
    for bid in some_bid(world):
        column = world.chance.choice(["height", "frequency", "category"])
        change(world, bid, **{column: any_terms(world, bid.zone)[column]})


@step(3)
def change_hours(world):
    for bid in some_bid(world):
        change(world, bid, hours=world.chance.choice(HOURS))


@step(4)
def change_days(world):
    for bid in some_bid(world):
        new, today = any_terms(world, bid.zone), world.today(bid.zone)
        choices = [(new["first_day"], new["last_day"]), (bid.first_day, new["last_day"])]
        first_day, last_day = world.chance.choice([*choices, (bid.first_day, today - DAY)])
        if not first_day or first_day <= last_day:
            change(world, bid, first_day=first_day, last_day=last_day)


@step(1)
def change_kind(world):
    for bid in some_bid(world, lambda bid: not bid.deal):
        change(world, bid, kind="standard" if bid.kind == "guaranteed" else "guaranteed")


@step(2)
def rename_or_resell(world):
    for bid in some_bid(world):
        change(world, bid, name=f"ad-{next(world.numbers)}", advertiser=world.chance.choice(_SPONSORS))


@step(4)
def pause_or_resume(world):
    for bid in some_bid(world, lambda bid: bid.paused) or some_bid(world):
        change(world, bid, paused=not bid.paused)


@step(1)
def move_to_another_zone(world):
    for bid in some_bid(world):
        _update(world, "bids", f"id = {bid.id}", {"zone": any_zone(world)[1].name})


@step(2)
def delete_bid(world):
    for bid in some_bid(world, lambda bid: not bid.deal):
        world.act(bids.delete_bid, world.zones()[bid.zone].name, bid.id)


@step(2)
def change_a_deal(world):
    for line in some_bid(world, lambda bid: bid.deal):
        if state := world.chance.choice(["booked", "cancelled", "offered", None]):
            world.act(deals.set_state, line.deal, state)
        else:
            _update(world, "deals", f"name = '{line.deal}'", {"name": f"deal-{next(world.numbers)}"})


@step(0.7)
def add_zone(world):
    pick = world.chance.choice
    if len(world.identities) < 2:
        name = pick([name for name in _ZONE_NAMES if name not in world.identities])
        values = {"name": name, "height": 10, "slots": pick([2, 4]), "interval_seconds": HOUR}
        values |= {
            "horizon_cron": pick(_HORIZONS),
            "timezone": pick(_TIMEZONES),
            "hours": pick(_OPENING_HOURS),
        }
        values |= {"lead_seconds": pick([0, 0, 30 * HOUR]), "setup_seconds": pick([0, 600])}
        world.act(zones.add_zone, values)
        if world.chance.random() < 0.3:
            world.act(
                bids.add_bid, name, {"name": f"house-{next(world.numbers)}", "kind": "house", "height": 2}
            )
        for _ in range(pick([0, 0, 0, 1, 2])):
            _add_screen(world, name)


def _add_screen(world, zone):
    name = f"screen-{next(world.numbers)}"
    world.act(screens.add_screens, zone, [name])
    [row] = world.query(f"SELECT secret FROM screens WHERE name = '{name}'")
    world.record.screens.append(Screen(world.identities[zone], world.now))
    world.players.append(Player(row["secret"], world.record.screens[-1]))


@step(6)
def switch_a_screen(world):
    """A screen can play only once it has made contact."""
    world.catch_up()
    if world.players and world.is_up and world.now >= world.counts_wait_until:
        player = world.chance.choice(world.players)
        player.state = world.chance.choice(["offline", "dark"]) if player.state == "online" else "online"
        world.note(f"Screen {world.players.index(player)} is {player.state}.")
        world.catch_up()


@step(1)
def rename_zone(world):
    identity, zone = any_zone(world)
    name = world.chance.choice([name for name in _ZONE_NAMES if name not in world.identities])
    world.catch_up()
    world.identities[name] = identity
    _update(world, "zones", f"name = '{zone.name}'", {"name": name})


@step(0.7)
def delete_zone(world):
    if len(world.identities) > 1:
        world.catch_up()
        world.act(zones.delete_zone, any_zone(world)[1].name)


@step(1.5)
def change_time_zone(world):
    change_zone(world, any_zone(world)[1], timezone=world.chance.choice(_TIMEZONES))


@step(3)
def change_zone_settings(world):
    choices = {"height": [8, 10, 12], "slots": [2, 3, 4, 6], "interval_seconds": [HOUR, HOUR, HOUR // 2]}
    choices |= {"hours": _OPENING_HOURS, "horizon_cron": _HORIZONS, "replan": [True]}
    column = world.chance.choice(list(choices))
    change_zone(world, any_zone(world)[1], **{column: world.chance.choice(choices[column])})


@step(1)
def pause_a_zone(world):
    identity, zone = any_zone(world)
    change_zone(world, zone, paused=True)
    world.run_until(world.now + world.chance.choice([180, 5 * HOUR, 50 * HOUR]))
    change_zone(world, world.zones()[identity], paused=False)


@step(2)
def outage(world):
    """The steps that follow may fall into it."""
    if world.is_up:
        world.run_until(world.now + HOUR - world.now % HOUR)
        hours = world.chance.choice([1, 6, 30, 100])
        world.note(f"The daemon is down for {hours} hours.")
        world.stop(hours * HOUR)


@step(1.5)
def late_counts(world):
    if world.is_up and world.now >= world.counts_wait_until:
        world.run_until(world.now + HOUR - world.now % HOUR)
        hours = world.chance.choice([6, 60, 200])
        world.note(f"Counts and logs wait for {hours} hours.")
        world.delay_counts(hours * HOUR)


@step(1)
def adjust(world):
    month = world.today(any_zone(world)[0]).replace(day=1)
    sponsors = [bid.advertiser for bid in some_bid(world)]
    for sponsor in sponsors if month not in world.closed else ():
        amount = -any_price(world)
        values = {"advertiser": sponsor, "month": month, "amount": amount, "note": "Agreed by phone"}
        world.act(statements.add_adjustment, values)
        world.record.adjustments[month, sponsor_key(sponsor)] += int(100 * amount)


@step(8)
def post(world):
    if world.is_up:
        world.post()


@step(4)
def read_the_books(world):
    """Posting must change no figure."""
    before = checks.check_books(world)
    if world.is_up:
        world.post()
        checks.require_same("after posting", checks.read_statements(world), before)


@step(4)
def close_last_month(world):
    """It may be refused only while a zone may still be in that month's last night."""
    month = (min(map(world.today, world.zones())).replace(day=1) - DAY).replace(day=1)
    if world.is_up and month not in world.closed and month in checks.months_of(world):
        world.catch_up()
        before = checks.read_statements(world)
        try:
            world.act(statements.close_month, month)
        except Refusal:
            assert world.clock().date() <= last_of_month(month) + DAY, f"{month} could not be closed."
        else:
            world.closed = {one: rows for one, rows in before.items() if one <= month} | world.closed
        world.read_postings()
