"""Zones' identities. A zone keeps its identity when it is renamed, and after it is deleted."""

from dataclasses import dataclass
from datetime import date, datetime

import sqlalchemy as sa

from bannerd.db.tables import zones
from bannerd.db.tables.billing import zone_identities, zone_names


@dataclass(frozen=True)
class ZoneIdentity:
    """A zone under its present or last name, and how far its days are posted."""

    id: int
    name: str
    deleted: bool
    posted_through: date | None
    posted_until: datetime | None
    """The instant at which that day ended."""
    night_until: datetime | None
    """The end of the hours that began on that day and ran past its midnight."""
    night_hours: int
    finished: bool
    """Whether it is deleted, and all its days are posted."""


_BY_NAME = (
    zone_identities.select()
    .join(zone_names, zone_names.c.zone_id == zone_identities.c.id)
    .where(zone_names.c.name == sa.bindparam("name"))
    .order_by(zone_names.c.id.desc())
    .limit(1)
)
_BY_ID = zone_identities.select().where(zone_identities.c.id == sa.bindparam("zone_id"))
_NAMES = sa.select(zone_names.c.name).where(zone_names.c.zone_id == sa.bindparam("zone_id"))


def identity_named(connection: sa.Connection, name: str) -> ZoneIdentity | None:
    """Returns the zone that has this name, or else the one that had it last."""
    row = connection.execute(_BY_NAME, {"name": name}).first()
    return None if row is None else ZoneIdentity(*row)


def identities_called(connection: sa.Connection, name: str) -> list[ZoneIdentity]:
    """Returns the zone that `identity_named` finds, and the deleted zones that ended under the same name."""
    if (meant := identity_named(connection, name)) is None:
        return []
    query = (
        zone_identities.select().where(zone_identities.c.name == meant.name).order_by(zone_identities.c.id)
    )
    return [ZoneIdentity(*row) for row in connection.execute(query)]


def present_name(connection: sa.Connection, name: str) -> str:
    """Returns what the zone that last had this name is called now, or was called when it was deleted."""
    zone = identity_named(connection, name)
    return zone.name if zone else name


def read_identity(connection: sa.Connection, zone_id: int, *, lock: bool = False) -> ZoneIdentity:
    """With `lock`, nobody else can post or rename the zone until the transaction ends."""
    query = _BY_ID.with_for_update() if lock else _BY_ID
    return ZoneIdentity(*connection.execute(query, {"zone_id": zone_id}).one())


def all_identities(connection: sa.Connection) -> list[ZoneIdentity]:
    """Returns every zone that has ever existed, sorted by name."""
    found = (ZoneIdentity(*row) for row in connection.execute(zone_identities.select()))
    return sorted(found, key=lambda zone: (zone.name, zone.id))


def unfinished_identities(connection: sa.Connection) -> list[tuple[ZoneIdentity, str | None]]:
    """Returns the zones that have days to post now or later, each with its time zone unless it is deleted."""
    is_live = (zones.c.name == zone_identities.c.name) & ~zone_identities.c.deleted
    query = sa.select(zone_identities, zones.c.timezone).outerjoin(zones, is_live)
    rows = connection.execute(query.where(~zone_identities.c.finished).order_by(zone_identities.c.id))
    return [(ZoneIdentity(*row[:-1]), row[-1]) for row in rows]


def names_of(connection: sa.Connection, zone_id: int) -> set[str]:
    """Returns every name that the zone has had. Plans and counts keep the name that they were made under."""
    return set(connection.scalars(_NAMES, {"zone_id": zone_id}))


def shared_names(connection: sa.Connection, zone_id: int) -> set[str]:
    """Returns those of the zone's names that another zone has had too."""
    others = sa.select(zone_names.c.name).where(zone_names.c.zone_id != zone_id)
    return set(connection.scalars(others.where(zone_names.c.name.in_(names_of(connection, zone_id)))))


def former_names(connection: sa.Connection) -> list[str]:
    """Returns the names that deleted or renamed zones had, and that no zone has now."""
    query = sa.select(zone_names.c.name).where(zone_names.c.name.not_in(sa.select(zones.c.name)))
    return sorted(connection.scalars(query.distinct()))


def record_posting(connection: sa.Connection, zone: ZoneIdentity) -> None:
    """Stores how far the zone is posted."""
    columns = ("posted_through", "posted_until", "night_until", "night_hours", "finished")
    values = {name: getattr(zone, name) for name in columns}
    connection.execute(zone_identities.update().where(zone_identities.c.id == zone.id).values(values))
