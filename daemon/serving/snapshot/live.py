"""The snapshots of all zones, kept in step with the database."""

import logging
import threading
from datetime import datetime, timedelta
from hashlib import sha256

from bannerd.daemon.airing.loading import load_page_snapshots
from bannerd.daemon.airing.model import IMAGES, Ad, ServedPlan, ZoneSnapshot
from bannerd.daemon.airing.pages import with_rivals_apart
from bannerd.daemon.book import UnknownZone
from bannerd.daemon.book.commits import CommitWatch
from bannerd.daemon.clock import Clock
from bannerd.daemon.serving.media.copies import ImageCopies
from bannerd.daemon.serving.snapshot.saved import SavedSnapshot
from bannerd.db import Database, DatabaseError
from bannerd.db.counting.deliveries import read_database_mark, read_signing_key
from bannerd.db.history.changes import Stamp, read_stamps

log = logging.getLogger(__name__)

_CLOCK_JITTER = timedelta(seconds=1)
_SNAPSHOT_SERVES = "Serving goes on from the last snapshot, if there is one."
_COUNTS_WAIT = "Serving goes on, and the counts wait."


class LiveZones:
    """One thread calls `refresh`, which swaps whole snapshots. Any other may read, without a lock."""

    def __init__(self, database: Database, saved: SavedSnapshot, images: ImageCopies, clock: Clock) -> None:
        self.zones: dict[str, ZoneSnapshot] = {}
        self.key = b""
        self.mark = ""  # What tells this database from another at the same address.
        self.ready = False
        self.database_readable = False
        self.database_up: bool | None = None  # It takes writes too.
        self.images = images
        self._database, self._saved, self._clock = database, saved, clock
        self._stamps: dict[str, Stamp] = {}
        self._unsaved: set[str] = set()
        self._uploads: dict[str, tuple[object, set[str]]] = {}
        self._zone_of_ad: dict[int, str] = {}
        self._key_saved = False
        self._refreshed_at: datetime | None = None
        self._commits = CommitWatch(database)
        self._refreshing = threading.Lock()

    def restore(self) -> None:
        """Takes up the snapshot on disk, if there is one."""
        if (key := self._saved.read_key()) and (
            zones := {zone.name: zone for zone in self._saved.read_zones()}
        ):
            self.key, self.mark = key, self._saved.read_mark() or _mark_of(key)
            # The server may have stopped between saving one zone of a page and the next.
            for page in {zone.page for zone in zones.values()} - {None}:
                apart = with_rivals_apart([zone for zone in zones.values() if zone.page == page])
                zones |= {zone.name: zone for zone in apart}
            self.zones, self.ready = zones, True

    def refresh(self) -> None:
        """Reloads the zones that changed. While the database is away, all stays as it was."""
        with self._refreshing:
            readable = False
            try:
                self._follow_database()
                readable = self.ready = True
                self._database.require_writable()
                self._commits.record()
            except DatabaseError as error:
                if self.database_up is not False:
                    log.warning("%s %s", error, _COUNTS_WAIT if readable else _SNAPSHOT_SERVES)
                self.database_up = False
            else:
                if self.database_up is False:
                    log.info("The database is back.")
                self.database_up = True
            self.database_readable = readable
            self._save()

    def reload_all(self) -> None:
        """Has the next refresh take every zone for changed."""
        self._stamps = dict.fromkeys(list(self._stamps), (-1, -1))

    def find_ad(self, bid_id: int) -> tuple[ZoneSnapshot, Ad] | None:
        zone = self.zones.get(self._zone_of_ad.get(bid_id, ""))
        if zone is None or bid_id not in zone.ads:
            zone = next((zone for zone in self.zones.values() if bid_id in zone.ads), None)
        if zone is None:
            return None
        self._zone_of_ad[bid_id] = zone.name
        return zone, zone.ads[bid_id]

    def uploads(self, prefix: str) -> set[str]:
        """Returns the hashes of all the `IMAGES`, or all the `VIDEOS`, that are in use."""
        zones, (known_for, hashes) = self.zones, self._uploads.get(prefix, (None, set()))
        if known_for is not zones:
            hashes = {one for zone in zones.values() for one in zone.uploads(prefix)}
            self._uploads[prefix] = zones, hashes
        return hashes

    def _follow_database(self) -> None:
        now, first = self._clock(), self._refreshed_at is None
        if self._refreshed_at and now < self._refreshed_at - _CLOCK_JITTER:
            self.reload_all()  # Plans that had ended are running again.
        stamps = self._poll()
        for name in self.zones.keys() - stamps.keys():
            self._forget(name)
        for name, stamp in stamps.items():
            if self._stamps.get(name) != stamp:
                reloaded = {name, *self._reload(name, now)}
                self._stamps |= {one: stamps[one] for one in reloaded if one in stamps}
        self._refreshed_at = now
        if first:
            self._saved.sweep(self.zones)

    def _poll(self) -> dict[str, Stamp]:
        if self._database.file and not self._database.file.exists():  # Connecting would make an empty one.
            raise DatabaseError(f"The database {self._database.name} is missing. Put the file back.")
        with self._database.read() as connection:
            stamps, key = read_stamps(connection), read_signing_key(connection).encode()
            mark = read_database_mark(connection) or _mark_of(key)
            if stamps != self._stamps or self._refreshed_at is None:
                self._commits.look(connection, self._refreshed_at if mark == self.mark else None)
        if (key, mark) != (self.key, self.mark):
            # It may be another database, whose ids and stamps mean other things.
            self.key, self.mark, self._key_saved, self._stamps = key, mark, False, {}
        return stamps

    def _reload(self, name: str, now: datetime) -> list[str]:
        """Swaps all the zones of this one's page at once, and returns their names."""

        def loaded(one: str) -> tuple[ServedPlan, ...]:
            return self.zones[one].plans if one in self.zones and one in self._stamps else ()

        try:
            with self._database.read() as connection:
                page = load_page_snapshots(connection, name, now, loaded)
                for zone in page:
                    self.images.copy(connection, zone.uploads(IMAGES))
        except UnknownZone:
            self._forget(name)
            return []
        if changed := {zone.name: zone for zone in page if zone != self.zones.get(zone.name)}:
            self.zones = self.zones | changed
        self._unsaved.update(
            zone.name for zone in page if zone.name in changed or zone.name not in self._stamps
        )
        return [zone.name for zone in page]

    def _forget(self, name: str) -> None:
        self.zones = {other: zone for other, zone in self.zones.items() if other != name}
        self._stamps.pop(name, None)
        self._unsaved.discard(name)
        self._saved.remove_zone(name)

    def _save(self) -> None:
        """What a full disk refuses is tried again at the next refresh."""
        if self._unsaved and not self._key_saved:
            self._key_saved = self._saved.write_key(self.key, self.mark)
        for name in sorted(self._unsaved):
            if not (self._key_saved and self._saved.write_zone(self.zones[name])):
                return
            self._unsaved.remove(name)


def _mark_of(key: bytes) -> str:
    """Returns what release 1.0 marked its waiting counts with. It serves where no mark is stored."""
    return sha256(key).hexdigest()[:12]
