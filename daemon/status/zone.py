"""Finding a zone's troubles and warnings."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from bannerd.daemon.book import Book, BrokenZone, load_book
from bannerd.daemon.errors import quoted
from bannerd.daemon.planning.agenda import MOST_HORIZONS_AHEAD, Job, planning_time, read_agenda
from bannerd.daemon.selling import flight_warnings, oversold_warnings
from bannerd.daemon.status.english import local, schedule_of
from bannerd.daemon.status.models import PlanSummary, ZoneStatus
from bannerd.db import Connection
from bannerd.db.leases import leased_zones
from bannerd.db.plans import plans_in_force, read_decisions
from bannerd.db.records import Plan

_IS_IT_RUNNING = "Start `bannerd run`, or read its log."
_PAUSED = "The zone is paused, so no ad is on air. Planning goes on."
_SLACK = timedelta(seconds=30)
_MOST_LISTED = 20


def zone_status(connection: Connection, name: str, now: datetime) -> ZoneStatus:
    plans = plans_in_force(connection, name, now)
    ahead = [plan for plan in plans if plan.ends_at > now]
    troubles, warnings = list(_off_plan(plans, now)), list(_failures(ahead))
    try:
        book = load_book(connection, name)
    except BrokenZone as error:
        schedule, next_planning_at = "It cannot be planned.", None
        troubles.insert(0, f"{error}")
    else:
        job, planners_busy = read_agenda(connection, book, now).job, bool(leased_zones(connection))
        schedule, next_planning_at = schedule_of(book.zone), now if job else _next_planning(book, ahead)
        troubles += _late(job, ahead, planners_busy, now)
        troubles += _few(list(_short(connection, book, ahead, now)))
        warnings += [_PAUSED] if book.zone.paused else []
        warnings += _few(list(_set_aside(book))) + oversold_warnings(book, now) + flight_warnings(book, now)
    return ZoneStatus(
        zone=name,
        schedule=schedule,
        running=next((PlanSummary.model_validate(plan) for plan in ahead if plan.starts_at <= now), None),
        coming=[PlanSummary.model_validate(plan) for plan in ahead if plan.starts_at > now],
        next_planning_at=next_planning_at,
        troubles=troubles,
        warnings=warnings,
    )


def _next_planning(book: Book, ahead: list[Plan]) -> datetime:
    due_at = planning_time(book.zone, next(book.zone.horizons_from(ahead[-1].ends_at)))
    return max(due_at, ahead[0].ends_at) if len(ahead) > MOST_HORIZONS_AHEAD else due_at


def _off_plan(plans: list[Plan], now: datetime) -> Iterator[str]:
    started = [plan for plan in plans if plan.starts_at <= now]
    if not started:
        yield f"The running horizon has no plan, so only house ads are on air. {_IS_IT_RUNNING}"
    elif (last := started[-1]).ends_at <= now:
        ended = local(last.ends_at, last.timezone)
        yield f"The plan is stale: it ended at {ended}, and goes on cycling. {_IS_IT_RUNNING}"


def _late(job: Job | None, ahead: list[Plan], planners_busy: bool, now: datetime) -> Iterator[str]:
    """A plan that waits its turn with a working planner is not late until its start is near."""
    if job is None or job.replaces or job.horizon.starts_at <= now:
        return
    zone, starts_at = job.problem.zone, job.horizon.starts_at
    due_at = planning_time(zone, job.horizon)
    earlier = [plan for plan in ahead if plan.starts_at < starts_at]
    if len(earlier) >= MOST_HORIZONS_AHEAD:
        due_at = max(due_at, earlier[-MOST_HORIZONS_AHEAD].starts_at)
    overdue = now > due_at + timedelta(seconds=zone.solve_seconds) + min(_SLACK, (starts_at - due_at) / 2)
    if overdue and not (planners_busy and now < starts_at - _SLACK):
        yield (
            f"The plan for {local(starts_at, zone.timezone)} is late: it was due at "
            f"{local(due_at, zone.timezone)}. {_IS_IT_RUNNING}"
        )


def _short(connection: Connection, book: Book, plans: list[Plan], now: datetime) -> Iterator[str]:
    """Each guaranteed bid once, with the first horizon that it misses."""
    today = book.zone.day_of(now)
    owed = {
        bid.id for bid in book.bids if bid.kind == "guaranteed" and not (bid.paused or bid.expired_on(today))
    }
    owed |= {bid.id for bid in book.unreadable if bid.kind == "guaranteed" and not bid.paused}
    for plan in plans:
        for decision in read_decisions(connection, plan.id) if owed else []:
            if decision.bid_id in owed and not decision.won:
                owed.remove(decision.bid_id)
                yield (
                    f"Guaranteed bid {quoted(decision.name)} is short in the horizon from "
                    f"{local(plan.starts_at, plan.timezone)}. {decision.reason}"
                )


def _failures(plans: list[Plan]) -> Iterator[str]:
    for plan in plans:
        if plan.failure:
            yield f"The plan for {local(plan.starts_at, plan.timezone)} is LSMF's fallback. {plan.failure}"


def _set_aside(book: Book) -> Iterator[str]:
    reasons = [(bid.name, bid.misfit(book.zone)) for bid in book.bids if not bid.paused]
    for name, reason in reasons + [(bid.name, bid.reason) for bid in book.unreadable]:
        if reason:
            yield f"Bid {quoted(name)} is set aside: {reason}"


def _few(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_LISTED
    return [*lines[:_MOST_LISTED], f"And {more:,} more of that kind."] if more > 1 else lines
