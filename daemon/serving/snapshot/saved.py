"""The snapshot on disk, from which a server starts while the database is away."""

import json
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any

from pydantic import BaseModel, ConfigDict

from bannerd.daemon.airing import IMAGES, ZoneSnapshot
from bannerd.daemon.serving.folder import Folder
from bannerd.daemon.settings import Settings
from bannerd.db import Database

_KEY, _MARK = "key", "mark"
_ZONE = ".zone"
_SWEEP_AFTER_SECONDS = 60


def has_snapshot(database: Database, settings: Settings) -> bool:
    """Returns whether a server could start without this database."""
    saved = SavedSnapshot(database, settings)
    return saved.read_key() is not None and any(saved.read_zones())


class _ZoneFile(BaseModel):
    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    zone: ZoneSnapshot


class SavedSnapshot:
    """One file for each zone, and one each for the key that signs links and for the database's mark."""

    def __init__(self, database: Database, settings: Settings) -> None:
        self._folder = Folder.of(database, settings, "snapshot")

    def read_key(self) -> bytes | None:
        return self._folder.read(_KEY)

    def read_mark(self) -> str:
        return (self._folder.read(_MARK) or b"").decode()

    def read_zones(self) -> Iterator[ZoneSnapshot]:
        for name in self._folder.names():
            if name.endswith(_ZONE) and (content := self._folder.read(name)):
                with suppress(ValueError, LookupError, TypeError):  # A later release wrote it.
                    yield _read_zone(content)

    def write_key(self, key: bytes, mark: str) -> bool:
        return self._folder.write(_MARK, mark.encode()) and self._folder.write(_KEY, key)

    def write_zone(self, zone: ZoneSnapshot) -> bool:
        return self._folder.write(zone.name + _ZONE, _ZoneFile(zone=zone).model_dump_json().encode())

    def remove_zone(self, name: str) -> None:
        self._folder.remove(name + _ZONE)

    def sweep(self, zones: Collection[str]) -> None:
        self._folder.sweep({_KEY, _MARK, *(name + _ZONE for name in zones)}, _SWEEP_AFTER_SECONDS)


def _read_zone(content: bytes) -> ZoneSnapshot:
    zone = json.loads(content)["zone"]
    if "direction" not in zone:
        content = json.dumps({"zone": _from_release_1_0(zone)}).encode()
    return _ZoneFile.model_validate_json(content).zone


def _from_release_1_0(zone: dict[str, Any]) -> dict[str, Any]:
    """Returns a saved zone in today's form. Release 1.0 had one design per ad, and one plan per horizon."""
    for ad in zone["ads"].values():
        timing = {name: ad[name] for name in ("first_day", "last_day", "daypart")}
        image_url = IMAGES + ad["image_hash"] if ad["image_hash"] else ad["image_url"]
        ad["timing"] = timing | {
            "timezone": zone["timezone"],
            "horizon_cron": zone["horizon_cron"] or "@daily",
        }
        ad["designs"] = [{"image_url": image_url, "caption": ad["caption"], "click_url": ad["click_url"]}]
        ad["width"] = None
    showable = {(ad["id"], ad["height"]) for ad in zone["ads"].values() if not ad["paused"]}
    for plan in zone["plans"]:
        plan["horizon_starts_at"], plan["horizon_ends_at"] = plan["starts_at"], plan["ends_at"]
        plan["winners"] = [winner | {"size": winner["height"]} for winner in plan["winners"]]
        plan["off_air"] = [one["id"] for one in plan["winners"] if (one["id"], one["size"]) not in showable]
    return zone
