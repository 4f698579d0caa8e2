"""Queries about goals of views: the bids that have one, their views, and the paces set for them."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime

import sqlalchemy as sa

from bannerd.db.counting.deliveries import Delivery
from bannerd.db.rows import in_chunks, insert_unless_there
from bannerd.db.tables import bids, changes, deliveries
from bannerd.db.tables.audience import paces


@dataclass(frozen=True)
class StoredPace:
    """How often a bid with a goal airs: in `frequency` of `slots` slots. A frequency of 0 is off air."""

    bid_id: int
    frequency: int
    slots: int
    looked_at: datetime
    look_again_at: datetime | None
    """When the planner sets the pace anew. Until then, the frequency may exceed the bid's reserve.

    It is None once the goal is met or the flight is over.
    """
    counted_from: date
    terms_key: str
    """It changes with any guarantee or setting that the pace depends on."""
    held_back: bool = False
    """Whether it must keep to its reserve until the next look, because a guarantee lost beside it."""


_HAS_GOAL = bids.c.views_goal.is_not(None)
_IDS_IN_ZONE = sa.select(bids.c.id).where(
    _HAS_GOAL, bids.c.zone == sa.bindparam("zone"), bids.c.last_day >= sa.bindparam("since")
)


def ids_with_goals(connection: sa.Connection, zone: str, since: date) -> set[int]:
    """Returns the zone's bids that have a goal and did not end before this day."""
    return set(connection.scalars(_IDS_IN_ZONE, {"zone": zone, "since": since}))


def counts_of_bid(connection: sa.Connection, bid_id: int, first_day: date) -> list[Delivery]:
    """Returns a bid's counts from this day on, in whichever zones it ran, by day."""
    query = deliveries.select().where(deliveries.c.bid_id == bid_id, deliveries.c.day >= first_day)
    return [Delivery(**row._asdict()) for row in connection.execute(query.order_by(deliveries.c.day))]


def zones_with_goals(connection: sa.Connection, since: date, now: datetime) -> dict[str, set[int]]:
    """Returns each zone that has a goal ending on `since` or later, with the bids that need a new pace.

    A bid needs one when its `look_again_at` has come, when its goal is met, or if the clock was set back.
    """
    counted = deliveries.c.bid_id == bids.c.id, deliveries.c.day >= paces.c.counted_from
    views = sa.select(sa.func.sum(deliveries.c.views)).where(*counted).scalar_subquery()
    is_met = (paces.c.frequency > 0) & (views >= bids.c.views_goal)
    is_due = is_met | (paces.c.look_again_at <= now) | (paces.c.looked_at > now)
    query = sa.select(bids.c.zone, bids.c.id, sa.case((is_due, 1), else_=0)).outerjoin(
        paces, paces.c.bid_id == bids.c.id
    )
    found: dict[str, set[int]] = {}
    for zone, bid_id, due in connection.execute(query.where(_HAS_GOAL, bids.c.last_day >= since)):
        due_in_zone = found.setdefault(zone, set())
        if due:
            due_in_zone.add(bid_id)
    return found


def read_paces(connection: sa.Connection, bid_ids: Collection[int]) -> dict[int, StoredPace]:
    queries = (paces.select().where(paces.c.bid_id.in_(some)) for some in in_chunks(bid_ids))
    return {row.bid_id: StoredPace(*row) for query in queries for row in connection.execute(query)}


def store_paces(connection: sa.Connection, zone: str, new: Collection[StoredPace]) -> None:
    """Replaces these bids' paces, and has the planners read their zone again."""
    for pace in new:
        if not connection.execute(paces.update().filter_by(bid_id=pace.bid_id).values(vars(pace))).rowcount:
            connection.execute(insert_unless_there(paces, connection), vars(pace))
    connection.execute(changes.insert().values(zone=zone))
