"""What must hold on air and in the books. Each check asserts, and says whether it had anything to check."""

import csv
import re
from collections import Counter
from datetime import UTC, date, datetime
from fractions import Fraction

from bannerd.daemon.actions.billing.statements import get_statement
from simulator.model import space
from simulator.model.bills import Bills, sponsor_key
from simulator.model.hours import DAY, last_of_month
from simulator.model.record import cents, day_of

_EACH_INTERVAL, _EACH_CONTEST, _BOOKS = [], [], []
_MONEY = ("sold", "credit", "adjustment", "due")


def _registering(checks):
    def register(check):
        checks.append(check)
        return check

    return register


each_interval, each_contest, of_the_books = map(_registering, (_EACH_INTERVAL, _EACH_CONTEST, _BOOKS))


def check_look(world, look):
    """A contest is checked again whenever its plan, its zone or its bids change."""
    last = world.last_looks.get(look.identity)
    is_new = not last or (last.plan.id, last.zone, last.running) != (look.plan.id, look.zone, look.running)
    for check in _EACH_INTERVAL + _EACH_CONTEST * is_new:
        world.tally[check.__name__] += bool(check(world, look))
    world.last_looks[look.identity] = look


def check_books(world):
    """Returns the statements that it has checked."""
    world.catch_up()
    world.note("The statements are read.")
    statements = read_statements(world)
    bills = Bills(world.record, world.now, last_of_month(max(statements))).days()
    for check in _BOOKS:
        world.tally[check.__name__] += bool(check(world, statements, bills))
    return statements


def months_of(world):
    """Returns the first day of each month from before the run's start to the next one."""
    month, months = (datetime.fromtimestamp(world.began_at, UTC).date() - 2 * DAY).replace(day=1), []
    while month <= world.clock().date() + 20 * DAY:
        months.append(month)
        month = last_of_month(month) + DAY
    return months


def read_statements(world):
    return {month: get_statement(world.context, month) for month in months_of(world)}


def require_same(when, statements, earlier):
    for month in statements.keys() & earlier.keys():
        now, then = (
            Counter(f"{row.model_dump(exclude={'closed'})}" for row in one[month].rows)
            for one in (statements, earlier)
        )
        assert now == then, f"{month} has changed {when}: {[*then - now]} is now {[*now - then]}."


def require_equal(what, product, model):
    """Both are Counters."""
    wrong = {key: (product[key], model[key]) for key in {*product, *model} if product[key] != model[key]}
    assert not wrong, f"{what} differs, as (found, expected): {wrong}"


def has_its_share(bid, look):
    won = look.plan.winner(bid.id)
    share = Fraction(len(won.slots), look.plan.slots) if won and won.height == bid.height else 0
    return share == Fraction(bid.frequency, look.zone.slots)


def _held(world, bid, look, edited_at):
    """Returns whether the bid had won this time, with its present size, before an edit enlarged its claim."""
    return any(
        plan.starts_at <= look.at < plan.ends_at
        and plan.planned_at < edited_at <= plan.superseded_at
        and has_its_share(bid, look._replace(plan=plan))
        for plan in world.record.plans[look.identity]
    )


@each_interval
def what_airs_was_sold(_world, look):
    """The plan's slot shows, less those that may not air. House ads fill what is left."""
    plan, slot = look.plan, look.plan.slot_at(look.at)
    assert plan.in_force[0] <= look.at < plan.in_force[1], f"Plan {plan.id} is not in force."
    may_air = {bid.id: bid for bid in look.running if not (bid.paused or look.zone.paused)}
    assert may_air.keys() >= {*look.shown}, f"Some of {look.shown} may not air."
    shown = [may_air[bid_id] for bid_id in look.shown]
    winners = ((bid, plan.winner(bid.id)) for bid in may_air.values())
    due = {bid.id for bid, won in winners if won and slot in won.slots and won.height == bid.height}
    assert {bid.id for bid in shown if bid.kind != "house"} == due, f"{look.shown} air in place of {due}."
    assert sum(bid.height for bid in shown) <= plan.height, f"{look.shown} are too tall together."
    return shown


