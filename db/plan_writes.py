"""Storing, superseding and pruning plans."""

import json
from collections.abc import Collection
from datetime import datetime
from itertools import islice
from typing import Any

import sqlalchemy as sa

from bannerd.db.plans import read_decisions
from bannerd.db.records import Decision, NewPlan, Placements, Plan, Schedule
from bannerd.db.tables import assignments, changes, decisions, plans

_BATCH_ROWS = 50_000


def store_plan(connection: sa.Connection, plan: NewPlan, schedule: Schedule) -> Plan:
    """Stores a horizon's next version, which supersedes every plan that it overlaps."""
    of_zone = plans.c.zone == plan.zone
    overlapping = of_zone & (plans.c.ends_at > plan.starts_at) & (plans.c.starts_at < plan.ends_at)
    _supersede(connection, overlapping, plan.planned_at)
    latest = sa.select(sa.func.max(plans.c.version)).where(of_zone, plans.c.starts_at == plan.starts_at)
    version = (connection.scalar(latest) or 0) + 1
    rotation = json.dumps(list(schedule.rotation), separators=(",", ":"))
    inserted: Any = connection.execute(
        plans.insert(), {**vars(plan), "version": version, "rotation": rotation}
    )
    plan_id = inserted.inserted_primary_key.id
    if schedule.decisions:
        rows = [{**vars(decision), "plan_id": plan_id} for decision in schedule.decisions]
        connection.execute(decisions.insert(), rows)
    _insert_assignments(connection, plan_id, schedule.placements)
    return Plan(**vars(plan), id=plan_id, version=version, superseded_at=None)


def record_losers(connection: sa.Connection, plan: Plan, losers: Collection[Decision]) -> None:
    """Adds or renews the decisions of bids that came too late. The winners are not touched."""
    stored = set(read_decisions(connection, plan.id))
    rows = [{**vars(loser), "plan_id": plan.id} for loser in losers if loser not in stored]
    if rows:
        outdated = (decisions.c.plan_id == plan.id) & (decisions.c.bid_id == sa.bindparam("loser"))
        connection.execute(decisions.delete().where(outdated), [{"loser": row["bid_id"]} for row in rows])
        connection.execute(decisions.insert(), rows)
        connection.execute(changes.insert().values(zone=plan.zone))


def withdraw_plans(connection: sa.Connection, plan_ids: Collection[int], now: datetime) -> None:
    _supersede(connection, plans.c.id.in_(plan_ids), now)


def prunable_plans(connection: sa.Connection, ended_before: datetime) -> list[int]:
    """Old plans that still have assignments, but for each zone's last, which may have to go on cycling."""
    later = plans.alias()
    followed = sa.exists().where(later.c.zone == plans.c.zone, later.c.ends_at > plans.c.ends_at)
    assigned = sa.exists().where(assignments.c.plan_id == plans.c.id)
    replaced = plans.c.superseded_at.is_not(None) | followed
    return list(
        connection.scalars(sa.select(plans.c.id).where(plans.c.ends_at < ended_before, assigned, replaced))
    )


def prune_assignments(connection: sa.Connection, plan_id: int) -> None:
    connection.execute(assignments.delete().where(assignments.c.plan_id == plan_id))


def _supersede(connection: sa.Connection, which: sa.ColumnElement[bool], now: datetime) -> None:
    connection.execute(plans.update().where(which, plans.c.superseded_at.is_(None)).values(superseded_at=now))


def _insert_assignments(connection: sa.Connection, plan_id: int, placements: Placements) -> None:
    """A plan can have millions of rows. In batches, no statement outlasts the read timeout."""
    rows = ((plan_id, bid_id, slot) for bid_id in sorted(placements) for slot in placements[bid_id])
    while batch := list(islice(rows, _BATCH_ROWS)):
        _insert_through_the_driver(connection, batch)


def _insert_through_the_driver(connection: sa.Connection, rows: list[tuple[int, int, int]]) -> None:
    target = "assignments (plan_id, bid_id, slot)"
    if connection.dialect.name == "postgresql":
        cursor: Any = connection.connection.cursor()
        with cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    else:
        marks = "?, ?, ?" if connection.dialect.name == "sqlite" else "%s, %s, %s"
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES ({marks})", rows)
