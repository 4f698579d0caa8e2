"""Queries that read a little of a large zone: one bid, a page of them, the plans around one."""

from collections.abc import Collection
from datetime import datetime

import sqlalchemy as sa

from bannerd.db.rows import Row, select_untyped
from bannerd.db.tables import bids, decisions, plans


def read_bid(connection: sa.Connection, zone: str, bid_id: int, *, lock: bool = False) -> Row | None:
    """With `lock`, nobody else can change the row until the transaction ends."""
    query = select_untyped(bids).where(bids.c.zone == zone, bids.c.id == bid_id)
    row = connection.execute(query.with_for_update() if lock else query).mappings().first()
    return None if row is None else dict(row)


def bid_id_by_name(connection: sa.Connection, zone: str, name: str) -> int | None:
    query = sa.select(bids.c.id).where(bids.c.zone == zone, bids.c.name == name)
    bid_id: int | None = connection.scalar(query)
    return bid_id


def count_bids(connection: sa.Connection, zone: str, search: str = "") -> int:
    return connection.execute(sa.select(sa.func.count()).where(_matching(zone, search))).scalar_one()


def search_bids(connection: sa.Connection, zone: str, search: str, offset: int, limit: int) -> list[Row]:
    """Newest first."""
    query = select_untyped(bids).where(_matching(zone, search)).order_by(bids.c.id.desc())
    return [dict(row) for row in connection.execute(query.offset(offset).limit(limit)).mappings()]


def wins_at(
    connection: sa.Connection, zone: str, moment: datetime, bid_ids: Collection[int]
) -> dict[int, bool]:
    """Whether each won the horizon that runs then. Those that did not compete are left out."""
    running = plans.c.starts_at <= moment, plans.c.ends_at > moment, plans.c.superseded_at.is_(None)
    query = sa.select(decisions.c.bid_id, decisions.c.won).join(plans).where(plans.c.zone == zone, *running)
    return dict(connection.execute(query.where(decisions.c.bid_id.in_(bid_ids))).all())


def plan_ids_around(connection: sa.Connection, zone: str, moment: datetime, reach: int) -> list[int]:
    """The plans in force for `reach` horizons on either side of the moment, latest first."""
    in_force = sa.select(plans.c.id).where(plans.c.zone == zone, plans.c.superseded_at.is_(None)).limit(reach)
    later = in_force.where(plans.c.starts_at > moment).order_by(plans.c.starts_at)
    earlier = in_force.where(plans.c.starts_at <= moment).order_by(plans.c.starts_at.desc())
    return [*reversed(connection.scalars(later).all()), *connection.scalars(earlier)]


def _matching(zone: str, search: str) -> sa.ColumnElement[bool]:
    columns = bids.c.name, bids.c.advertiser, bids.c.category
    found = sa.or_(*(column.icontains(search, autoescape=True) for column in columns))
    return (bids.c.zone == zone) & (found if search else sa.true())
