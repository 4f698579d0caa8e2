"""Gives each zone of release 1.1 an identity, with the history that release 1.1 showed for it."""

import sqlalchemy as sa

from bannerd.migrations.schema_0003.books import zone_identities, zone_names
from bannerd.migrations.schema_0003.replay.names import ZoneNames

_EDITS = sa.table("edits", *map(sa.column, ("id", "zone", "old_zone", "zone_id", "old_zone_id")))
_SCREEN_HISTORY = sa.table("screen_history", sa.column("zone"), sa.column("zone_id"))


def give_identities(connection: sa.Connection) -> None:
    """Leaves the zones that have one alone, so that it is safe to repeat."""
    names, present = ZoneNames(connection), set(connection.scalars(sa.text("SELECT name FROM zones")))
    known = set(connection.scalars(sa.select(zone_names.c.name)))
    taken: list[tuple[float, int, str]] = []
    for zone in sorted(set(names.known_zones()) - known):
        insert = zone_identities.insert().values(name=zone, deleted=zone not in present)
        zone_id = connection.execute(insert.returning(zone_identities.c.id)).scalar_one()
        history = _SCREEN_HISTORY.update().where(_SCREEN_HISTORY.c.zone == zone)
        connection.execute(history.values(zone_id=zone_id))
        for name, after, until in names.of(zone):
            taken.append((until.id if until else float("inf"), zone_id, name))
            _mark_edits(connection, zone_id, name, after.id if after else 0, until.id if until else None)
    if taken:  # A name means the zone of its newest row, so the last to hold it comes last.
        connection.execute(
            zone_names.insert(), [{"zone_id": one[1], "name": one[2]} for one in sorted(taken)]
        )
    connection.execute(
        _EDITS.update().where(_EDITS.c.old_zone_id == _EDITS.c.zone_id).values(old_zone_id=None)
    )


def _mark_edits(connection: sa.Connection, zone_id: int, name: str, after: int, until: int | None) -> None:
    held = _EDITS.update().where(_EDITS.c.id > after, sa.true() if until is None else _EDITS.c.id <= until)
    connection.execute(held.where(_EDITS.c.zone == name).values(zone_id=zone_id))
    connection.execute(held.where(_EDITS.c.old_zone == name).values(old_zone_id=zone_id))
