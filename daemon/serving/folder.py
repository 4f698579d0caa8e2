"""Files that a server keeps for itself. A full or damaged disk must never stop it from serving."""

import logging
import os
import shutil
import tempfile
import time
from collections.abc import Container, Iterable
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Self

from bannerd.daemon.settings import Settings
from bannerd.db import Database

log = logging.getLogger(__name__)

_CHECKSUM_BYTES = 32
_UNFINISHED = "."


class Folder:
    """A folder of private files. Each is written whole or not at all, and starts with a checksum.

    The checksum also covers `owner`, the database's name. So a file that was written for another database
    reads as damaged.
    """

    def __init__(self, path: Path, owner: str) -> None:
        self.path = path
        self._owner = owner.encode(errors="replace")
        self._failing = False

    @classmethod
    def of(cls, database: Database, settings: Settings, name: str) -> Self:
        return cls(settings.state_folder() / name, owner=database.name)

    def write(self, name: str, content: bytes) -> bool:
        """Writes a file with its checksum, and returns whether that worked."""
        return self.write_plain(name, [self._checksum(content), content])

    def write_plain(self, name: str, pieces: Iterable[bytes]) -> bool:
        """Writes a file without a checksum, and returns whether that worked. `read` cannot read it."""
        try:
            self._replace(name, pieces)
        except OSError as error:
            if not self._failing:
                log.warning("Cannot write to %s: %s. Serving goes on from memory.", self.path, error.strerror)
            self._failing = True
        else:
            self._failing = False
        return not self._failing

    def read(self, name: str) -> bytes | None:
        """Returns a file's content, or None if it is missing, damaged or written for another owner."""
        try:
            return self.read_or_raise(name)
        except OSError:
            return None

    def read_or_raise(self, name: str) -> bytes | None:
        """Like `read`, but raises `OSError` if the file cannot be read at all."""
        stored = (self.path / name).read_bytes()
        content = stored[_CHECKSUM_BYTES:]
        return content if stored[:_CHECKSUM_BYTES] == self._checksum(content) else None

    def has_room(self, size: int) -> bool:
        try:
            return shutil.disk_usage(self.path.parent).free >= size
        except OSError:
            return False

    def names(self) -> list[str]:
        return [name for name in self._all_names() if not name.startswith(_UNFINISHED)]

    def remove(self, name: str) -> None:
        with suppress(OSError):
            (self.path / name).unlink()

    def set_aside(self, name: str) -> Path | None:
        """Returns the damaged file's new path, or None if it could not be renamed."""
        try:
            return (self.path / name).rename(self.path / f"damaged-{name}")
        except OSError:
            return None

    def sweep(self, keep: Container[str], older_than: float) -> None:
        """Removes the files that are not in `keep` and are over `older_than` seconds old."""
        for name in self._all_names():
            with suppress(OSError):
                if name not in keep and (self.path / name).stat().st_mtime < time.time() - older_than:
                    self.remove(name)

    def _all_names(self) -> list[str]:
        try:
            return sorted(path.name for path in self.path.iterdir())
        except OSError:
            return []

    def _replace(self, name: str, pieces: Iterable[bytes]) -> None:
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        descriptor, unfinished = tempfile.mkstemp(prefix=_UNFINISHED, dir=self.path)
        try:
            with os.fdopen(descriptor, "wb") as file:
                file.writelines(pieces)
            Path(unfinished).replace(self.path / name)
        finally:
            Path(unfinished).unlink(missing_ok=True)

    def _checksum(self, content: bytes) -> bytes:
        return sha256(self._owner + b"\0" + content).digest()
