"""Storing a job's plans, each with its rotation turned to where the same schedule last stopped."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from hashlib import sha256

from bannerd.daemon.planning.agenda import Job
from bannerd.daemon.planning.planned_periods import PlannedPeriod
from bannerd.db import Connection
from bannerd.db.planning import plan_writes, plans
from bannerd.db.planning.records import NewPlan, Plan, Schedule

_CARRY_ON_FOR = timedelta(days=62)


def store_periods(
    connection: Connection, job: Job, periods: list[PlannedPeriod], now: datetime, first_planned_at: datetime
) -> list[Plan]:
    """Returns the new plans. A plan whose winners have not changed stays, and only gets its new losers."""
    stored: list[Plan] = []
    keys: dict[int, str] = {}
    first_of_schedule: dict[str, int] = {}
    for period in periods:
        if period.problem.revises and period.keeps_the_winners:
            losers = [bid for bid in period.schedule.decisions if not bid.won]
            plan_writes.record_losers(connection, period.problem.revises, losers, job.edit_id)
            continue
        schedule = period.schedule
        if id(schedule.placements) not in keys:  # Equal periods share one object, which may be large.
            keys[id(schedule.placements)] = _schedule_key(schedule)
        key = keys[id(schedule.placements)]
        plan = _new_plan(job, period, key, now, first_planned_at)
        schedule = replace(schedule, rotation=_rotation(connection, job, plan, schedule.rotation))
        stored.append(plan_writes.store_plan(connection, plan, schedule, first_of_schedule.get(key)))
        first_of_schedule.setdefault(key, stored[-1].id)
    return stored


def _new_plan(
    job: Job, period: PlannedPeriod, schedule_key: str, now: datetime, first_planned_at: datetime
) -> NewPlan:
    zone = period.problem.zone
    return NewPlan(
        **vars(period.outcome),
        zone=zone.name,
        starts_at=period.span.starts_at,
        ends_at=period.span.ends_at,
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
        fingerprint=period.problem.fingerprint,
        contest_key=period.problem.contest_key,
        schedule_key=schedule_key,
        edit_id=job.edit_id,
    )


def _schedule_key(schedule: Schedule) -> str:
    """Returns a value that is equal for the same placements and the same rotation, however it is turned."""
    rotation = _turned(schedule.rotation, schedule.rotation.index(0))
    return sha256(ascii((sorted(schedule.placements.items()), rotation)).encode()).hexdigest()


def _rotation(connection: Connection, job: Job, plan: NewPlan, rotation: Sequence[int]) -> Sequence[int]:
    """Returns the rotation, turned so that the plan's first slot on air follows its schedule's last."""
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
