"""Reading plans. The statements are built once, since a planner runs them for every zone."""

import json
from collections.abc import Iterable
from dataclasses import fields
from datetime import datetime, timedelta
from typing import Any, Protocol, TypeVar

import sqlalchemy as sa

from bannerd.db.planning.records import Decision, Plan, Schedule
from bannerd.db.tables import assignments, decisions, plans

LONGEST_DAY = timedelta(hours=25)

_PLANS = sa.select(*(plans.c[field.name] for field in fields(Plan)))
_OF_ZONE = _PLANS.where(plans.c.zone == sa.bindparam("zone"))
_IN_FORCE = _OF_ZONE.where(plans.c.superseded_at.is_(None))
_ENDING_AFTER = _IN_FORCE.where(plans.c.ends_at > sa.bindparam("instant")).order_by(plans.c.ends_at)
_LAST_ENDED = (
    _IN_FORCE.where(plans.c.ends_at <= sa.bindparam("instant")).order_by(plans.c.ends_at.desc()).limit(1)
)
_FROM_LAST_ENDED = _IN_FORCE.where(
    plans.c.ends_at
    >= sa.func.coalesce(
        _LAST_ENDED.with_only_columns(plans.c.ends_at).correlate(None).scalar_subquery(),
        sa.bindparam("instant", type_=plans.c.ends_at.type),
    )
).order_by(plans.c.ends_at)
_RECENT = _OF_ZONE.where(plans.c.ends_at > sa.bindparam("since"))
_SAME_CONTEST = sa.or_(
    plans.c.contest_key == sa.bindparam("contest_key"),
    plans.c.contest_key.is_(None) & (plans.c.fingerprint == sa.bindparam("fingerprint")),
)
_TO_REUSE = (
    _RECENT.where(_SAME_CONTEST, (plans.c.origin == "solved") | (plans.c.origin == "reused"))
    .order_by(plans.c.value.desc(), plans.c.id.desc())
    .limit(1)
)
_LEFT_THE_AIR = sa.case(
    (plans.c.superseded_at < plans.c.ends_at, plans.c.superseded_at), else_=plans.c.ends_at
)
_LAST_RUN = (
    _RECENT.where(plans.c.schedule_key == sa.bindparam("schedule_key"))
    .where(plans.c.starts_at < sa.bindparam("until"), plans.c.starts_at < _LEFT_THE_AIR)
    .order_by(_LEFT_THE_AIR.desc(), plans.c.id.desc())
    .limit(1)
)
_BY_ID = _PLANS.where(plans.c.id == sa.bindparam("plan"))
_DECISIONS = (
    sa.select(*(decisions.c[field.name] for field in fields(Decision)))
    .where(decisions.c.plan_id == sa.bindparam("plan"))
    .order_by(decisions.c.bid_id)
)
_LOST_GUARANTEES = (
    _ENDING_AFTER.with_only_columns(plans.c.id, *_DECISIONS.selected_columns)
    .join_from(plans, decisions)
    .where(decisions.c.kind == "guaranteed", ~decisions.c.won)
    .order_by(decisions.c.bid_id)
)
_ROTATION = sa.select(plans.c.rotation).where(plans.c.id == sa.bindparam("plan"))
# One row for each winner loads many times faster than one for each copy.
_PLACEMENTS = (
    sa.select(assignments.c.bid_id, sa.func.aggregate_strings(sa.cast(assignments.c.slot, sa.String), ","))
    .where(assignments.c.plan_id == sa.bindparam("plan"))
    .group_by(assignments.c.bid_id)
)


class _HasPeriod(Protocol):
    @property
    def starts_at(self) -> Any: ...
    @property
    def ends_at(self) -> Any: ...


_AnyPlan = TypeVar("_AnyPlan", bound=_HasPeriod)
_Record = TypeVar("_Record", Plan, Decision)


def plans_in_force(connection: sa.Connection, zone: str, now: datetime) -> list[Plan]:
    """Returns the last plan that has ended, if any, then the running and the coming ones, in order."""
    return _plans(connection, _FROM_LAST_ENDED, zone=zone, instant=now)


def running_plan(in_force: Iterable[_AnyPlan], now: datetime | float) -> _AnyPlan | None:
    """Returns the plan whose period holds `now`. A server gives its plans and `now` in Unix seconds."""
    return next((plan for plan in in_force if plan.starts_at <= now < plan.ends_at), None)


