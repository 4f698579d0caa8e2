"""Leases, by which planners share out the zones. They use the database's clock, which all planners share."""

from datetime import datetime, timedelta

import sqlalchemy as sa

from bannerd.db.columns import Instant
from bannerd.db.tables import leases

LEASE_SECONDS = 10
_TERM = timedelta(seconds=LEASE_SECONDS)

_NOW = sa.select(sa.type_coerce(sa.func.now(), Instant))
_OF_ZONE = leases.c.zone == sa.bindparam("of_zone")
_HELD = _OF_ZONE & (leases.c.holder == sa.bindparam("held_by"))
_NOW_AND_EXPIRY = _NOW.add_columns(sa.select(leases.c.expires_at).where(_OF_ZONE).scalar_subquery())
_TAKE = leases.insert()
_RENEW = leases.update().where(_HELD)
_RELEASE = leases.delete().where(_HELD)


def take_lease(connection: sa.Connection, zone: str, holder: str) -> bool:
    """Takes the zone's lease if it is free, and returns whether it was.

    Raises `Conflict` if another planner takes it at the same time.
    """
    now, expires_at = connection.execute(_NOW_AND_EXPIRY, {"of_zone": zone}).one()
    if expires_at:
        delete_expired = leases.delete().filter_by(zone=zone).where(~_in_force(now))
        if not connection.execute(delete_expired).rowcount:
            return False
    connection.execute(_TAKE, {"zone": zone, "holder": holder, "expires_at": now + _TERM})
    return True


def renew_lease(connection: sa.Connection, zone: str, holder: str) -> bool:
    """Returns whether `holder` still had the lease. If so, nobody can take it during this transaction."""
    values = {"of_zone": zone, "held_by": holder, "expires_at": _now(connection) + _TERM}
    return connection.execute(_RENEW, values).rowcount == 1


def release_lease(connection: sa.Connection, zone: str, holder: str) -> bool:
    """Returns whether `holder` still had the lease. If so, nobody can take it during this transaction."""
    return connection.execute(_RELEASE, {"of_zone": zone, "held_by": holder}).rowcount == 1


def leased_zones(connection: sa.Connection) -> set[str]:
    return set(connection.scalars(sa.select(leases.c.zone).where(_in_force(_now(connection)))))


def _in_force(now: datetime) -> sa.ColumnElement[bool]:
    """Returns the condition for a valid lease. One that ends far ahead predates a clock that was set back."""
    return leases.c.expires_at.between(now, now + 2 * _TERM)


def _now(connection: sa.Connection) -> datetime:
    return connection.execute(_NOW).scalar_one()
