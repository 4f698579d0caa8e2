"""What a daemon does about a backup that was restored without `bannerd migrate`."""

import logging
from contextlib import suppress
from itertools import count

from bannerd.daemon.clock import Clock
from bannerd.daemon.errors import UserError
from bannerd.daemon.settings import Settings
from bannerd.db import Database, DatabaseError
from bannerd.db.counting.deliveries import read_database_mark
from bannerd.db.history.edits import latest_edit_id
from bannerd.db.moving.ids import skip_lost_ids
from bannerd.db.moving.triggers import fault_of_triggers

log = logging.getLogger(__name__)

_FILE = "newest-edit"
_LOOKS_BETWEEN_TRIGGER_CHECKS = 30
_WENT_BACK = "The database has lost its latest edits, as after a restore."


class RestoreWatch:
    """Keeps the newest edit's id in the state folder. A database that lacks that edit was restored."""

    def __init__(self, database: Database, settings: Settings, clock: Clock) -> None:
        self._database, self._settings, self._clock = database, settings, clock
        self._seen: tuple[str, int] | None = None
        self._fault: str | None = None
        self._looks = count()

    def look(self) -> None:
        """Is called every second. It looks at the triggers less often."""
        if self._database.file and not self._database.file.exists():  # Connecting would make an empty one.
            return
        with suppress(DatabaseError):  # An outage is logged by those who plan and serve.
            self._look_at_ids()
            if next(self._looks) % _LOOKS_BETWEEN_TRIGGER_CHECKS == 0:
                self._look_at_triggers()

    def _look_at_ids(self) -> None:
        seen_mark, seen_id = self._seen = self._seen or self._stored()
        with self._database.read() as connection:
            mark, newest_id = read_database_mark(connection) or "", latest_edit_id(connection)
        if mark == seen_mark and newest_id < seen_id:
            self._database.require_writable()  # A standby may simply be behind.
            try:
                with self._database.write() as connection:
                    skip_lost_ids(connection, self._clock())
                log.warning("%s New bids skip the lost ids.", _WENT_BACK)
            except DatabaseError as error:
                log.error("%s Before you sell, run: bannerd migrate. %s", _WENT_BACK, error)
        if (mark, newest_id) != self._seen:
            self._seen = mark, newest_id
            with suppress(OSError, UserError):
                (self._settings.state_folder() / _FILE).write_text(f"{mark} {newest_id}")

    def _look_at_triggers(self) -> None:
        """Logs a fault once. Serving goes on, since what is on air was sold."""
        with self._database.read() as connection:
            fault = fault_of_triggers(connection)
        if fault and fault != self._fault:
            log.error("%s", fault)
        self._fault = fault

    def _stored(self) -> tuple[str, int]:
        try:
            mark, edit_id = (self._settings.state_folder() / _FILE).read_text().split()
            return mark, int(edit_id)
        except (OSError, UserError, ValueError):
            return "", 0
