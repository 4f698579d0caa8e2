"""Checks of what was on air and was counted. For each case, a check yields what is wrong with it, if any."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise

from soaking.model import CYCLE, HEIGHT

# Stored times are rounded down, which adds a second to each of the manual's limits.
SERVING_SECONDS = 5 + 1
PLANNING_SECONDS = 60
QUIET_SECONDS = 60
BOOKING_SECONDS = 90
LOST_BY_A_KILL_SECONDS = 3


def wrong_intervals(run):
    bids = {bid.name: bid for bid in run.bids}
    by_id = {bid.id: bid for bid in run.bids}
    for showing in run.showings:
        if showing.seen_at < run.closed_at:
            survivor = showing.source == run.daemons[0]
            known_at = run.faults.known_at if survivor else run.faults.known_to_the_victim_at
            since = known_at(showing.asked_at, SERVING_SECONDS)
            shown = [bids[name] for name in showing.ads if name != "house"]
            fault = _against_the_sale(showing, shown, since)
            if not fault and showing.source in run.daemons:
                fault = _against_the_plan(showing, shown, since, run.plans.by_id.get(showing.plan), by_id)
            yield fault and f"{fault}: {showing}"


def _against_the_sale(showing, shown, since):
    if _clash(shown):
        return "Its ads are too tall together, or are rivals"
    for bid in shown:
        if not any(_may_air(bid, showing, since)):
            return f"{bid.name} may not air"
    return None


def _clash(bids):
    rivalries = {bid.category or bid.name for bid in bids}
    return sum(bid.height for bid in bids) > HEIGHT or len(rivalries) < len(bids)


def _against_the_plan(showing, shown, since, plan, bids):
    zone, starts_at = showing.zone, showing.starts_at
    if not showing.asked_at - zone.interval < starts_at <= showing.seen_at:
        return "It is for another time"
    if not plan or showing.stale or not plan.starts_at <= starts_at < plan.ends_at:
        return "It has no plan of its own"
    if plan.until < since:
        return "Its plan was superseded"
    slot = plan.rotation[(starts_at - plan.starts_at) // zone.interval % zone.slots]
    due = {bids[bid_id] for bid_id, slots in plan.slots.items() if slot in slots}
    if not due.issuperset(shown):
        return "An ad is not in this slot"
    missing = [bid.name for bid in due.difference(shown) if all(_may_air(bid, showing, since))]
    return missing and f"{missing[0]} is missing"


def _may_air(bid, showing, since):
    return (bid.may_air(terms, showing.starts_at) for terms in bid.terms_between(since, showing.seen_at))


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
        plans = [run.plans.by_id[plan] for plan in {showing.plan for showing in showings.values()} if plan]
        for bid in run.bids:
            if bid.zone == zone and start + CYCLE < run.closed_at and (owed := _owed(run, bid, start, plans)):
                if len(plans) == 1 and len(showings) == zone.slots:
                    got = {sum(bid.name in showing.ads for showing in showings.values())}
                else:
                    got = {len(plan.slots.get(bid.id, ())) for plan in plans}
                yield not got <= owed and f"{bid.name} got {got} of {owed} slots in the cycle from {start}."


def _owed(run, bid, start, plans):
    """The frequencies that would keep the promise for this cycle, if it surely holds throughout."""
    end, placed = start + CYCLE, all(bid.id in plan.slots for plan in plans)
    served_at, planned_at = (
        min(run.faults.known_at(edge, delay) for edge in (start, end))
        for delay in (SERVING_SECONDS, PLANNING_SECONDS)
    )
    recent = bid.terms_between(served_at if placed else planned_at, end)
    if not (bid.guaranteed and all(bid.may_air(terms, start) for terms in recent)):
        return None
    # A bid that is resumed may have to wait like a new one, but keeps a place that it has got.
    waits = [new for old, new in pairwise([None, *bid.history]) if not (old and old.sold and not old.paused)]
    earlier = run.plans.decision_at(bid, planned_at)
    if any(one.at <= start < bid.deadline(one) for one in waits) and not (
        placed or (earlier and earlier.won)
    ):
        return None
    settled = [terms for terms in bid.history if terms.at <= planned_at and bid.deadline(terms) <= start]
    since = (settled[-1] if settled else bid.history[0]).at
    return {terms.frequency for terms in bid.terms_between(since, end)}


def needless_losses(run):
    """No plan turns down a bid that fits into its unsold space."""
    bids = {bid.id: bid for bid in run.bids}
    for plan in run.plans.by_id.values():
        stacks = [[bids[one] for one, slots in plan.slots.items() if slot in slots] for slot in plan.rotation]
        for bid_id, decision in plan.decisions.items():
            if not decision.won:
                bid = bids[bid_id]
                free = sum(not _clash([bid, *stack]) for stack in stacks)
                asked = [terms for terms in bid.history if terms.edit_id <= decision.edit_id][-1].frequency
                yield free >= asked and f"{bid.name} lost plan {plan.id}, which has {free} slots for it."


def wrong_bookings(run):
    """An offer is decided once, never within a minute of an edit, and soon after it is due."""
    for name, deal in run.deals.items():
        decided = [edit for edit in deal.decisions if edit.values["state"] in ("booked", "declined")]
        end = deal.decisions[0]
        edited_at = max(terms.at for line in deal.lines for terms in line.history if terms.edit_id < end.id)
        if len(decided) > 1:
            yield f"{name} was decided twice."
        elif decided and end.at < edited_at + QUIET_SECONDS:
            yield f"{name} was decided {end.at - edited_at} s after an edit."
        elif deal.due_at_once and all(_could_run(line, end.at) for line in deal.lines):
            late = run.faults.known_at(end.at, BOOKING_SECONDS) > edited_at + QUIET_SECONDS
            yield late and f"{name} was still open {end.at - edited_at} s after its last edit."
        elif decided:
            yield None


def _could_run(line, moment):
    terms = line.terms_at(moment)
    return line.seconds_left(replace(terms, sold=True), moment) > 0


def miscounted_plays(run):
    for key in run.played.keys() | run.stored_plays.keys():
        played, stored = run.played[key], run.stored_plays.get(key, 0)
        yield played != stored and f"{key} played {played} times, and has {stored} plays."


def miscounted_views(run):
    """A view may be lost only if its ad was withdrawn, or no daemon took it and lived to store it."""
    bids = {bid.name: bid for bid in run.bids}

    def is_safe(view, name, taken_at):
        if (bid := bids.get(view.key[1])) and not bid.terms_at(taken_at).sold:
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
