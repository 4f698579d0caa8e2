"""Queries on `screens`, and on the times at which each screen belonged to a zone."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

import sqlalchemy as sa

from bannerd.db.tables import bids, creatives
from bannerd.db.tables.players import screen_failures, screen_history, screens

_FAILURE_LASTS = timedelta(days=1)
_ALL = screens.select().order_by(screens.c.id)
_OF_ZONE = _ALL.where(screens.c.zone == sa.bindparam("zone"))
_ANY_OF_ZONE = _OF_ZONE.with_only_columns(screens.c.id).limit(1)


@dataclass(frozen=True)
class Screen:
    id: int
    name: str
    zone: str
    secret: str
    first_seen_at: datetime | None
    last_seen_at: datetime | None


@dataclass(frozen=True)
class ScreenInService:
    """A screen's time in one zone, from its first contact. It ends when the screen is moved or deleted."""

    id: int
    screen_id: int
    screen: str
    zone: str
    starts_at: datetime
    ends_at: datetime | None
    zone_id: int


@dataclass(frozen=True)
class Failure:
    """A design that a screen could not show in its last turn there. The creative 0 is the bid's own."""

    screen: str
    bid_id: int
    creative_id: int
    bid: str
    design: str | None


def has_screens(connection: sa.Connection, zone: str) -> bool:
    """Returns whether the zone has a screen, even one that has never made contact."""
    return connection.scalar(_ANY_OF_ZONE, {"zone": zone}) is not None


def read_screens(connection: sa.Connection, zone: str | None = None) -> list[Screen]:
    """Returns the screens of a zone, or of all zones, in the order in which they were added."""
    return _screens(connection, _ALL) if zone is None else _screens(connection, _OF_ZONE, zone=zone)


def find_screen(connection: sa.Connection, secret: str, *, lock: bool = False) -> Screen | None:
    """Returns the screen with this secret. With `lock`, other servers wait before they store its logs."""
    query = screens.select().where(screens.c.secret == secret)
    return next(iter(_screens(connection, query.with_for_update() if lock else query)), None)


def insert_screen(connection: sa.Connection, name: str, zone: str) -> None:
    connection.execute(screens.insert().values(name=name, zone=zone))


def move_screen(connection: sa.Connection, screen_id: int, zone: str, now: datetime) -> None:
    """Moves a screen to another zone. Its plays so far stay with the old zone."""
    _end_service(connection, screen_id, now)
    connection.execute(screens.update().filter_by(id=screen_id).values(zone=zone))


def delete_screen(connection: sa.Connection, screen_id: int, now: datetime) -> None:
    """Deletes a screen, and keeps its plays."""
    _end_service(connection, screen_id, now)
    connection.execute(screen_failures.delete().filter_by(screen_id=screen_id))
    connection.execute(screens.delete().filter_by(id=screen_id))


def note_contact(connection: sa.Connection, screen: Screen, now: datetime) -> list[ScreenInService]:
    """Records a contact, and returns the screen's times in zones, oldest first.

    The first contact in a zone begins a new one.
    """
    seen = {"first_seen_at": screen.first_seen_at or now, "last_seen_at": now}
    connection.execute(screens.update().filter_by(id=screen.id).values(seen))
    of_screen = screen_history.c.screen_id == screen.id
    history = _history(connection, of_screen)
    if history and history[-1].ends_at is None:
        return history
    row = {"screen_id": screen.id, "screen": screen.name, "zone": screen.zone, "starts_at": now}
    connection.execute(screen_history.insert().values(row))
    return _history(connection, of_screen)


def note_last_turns(
    connection: sa.Connection, screen_id: int, turns: Mapping[tuple[int, int], datetime | None]
) -> None:
    """Stores which designs failed in their last turn on a screen, and forgets those that were shown.

    `turns` maps the ids of a bid and a creative to the time of the failure, or to None if there was none.
    """
    known = sa.select(screen_failures.c.bid_id, screen_failures.c.creative_id).filter_by(screen_id=screen_id)
    for bid_id, creative_id in connection.execute(known).all() if turns else ():
        if (bid_id, creative_id) in turns:
            design = {"screen_id": screen_id, "bid_id": bid_id, "creative_id": creative_id}
            connection.execute(screen_failures.delete().filter_by(**design))
    failed = [
        {"bid_id": bid_id, "creative_id": creative_id, "failed_at": failed_at}
        for (bid_id, creative_id), failed_at in turns.items()
        if failed_at
    ]
    if failed:
        connection.execute(screen_failures.insert().values(screen_id=screen_id), failed)


def read_failures(connection: sa.Connection, zone: str, now: datetime) -> list[Failure]:
    """Returns the failures of the zone's screens in the last day, less those of paused or deleted ads."""
    failures = screen_failures.c
    query = (
        sa.select(screens.c.name, failures.bid_id, failures.creative_id, bids.c.name, creatives.c.name)
        .join_from(screens, screen_failures, failures.screen_id == screens.c.id)
        .join(bids, (bids.c.id == failures.bid_id) & (bids.c.zone == screens.c.zone))
        .outerjoin(creatives, creatives.c.id == failures.creative_id)
        .where(screens.c.zone == zone, failures.failed_at >= now - _FAILURE_LASTS, ~bids.c.paused)
        .where((failures.creative_id == 0) | ~creatives.c.paused)
        .order_by(failures.bid_id, failures.creative_id, screens.c.id)
    )
    return [Failure(*row) for row in connection.execute(query)]


def screens_in_service(connection: sa.Connection, zone: str) -> list[ScreenInService]:
    """Returns every screen that has made contact in the zone, under any of the zone's earlier names too."""
    return _history(connection, screen_history.c.zone == zone)


def services_of(connection: sa.Connection, zone_id: int) -> list[ScreenInService]:
    """Returns every screen that has made contact in the zone with this id, not in others of its name."""
    return _history(connection, screen_history.c.zone_id == zone_id)


def zones_with_screen_history(connection: sa.Connection) -> list[str]:
    """Returns the zones in which a screen has ever made contact, deleted ones too."""
    return sorted(connection.scalars(sa.select(screen_history.c.zone).distinct()))


def _end_service(connection: sa.Connection, screen_id: int, now: datetime) -> None:
    running = screen_history.update().filter_by(screen_id=screen_id, ends_at=None)
    connection.execute(running.values(ends_at=now))


def _screens(connection: sa.Connection, query: sa.Executable, **values: str) -> list[Screen]:
    return [Screen(**row) for row in connection.execute(query, values).mappings()]


def _history(connection: sa.Connection, condition: sa.ColumnElement[bool]) -> list[ScreenInService]:
    query = screen_history.select().where(condition).order_by(screen_history.c.id)
    return [ScreenInService(**row) for row in connection.execute(query).mappings()]
