"""Copies of the uploaded images, on disk, so that they cost neither a query nor memory."""

from collections.abc import Collection

from bannerd.daemon.serving.folder import Folder
from bannerd.db import Connection
from bannerd.db.images import read_image

# A cached reply may still name an image that no bid does.
_SWEEP_AFTER_SECONDS = 86_400


class ImageCopies:
    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._copied: set[str] = set()
        self._unwritten: dict[str, bytes] = {}

    def copy(self, connection: Connection, hashes: Collection[str]) -> None:
        for image_hash in set(hashes) - self._copied:
            if self._folder.read(image_hash) is None and (image := read_image(connection, image_hash)):
                content = image.media_type.encode() + b"\n" + image.content
                if not self._folder.write(image_hash, content):
                    self._unwritten[image_hash] = content
            self._copied.add(image_hash)

    def read(self, image_hash: str) -> tuple[str, bytes] | None:
        """Its media type and bytes."""
        content = self._unwritten.get(image_hash) or self._folder.read(image_hash)
        if content is None:
            return None
        media_type, _, image = content.partition(b"\n")
        return media_type.decode(), image

    def lost(self, image_hash: str) -> bool:
        """Whether it was copied once and has gone since. If so, the next `copy` fetches it again."""
        copied = image_hash in self._copied
        self._copied.discard(image_hash)
        return copied

    def sweep(self) -> None:
        self._folder.sweep(self._copied, _SWEEP_AFTER_SECONDS)
