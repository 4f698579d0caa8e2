"""Gathering a zone's troubles and warnings."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from bannerd.daemon.book import BrokenZone, load_book
from bannerd.daemon.planning.agenda import read_agenda
from bannerd.daemon.selling import flight_warnings, oversold_warnings
from bannerd.daemon.status import bids, lateness
from bannerd.daemon.status.english import local, schedule_of
from bannerd.daemon.status.models import PlanSummary, ZoneStatus
from bannerd.db import Connection
from bannerd.db.leases import leased_zones
from bannerd.db.plans import plans_in_force, read_decisions
from bannerd.db.records import Plan

_PAUSED = "The zone is paused, so no ad is on air. Planning goes on."
_MOST_LISTED = 20


def zone_status(connection: Connection, name: str, now: datetime) -> ZoneStatus:
    plans = plans_in_force(connection, name, now)
    ahead = [plan for plan in plans if plan.ends_at > now]
    running = next((plan for plan in ahead if plan.starts_at <= now), None)
    coming = [plan for plan in ahead if plan is not running]
    troubles, warnings = list(lateness.missing_or_stale(plans, now)), list(_failures(ahead))
    try:
        book = load_book(connection, name)
    except BrokenZone as error:
        schedule, next_planning_at = "It cannot be planned.", None
        troubles.insert(0, f"{error}")
    else:
        schedule, next_planning_at = schedule_of(book.zone), now
        if running:
            unplanned = lateness.first_unplanned(book.zone, running, coming)
            next_planning_at = now if read_agenda(connection, book, now).job else unplanned.due_at
            troubles += lateness.late(book.zone, unplanned, now, planners_busy=bool(leased_zones(connection)))
            guaranteed, others = bids.off_the_air(book, read_decisions(connection, running.id), now)
            troubles += _few(guaranteed)
            warnings += _few(others)
        troubles += _few(bids.short(connection, book, ahead, now))
        warnings += [_PAUSED] if book.zone.paused else []
        warnings += _few(bids.set_aside(book)) + oversold_warnings(book, now) + flight_warnings(book, now)
    return ZoneStatus(
        zone=name,
        schedule=schedule,
        running=PlanSummary.model_validate(running) if running else None,
        coming=[PlanSummary.model_validate(plan) for plan in coming],
        next_planning_at=next_planning_at,
        troubles=troubles,
        warnings=warnings,
    )


def _failures(plans: list[Plan]) -> Iterator[str]:
    for plan in plans:
        if plan.failure:
            yield f"The plan for {local(plan.starts_at, plan.timezone)} is LSMF's fallback. {plan.failure}"


def _few(findings: Iterable[str]) -> list[str]:
    lines = list(findings)
    more = len(lines) - _MOST_LISTED
    return [*lines[:_MOST_LISTED], f"And {more:,} more of that kind."] if more > 1 else lines
