"""Checks of what was on air and was counted. For each case, a check yields what is wrong with it, if any."""

from collections import Counter, defaultdict

from simulator.model.hours import NEVER
from simulator.model.space import clash

from soaking.zones import CYCLE, HEIGHT

# Stored times are rounded down, which adds a second to each of the manual's limits.
SERVING_SECONDS = 5 + 1
PLANNING_SECONDS = 60
QUIET_SECONDS = 60
BOOKING_SECONDS = 90
LOST_BY_A_KILL_SECONDS = 3


def wrong_intervals(run):
    for showing in run.showings:
        if showing.seen_at < run.closed_at:
            survivor = showing.source == run.daemons[0]
            known_at = run.faults.known_at if survivor else run.faults.known_to_the_victim_at
            since = known_at(showing.asked_at, SERVING_SECONDS)
            shown = [run.bids[name] for name in showing.ads if name != "house"]
            fault = _against_the_sale(run, showing, shown, since)
            if not fault and showing.source in run.daemons:
                fault = _against_the_plan(run, showing, shown, since)
            yield fault and f"{fault}: {showing}"


def _against_the_sale(run, showing, shown, since):
    if clash(shown, HEIGHT):
        return "Its ads are too tall together, or are rivals"
    for bid in shown:
        if not any(_shares(run, bid.id, showing.starts_at, since, showing.seen_at)):
            return f"{bid.name} may not air"
    return None


def _against_the_plan(run, showing, shown, since):
    plan, starts_at = run.record.plans_by_id.get(showing.plan), showing.starts_at
    if not showing.asked_at - showing.zone.interval < starts_at <= showing.seen_at:
        return "It is for another time"
    if not plan or showing.stale or not plan.starts_at <= starts_at < plan.ends_at:
        return "It has no plan of its own"
    if plan.in_force[1] < since:
        return "Its plan was superseded"
    due = {bid_id for bid_id, decision in plan.decisions.items() if plan.slot_at(starts_at) in decision.slots}
    if not due.issuperset(bid.id for bid in shown):
        return "An ad is not in this slot"
    absent = due.difference(bid.id for bid in shown)
    missing = [one for one in absent if all(_shares(run, one, starts_at, since, showing.seen_at))]
    return missing and f"Bid {missing[0]} is missing"


def _shares(run, bid_id, moment, since, until):
    """Returns the frequency that each of the bid's rows between two times gives it at a moment, or 0."""
    rows = run.record.bids[bid_id]
    return {
        bid.frequency
        if bid and bid.state == "booked" and not bid.paused and _timing(run, bid).holds_at(moment)
        else 0
        for bid in map(rows.at, [since, *rows.changes(since, until + 1)])
    }


def _timing(run, bid):
    return bid.timing(run.record.zones[bid.zone].last)


def dark_intervals(run):
    """A house ad fills what is left, so nothing may be empty. The survivor must always answer."""
    for showing in run.showings:
        if showing.seen_at < run.closed_at:
            yield not showing.ads and f"It is empty: {showing}"
    yield from ["A request to the daemon that is never killed failed."] * run.failures


def short_lines(run):
    """Each whole cycle shows a guarantee as often as was sold. Where plans changed in it, each plan would."""
    seen = defaultdict(dict)
    for showing in run.showings:
        if showing.source == run.daemons[0]:
            seen[showing.zone, showing.starts_at - showing.starts_at % CYCLE][showing.starts_at] = showing
    for (zone, start), showings in seen.items():
        plans = [run.record.plans_by_id[one.plan] for one in showings.values() if one.plan]
        since = min(run.faults.known_at(edge, PLANNING_SECONDS) for edge in (start, start + CYCLE))
        for bid in run.bids.values():
            if (bid.zone, bid.kind) == (zone.name, "guaranteed") and start + CYCLE < run.closed_at:
                owed = _shares(run, bid.id, start, since, start + CYCLE)
                if len({plan.id for plan in plans}) == 1 and len(showings) == zone.slots:
                    got = {sum(bid.name in showing.ads for showing in showings.values())}
                else:
                    got = {len(plan.winner(bid.id).slots) if plan.winner(bid.id) else 0 for plan in plans}
                if all(owed):
                    yield (
                        not got <= owed and f"{bid.name} got {got} of {owed} slots in the cycle from {start}."
                    )