def last_planned_day(connection: sa.Connection, zone: str, now: datetime) -> list[Plan]:
    """Returns the last plan that has ended and those of the day before its end, in order.

    They are what goes on air again when there is no plan for now.
    """
    for last in _plans(connection, _LAST_ENDED, zone=zone, instant=now):
        ended = _ENDING_AFTER.where(plans.c.ends_at <= last.ends_at)
        return _plans(connection, ended, zone=zone, instant=last.ends_at - LONGEST_DAY)
    return []


def plans_between(connection: sa.Connection, zone: str, since: datetime, until: datetime) -> list[Plan]:
    """Returns every version, superseded or not, of the periods that overlap this time, in order."""
    query = _OF_ZONE.where(plans.c.ends_at > since, plans.c.starts_at < until)
    return _plans(connection, query.order_by(plans.c.starts_at, plans.c.version), zone=zone)


def recent_plans(connection: sa.Connection, zone: str, limit: int) -> list[Plan]:
    """Returns the plans in force for the latest periods, latest first."""
    return _plans(connection, _IN_FORCE.order_by(plans.c.ends_at.desc()).limit(limit), zone=zone)


def last_versions(connection: sa.Connection, zone: str, limit: int) -> list[Plan]:
    """Returns the last version of each of the latest periods, in force or not, latest first."""
    later = plans.alias()
    same_period = later.c.zone == plans.c.zone, later.c.starts_at == plans.c.starts_at
    query = _OF_ZONE.where(~sa.exists().where(*same_period, later.c.version > plans.c.version))
    return _plans(connection, query.order_by(plans.c.ends_at.desc()).limit(limit), zone=zone)


def plans_of_horizon(connection: sa.Connection, plan: Plan) -> list[Plan]:
    """Returns the plans in force for all periods of this plan's horizon, in order."""
    within = _ENDING_AFTER.where(plans.c.ends_at <= plan.horizon_ends_at)
    return _plans(connection, within, zone=plan.zone, instant=plan.horizon_starts_at)


def plan_to_reuse(
    connection: sa.Connection, zone: str, contest_key: str, fingerprint: str, since: datetime
) -> Plan | None:
    """Returns a recent plan for the same contest, from a search that was not cut short.

    Of several it takes the most valuable, because a larger amount in cents gives the gap more exactly.
    """
    values = {"zone": zone, "contest_key": contest_key, "fingerprint": fingerprint, "since": since}
    return next(iter(_plans(connection, _TO_REUSE, **values)), None)


def last_run_of_schedule(
    connection: sa.Connection, zone: str, schedule_key: str, since: datetime, until: datetime
) -> tuple[Plan, list[int]] | None:
    """Returns the plan with this schedule that was last on air between these times, and its rotation."""
    values = {"zone": zone, "schedule_key": schedule_key, "since": since, "until": until}
    for plan in _plans(connection, _LAST_RUN, **values):
        return plan, json.loads(connection.execute(_ROTATION, {"plan": plan.id}).scalar_one())
    return None


def read_plan(connection: sa.Connection, plan_id: int) -> Plan | None:
    return next(iter(_plans(connection, _BY_ID, plan=plan_id)), None)


def read_decisions(connection: sa.Connection, plan_id: int) -> list[Decision]:
    return _records(Decision, connection.execute(_DECISIONS, {"plan": plan_id}))


def guarantees_that_lost(connection: sa.Connection, zone: str, now: datetime) -> list[tuple[int, Decision]]:
    """Returns a plan's id and a decision for each guarantee that lost a running or coming plan, in order."""
    rows = connection.execute(_LOST_GUARANTEES, {"zone": zone, "instant": now})
    return [(row.id, Decision(**dict(zip(row._fields[1:], row[1:], strict=True)))) for row in rows]


def read_schedule(connection: sa.Connection, plan_id: int) -> Schedule:
    """Returns a plan's rotation, placements and decisions. A pruned plan has no placements."""
    rotation = connection.execute(_ROTATION, {"plan": plan_id}).scalar_one()
    rows = connection.execute(_PLACEMENTS, {"plan": plan_id})
    placements = {bid_id: sorted(json.loads(f"[{listed}]")) for bid_id, listed in rows}
    return Schedule(json.loads(rotation), placements, read_decisions(connection, plan_id))


def _plans(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]], **values: object) -> list[Plan]:
    return _records(Plan, connection.execute(query, values))


def _records(kind: type[_Record], result: sa.Result[*tuple[Any, ...]]) -> list[_Record]:
    columns = [*result.keys()]
    return [kind(**dict(zip(columns, row, strict=True))) for row in result.all()]