@each_contest
def guarantees_get_their_share(world, look):
    """One may be short only if it does not fit beside those that are as old, or that hold their slots."""
    guarantees = [bid for bid in look.running if bid.kind == "guaranteed"]
    for bid in (bid for bid in guarantees if not bid.paused):
        if not has_its_share(bid, look) and space.fit([bid], look.zone):
            since = {one: space.guaranteed_since(world.record, one.id, look.at) for one in guarantees}
            older = [
                one for one in guarantees if since[one] <= since[bid] or _held(world, one, look, since[one])
            ]
            assert not space.fit(older, look.zone), f"{bid} is short in plan {look.plan.id}."
    for slot in range(look.plan.slots):
        winners = ((bid, look.plan.winner(bid.id)) for bid in guarantees)
        stack = [bid for bid, won in winners if won and slot in won.slots and won.height == bid.height]
        assert not space.clash(stack, look.plan.height), f"{stack} share a slot of plan {look.plan.id}."
    return guarantees


@each_contest
def the_best_standard_bids_win(world, look):
    """In a horizon without an edit so far, no other choice earns more, and each winner pays its own price."""
    plan, zone = look.plan, look.zone
    asking = [
        bid for bid in look.running if bid.kind != "house" and not bid.paused and space.fit([bid], zone)
    ]
    guarantees, standard = (
        [bid for bid in asking if bid.kind == kind] for kind in ("guaranteed", "standard")
    )
    if world.record.last_edit(look.identity) >= plan.horizon_starts_at or not space.fit(guarantees, zone):
        return False
    winners = [bid for bid in standard if plan.winner(bid.id)]
    for bid in winners:
        assert plan.winner(bid.id)[2:6] == (bid.height, bid.frequency, bid.price, bid.price_per), f"{bid}"
    if winners != standard:
        bills = Bills(world.record, world.now, world.today(look.identity))
        values = {bid: bills.would_earn(bid.id, *plan.in_force) for bid in standard}
        best = space.best_value(guarantees, values, zone)
        assert sum(map(values.get, winners)) == best, f"Plan {plan.id} could earn {float(best)}: {values}"
    return winners != standard


@each_contest
def a_losers_reason_is_true(world, look):
    """It is checked when the plan goes on air, since a later edit may outdate it."""
    plan = look.plan
    if world.record.last_edit(look.identity) > plan.planned_at or any(bid.paused for bid in look.running):
        return False
    asking = [bid for bid in look.running if bid.id in plan.decisions]
    planned = [
        bid._replace(height=plan.decisions[bid.id].height, frequency=plan.decisions[bid.id].frequency)
        for bid in asking
    ]
    guarantees = [bid for bid in planned if bid.kind == "guaranteed" and plan.winner(bid.id)]
    losers = [bid for bid in planned if not plan.winner(bid.id)]
    for bid in losers:
        reason = plan.decisions[bid.id].reason
        winners = [one for one in planned if plan.winner(one.id)]
        stacks = ([one for one in winners if slot in plan.winner(one.id).slots] for slot in range(plan.slots))
        left = sum(not space.clash([bid, *stack], plan.height) for stack in stacks)
        if plan.origin != "extended" or not bid.category:  # A winner keeps the category with which it won.
            assert left < bid.frequency or not space.fit([bid], look.zone), f"{bid} fits: {reason}"
        if stated := plan.origin != "extended" and re.search(r"(none|\d+) (?:is|are) left", reason):
            assert stated[1].replace("none", "0") == f"{left}", f"{bid} has {left} slots: {reason}"
        if re.match("Guaranteed|The zone is oversold", reason):
            assert not space.fit([bid, *guarantees], plan), f"{bid} fits in plan {plan.id}: {reason}"
    return losers


