"""Reading and changing zones."""

from dataclasses import dataclass
from typing import Any

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import Values, shown, validated
from bannerd.daemon.book import UnknownZone, Zone
from bannerd.daemon.errors import bad_fields, quoted
from bannerd.daemon.serving.snapshot.airing import Airing, airing_at
from bannerd.daemon.status import ZoneStatus, zone_status
from bannerd.db import Connection, zones


@dataclass(frozen=True)
class Glance:
    """How a zone is doing at this moment."""

    zone: dict[str, Any]
    status: ZoneStatus
    airing: Airing
    bids: int


def list_zones(context: Context) -> list[dict[str, Any]]:
    with context.database.read() as connection:
        return [shown(Zone, zone_row(connection, name)) for name in zones.zone_names(connection)]


def get_zone(context: Context, name: str) -> dict[str, Any]:
    with context.database.read() as connection:
        return shown(Zone, zone_row(connection, name))


def add_zone(context: Context, values: Values) -> dict[str, Any]:
    zone = validated(Zone, values)
    with context.database.write() as connection:
        if zones.read_zone(connection, zone.name):
            raise bad_fields({"name": f"name is {quoted(zone.name)}, which is taken. Choose another."}, 409)
        zones.insert_zone(connection, zone.model_dump())
    return shown(Zone, zone.model_dump())


def edit_zone(context: Context, name: str, changes: Values) -> dict[str, Any]:
    with context.database.write() as connection:
        zone = validated(Zone, {**zone_row(connection, name), **changes})
        if zone.name != name:
            raise bad_fields({"name": "name cannot change, since tags and history use it. Add a new zone."})
        if changes:
            zones.update_zone(connection, name, zone.model_dump(include=set(changes)))
    return shown(Zone, zone.model_dump())


def delete_zone(context: Context, name: str) -> None:
    with context.database.write() as connection:
        zone_row(connection, name)
        zones.delete_zone(connection, name)


def get_status(context: Context, name: str) -> ZoneStatus:
    with context.database.read() as connection:
        return zone_status(connection, name, context.clock())


def glance(context: Context, name: str) -> Glance:
    with context.database.read() as connection:
        return _glance(context, connection, name)


def glances(context: Context) -> list[Glance]:
    """Zones in trouble come first."""
    with context.database.read() as connection:
        found = [_glance(context, connection, name) for name in zones.zone_names(connection)]
    return sorted(found, key=lambda one: (not one.status.troubles, not one.status.warnings))


def zone_row(connection: Connection, name: str) -> Values:
    if (row := zones.read_zone(connection, name)) is None:
        raise UnknownZone(name)
    return row


def _glance(context: Context, connection: Connection, name: str) -> Glance:
    zone, now = shown(Zone, zone_row(connection, name)), context.clock()
    overview = context.status_cache.of(connection, name, now)
    return Glance(zone, overview.status, airing_at(overview.snapshot, now.timestamp()), overview.bids)
