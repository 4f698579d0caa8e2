"""The snapshot on disk, from which a server starts while the database is away."""

from collections.abc import Collection, Iterator
from contextlib import suppress

from pydantic import BaseModel, ConfigDict, ValidationError

from bannerd.daemon.serving.folder import Folder
from bannerd.daemon.serving.snapshot.model import ZoneSnapshot
from bannerd.daemon.settings import Settings
from bannerd.db import Database

_KEY = "key"
_ZONE = ".zone"
_SWEEP_AFTER_SECONDS = 60


def has_snapshot(database: Database, settings: Settings) -> bool:
    """Whether a server could start without this database."""
    saved = SavedSnapshot(database, settings)
    return saved.read_key() is not None and any(saved.read_zones())


class _ZoneFile(BaseModel):
    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    zone: ZoneSnapshot


class SavedSnapshot:
    """One file for each zone, and one for the key that signs links."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self._folder = Folder.of(database, settings, "snapshot")

    def read_key(self) -> bytes | None:
        return self._folder.read(_KEY)

    def read_zones(self) -> Iterator[ZoneSnapshot]:
        for name in self._folder.names():
            if name.endswith(_ZONE) and (content := self._folder.read(name)):
                with suppress(ValidationError):  # Another release wrote it.
                    yield _ZoneFile.model_validate_json(content).zone

    def write_key(self, key: bytes) -> bool:
        return self._folder.write(_KEY, key)

    def write_zone(self, zone: ZoneSnapshot) -> bool:
        return self._folder.write(zone.name + _ZONE, _ZoneFile(zone=zone).model_dump_json().encode())

    def remove_zone(self, name: str) -> None:
        self._folder.remove(name + _ZONE)

    def sweep(self, zones: Collection[str]) -> None:
        self._folder.sweep({_KEY, *(name + _ZONE for name in zones)}, _SWEEP_AFTER_SECONDS)
