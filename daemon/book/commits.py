"""Dating the edits of a long transaction by its commit.

An edit counts from its commit, but the database only knows when it was typed. So a server looks at the log
every second. An edit that it could not see at one look was not committed then, and gets that later date.
"""

from datetime import datetime, timedelta

from bannerd.daemon.calendar import difference, union
from bannerd.db import Connection, Database
from bannerd.db.history import edits

# An edit that appears this little late keeps its date. The log has whole seconds, and any commit takes time.
_LEEWAY = timedelta(seconds=2)
_MOST_GAPS = 100


class CommitWatch:
    """Dates the edits of a transaction that stayed open by its commit."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._newest_id: int | None = None
        self._gaps: list[tuple[int, int]] = []
        """Ranges of ids below the newest that have not been seen. Each is uncommitted or rolled back."""
        self._late: list[tuple[list[int], datetime]] = []

    def look(self, connection: Connection, last_look: datetime | None) -> None:
        """Notes the edits that are new, and that were typed well before the last look."""
        if self._newest_id is None or last_look is None:
            self._newest_id, self._gaps = edits.latest_edit_id(connection), []
            return
        new = edits.edit_times(connection, self._newest_id, self._gaps)
        if late := [edit_id for edit_id, made_at in new.items() if made_at < last_look - _LEEWAY]:
            self._late.append((late, last_look - _LEEWAY))
        newest = max([self._newest_id, *new])
        unseen = [*self._gaps, (self._newest_id + 1, newest)]
        self._newest_id, self._gaps = newest, _without(unseen, sorted(new))[-_MOST_GAPS:]

    def record(self) -> None:
        """Writes the new dates. If the database refuses, the next call tries again."""
        while self._late:
            with self._database.write() as connection:
                edits.date_no_earlier(connection, *self._late[0])
            del self._late[0]


def _without(ranges: list[tuple[int, int]], ids: list[int]) -> list[tuple[int, int]]:
    """Returns the ranges, both ends included, less these ids."""
    left = difference(
        union((first, last + 1) for first, last in ranges), union((one, one + 1) for one in ids)
    )
    return [(start, end - 1) for start, end in left]
