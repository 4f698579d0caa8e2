"""Storing a job's plans, each with its rotation turned to where the same schedule last stopped."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from hashlib import sha256

from bannerd.daemon.planning.agenda import Job
from bannerd.daemon.planning.planned_periods import PlannedPeriod, Verdict, ZonePlan
from bannerd.daemon.planning.problems import PeriodProblem
from bannerd.db import Connection
from bannerd.db.planning import plan_writes, plans
from bannerd.db.planning.records import NewPlan, Plan

_CARRY_ON_FOR = timedelta(days=62)


def store_periods(
    connection: Connection,
    job: Job,
    periods: list[PlannedPeriod],
    now: datetime,
    first_planned_at: Mapping[str, datetime],
) -> list[Plan]:
    """Stores the periods, and returns the new plans. A plan that keeps its winners only gets new losers."""
    stored: list[Plan] = []
    keys: dict[int, str] = {}
    first_of_schedule: dict[tuple[str, str], int] = {}
    for period in periods:
        if period.problem.revises and period.keeps_the_winners:
            for revised, part in zip(period.problem.revises.parts, period.parts, strict=True):
                losers = [bid for bid in part.schedule.decisions if not bid.won]
                plan_writes.record_losers(connection, revised, losers, job.edit_id, job.page_key)
            continue
        verdict = period.verdict
        if id(verdict.placements) not in keys:  # Equal periods share one object, which may be large.
            keys[id(verdict.placements)] = _schedule_key(verdict)
        key = keys[id(verdict.placements)]
        new = [
            _new_plan(
                job, period.problem, part, key, now, min(now, first_planned_at.get(part.zone.name, now))
            )
            for part in period.parts
        ]
        rotation = _rotation(connection, job, new[0], verdict.rotation)
        for plan, part in zip(new, period.parts, strict=True):
            schedule = replace(part.schedule, rotation=rotation)
            like = first_of_schedule.get((plan.zone, key))
            stored.append(plan_writes.store_plan(connection, plan, schedule, like))
            first_of_schedule.setdefault((plan.zone, key), stored[-1].id)
    return stored


def _new_plan(
    job: Job,
    problem: PeriodProblem,
    part: ZonePlan,
    schedule_key: str,
    now: datetime,
    first_planned_at: datetime,
) -> NewPlan:
    zone = part.zone
    return NewPlan(
        **vars(part.outcome),
        zone=zone.name,
        starts_at=problem.span.starts_at,
        ends_at=problem.span.ends_at,
        horizon_starts_at=job.horizon.starts_at,
        horizon_ends_at=job.horizon.ends_at,
        horizon_cron=zone.horizon_cron,
        planned_at=now,
        first_planned_at=first_planned_at,
        height=zone.height,
        slots=zone.slots,
        width=zone.width,
        interval_seconds=zone.interval_seconds,
        timezone=zone.timezone,
        direction=zone.direction,
        fingerprint=problem.fingerprint,
        contest_key=problem.contest_key,
        schedule_key=schedule_key,
        edit_id=job.edit_id,
        page_key=job.page_key,
    )


def _schedule_key(verdict: Verdict) -> str:
    """Returns a value that is equal for the same placements and the same rotation, however it is turned."""
    rotation = _turned(verdict.rotation, verdict.rotation.index(0))
    return sha256(ascii((sorted(verdict.placements.items()), rotation)).encode()).hexdigest()


def _rotation(connection: Connection, job: Job, plan: NewPlan, rotation: Sequence[int]) -> Sequence[int]:
    """Returns the rotation, turned so that the plan goes on where the same schedule last stopped."""
    takes_over = bool(job.replaces) and plan.starts_at <= plan.planned_at
    if takes_over and job.revises:
        return rotation  # It is the running plan's own, and goes on by the clock.
    since = plan.planned_at if takes_over else plan.starts_at
    assert plan.schedule_key
    last = plans.last_run_of_schedule(connection, plan.zone, plan.schedule_key, since - _CARRY_ON_FOR, since)
    if last is None:
        return rotation
    earlier, its_rotation = last
    if sorted(its_rotation) != sorted(rotation):
        return rotation
    stopped_at = min(earlier.ends_at, earlier.superseded_at or since, since)
    return _turned(its_rotation, _intervals_begun(earlier, stopped_at) - _intervals_begun(plan, since))


def _intervals_begun(plan: NewPlan, before: datetime) -> int:
    return -((plan.starts_at - before) // timedelta(seconds=plan.interval_seconds))


def _turned(rotation: Sequence[int], steps: int) -> list[int]:
    first = steps % len(rotation)
    return [*rotation[first:], *rotation[:first]]
