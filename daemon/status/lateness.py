"""Whether a zone's plans are made in time."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from bannerd.daemon.book import Zone, horizon_of
from bannerd.daemon.planning import PlanningLead
from bannerd.daemon.status.english import local
from bannerd.db.planning.records import Plan

_IS_IT_RUNNING = "Start `bannerd run`, or read its log."
_SLACK = timedelta(seconds=30)


@dataclass(frozen=True)
class Unplanned:
    """A coming horizon that has no plan yet, and the time at which its plan is due."""

    starts_at: datetime
    due_at: datetime


def first_unplanned(zone: Zone, ahead: PlanningLead, running: Plan, coming: list[Plan]) -> Unplanned:
    planned = set(map(horizon_of, coming))
    horizons, starts = zone.horizons_from(running.horizon_ends_at), [running.horizon_starts_at]
    while (horizon := next(horizons)) in planned:
        starts.append(horizon.starts_at)
    due_at = ahead.due_at([*starts, horizon.starts_at])
    return Unplanned(horizon.starts_at, max(due_at, running.first_planned_at))


def late(
    zone: Zone, running: Plan, coming: list[Plan], now: datetime, *, planners_busy: bool
) -> Iterator[str]:
    """Yields a sentence if a plan is late. While planners are busy, it is late only when its start is near.

    Only `lead_seconds` counts here. A zone with screens is planned further ahead, but counting that would
    make its plans late as soon as its first screen is added.
    """
    unplanned = first_unplanned(zone, PlanningLead(timedelta(seconds=zone.lead_seconds)), running, coming)
    starts_at, due_at = unplanned.starts_at, unplanned.due_at
    overdue = now > due_at + timedelta(seconds=zone.solve_seconds) + min(_SLACK, (starts_at - due_at) / 2)
    if overdue and not (planners_busy and now < starts_at - _SLACK):
        yield (
            f"The plan for {local(starts_at, zone.timezone)} is late: it was due at "
            f"{local(due_at, zone.timezone)}. {_IS_IT_RUNNING}"
        )


def missing_or_stale(plans: list[Plan], now: datetime) -> Iterator[str]:
    """Yields a sentence if no plan in force covers the present instant."""
    started = [plan for plan in plans if plan.starts_at <= now]
    if not started:
        yield f"The running horizon has no plan, so only house ads are on air. {_IS_IT_RUNNING}"
    elif (last := started[-1]).ends_at <= now:
        ended = local(last.ends_at, last.timezone)
        yield f"The plan is stale: it ended at {ended}, and goes on cycling. {_IS_IT_RUNNING}"
