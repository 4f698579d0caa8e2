"""Queries on `traffic`, and on the edits that changed its unit."""

import json
import math
from datetime import date, datetime
from typing import NamedTuple

import sqlalchemy as sa

from bannerd.db.history.edits import Edit
from bannerd.db.history.identities import identity_named
from bannerd.db.tables import edits
from bannerd.db.tables.audience import traffic

# Years of hours are read several times faster as one row for each day.
_HOURS_OF_A_DAY = sa.func.aggregate_strings(sa.cast(traffic.c.views * 24 + traffic.c.hour, sa.Text), ",")


class IntervalChange(NamedTuple):
    made_at: datetime
    old_seconds: int


def read_traffic(
    connection: sa.Connection, zone: str, first_day: date, last_day: date
) -> dict[date, list[float]]:
    """Returns the views of the 24 hours of each day that has any row. An unknown hour is NaN."""
    query = sa.select(traffic.c.day, _HOURS_OF_A_DAY).group_by(traffic.c.day)
    query = query.where(traffic.c.zone == zone, traffic.c.day.between(first_day, last_day))
    days = {}
    for day, known in connection.execute(query).all():
        hours = days[day] = [math.nan] * 24
        for packed in json.loads(f"[{known}]"):
            hours[packed % 24] = packed // 24
    return days


def interval_changes(connection: sa.Connection, zone: str, since: datetime) -> list[IntervalChange]:
    """Returns the edits of the zone's `interval_seconds`, oldest first, under its earlier names too."""
    identity = identity_named(connection, zone)
    query = edits.select().where(
        edits.c.zone_id == (identity and identity.id), edits.c.made_at >= since, edits.c.table_name == "zones"
    )
    found = (Edit(*row) for row in connection.execute(query.order_by(edits.c.id)))
    return [
        IntervalChange(edit.made_at, edit.old["interval_seconds"])
        for edit in found
        if edit.old and edit.new and edit.old["interval_seconds"] != edit.new["interval_seconds"]
    ]
