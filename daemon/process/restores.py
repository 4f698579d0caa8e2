"""What a daemon does about a backup that was restored without `bannerd migrate`."""

import logging
from contextlib import suppress
from datetime import datetime
from hashlib import sha256
from itertools import count

from pydantic import BaseModel

from bannerd.daemon.clock import Clock
from bannerd.daemon.errors import UserError
from bannerd.daemon.settings import Settings
from bannerd.db import Connection, Database, DatabaseError
from bannerd.db.counting.deliveries import read_database_mark
from bannerd.db.history.edits import Edit, latest_edit_id, recent_edits
from bannerd.db.moving import ids
from bannerd.db.moving.triggers import fault_of_triggers

log = logging.getLogger(__name__)

_FILE = "newest-edit"
_LOOKS_BETWEEN_TRIGGER_CHECKS = 30
_WENT_BACK = "The database has lost its latest edits, as after a restore."


class _Seen(BaseModel):
    """A database's newest edit at the last look, and the highest bid's id that had been seen by then."""

    mark: str | None
    edit_id: int
    made_at: datetime
    digest: str
    bid_id: int


class RestoreWatch:
    """Keeps the newest edit in the state folder. A database that lacks that edit was restored."""

    def __init__(self, database: Database, settings: Settings, clock: Clock) -> None:
        self._database, self._settings, self._clock = database, settings, clock
        self._seen: _Seen | None = None
        self._fault: str | None = None
        self._looks = count()

    def look(self) -> None:
        """Checks for a restore, and less often for missing triggers. Call it once a second."""
        if self._database.file and not self._database.file.exists():  # Connecting would make an empty one.
            return
        with suppress(DatabaseError):  # An outage is logged by those who plan and serve.
            self._look_at_ids()
            if next(self._looks) % _LOOKS_BETWEEN_TRIGGER_CHECKS == 0:
                self._look_at_triggers()

    def _look_at_ids(self) -> None:
        seen = self._seen or self._stored()
        with self._database.read() as connection:
            last = self._seen
            if last and last.edit_id == latest_edit_id(connection) and _has(connection, last):
                return
            mark = read_database_mark(connection)
            seen = seen if seen and seen.mark == mark else None
            newest = recent_edits(connection, None, 1)
            bid_id = ids.highest_bid_id(connection)
            was_restored = seen and newest and not _has(connection, seen)
        if seen and was_restored:
            self._database.require_writable()  # A standby may simply be behind.
            self._keep_ids_apart(seen)
        for edit in newest:
            bid_id = max(bid_id, seen.bid_id if seen else 0)
            self._seen = _Seen(
                mark=mark, edit_id=edit.id, made_at=edit.made_at, digest=_digest(edit), bid_id=bid_id
            )
            with suppress(OSError, UserError):
                (self._settings.state_folder() / _FILE).write_text(self._seen.model_dump_json())

    def _keep_ids_apart(self, seen: _Seen) -> None:
        try:
            with self._database.write() as connection:
                reused = [
                    one for one in ids.bids_entered_since(connection, seen.made_at) if one <= seen.bid_id
                ]
                if reused:
                    ids.revoke_links_of_ads(connection)
                ids.skip_lost_ids(connection, self._clock(), seen.bid_id)
        except DatabaseError as error:
            log.error("%s Before you sell, run: bannerd migrate. %s", _WENT_BACK, error)
            return
        log.warning("%s New bids skip the lost ids.", _WENT_BACK)
        if reused:
            log.error(
                "The ids %s were given out again after the restore, so all earlier links of ads are revoked. "
                "Delete those bids and enter them again, or they may get the lost ones' plays and counts.",
                ", ".join(map(str, reused[:20])),
            )

    def _look_at_triggers(self) -> None:
        """Logs a fault once. Serving goes on, since what is on air was sold."""
        with self._database.read() as connection:
            fault = fault_of_triggers(connection)
        if fault and fault != self._fault:
            log.error("%s", fault)
        self._fault = fault

    def _stored(self) -> _Seen | None:
        try:
            return _Seen.model_validate_json((self._settings.state_folder() / _FILE).read_bytes())
        except (OSError, UserError, ValueError):
            return None


def _has(connection: Connection, seen: _Seen) -> bool:
    """Returns whether the log still holds that edit. After a restore, another may have taken its id."""
    return [_digest(edit) for edit in recent_edits(connection, seen.edit_id + 1, 1)] == [seen.digest]


def _digest(edit: Edit) -> str:
    """Returns a hash that identifies an edit. It leaves out the time, which a server may correct."""
    return sha256(f"{edit.id} {edit.old_values} {edit.new_values}".encode(errors="replace")).hexdigest()
