"""The snapshots of all zones, kept in step with the database."""

import logging
import threading
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from hashlib import sha256

from bannerd.daemon.airing import (
    IMAGES,
    VIDEOS,
    ZIPS,
    Ad,
    ServedPlan,
    ZoneSnapshot,
    load_page_snapshots,
    with_rivals_apart,
)
from bannerd.daemon.book import CommitWatch, UnknownZone
from bannerd.daemon.clock import Clock
from bannerd.daemon.serving.counting.tokens import empty_zone_id
from bannerd.daemon.serving.media.copies import ImageCopies
from bannerd.daemon.serving.snapshot.saved import SavedSnapshot
from bannerd.db import Database, DatabaseError
from bannerd.db.counting.deliveries import read_database_mark, read_signing_key
from bannerd.db.history.changes import StampWatch

log = logging.getLogger(__name__)

_CLOCK_JITTER = timedelta(seconds=1)
_SNAPSHOT_SERVES = "Serving goes on from the last snapshot, if there is one."
_COUNTS_WAIT = "Serving goes on, and the counts wait."


class LiveZones:
    """All zones' snapshots. One thread calls `refresh`, which swaps them whole, so readers need no lock."""

    def __init__(self, database: Database, saved: SavedSnapshot, images: ImageCopies, clock: Clock) -> None:
        self.zones: dict[str, ZoneSnapshot] = {}
        self.key = b""
        self.mark = ""  # What tells this database from another at the same address.
        self.ready = False
        self.database_readable = False
        self.database_up: bool | None = None  # It takes writes too.
        self.images = images
        self._database, self._saved, self._clock = database, saved, clock
        self._changes = StampWatch()
        self._outdated: set[str] = set()
        self._all_outdated = False
        self._loaded: set[str] = set()  # From this database, and not from the disk or another database.
        self._unsaved: set[str] = set()
        self._uploads: dict[str, dict[str, set[str]]] = {IMAGES: {}, VIDEOS: {}, ZIPS: {}}
        self._zone_by_id: dict[int, ZoneSnapshot] = {}  # By the ids that tokens hold.
        self._key_saved = False
        self._refreshed_at: datetime | None = None
        self._commits = CommitWatch(database)
        self._refreshing = threading.Lock()

    def restore(self) -> None:
        """Loads the snapshot from disk, if there is one."""
        if (key := self._saved.read_key()) and (zones := list(self._saved.read_zones())):
            self.key = key
            self.mark = self._saved.read_mark() or _mark_of(key)
            pages = defaultdict(list)
            for zone in zones:
                pages[zone.page].append(zone)
            alone = pages.pop(None, [])
            # The server may have stopped between saving one zone of a page and the next.
            self._swap([*alone, *(zone for page in pages.values() for zone in with_rivals_apart(page))])
            self.ready = True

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
        """Makes the next refresh reload every zone."""
        self._all_outdated = True

    def find_ad(self, bid_id: int) -> tuple[ZoneSnapshot, Ad] | None:
        zone = self._zone_by_id.get(bid_id)
        return (zone, zone.ads[bid_id]) if zone and bid_id in zone.ads else None

    def find_empty_zone(self, token_id: int) -> ZoneSnapshot | None:
        """Returns the zone with this `empty_zone_id`."""
        return self._zone_by_id.get(token_id) if token_id < 0 else None

    def uploads(self, prefix: str) -> set[str]:
        """Returns the hashes of all the `IMAGES`, `VIDEOS` or `ZIPS` that are in use."""
        return set().union(*self._uploads[prefix].copy().values())

    def _follow_database(self) -> None:
        now = self._clock()
        first = self._refreshed_at is None
        # After the clock is set back, plans that had ended are running again.
        if self._all_outdated or (self._refreshed_at and now < self._refreshed_at - _CLOCK_JITTER):
            self._all_outdated = False
            self._outdated.update(self.zones)
        self._poll()
        if gone := {name for name in self._outdated if name not in self._changes.stamps}:
            self._forget(gone)
        for name in list(self._outdated):
            if name in self._outdated:  # Or else it came with another zone of its page.
                self._outdated -= {name, *self._reload(name, now)}
        self._refreshed_at = now
        if first:
            self._saved.sweep(self.zones)

    def _poll(self) -> None:
        if self._database.file and not self._database.file.exists():  # Connecting would make an empty one.
            raise DatabaseError(f"The database {self._database.name} is missing. Put the file back.")
        with self._database.read() as connection:
            key = read_signing_key(connection).encode()
            mark = read_database_mark(connection) or _mark_of(key)
            # It may be another database, whose ids and stamps mean other things.
            is_new = (key, mark) != (self.key, self.mark)
            changes = StampWatch() if is_new else self._changes
            self._outdated |= changes.poll(connection)
            if self._outdated or is_new or self._refreshed_at is None:
                self._commits.look(connection, self._refreshed_at if mark == self.mark else None)
        if is_new:
            self.key, self.mark, self._key_saved = key, mark, False
            self._changes = changes
            self._loaded = set()
        if is_new or self._refreshed_at is None:
            self._outdated.update(self.zones)

    def _reload(self, name: str, now: datetime) -> set[str]:
        """Reloads this zone and the others of its page together, and returns their names."""

        def loaded(one: str) -> tuple[ServedPlan, ...]:
            return self.zones[one].plans if one in self._loaded else ()

        try:
            with self._database.read() as connection:
                page = load_page_snapshots(connection, name, now, loaded)
                for zone in page:
                    self.images.copy(connection, zone.uploads(IMAGES))
        except UnknownZone:
            self._forget({name})
            return set()
        changed = [zone for zone in page if zone != self.zones.get(zone.name)]
        names = {zone.name for zone in page}
        if changed:
            self._swap(changed)
        self._unsaved |= {zone.name for zone in changed} | (names - self._loaded)
        self._loaded |= names
        return names

    def _forget(self, names: set[str]) -> None:
        self._swap([], names)
        for known in (self._outdated, self._loaded, self._unsaved):
            known -= names
        for name in names:
            self._saved.remove_zone(name)

    def _swap(self, new: list[ZoneSnapshot], gone: Iterable[str] = ()) -> None:
        """Adds and removes zones, and updates the indexes. Readers notice because `zones` is a new dict."""
        zones = self.zones.copy()
        old = [zones.pop(name) for name in (*gone, *(zone.name for zone in new)) if name in zones]
        for zone in new:
            zones[zone.name] = zone
            self._zone_by_id.update(dict.fromkeys(_ids_in(zone), zone))
            for prefix, by_zone in self._uploads.items():
                if hashes := set(zone.uploads(prefix)):
                    by_zone[zone.name] = hashes
                else:
                    by_zone.pop(zone.name, None)
        self.zones = zones
        for zone in old:
            for one in _ids_in(zone):
                if self._zone_by_id.get(one) is zone:
                    del self._zone_by_id[one]
            for by_zone in self._uploads.values() if zone.name not in zones else ():
                by_zone.pop(zone.name, None)

    def _save(self) -> None:
        """Writes the changed zones to disk. If the disk is full, the next refresh tries again."""
        if self._unsaved and not self._key_saved:
            self._key_saved = self._saved.write_key(self.key, self.mark)
        for name in sorted(self._unsaved):
            if not (self._key_saved and self._saved.write_zone(self.zones[name])):
                return
            self._unsaved.remove(name)


def _ids_in(zone: ZoneSnapshot) -> list[int]:
    return [empty_zone_id(zone.name), *zone.ads]


def _mark_of(key: bytes) -> str:
    """Returns the database's mark as release 1.0 derived it from the key, for when none is stored."""
    return sha256(key).hexdigest()[:12]
