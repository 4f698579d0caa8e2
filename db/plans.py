"""Reading plans."""

import json
from dataclasses import fields
from datetime import datetime
from typing import Any

import sqlalchemy as sa

from bannerd.db.records import Decision, Plan, Schedule
from bannerd.db.tables import assignments, decisions, plans

_PLANS = sa.select(*(plans.c[field.name] for field in fields(Plan)))
_DECISIONS = sa.select(*(decisions.c[field.name] for field in fields(Decision)))


def plans_in_force(connection: sa.Connection, zone: str, now: datetime) -> list[Plan]:
    """The last plan that has ended, if any, then the running and the coming ones, in order."""
    in_force = _PLANS.where(plans.c.zone == zone, plans.c.superseded_at.is_(None))
    ended = in_force.where(plans.c.ends_at <= now).order_by(plans.c.ends_at.desc()).limit(1)
    ahead = in_force.where(plans.c.ends_at > now).order_by(plans.c.ends_at)
    return _plans(connection, ended) + _plans(connection, ahead)


def plans_between(connection: sa.Connection, zone: str, since: datetime, until: datetime) -> list[Plan]:
    """Every version, superseded or not, of the horizons that overlap this time, in order."""
    query = _PLANS.where(plans.c.zone == zone, plans.c.ends_at > since, plans.c.starts_at < until)
    return _plans(connection, query.order_by(plans.c.starts_at, plans.c.version))


def recent_plans(connection: sa.Connection, zone: str, limit: int) -> list[Plan]:
    """The plans in force for the latest horizons, latest first."""
    query = _PLANS.where(plans.c.zone == zone, plans.c.superseded_at.is_(None))
    return _plans(connection, query.order_by(plans.c.ends_at.desc()).limit(limit))


def plan_to_reuse(connection: sa.Connection, zone: str, fingerprint: str, since: datetime) -> Plan | None:
    """The latest plan for the same problem that had all its time."""
    query = _PLANS.where(plans.c.zone == zone, plans.c.ends_at > since, plans.c.fingerprint == fingerprint)
    query = query.where(plans.c.origin.in_(["solved", "reused"])).order_by(plans.c.id.desc()).limit(1)
    return next(iter(_plans(connection, query)), None)


def read_plan(connection: sa.Connection, plan_id: int) -> Plan | None:
    return next(iter(_plans(connection, _PLANS.where(plans.c.id == plan_id))), None)


def read_decisions(connection: sa.Connection, plan_id: int) -> list[Decision]:
    query = _DECISIONS.where(decisions.c.plan_id == plan_id).order_by(decisions.c.bid_id)
    return [Decision(**row._asdict()) for row in connection.execute(query)]


def read_schedule(connection: sa.Connection, plan_id: int) -> Schedule:
    """A plan whose assignments were pruned has no placements."""
    rotation = connection.execute(sa.select(plans.c.rotation).where(plans.c.id == plan_id)).scalar_one()
    # One row for each winner loads many times faster than one for each copy.
    slots = sa.func.aggregate_strings(sa.cast(assignments.c.slot, sa.String), ",")
    query = sa.select(assignments.c.bid_id, slots).where(assignments.c.plan_id == plan_id)
    rows = connection.execute(query.group_by(assignments.c.bid_id))
    placements = {bid_id: sorted(json.loads(f"[{listed}]")) for bid_id, listed in rows}
    return Schedule(json.loads(rotation), placements, read_decisions(connection, plan_id))


def _plans(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> list[Plan]:
    return [Plan(**row._asdict()) for row in connection.execute(query)]
