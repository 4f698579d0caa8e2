"""From a zone's rows to its snapshot."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import fields
from datetime import datetime
from zoneinfo import ZoneInfo

from bannerd.daemon.book import BrokenZone, UnknownZone, load_bids, load_zone
from bannerd.daemon.serving.snapshot.cycle import Cycle
from bannerd.daemon.serving.snapshot.model import Ad, ServedPlan, Winner, ZoneSnapshot
from bannerd.db import Connection
from bannerd.db.plans import plans_in_force, read_schedule
from bannerd.db.records import Plan
from bannerd.db.zones import read_zone

log = logging.getLogger(__name__)

_AD_FIELDS = [field.name for field in fields(Ad)]


def load_snapshot(
    connection: Connection, name: str, now: datetime, loaded: Iterable[ServedPlan] = ()
) -> ZoneSnapshot:
    """Plans are never edited, so those `loaded` already are not read again."""
    row = read_zone(connection, name)
    if row is None:
        raise UnknownZone(name)
    bids, _unreadable = load_bids(connection, name)
    if row["paused"]:
        bids = [bid.model_copy(update={"paused": True}) for bid in bids]
    return ZoneSnapshot(
        name=name,
        width=row["width"],
        height=row["height"],
        interval_seconds=row["interval_seconds"],
        lead_seconds=row["lead_seconds"],
        timezone=_timezone_or_utc(f"{row['timezone']}".strip()),
        horizon_cron=_cron_unless_broken(connection, name),
        ads={bid.id: Ad(*(getattr(bid, field) for field in _AD_FIELDS)) for bid in bids},
        plans=tuple(_served_plans(connection, plans_in_force(connection, name, now), loaded)),
    )


def _served_plans(
    connection: Connection, plans: list[Plan], loaded: Iterable[ServedPlan]
) -> Iterator[ServedPlan]:
    known = {(plan.id, plan.planned_at): plan for plan in loaded}
    for plan in plans:
        try:
            yield known.get((plan.id, int(plan.planned_at.timestamp()))) or _load_plan(connection, plan)
        except (ValueError, LookupError, TypeError, ArithmeticError):
            log.error(
                'Plan %d of zone "%s" is damaged. Delete its row to have it planned again.',
                plan.id,
                plan.zone,
            )


def _load_plan(connection: Connection, plan: Plan) -> ServedPlan:
    schedule = read_schedule(connection, plan.id)
    if sorted(schedule.rotation) != list(range(plan.slots)):
        raise ValueError("The rotation is no permutation of the slots.")
    winners = tuple(
        Winner(decision.bid_id, decision.height, decision.category)
        for decision in schedule.decisions
        if decision.won and decision.height
    )
    slots = [schedule.placements.get(winner.id, ()) for winner in winners]
    return ServedPlan(
        id=plan.id,
        starts_at=int(plan.starts_at.timestamp()),
        ends_at=int(plan.ends_at.timestamp()),
        planned_at=int(plan.planned_at.timestamp()),
        width=plan.width,
        height=plan.height,
        interval_seconds=plan.interval_seconds,
        timezone=_timezone_or_utc(plan.timezone),
        gap=plan.gap,
        fill=plan.fill,
        seconds=plan.seconds,
        failed=plan.failure is not None,
        winners=winners,
        cycle=Cycle.pack(schedule.rotation, slots, [winner.height for winner in winners]),
    )


def _cron_unless_broken(connection: Connection, name: str) -> str | None:
    try:
        return load_zone(connection, name).horizon_cron
    except BrokenZone:
        return None


def _timezone_or_utc(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (KeyError, ValueError, OSError):
        return "UTC"