def needless_losses(run):
    """No plan turns down a bid that fits into its unsold space."""
    bids = {bid.id: bid for bid in run.bids.values()}
    for plan in run.record.plans_by_id.values():
        decisions = plan.decisions.items()
        stacks = [[bids[key] for key, one in decisions if slot in one.slots] for slot in plan.rotation]
        for bid, asked in ((bids[key], one.frequency) for key, one in decisions if not one.won):
            free = sum(not clash([bid, *stack], HEIGHT) for stack in stacks)
            yield free >= asked and f"{bid.name} lost plan {plan.id}, which has {free} slots for it."


def wrong_bookings(run):
    """An offer is decided once, never within a minute of an edit, and soon after it is due."""
    deals = defaultdict(list)
    for bid in (bid for bid in run.bids.values() if bid.deal):
        deals[bid.deal].append(run.record.bids[bid.id])
    for name, lines in deals.items():
        first_seen = {
            row.state: at for at, row in zip(lines[0].times[::-1], lines[0].values[::-1], strict=True)
        }
        decided = first_seen.keys() & {"booked", "declined"}
        end = min(at for state, at in first_seen.items() if state != "offered")
        edited_at = max((at for line in lines for at in line.times if at < end), default=end)
        if len(decided) > 1:
            yield f"{name} was decided twice."
        elif decided and end < edited_at + QUIET_SECONDS:
            yield f"{name} was decided {end - edited_at} s after an edit."
        elif name in run.due_at_once and all(_timing(run, line.at(end)).runs(end, NEVER) for line in lines):
            late = run.faults.known_at(end, BOOKING_SECONDS) > edited_at + QUIET_SECONDS
            yield late and f"{name} was still open {end - edited_at} s after its last edit."
        elif decided:
            yield None


def miscounted_plays(run):
    for key in run.played.keys() | run.stored_plays.keys():
        played, stored = run.played[key], run.stored_plays.get(key, 0)
        yield played != stored and f"{key} played {played} times, and has {stored} plays."


def miscounted_views(run):
    """A view may be lost only if its ad was withdrawn, or no daemon took it and lived to store it."""

    def is_safe(view, name, taken_at):
        row = run.record.bids[run.bids[view.key[1]].id].at(taken_at)
        if not (row and row.state == "booked"):
            return False
        killed = any(-1 < kill - taken_at < LOST_BY_A_KILL_SECONDS for kill in run.faults.kills)
        return name == run.daemons[0] or not killed

    most = Counter(view.key for view in run.views)
    least = Counter(view.key for view in run.views if any(is_safe(view, *one) for one in view.taken.items()))
    for key in most.keys() | run.stored_views.keys():
        stored = run.stored_views.get(key, 0)
        yield (
            not least[key] <= stored <= most[key]
            and f"{key} has {stored} views of {least[key]} to {most[key]}."
        )


def miscounted_intervals(run):
    """`scheduled` lies between the intervals in which all visitors saw a bid, and those in which any did."""
    seen = defaultdict(list)
    for showing in run.showings:
        if showing.source in run.daemons:
            seen[showing.zone, showing.starts_at].append(set(showing.ads) - {"house"})
    least, most, unseen = Counter(), Counter(), Counter()
    for zone in run.zones:
        for start in range(run.opened_at - run.opened_at % zone.interval, run.ended_at, zone.interval):
            day, answers = zone.day(start), seen.get((zone, start))
            unseen[zone.name, day] += not answers
            least.update((zone.name, name, day) for name in set.intersection(*answers or [set()]))
            most.update((zone.name, name, day) for name in set().union(*answers or []))
    for key in most.keys() | {key for key in run.stored_intervals if key[1] != "house"}:
        # An edit can reach a server just before or after it counts an interval.
        stored, slack = run.stored_intervals.get(key, 0), 2
        fits = least[key] - slack <= stored <= most[key] + unseen[key[0], key[2]] + slack
        yield not fits and f"{key} has {stored} intervals, and was seen in {least[key]} to {most[key]}."
