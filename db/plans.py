"""Reading plans. The statements are built once, since a planner runs them for every zone."""

import json
from collections.abc import Iterable
from dataclasses import fields
from datetime import datetime, timedelta
from typing import Any

import sqlalchemy as sa

from bannerd.db.records import Decision, Plan, Schedule
from bannerd.db.tables import assignments, decisions, plans

LONGEST_DAY = timedelta(hours=25)

_PLANS = sa.select(*(plans.c[field.name] for field in fields(Plan)))
_OF_ZONE = _PLANS.where(plans.c.zone == sa.bindparam("zone"))
_IN_FORCE = _OF_ZONE.where(plans.c.superseded_at.is_(None))
_ENDING_AFTER = _IN_FORCE.where(plans.c.ends_at > sa.bindparam("moment")).order_by(plans.c.ends_at)
_LAST_ENDED = (
    _IN_FORCE.where(plans.c.ends_at <= sa.bindparam("moment")).order_by(plans.c.ends_at.desc()).limit(1)
)
_BY_ID = _PLANS.where(plans.c.id == sa.bindparam("plan"))
_DECISIONS = (
    sa.select(*(decisions.c[field.name] for field in fields(Decision)))
    .where(decisions.c.plan_id == sa.bindparam("plan"))
    .order_by(decisions.c.bid_id)
)
_ROTATION = sa.select(plans.c.rotation).where(plans.c.id == sa.bindparam("plan"))
# One row for each winner loads many times faster than one for each copy.
_PLACEMENTS = (
    sa.select(assignments.c.bid_id, sa.func.aggregate_strings(sa.cast(assignments.c.slot, sa.String), ","))
    .where(assignments.c.plan_id == sa.bindparam("plan"))
    .group_by(assignments.c.bid_id)
)


def plans_in_force(connection: sa.Connection, zone: str, now: datetime) -> list[Plan]:
    """Returns the last plan that has ended, if any, then the running and the coming ones, in order."""
    ended = _plans(connection, _LAST_ENDED, zone=zone, moment=now)
    return ended + _plans(connection, _ENDING_AFTER, zone=zone, moment=now)


def running_plan(in_force: Iterable[Plan], now: datetime) -> Plan | None:
    """Returns the plan whose period holds this moment, from among those in force."""
    return next((plan for plan in in_force if plan.starts_at <= now < plan.ends_at), None)


def last_planned_day(connection: sa.Connection, zone: str, now: datetime) -> list[Plan]:
    """Returns the last plan that has ended and those of the day before its end, in order.

    They are what goes on air again when there is no plan for now.
    """
    for last in _plans(connection, _LAST_ENDED, zone=zone, moment=now):
        ended = _ENDING_AFTER.where(plans.c.ends_at <= last.ends_at)
        return _plans(connection, ended, zone=zone, moment=last.ends_at - LONGEST_DAY)
    return []


def plans_between(connection: sa.Connection, zone: str, since: datetime, until: datetime) -> list[Plan]:
    """Returns every version, superseded or not, of the periods that overlap this time, in order."""
    query = _OF_ZONE.where(plans.c.ends_at > since, plans.c.starts_at < until)
    return _plans(connection, query.order_by(plans.c.starts_at, plans.c.version), zone=zone)


def recent_plans(connection: sa.Connection, zone: str, limit: int) -> list[Plan]:
    """Returns the plans in force for the latest periods, latest first."""
    return _plans(connection, _IN_FORCE.order_by(plans.c.ends_at.desc()).limit(limit), zone=zone)


def plan_to_reuse(connection: sa.Connection, zone: str, fingerprint: str, since: datetime) -> Plan | None:
    """The latest plan for the same problem that had all its time."""
    query = _PLANS.where(plans.c.zone == zone, plans.c.ends_at > since, plans.c.fingerprint == fingerprint)
    query = query.where(plans.c.origin.in_(["solved", "reused"])).order_by(plans.c.id.desc()).limit(1)
    return next(iter(_plans(connection, query)), None)


def read_plan(connection: sa.Connection, plan_id: int) -> Plan | None:
    return next(iter(_plans(connection, _BY_ID, plan=plan_id)), None)


def read_decisions(connection: sa.Connection, plan_id: int) -> list[Decision]:
    return [Decision(**row) for row in connection.execute(_DECISIONS, {"plan": plan_id}).mappings()]


def read_schedule(connection: sa.Connection, plan_id: int) -> Schedule:
    """Returns a plan's bulky parts. One whose assignments were pruned has no placements."""
    rotation = connection.execute(_ROTATION, {"plan": plan_id}).scalar_one()
    rows = connection.execute(_PLACEMENTS, {"plan": plan_id})
    placements = {bid_id: sorted(json.loads(f"[{listed}]")) for bid_id, listed in rows}
    return Schedule(json.loads(rotation), placements, read_decisions(connection, plan_id))


def _plans(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]], **values: object) -> list[Plan]:
    return [Plan(**row) for row in connection.execute(query, values).mappings()]
