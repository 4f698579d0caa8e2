"""Storing, superseding and pruning plans."""

import json
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import cache
from itertools import islice
from typing import Any

import sqlalchemy as sa

from bannerd.db.planning.plans import read_decisions
from bannerd.db.planning.records import Decision, NewPlan, Placements, Plan, Schedule
from bannerd.db.rows import in_chunks
from bannerd.db.tables import assignments, decisions, plans
from bannerd.db.tables.billing import zone_identities, zone_names

_BATCH_ROWS = 50_000
_NO_ROTATION = "[]"

_ZONE_ID = (
    sa.select(zone_names.c.zone_id)
    .where(zone_names.c.name == sa.bindparam("of_zone"))
    .order_by(zone_names.c.id.desc())
    .limit(1)
)
_INSERT_PLAN = plans.insert().values(zone_id=_ZONE_ID.scalar_subquery())
_INSERT_DECISIONS = decisions.insert()
_OF_ZONE = plans.c.zone == sa.bindparam("of_zone")
_OVERLAPPING = sa.select(plans.c.id, plans.c.starts_at, plans.c.version, plans.c.superseded_at).where(
    _OF_ZONE, plans.c.ends_at > sa.bindparam("since"), plans.c.starts_at < sa.bindparam("until")
)
_COPY_ASSIGNMENTS = assignments.insert().from_select(
    ["plan_id", "bid_id", "slot"],
    sa.select(sa.cast(sa.bindparam("copy"), sa.Integer), assignments.c.bid_id, assignments.c.slot).where(
        assignments.c.plan_id == sa.bindparam("original")
    ),
)
# Python's SQLite driver would wait for the other threads after each row, while it holds the database's lock.
_ASSIGNMENTS_FROM_JSON = """INSERT INTO assignments (plan_id, bid_id, slot)
SELECT ?, CAST(bid.key AS INTEGER), slot.value FROM json_each(?) AS bid, json_each(bid.value) AS slot"""


def store_plan(connection: sa.Connection, plan: NewPlan, schedule: Schedule, like: int | None = None) -> Plan:
    """Stores a period's next version, which supersedes every plan that it overlaps, and returns it.

    If the plan with the id `like` has the same placements, the database copies them, which is faster.
    """
    span = {"of_zone": plan.zone, "since": plan.starts_at, "until": plan.ends_at}
    earlier = connection.execute(_OVERLAPPING, span).all()
    if in_force := [row.id for row in earlier if row.superseded_at is None]:
        withdraw_plans(connection, in_force, plan.planned_at)
    version = 1 + max((row.version for row in earlier if row.starts_at == plan.starts_at), default=0)
    rotation = json.dumps(list(schedule.rotation), separators=(",", ":"))
    row = {**vars(plan), "version": version, "rotation": rotation, "of_zone": plan.zone}
    inserted: Any = connection.execute(_INSERT_PLAN, row)
    plan_id = inserted.inserted_primary_key.id
    _insert_decisions(connection, plan_id, schedule.decisions)
    if like and sum(map(len, schedule.placements.values())) <= 10 * _BATCH_ROWS:
        connection.execute(_COPY_ASSIGNMENTS, {"copy": plan_id, "original": like})
    else:
        _insert_assignments(connection, plan_id, schedule.placements)
    return Plan(**vars(plan), id=plan_id, version=version, superseded_at=None)


def record_losers(
    connection: sa.Connection,
    plan: Plan,
    losers: Collection[Decision],
    edit_id: int | None,
    page_key: str | None,
) -> None:
    """Adds or renews the decisions of bids that came too late. The winners are not touched."""
    stored = set(read_decisions(connection, plan.id))
    if new := [loser for loser in losers if loser not in stored]:
        outdated = (decisions.c.plan_id == plan.id) & (decisions.c.bid_id == sa.bindparam("loser"))
        connection.execute(decisions.delete().where(outdated), [{"loser": loser.bid_id} for loser in new])
        _insert_decisions(connection, plan.id, new)
    connection.execute(plans.update().where(plans.c.id == plan.id).values(edit_id=edit_id, page_key=page_key))


def withdraw_plans(connection: sa.Connection, plan_ids: Collection[int], now: datetime) -> None:
    for some in in_chunks(plan_ids):
        in_force = plans.update().where(plans.c.id.in_(some), plans.c.superseded_at.is_(None))
        connection.execute(in_force.values(superseded_at=now))


