"""Which screens are silent, looked up in the background so that a scrape never waits for the database."""

from contextlib import suppress
from datetime import datetime
from functools import cache, partial

from bannerd.daemon.book import Zone, is_overdue, is_silent, lenient_zone
from bannerd.db import Connection, Database, DatabaseError
from bannerd.db.counting.screens import read_screens
from bannerd.db.sales.zones import read_zone


class ScreenWatch:
    """`silent` has an entry for each zone and screen. It stays as it was while the database is away."""

    def __init__(self, database: Database) -> None:
        self.silent: dict[tuple[str, str], bool] = {}
        self._database = database

    def look(self, now: datetime) -> None:
        with suppress(DatabaseError), self._database.read() as connection:
            zone_of = cache(partial(_zone, connection))
            self.silent = {
                (screen.zone, screen.name): is_overdue(screen.last_seen_at, now)
                and (zone := zone_of(screen.zone)) is not None
                and is_silent(zone, screen.last_seen_at, now)
                for screen in read_screens(connection)
            }


def _zone(connection: Connection, name: str) -> Zone | None:
    row = read_zone(connection, name)
    return lenient_zone(row)[0] if row else None
