"""Queries on what screens played. A play is one interval of one ad on one screen.

Old hours may be summed into one row. Its `hour` is the first of them minus 24, so -18 starts at 6 o'clock.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Literal

import sqlalchemy as sa

from bannerd.db.rows import in_chunks
from bannerd.db.tables.players import plays, screen_history, screen_uptimes, screens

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


@dataclass(frozen=True)
class PlayFilter:
    """Which plays to read. In `advertisers`, "" matches plays with no sponsor. `hours` includes both ends."""

    history_ids: Collection[int]
    first_day: date
    last_day: date
    advertisers: Collection[str] | None = None
    hours: tuple[int, int] | None = None


def group_plays(
    connection: sa.Connection, wanted: PlayFilter, groups: Sequence[str], named: bool = False
) -> Iterator[sa.Row[*tuple[Any, ...]]]:
    """Yields rows of the `groups` columns, the bid's name and advertiser if `named`, and the sum of plays.

    Screens are read in chunks. So unless `groups` includes `history_id`, a group may come in several rows,
    which the caller must add up.
    """
    columns = [plays.c[name] for name in groups]
    names = [sa.func.max(plays.c.name), sa.func.max(plays.c.advertiser)] if named else []
    query = sa.select(*columns, *names, sa.cast(sa.func.sum(plays.c.plays), sa.BigInteger)).group_by(*columns)
    ranges = {plays.c.day: (wanted.first_day, wanted.last_day), plays.c.hour: wanted.hours}
    for column, ends in ranges.items():
        if ends:  # With `=` in place of a range, the database can use the key's next column too.
            query = query.where(column == ends[0] if ends[0] == ends[1] else column.between(*ends))
    if wanted.advertisers is not None:
        query = query.where(sa.func.coalesce(plays.c.advertiser, "").in_(wanted.advertisers))
    for history_ids in in_chunks(wanted.history_ids):
        yield from connection.execute(query.where(plays.c.history_id.in_(history_ids))).all()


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
    """Returns the plays of all of a zone's screens by day, by bid, and by hour or by design.

    Hours that were summed count as the first of them.
    """
    groups = plays.c["day", "bid_id", by]
    query = (
        sa.select(*groups, sa.func.sum(plays.c.plays))
        .join_from(screen_history, plays, plays.c.history_id == screen_history.c.id)
        .where(screen_history.c.zone_id == zone_id, plays.c.day.between(first_day, last_day))
    )
    sums = Counter[tuple[date, int, int]]()
    for row in connection.execute(query.group_by(*groups)):
        sums[row[0], row[1], row[2] % 24 if by == "hour" else row[2]] += int(row[3])
    return dict(sums)


def names_in_plays(connection: sa.Connection, zone_id: int, day: date, bid_id: int) -> tuple[str, str | None]:
    """Returns the name and the sponsor under which a bid's plays of that day were logged."""
    query = sa.select(plays.c.name, plays.c.advertiser).filter_by(day=day, bid_id=bid_id)
    own = plays.c.history_id.in_(sa.select(screen_history.c.id).filter_by(zone_id=zone_id))
    name, advertiser = connection.execute(query.where(own).limit(1)).one()
    return name, advertiser


def add_plays(connection: sa.Connection, amounts: Collection[Plays]) -> None:
    """Adds to the stored plays. The caller must hold the screen's lock, so that no other server inserts."""
    for amount in amounts:
        row = plays.update().filter_by(**{name: getattr(amount, name) for name in _KEY})
        if connection.execute(row.values(plays=plays.c.plays + amount.plays)).rowcount == 0:
            connection.execute(plays.insert(), vars(amount))


def first_day_with_hours(connection: sa.Connection, history_id: int) -> date | None:
    """Returns the oldest day of a screen's service whose hours are not all summed."""
    query = sa.select(plays.c.day).where(plays.c.history_id == history_id, plays.c.hour >= 0)
    day: date | None = connection.scalar(query.order_by(plays.c.day).limit(1))
    return day


def take_plays(connection: sa.Connection, history_id: int, first_day: date, last_day: date) -> list[Plays]:
    """Deletes the rows of these days, and returns them. The screen's logs wait until the transaction ends."""
    service = sa.select(screen_history.c.screen_id).filter_by(id=history_id)
    connection.execute(sa.select(screens.c.id).filter_by(id=connection.scalar(service)).with_for_update())
    connection.execute(service.with_for_update())  # A deleted screen has no row to lock.
    of_days = plays.c.history_id == history_id, plays.c.day.between(first_day, last_day)
    taken = [Plays(**row) for row in connection.execute(plays.select().where(*of_days)).mappings()]
    connection.execute(plays.delete().where(*of_days))
    return taken


def insert_plays(connection: sa.Connection, rows: Collection[Plays]) -> None:
    if rows:
        connection.execute(plays.insert(), [vars(row) for row in rows])


def prolong_service(connection: sa.Connection, history_id: int, ends_at: datetime) -> None:
    """Moves the end of a screen's time in a zone, because it went on playing there after it was moved."""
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
