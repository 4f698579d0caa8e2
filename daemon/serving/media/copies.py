"""A server's copies of the uploads, on disk, so that they cost neither a query nor memory."""

import os
from collections.abc import Collection, Iterable, Iterator
from itertools import count
from pathlib import Path

from bannerd.daemon.serving.folder import Folder
from bannerd.db import Connection, Database
from bannerd.db.media.images import read_image
from bannerd.db.media.uploads import read_uploads, read_zip, video_chunk, video_size

_SWEEP_AFTER_SECONDS = 86_400
_SPARE_DISK_BYTES = 200_000_000  # Counts need the disk more than videos do.
_VIDEO_TYPES = ("mp4", "webm")


class ImageCopies:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._copied: set[str] = set()
        self._unwritten: dict[str, bytes] = {}

    def copy(self, connection: Connection, hashes: Iterable[str]) -> None:
        for image_hash in set(hashes) - self._copied:
            if self._folder.read(image_hash) is None and (image := read_image(connection, image_hash)):
                content = image.media_type.encode() + b"\n" + image.content
                if not self._folder.write(image_hash, content):
                    self._unwritten[image_hash] = content
            self._copied.add(image_hash)

    def read(self, image_hash: str) -> tuple[str, bytes] | None:
        """Returns an image's media type and bytes, or None if there is no copy."""
        content = self._unwritten.get(image_hash) or self._folder.read(image_hash)
        if content is None:
            return None
        media_type, _, image = content.partition(b"\n")
        return media_type.decode(), image

    def lost(self, image_hash: str) -> bool:
        """Call it when `read` fails. Returns whether there was a copy, which the next `copy` then renews."""
        copied = image_hash in self._copied
        self._copied.discard(image_hash)
        return copied

    def sweep(self, keep: Collection[str]) -> None:
        self._copied.intersection_update(keep)
        self._folder.sweep(keep, _SWEEP_AFTER_SECONDS)


class VideoCopies:
    """Plain files, which are written and read a piece at a time."""

    def __init__(self, folder: Folder, database: Database) -> None:
        self._folder, self._database = folder, database

    def find(self, video_hash: str) -> Path | None:
        paths = (self._folder.path / f"{video_hash}.{kind}" for kind in _VIDEO_TYPES)
        return next((path for path in paths if os.path.isfile(path)), None)  # noqa: PTH113 (it never raises)

    def copy(self, hashes: Iterable[str]) -> None:
        for video_hash in hashes:
            if self.find(video_hash):
                continue
            with self._database.read() as connection:
                video = read_uploads(connection, [video_hash]).get(video_hash)
                size = video_size(connection, video_hash)
            if video and size and self._folder.has_room(size + _SPARE_DISK_BYTES):
                name = f"{video_hash}.{'webm' if video.media_type == 'video/webm' else 'mp4'}"
                self._folder.write_plain(name, video_chunks(self._database, video_hash, 0))

    def sweep(self, keep: Collection[str]) -> None:
        self._folder.sweep({f"{one}.{kind}" for one in keep for kind in _VIDEO_TYPES}, _SWEEP_AFTER_SECONDS)


class ZipCopies:
    """Plain files, out of which a request reads only the file that it wants."""

    def __init__(self, folder: Folder, database: Database) -> None:
        self._folder, self._database = folder, database

    def find(self, zip_hash: str) -> Path | None:
        path = self._folder.path / zip_hash
        return path if os.path.isfile(path) else None  # noqa: PTH113 (it never raises)

    def fetch(self, zip_hash: str) -> bytes | None:
        """Returns the zip from the database, and keeps a copy if the disk takes one."""
        with self._database.read() as connection:
            content = read_zip(connection, zip_hash)
        if content:
            self._folder.write_plain(zip_hash, [content])
        return content

    def copy(self, hashes: Iterable[str]) -> None:
        for zip_hash in hashes:
            if not self.find(zip_hash) and self._folder.has_room(_SPARE_DISK_BYTES):
                self.fetch(zip_hash)

    def sweep(self, keep: Collection[str]) -> None:
        self._folder.sweep(keep, _SWEEP_AFTER_SECONDS)


def video_chunks(database: Database, video_hash: str, first: int) -> Iterator[bytes]:
    """Yields a video from this chunk on. Each has a transaction of its own, since the reader may be slow."""
    for number in count(first):
        with database.read() as connection:
            chunk = video_chunk(connection, video_hash, number)
        if chunk is None:
            return
        yield chunk
