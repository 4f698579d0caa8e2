"""Keeping the database small. Each step is a short transaction, and any planner may do it."""

import logging
from datetime import datetime, timedelta

from bannerd.db import Database
from bannerd.db.history import changes
from bannerd.db.media import uploads
from bannerd.db.planning import plan_writes
from bannerd.db.rows import in_chunks

log = logging.getLogger(__name__)

_PLANS_AT_ONCE = 20


def shorten_change_logs(database: Database) -> None:
    with database.read() as connection:
        zones = changes.zones_with_long_logs(connection)
    for some in in_chunks(zones):
        with database.write() as connection:
            changes.shorten_log(connection, *some)


def prune_assignments(database: Database, now: datetime, retention_days: int) -> None:
    with database.read() as connection:
        plan_ids = plan_writes.prunable_plans(connection, now - timedelta(days=retention_days))
    for plan_id in plan_ids:
        with database.write() as connection:
            plan_writes.prune_assignments(connection, plan_id)
    if plan_ids:
        log.info(
            "Pruned the assignments of %d plans that ended over %d days ago.", len(plan_ids), retention_days
        )


def drop_plan_details(database: Database, now: datetime, days: int) -> None:
    """Drops the rotations and the losers' decisions of posted days that ended this many days ago."""
    with database.read() as connection:
        plan_ids = plan_writes.plans_with_old_details(connection, now - timedelta(days=days))
    for start in range(0, len(plan_ids), _PLANS_AT_ONCE):
        with database.write() as connection:
            plan_writes.drop_details(connection, plan_ids[start : start + _PLANS_AT_ONCE])
    if plan_ids:
        log.info("Dropped the details of %d plans that ended over %d days ago.", len(plan_ids), days)


def delete_unused_uploads(database: Database, now: datetime) -> None:
    with database.write() as connection:
        deleted = uploads.delete_unused_uploads(connection, now)
    if deleted:
        log.info("Deleted %d uploads that nothing has used for a while.", deleted)
