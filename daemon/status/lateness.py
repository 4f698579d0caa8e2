"""Whether a zone's plans are made in time."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from bannerd.daemon.book import Horizon, Zone
from bannerd.daemon.planning.agenda import MOST_HORIZONS_AHEAD, planning_time
from bannerd.daemon.status.english import local
from bannerd.db.records import Plan

_IS_IT_RUNNING = "Start `bannerd run`, or read its log."
_SLACK = timedelta(seconds=30)


@dataclass(frozen=True)
class Unplanned:
    """A coming horizon that has no plan, and when one is due."""

    starts_at: datetime
    due_at: datetime


def first_unplanned(zone: Zone, running: Plan, coming: list[Plan]) -> Unplanned:
    planned = {Horizon(plan.starts_at, plan.ends_at) for plan in coming}
    horizons, starts = zone.horizons_from(running.ends_at), [running.starts_at]
    while (horizon := next(horizons)) in planned:
        starts.append(horizon.starts_at)
    due_at = max(planning_time(zone, horizon), running.first_planned_at)
    if len(starts) >= MOST_HORIZONS_AHEAD:
        due_at = max(due_at, starts[-MOST_HORIZONS_AHEAD])
    return Unplanned(horizon.starts_at, due_at)


def late(zone: Zone, unplanned: Unplanned, now: datetime, *, planners_busy: bool) -> Iterator[str]:
    """A plan that waits its turn with a working planner is not late until its start is near."""
    starts_at, due_at = unplanned.starts_at, unplanned.due_at
    overdue = now > due_at + timedelta(seconds=zone.solve_seconds) + min(_SLACK, (starts_at - due_at) / 2)
    if overdue and not (planners_busy and now < starts_at - _SLACK):
        yield (
            f"The plan for {local(starts_at, zone.timezone)} is late: it was due at "
            f"{local(due_at, zone.timezone)}. {_IS_IT_RUNNING}"
        )


def missing_or_stale(plans: list[Plan], now: datetime) -> Iterator[str]:
    started = [plan for plan in plans if plan.starts_at <= now]
    if not started:
        yield f"The running horizon has no plan, so only house ads are on air. {_IS_IT_RUNNING}"
    elif (last := started[-1]).ends_at <= now:
        ended = local(last.ends_at, last.timezone)
        yield f"The plan is stale: it ended at {ended}, and goes on cycling. {_IS_IT_RUNNING}"