@each_contest
def a_standard_winner_keeps_its_price(world, look):
    """Until its period ends, unless the horizon is planned afresh. A flight's price counts at once."""
    last, plan = world.last_looks.get(look.identity), look.plan
    if not (last and plan.origin == "extended" and last.plan.superseded_at == plan.planned_at == look.at):
        return False
    both = [(bid, last.plan.winner(bid.id), plan.winner(bid.id)) for bid in look.running]
    was_standard = {bid.id for bid in last.running if bid.kind == "standard"}
    for bid, old, new in both if look.at < last.plan.ends_at else ():
        stays_standard = bid.id in was_standard and bid.kind == "standard"
        if old and new and stays_standard and "flight" not in (bid.price_per, old.price_per):
            assert (new.price, new.price_per) == (old.price, old.price_per), f"{bid} won as {old}."
    return was_standard


def amounts_of(column, statements, bills):
    """Returns `sold` or `credit` by month, bid and sponsor, as stated and as the model has it.

    A late entry counts towards the month that its note names.
    """
    found, expected = Counter(), Counter()
    for month, statement in statements.items():
        for row in statement.rows:
            late = re.search(r"Late entry .*\((\d+)-(\d+)\)", row.note or "")
            about = date(int(late[1]), int(late[2]), 1) if late else month
            found[about, row.bid_id, sponsor_key(row.advertiser)] += cents(getattr(row, column))
    for day in bills:
        expected[day.date.replace(day=1), day.bid_id, day.sponsor] += getattr(day, column)
    return found, expected


@of_the_books
def statements_add_up(world, statements, bills):
    for column in "sold", "credit":
        require_equal(f"`{column}` by month, bid and sponsor", *amounts_of(column, statements, bills))
    adjusted = Counter()
    for month, statement in statements.items():
        for row in statement.rows:
            assert row.due == row.sold - row.credit + row.adjustment, f"{row} does not add up."
            adjusted[month, sponsor_key(row.advertiser)] += cents(row.adjustment)
    require_equal("`adjustment`", adjusted, world.record.adjustments)
    return any(day.sold for day in bills)


@of_the_books
def the_csv_agrees(_world, statements, _bills):
    for statement in statements.values():
        lines = [
            [cents(line[name]) for name in _MONEY] for line in csv.DictReader(statement.to_csv().splitlines())
        ]
        assert lines == [[cents(getattr(row, name)) for name in _MONEY] for row in statement.rows]
    return any(statement.rows for statement in statements.values())


@of_the_books
def the_ledger_has_the_posted_days(world, _statements, bills):
    """It is compared day by day, for the zones that still exist."""
    rows = world.query(
        "SELECT z.name, day, bid_id, sold FROM ledger "
        "JOIN zone_identities z ON z.id = zone_id WHERE NOT deleted"
    )
    found, expected = Counter(), Counter()
    for row in rows:
        found[world.identities[row["name"]], day_of(row["day"]), row["bid_id"]] += cents(row["sold"])
    for day in bills:
        if day.zone in world.zones() and day.date <= (world.record.posted_through[day.zone].last or date.min):
            expected[day.zone, day.date, day.bid_id] += day.sold
    require_equal("The ledger's `sold` by zone, day and bid", found, expected)
    return rows


@of_the_books
def the_view_agrees(world, statements, _bills):
    """The view has only what is posted, so it is compared for the months that are closed."""
    in_view, expected = Counter(), Counter()
    rows = [(day_of(row["month"]), row) for row in world.query("SELECT * FROM statements")]
    stated = [(month, vars(row)) for month in world.closed for row in statements[month].rows]
    for totals, some in (in_view, rows), (expected, stated):
        for month, row in some:
            assert bool(row["closed"]) == (month in world.closed), f"{row} is wrongly marked."
            for name in _MONEY if month in world.closed else ():
                totals[month, sponsor_key(row["advertiser"]), row["zone"], row["name"], name] += cents(
                    row[name]
                )
    require_equal("The view `statements`", in_view, expected)
    return stated


@of_the_books
def closed_months_never_change(world, statements, _bills):
    require_same("since it was closed", statements, world.closed)
    return any(statement.rows for statement in world.closed.values())
