"""Leases, by which planners share out the zones. They run on the database's clock, the only common one."""

from datetime import datetime, timedelta

import sqlalchemy as sa

from bannerd.db.columns import Instant
from bannerd.db.tables import leases

LEASE_SECONDS = 10
_TERM = timedelta(seconds=LEASE_SECONDS)


def take_lease(connection: sa.Connection, zone: str, holder: str) -> bool:
    """Raises `Conflict` if another planner takes it at the same moment."""
    now = _now(connection)
    connection.execute(leases.delete().where(leases.c.zone == zone, ~_in_force(now)))
    if connection.scalar(sa.select(leases.c.holder).where(leases.c.zone == zone)) is not None:
        return False
    connection.execute(leases.insert().values(zone=zone, holder=holder, expires_at=now + _TERM))
    return True


def renew_lease(connection: sa.Connection, zone: str, holder: str) -> bool:
    """False if another planner has taken over. If true, none can before this transaction ends."""
    held = leases.update().where(leases.c.zone == zone, leases.c.holder == holder)
    return connection.execute(held.values(expires_at=_now(connection) + _TERM)).rowcount == 1


def release_lease(connection: sa.Connection, zone: str, holder: str) -> None:
    connection.execute(leases.delete().where(leases.c.zone == zone, leases.c.holder == holder))


def leased_zones(connection: sa.Connection) -> set[str]:
    return set(connection.scalars(sa.select(leases.c.zone).where(_in_force(_now(connection)))))


def _in_force(now: datetime) -> sa.ColumnElement[bool]:
    """A lease that ends far ahead was taken before the clock was set back."""
    return leases.c.expires_at.between(now, now + 2 * _TERM)


def _now(connection: sa.Connection) -> datetime:
    return connection.execute(sa.select(sa.type_coerce(sa.func.now(), Instant))).scalar_one()
