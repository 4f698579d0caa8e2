"""Which names release 1.1 took for one zone's."""

from typing import NamedTuple

import sqlalchemy as sa

from bannerd.db.history.edits import Edit
from bannerd.migrations.schema_0002.book import edits


class ZoneName(NamedTuple):
    """A name that a zone had, between two renames. None stands for no rename at that end."""

    name: str
    after: Edit | None
    until: Edit | None

    def meant_by(self, name: str | None, edit: Edit) -> bool:
        """Returns whether this name stood for the zone at that edit, and not for another that had it too."""
        begun, ended = not self.after or self.after.id < edit.id, self.until and self.until.id < edit.id
        return name == self.name and begun and not ended


def read_edits(connection: sa.Connection, *conditions: sa.ColumnElement[bool]) -> list[Edit]:
    """Returns the edits that meet the conditions, oldest first."""
    return [Edit(*row) for row in connection.execute(edits.select().where(*conditions).order_by(edits.c.id))]


class ZoneNames:
    def __init__(self, connection: sa.Connection) -> None:
        self._connection = connection
        self._renames = read_edits(connection, edits.c.table_name == "zones", edits.c.old_zone.is_not(None))

    def known_zones(self) -> list[str]:
        """Returns every zone that has ever been, under its present or last name."""
        present = set(self._connection.scalars(sa.text("SELECT name FROM zones")))
        used = (
            "SELECT zone FROM plans UNION SELECT zone FROM uptimes "
            "UNION SELECT zone FROM edits WHERE table_name = 'zones'"
        )
        former = set(self._connection.scalars(sa.text(used))) - present
        return sorted(present | {self._present_name(name) for name in former})

    def of(self, zone: str) -> list[ZoneName]:
        """Returns a zone's names, the present one first, each with the edits between which it held."""
        names, until = [], None
        while True:
            earlier = [edit for edit in reversed(self._renames) if until is None or edit.id < until.id]
            given_up = next((edit for edit in earlier if edit.old_zone == zone), None)
            names.append(ZoneName(zone, given_up, until))
            until = next((edit for edit in earlier if edit.zone == zone), None)
            if until is None or until.old_zone is None or (given_up and given_up.id > until.id):
                return names
            zone = until.old_zone

    def _present_name(self, zone: str) -> str:
        for edit in self._renames:
            if edit.old_zone == zone and edit.zone:
                reused = edits.c.table_name == "zones", edits.c.row_key == zone, edits.c.id > edit.id
                if self._connection.execute(edits.select().where(*reused).limit(1)).first() is None:
                    zone = edit.zone
        return zone
