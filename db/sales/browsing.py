"""Queries that read a little of a large book: one bid, a page of them, a month's flights, nearby plans."""

from collections.abc import Collection
from datetime import date, datetime
from typing import NamedTuple

import sqlalchemy as sa

from bannerd.db.rows import Row, select_untyped
from bannerd.db.sales.deals import IN_ANY_ZONE, not_ended
from bannerd.db.tables import adjustments, bids, changes, creatives, deals, decisions, edits, plans, zones
from bannerd.db.tables.billing import bookkeeping


class Flight(NamedTuple):
    """A deal's line, or a guaranteed bid that has no deal and so no `state`."""

    bid_id: int
    name: str
    deal: str | None
    state: str | None
    advertiser: str | None
    first_day: date | None
    last_day: date | None
    frequency: int
    hours: str | None
    views_goal: int | None


def has_rows(connection: sa.Connection, number: int) -> bool:
    """Returns whether there are that many bids and zones together, without counting them all."""
    counts = (
        sa.select(sa.func.count()).select_from(sa.select(key).limit(number).subquery())
        for key in (bids.c.id, zones.c.name)
    )
    return sum(connection.execute(sa.select(*(count.scalar_subquery() for count in counts))).one()) >= number


def read_stamp(connection: sa.Connection) -> tuple[object, ...]:
    """Returns a value that differs after any edit, plan, adjustment or closing."""
    newest = (sa.func.max(table.c.id) for table in (edits, changes, adjustments))
    parts = (*newest, sa.func.count(adjustments.c.id), sa.func.max(bookkeeping.c.closed_through))
    return tuple(connection.execute(sa.select(*(sa.select(part).scalar_subquery() for part in parts))).one())


def timezones(connection: sa.Connection) -> list[str]:
    return list(connection.scalars(sa.select(zones.c.timezone).order_by(zones.c.name)))


def zone_titles(connection: sa.Connection) -> dict[str, str]:
    query = sa.select(zones.c.name, zones.c.title).where(zones.c.title.is_not(None))
    return {name: f"{title}" for name, title in connection.execute(query) if f"{title}".strip()}


def read_bid(connection: sa.Connection, zone: str, bid_id: int, *, lock: bool = False) -> Row | None:
    """With `lock`, nobody else can change the row until the transaction ends."""
    query = select_untyped(bids).where(bids.c.zone == zone, bids.c.id == bid_id)
    row = connection.execute(query.with_for_update() if lock else query).mappings().first()
    return None if row is None else dict(row)


def ids_in_zone(connection: sa.Connection, zone: str, bid_ids: Collection[int]) -> set[int]:
    """Returns the given ids that belong to bids of this zone."""
    return set(connection.scalars(sa.select(bids.c.id).where(bids.c.zone == zone, bids.c.id.in_(bid_ids))))


def bid_id_by_name(connection: sa.Connection, zone: str, name: str) -> int | None:
    query = sa.select(bids.c.id).where(bids.c.zone == zone, bids.c.name == name)
    bid_id: int | None = connection.scalar(query)
    return bid_id


def count_bids(connection: sa.Connection, zone: str, search: str = "") -> int:
    return connection.execute(sa.select(sa.func.count()).where(_matching(zone, search))).scalar_one()


def search_bids(connection: sa.Connection, zone: str, search: str, offset: int, limit: int) -> list[Row]:
    """Returns some of the bids whose name, advertiser or category contains `search`, newest first."""
    query = select_untyped(bids).where(_matching(zone, search)).order_by(bids.c.id.desc())
    return [dict(row) for row in connection.execute(query.offset(offset).limit(limit)).mappings()]


def ids_of_bids_with_designs(connection: sa.Connection, zone: str) -> set[int]:
    return set(connection.scalars(sa.select(bids.c.id).join(creatives).where(bids.c.zone == zone)))


def flights_in(
    connection: sa.Connection, zone: str, first_day: date, last_day: date, limit: int
) -> tuple[list[Flight], int]:
    """Returns up to `limit` flights that overlap these days, and the number of all of them.

    Sold flights come before offers and drafts, and larger shares before smaller ones.
    """
    sponsor = sa.func.coalesce(bids.c.advertiser, deals.c.advertiser)
    in_zone = sa.select(bids.c.id).where(bids.c.zone == zone).correlate(None)
    terms = bids.c["first_day", "last_day", "frequency", "hours", "views_goal"]
    query = (
        sa.select(bids.c.id, bids.c.name, bids.c.deal, deals.c.state, sponsor, *terms)
        .outerjoin(deals)
        .where(
            bids.c.id.in_(sa.union_all(*(in_zone.where(one) for one in not_ended(first_day)))),
            bids.c.kind != "house",
            deals.c.state.in_(("booked", "offered", "draft"))
            | (bids.c.deal.is_(None) & (bids.c.kind == "guaranteed")),
            bids.c.first_day.is_(None) | (bids.c.first_day <= last_day),
        )
    )
    total = connection.execute(query.with_only_columns(sa.func.count(bids.c.id))).scalar_one()
    is_pending = sa.case((deals.c.state.in_(("offered", "draft")), 1), else_=0)
    largest = query.order_by(is_pending, bids.c.frequency.desc(), bids.c.id).limit(limit)
    return [Flight(*row) for row in connection.execute(largest)], total


def deals_ending(connection: sa.Connection, first_day: date, last_day: date, limit: int) -> list[str]:
    """Returns the booked deals whose last line ends within these days, soonest first."""
    end = sa.func.max(bids.c.last_day)
    ending = sa.select(bids.c.deal).where(IN_ANY_ZONE, bids.c.last_day.between(first_day, last_day))
    state = sa.select(deals.c.state).where(deals.c.name == bids.c.deal).scalar_subquery()
    query = (
        sa.select(bids.c.deal)
        .where(bids.c.deal.in_(ending.correlate(None)), state == "booked")
        .group_by(bids.c.deal)
    )
    query = query.having(end <= last_day, sa.func.count(bids.c.last_day) == sa.func.count())
    return list(connection.scalars(query.order_by(end, bids.c.deal).limit(limit)))


def wins_at(
    connection: sa.Connection, zone: str, moment: datetime, bid_ids: Collection[int]
) -> dict[int, bool]:
    """Returns, by bid, whether it won the plan that runs at that time. Bids with no decision are left out."""
    running = plans.c.starts_at <= moment, plans.c.ends_at > moment, plans.c.superseded_at.is_(None)
    query = sa.select(decisions.c.bid_id, decisions.c.won).join(plans).where(plans.c.zone == zone, *running)
    return dict(connection.execute(query.where(decisions.c.bid_id.in_(bid_ids))).all())


def plan_ids_around(connection: sa.Connection, zone: str, moment: datetime, reach: int) -> list[int]:
    """Returns the ids of up to `reach` plans in force on either side of that time, latest first."""
    in_force = sa.select(plans.c.id).where(plans.c.zone == zone, plans.c.superseded_at.is_(None)).limit(reach)
    later = in_force.where(plans.c.starts_at > moment).order_by(plans.c.starts_at)
    earlier = in_force.where(plans.c.starts_at <= moment).order_by(plans.c.starts_at.desc())
    return [*reversed(connection.scalars(later).all()), *connection.scalars(earlier)]


def _matching(zone: str, search: str) -> sa.ColumnElement[bool]:
    columns = bids.c.name, bids.c.advertiser, bids.c.category
    found = sa.or_(*(column.icontains(search, autoescape=True) for column in columns))
    return (bids.c.zone == zone) & (found if search else sa.true())
