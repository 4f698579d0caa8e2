"""Queries on `traffic`, and on the edits of a zone's interval, which change what its views mean."""

import json
import math
from collections import Counter
from collections.abc import Collection
from datetime import date, datetime
from typing import NamedTuple

import sqlalchemy as sa

from bannerd.db.history.edits import Edit
from bannerd.db.history.identities import identity_named
from bannerd.db.rows import insert_unless_there
from bannerd.db.tables import edits, zones
from bannerd.db.tables.audience import traffic

# Joins a day's hours into one text, which is several times faster to read than 24 rows. Each hour is packed
# into one number, as views * 24 + hour.
_HOURS_OF_A_DAY = sa.func.aggregate_strings(sa.cast(traffic.c.views * 24 + traffic.c.hour, sa.Text), ",")
_ADD_VIEWS = (
    traffic.update()
    .filter_by(zone=sa.bindparam("z"), day=sa.bindparam("d"), hour=sa.bindparam("h"))
    .values(views=traffic.c.views + sa.bindparam("more"))
)


class IntervalChange(NamedTuple):
    made_at: datetime
    old_seconds: int


def add_traffic(connection: sa.Connection, amounts: Collection[tuple[tuple[str, date, int], int]]) -> None:
    """Adds views, each amount keyed by zone, day and hour. An amount of 0 records an hour without visitors.

    Views that were counted under a zone's old name go to its present name. A deleted zone's views are
    dropped.
    """
    if not amounts:
        return
    named = {zone for (zone, _day, _hour), _views in amounts}
    names = {
        name: name for name in connection.scalars(sa.select(zones.c.name).where(zones.c.name.in_(named)))
    }
    for name in named - names.keys():
        if (identity := identity_named(connection, name)) and not identity.deleted:
            names[name] = identity.name
    sums: Counter[tuple[str, date, int]] = Counter()
    for (zone, day, hour), views in amounts:
        if zone in names:
            sums[names[zone], day, hour] += views
    # An insert has to wait while an operator has locked the zone's row, so only new hours are inserted.
    key = traffic.c["zone", "day", "hour"]
    around = (column.in_({hour[index] for hour in sums}) for index, column in enumerate(key))
    known = {tuple(row) for row in connection.execute(sa.select(*key).where(*around))}
    if new := sorted(sums.keys() - known):
        rows = [{"zone": zone, "day": day, "hour": hour, "views": 0} for zone, day, hour in new]
        connection.execute(insert_unless_there(traffic, connection), rows)
    if more := [
        {"z": zone, "d": day, "h": hour, "more": views} for (zone, day, hour), views in sums.items() if views
    ]:
        connection.execute(_ADD_VIEWS, more)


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
