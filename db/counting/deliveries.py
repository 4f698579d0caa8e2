"""Queries on delivery totals, and on what keeps anything from being counted twice."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass
from datetime import date, datetime
from operator import add
from typing import Any, NamedTuple

import sqlalchemy as sa

from bannerd.db.errors import DatabaseError
from bannerd.db.rows import in_chunks, insert_unless_there, upsert
from bannerd.db.tables import deliveries, signing_keys, uptimes
from bannerd.db.tables.counting import database_marks, design_deliveries, latest_intervals

Span = tuple[datetime, datetime]

_FIGURES = ("scheduled", "views", "clicks")


@dataclass
class Delivery:
    """A bid's figures for one day, or an amount to add to them."""

    zone: str
    day: date
    bid_id: int
    name: str
    advertiser: str | None
    scheduled: int = 0
    views: int = 0
    clicks: int = 0


@dataclass
class DesignDelivery:
    """The part of a bid's figures for one day that one of its designs had. The creative 0 is its own."""

    zone: str
    day: date
    bid_id: int
    creative_id: int
    scheduled: int
    views: int
    clicks: int


class CountKey(NamedTuple):
    """The zone, day, bid and design of a count. It carries the names, in case the bid is deleted."""

    zone: str
    day: date
    bid_id: int
    name: str
    advertiser: str | None
    creative_id: int = 0


class Uptime(NamedTuple):
    zone: str
    starts_at: datetime
    ends_at: datetime

    def covers(self, other: "Uptime") -> bool:
        return self.starts_at <= other.starts_at and other.ends_at <= self.ends_at


class LatestInterval(NamedTuple):
    """The last interval that is counted for a zone, if there is one, and the bids that were on air in it."""

    starts_at: datetime | None
    counted_until: datetime | None
    bid_ids: frozenset[int]


def read_signing_key(connection: sa.Connection) -> str:
    secret: str | None = connection.scalar(sa.select(signing_keys.c.secret).order_by(signing_keys.c.id))
    if not secret:
        raise DatabaseError("The table signing_keys is empty. Insert a row with id 1 and a random secret.")
    return secret


def read_database_mark(connection: sa.Connection) -> str | None:
    mark: str | None = connection.scalar(sa.select(sa.func.min(database_marks.c.mark)))
    return mark


def wait_for_release_1_0(connection: sa.Connection) -> None:
    """Waits for servers of release 1.0, which write under one lock, during a rolling upgrade."""
    connection.execute(sa.select(signing_keys.c.id).with_for_update(read=True))


def lock_zones(connection: sa.Connection, zones: Collection[str], *, wait: bool) -> dict[str, LatestInterval]:
    """Locks the zones' counts, which every write below needs, and returns each zone's latest interval.

    Without `wait`, it leaves out the zones that another transaction has locked.
    """
    name = latest_intervals.c.zone
    if new := sorted(set(zones) - set(connection.scalars(sa.select(name).where(name.in_(list(zones)))))):
        insert = insert_unless_there(latest_intervals, connection)
        connection.execute(insert, [{"zone": zone, "bid_ids": "[]"} for zone in new])
    query = latest_intervals.select().where(name.in_(list(zones))).order_by(name)
    locking = query.with_for_update(skip_locked=not wait)
    return {
        zone: LatestInterval(starts_at, counted_until, frozenset(json.loads(bid_ids)))
        for zone, starts_at, counted_until, bid_ids in connection.execute(locking).all()
    }


def set_latest_intervals(connection: sa.Connection, by_zone: Mapping[str, LatestInterval]) -> None:
    rows = [(zone, *latest[:2], f"{sorted(latest.bid_ids)}") for zone, latest in by_zone.items()]
    upsert(connection, latest_intervals, rows)


def read_deliveries(connection: sa.Connection, zone: str, first_day: date, last_day: date) -> list[Delivery]:
    query = deliveries.select().where(
        deliveries.c.zone == zone, deliveries.c.day.between(first_day, last_day)
    )
    return [Delivery(**row._asdict()) for row in connection.execute(query)]


def read_design_deliveries(
    connection: sa.Connection, zone: str, first_day: date, last_day: date
) -> list[DesignDelivery]:
    query = design_deliveries.select().filter_by(zone=zone)
    query = query.where(design_deliveries.c.day.between(first_day, last_day))
    return [DesignDelivery(**row._asdict()) for row in connection.execute(query)]


def lock_deliveries(connection: sa.Connection, amounts: Collection[Delivery | CountKey]) -> None:
    """Locks the amounts' rows, or raises at once if it cannot: waiting would delay every other zone."""
    key = deliveries.c.zone, deliveries.c.day, deliveries.c.bid_id
    for some in in_chunks(amounts) if connection.dialect.name != "sqlite" else ():
        rows = (column.in_({getattr(amount, column.name) for amount in some}) for column in key)
        connection.execute(sa.select(deliveries.c.bid_id).where(*rows).with_for_update(nowait=True))


def add_deliveries(connection: sa.Connection, amounts: Collection[Delivery | tuple[Delivery, int]]) -> None:
    """Adds each amount to its bid, and to the creative that is given with it, or else to the bid's own."""
    pairs = ((astuple(one), 0) if isinstance(one, Delivery) else (astuple(one[0]), one[1]) for one in amounts)
    add_amounts(connection, ((CountKey._make([*row[:-3], design]), row[-3:]) for row, design in pairs))


def add_amounts(connection: sa.Connection, amounts: Iterable[tuple[CountKey, Sequence[int]]]) -> None:
    """Adds intervals, views and clicks to bids and designs. A bid takes the names in its last key."""
    of_bids: dict[tuple[object, ...], tuple[Any, ...]] = {}
    of_designs: dict[tuple[object, ...], tuple[Any, ...]] = {}
    for (zone, day, bid_id, name, advertiser, design), figures in amounts:
        bid, own = (zone, day, bid_id), (zone, day, bid_id, design)
        of_bids[bid] = *bid, name, advertiser, *(_plus(of_bids[bid], figures) if bid in of_bids else figures)
        of_designs[own] = *own, *(_plus(of_designs[own], figures) if own in of_designs else figures)
    upsert(connection, deliveries, [*of_bids.values()], _FIGURES)
    upsert(connection, design_deliveries, [*of_designs.values()], _FIGURES)


def _plus(row: Sequence[int], figures: Sequence[int]) -> Iterable[int]:
    return map(add, row[-len(_FIGURES) :], figures)


def read_uptimes(connection: sa.Connection, zones: Collection[str], within: Span) -> set[Uptime]:
    """Returns the zones' uptimes that overlap or touch this time."""
    touching = (uptimes.c.ends_at >= within[0]) & (uptimes.c.starts_at <= within[1])
    return {
        Uptime(*row)
        for row in connection.execute(uptimes.select().where(uptimes.c.zone.in_(zones), touching)).all()
    }


def replace_uptimes(connection: sa.Connection, old: set[Uptime], new: set[Uptime]) -> None:
    """Replaces uptimes. One that grows is updated in place, so a trigger can tell which part is new."""
    had = {(one.zone, one.starts_at) for one in old - new}
    has = {(one.zone, one.starts_at): one for one in new - old}
    row = (uptimes.c.zone == sa.bindparam("of_zone")) & (uptimes.c.starts_at == sa.bindparam("since"))
    if gone := [{"of_zone": zone, "since": since} for zone, since in had - has.keys()]:
        connection.execute(uptimes.delete().where(row), gone)
    upsert(connection, uptimes, [*has.values()])
