"""Queries on uploaded videos and zips, and on all uploads: what they are, and whether they are used."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

import sqlalchemy as sa

from bannerd.db.rows import in_chunks, insert_unless_there
from bannerd.db.tables import bids, creatives, images, video_chunks, videos, zips

CHUNK_BYTES = 1024 * 1024
ZIP_TYPE = "application/zip"
UNUSED_KEPT_FOR = timedelta(days=7)

_USES = {
    images: [table.c[name] for table in (bids, creatives) for name in ("image_hash", "narrow_image_hash")],
    videos: [bids.c.video_hash, creatives.c.video_hash],
    zips: [bids.c.zip_hash, creatives.c.zip_hash],
}
_TABLES = {"image": images, "video": videos, "zip": zips}


@dataclass(frozen=True)
class Upload:
    """A file without its bytes. A video or a zip may not state its size. `page` is a zip's HTML file."""

    kind: Literal["image", "video", "zip"]
    hash: str
    media_type: str
    width: int | None
    height: int | None
    seconds: float | None = None
    codec: str | None = None
    page: str | None = None


def read_uploads(connection: sa.Connection, hashes: Collection[str]) -> dict[str, Upload]:
    """Returns the uploads that have these hashes, by hash. An unknown hash is left out."""
    found = {}
    for some in in_chunks(hashes):
        for row in connection.execute(_described(images).where(images.c.hash.in_(some))):
            found[row.hash] = Upload("image", *row)
        query = (
            _described(videos).add_columns(videos.c.seconds, videos.c.codec).where(videos.c.hash.in_(some))
        )
        for row in connection.execute(query):
            found[row.hash] = Upload("video", *row)
        of_zips = sa.select(zips.c.hash, zips.c.width, zips.c.height, zips.c.page).where(
            zips.c.hash.in_(some)
        )
        for one in connection.execute(of_zips):
            found[one.hash] = Upload("zip", one.hash, ZIP_TYPE, one.width, one.height, page=one.page)
    return found


def store_video(connection: sa.Connection, video: Upload, size: int, chunks: Iterable[bytes]) -> None:
    """Stores a video from chunks of `CHUNK_BYTES`. If it exists already, only a missing codec is added."""
    if read_uploads(connection, [video.hash]):
        connection.execute(videos.update().filter_by(hash=video.hash, codec=None).values(codec=video.codec))
        return
    columns = {name: value for name, value in vars(video).items() if name in videos.c}
    connection.execute(insert_unless_there(videos, connection).values(size=size, **columns))
    insert_chunk = insert_unless_there(video_chunks, connection)
    for number, content in enumerate(chunks):
        connection.execute(insert_chunk, {"hash": video.hash, "number": number, "content": content})


def video_size(connection: sa.Connection, video_hash: str) -> int | None:
    size: int | None = connection.scalar(sa.select(videos.c.size).filter_by(hash=video_hash))
    return size


def video_chunk(connection: sa.Connection, video_hash: str, number: int) -> bytes | None:
    """Returns the chunk with this number, counted from 0, or None past the video's end."""
    query = sa.select(video_chunks.c.content).filter_by(hash=video_hash, number=number)
    chunk: bytes | None = connection.scalar(query)
    return chunk


def store_zip(connection: sa.Connection, upload: Upload, content: bytes) -> None:
    """Does nothing if the zip is there already."""
    columns = {name: value for name, value in vars(upload).items() if name in zips.c}
    connection.execute(insert_unless_there(zips, connection).values(content=content, **columns))


def read_zip(connection: sa.Connection, zip_hash: str) -> bytes | None:
    content: bytes | None = connection.scalar(sa.select(zips.c.content).filter_by(hash=zip_hash))
    return content


def renew_upload(connection: sa.Connection, upload: Upload) -> None:
    """Restarts the week for which an unused upload is kept, because it was uploaded again."""
    table = _TABLES[upload.kind]
    connection.execute(table.update().filter_by(hash=upload.hash).values(unused_since=None))


def delete_unused_uploads(connection: sa.Connection, now: datetime) -> int:
    """Notes which uploads nothing uses, deletes those unused for long enough, and returns how many."""
    deleted = 0
    for table, columns in _USES.items():
        used = sa.or_(*(table.c.hash.in_(sa.select(use).where(use.is_not(None))) for use in columns))
        since = table.c.unused_since
        connection.execute(table.update().where(since.is_not(None), used).values(unused_since=None))
        connection.execute(table.update().where(since.is_(None), ~used).values(unused_since=now))
        deleted += connection.execute(table.delete().where(since <= now - UNUSED_KEPT_FOR, ~used)).rowcount
    return deleted


def _described(table: sa.Table) -> sa.Select[str, str, int, int]:
    return sa.select(table.c.hash, table.c.media_type, table.c.width, table.c.height)
