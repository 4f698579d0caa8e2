"""Queries on what screens played. A play is one interval of one ad on one screen."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

import sqlalchemy as sa

from bannerd.db.tables.players import plays, screen_history, screen_uptimes

Uptime = tuple[datetime, datetime]

_KEY = ("history_id", "day", "hour", "bid_id", "creative_id")


@dataclass(frozen=True)
class Plays:
    """How often a screen played a design on a local day, or in one hour of it.

    `history_id` is the id of a `ScreenInService`. `creative_id` is 0 for the bid's own design.
    """

    history_id: int
    screen: str
    zone: str
    day: date
    bid_id: int
    creative_id: int
    name: str
    advertiser: str | None
    plays: int
    hour: int | None = None


def read_plays(
    connection: sa.Connection, zone: str, first_day: date, last_day: date, *, by_hour: bool = False
) -> list[Plays]:
    """Returns the zone's plays by screen, day, bid and design, under the zone's earlier names too."""
    groups = [screen_history.c.screen, *(plays.c[name] for name in _KEY if by_hour or name != "hour")]
    names = [sa.func.max(plays.c[name]).label(name) for name in ("name", "advertiser")]
    query = (
        sa.select(*groups, *names, sa.cast(sa.func.sum(plays.c.plays), sa.BigInteger).label("plays"))
        .join_from(screen_history, plays, plays.c.history_id == screen_history.c.id)
        .where(screen_history.c.zone == zone, plays.c.day.between(first_day, last_day))
        .group_by(*groups)
        .order_by(*groups)
    )
    return [Plays(zone=zone, **row) for row in connection.execute(query).mappings()]


def sum_plays(
    connection: sa.Connection,
    zone_id: int,
    first_day: date,
    last_day: date,
    by: Literal["hour", "creative_id"],
) -> dict[tuple[date, int, int], int]:
    """Returns the plays of all of a zone's screens by day, by bid, and by hour or by design."""
    groups = plays.c["day", "bid_id", by]
    query = (
        sa.select(*groups, sa.func.sum(plays.c.plays))
        .join_from(screen_history, plays, plays.c.history_id == screen_history.c.id)
        .where(screen_history.c.zone_id == zone_id, plays.c.day.between(first_day, last_day))
    )
    rows = connection.execute(query.group_by(*groups))
    return {(row[0], row[1], row[2]): int(row[3]) for row in rows}


def names_in_plays(connection: sa.Connection, zone_id: int, day: date, bid_id: int) -> tuple[str, str | None]:
    """Returns the name and the sponsor under which a bid's plays of that day were logged."""
    query = sa.select(plays.c.name, plays.c.advertiser).filter_by(day=day, bid_id=bid_id)
    own = plays.c.history_id.in_(sa.select(screen_history.c.id).filter_by(zone_id=zone_id))
    name, advertiser = connection.execute(query.where(own).limit(1)).one()
    return name, advertiser


def add_plays(connection: sa.Connection, amounts: Collection[Plays]) -> None:
    """The caller holds the lock on their screen, so no other server inserts the same rows meanwhile."""
    for amount in amounts:
        row = plays.update().filter_by(**{name: getattr(amount, name) for name in _KEY})
        if connection.execute(row.values(plays=plays.c.plays + amount.plays)).rowcount == 0:
            connection.execute(plays.insert(), vars(amount))


def prolong_service(connection: sa.Connection, history_id: int, ends_at: datetime) -> None:
    """A screen that went on playing for a zone after it was moved counts in that zone's mean until then."""
    connection.execute(screen_history.update().filter_by(id=history_id).values(ends_at=ends_at))


def read_screen_uptimes(connection: sa.Connection, screen_id: int, within: Uptime) -> set[Uptime]:
    """Returns the stretches of counted intervals that overlap or touch this time."""
    columns = screen_uptimes.c
    query = sa.select(columns.starts_at, columns.ends_at).where(
        columns.screen_id == screen_id, columns.ends_at >= within[0], columns.starts_at <= within[1]
    )
    return {(starts_at, ends_at) for starts_at, ends_at in connection.execute(query)}


def replace_screen_uptimes(
    connection: sa.Connection, screen_id: int, old: set[Uptime], new: set[Uptime]
) -> None:
    for starts_at, _ends_at in old - new:
        connection.execute(screen_uptimes.delete().filter_by(screen_id=screen_id, starts_at=starts_at))
    if added := [{"screen_id": screen_id, "starts_at": start, "ends_at": end} for start, end in new - old]:
        connection.execute(screen_uptimes.insert(), added)