def prunable_plans(connection: sa.Connection, ended_before: datetime) -> list[int]:
    """Returns the ids of old plans that still have assignments.

    Each zone's last planned day is left out, because it airs again if the plans run out.
    """
    first = sa.select(sa.func.min(assignments.c.plan_id)).scalar_subquery()
    assigned = sa.exists().where(assignments.c.plan_id == plans.c.id)
    return _old_plans(connection, ended_before, plans.c.id >= first, assigned)


def plans_with_old_details(connection: sa.Connection, ended_before: datetime) -> list[int]:
    """Returns the ids of old, posted plans that still have a rotation, except each zone's last day."""
    unposted = sa.exists().where(
        zone_names.c.name == plans.c.zone,
        zone_identities.c.id == zone_names.c.zone_id,
        ~zone_identities.c.finished,
        zone_identities.c.posted_until.is_(None) | (zone_identities.c.posted_until < plans.c.ends_at),
    )
    return _old_plans(connection, ended_before, plans.c.rotation != _NO_ROTATION, ~unposted)


def drop_details(connection: sa.Connection, plan_ids: Collection[int]) -> None:
    """Deletes the plans' assignments, rotations and losers. Their figures and winners stay."""
    connection.execute(assignments.delete().where(assignments.c.plan_id.in_(plan_ids)))
    connection.execute(decisions.delete().where(decisions.c.plan_id.in_(plan_ids), ~decisions.c.won))
    connection.execute(plans.update().where(plans.c.id.in_(plan_ids)).values(rotation=_NO_ROTATION))


def _old_plans(
    connection: sa.Connection, ended_before: datetime, *conditions: sa.ColumnElement[bool]
) -> list[int]:
    @cache
    def last_end(zone: str) -> datetime:
        in_force = sa.select(plans.c.ends_at).where(plans.c.zone == zone, plans.c.superseded_at.is_(None))
        last: datetime = connection.execute(in_force.order_by(plans.c.ends_at.desc()).limit(1)).scalar_one()
        return last

    old = sa.select(plans.c.id, plans.c.zone, plans.c.ends_at, plans.c.superseded_at)
    return [
        plan.id
        for plan in connection.execute(old.where(plans.c.ends_at < ended_before, *conditions)).all()
        if plan.superseded_at or plan.ends_at <= last_end(plan.zone) - timedelta(days=1)
    ]


def prune_assignments(connection: sa.Connection, plan_id: int) -> None:
    connection.execute(assignments.delete().where(assignments.c.plan_id == plan_id))


def _insert_decisions(connection: sa.Connection, plan_id: int, new: Collection[Decision]) -> None:
    rows = [{**vars(decision), "plan_id": plan_id} for decision in new]
    if rows and connection.dialect.name == "postgresql":
        with _copying(connection, f"decisions ({', '.join(rows[0])})") as copy:
            for row in rows:
                copy.write_row([*row.values()])
    elif rows:
        connection.execute(_INSERT_DECISIONS, rows)


def _insert_assignments(connection: sa.Connection, plan_id: int, placements: Placements) -> None:
    """Inserts in batches, so that a plan of millions of rows does not outlast a server's read timeout."""
    if connection.dialect.name == "sqlite":
        listed = json.dumps({bid_id: list(placements[bid_id]) for bid_id in sorted(placements)})
        connection.exec_driver_sql(_ASSIGNMENTS_FROM_JSON, (plan_id, listed))
        return
    rows = ((plan_id, bid_id, slot) for bid_id in sorted(placements) for slot in placements[bid_id])
    while batch := list(islice(rows, _BATCH_ROWS)):
        _insert_through_the_driver(connection, batch)


def _insert_through_the_driver(connection: sa.Connection, rows: list[tuple[int, int, int]]) -> None:
    target = "assignments (plan_id, bid_id, slot)"
    if connection.dialect.name == "postgresql":
        with _copying(connection, target) as copy:
            copy.write("".join([f"{plan_id}\t{bid_id}\t{slot}\n" for plan_id, bid_id, slot in rows]))
    else:
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES (%s, %s, %s)", rows)


@contextmanager
def _copying(connection: sa.Connection, target: str) -> Iterator[Any]:
    """Yields psycopg's writer for PostgreSQL's COPY, which is several times faster than INSERT."""
    cursor: Any = connection.connection.cursor()
    with cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
        yield copy
