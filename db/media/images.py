"""Uploaded images, kept by the SHA-256 of their bytes."""

from dataclasses import asdict, dataclass
from hashlib import sha256

import sqlalchemy as sa

from bannerd.db.rows import insert_unless_there
from bannerd.db.tables import images


@dataclass(frozen=True)
class Image:
    media_type: str
    width: int
    height: int
    content: bytes


def store_image(connection: sa.Connection, image: Image) -> str:
    """Returns the value for `bids.image_hash`."""
    image_hash = sha256(image.content).hexdigest()
    if connection.scalar(sa.select(images.c.hash).filter_by(hash=image_hash)) is None:
        connection.execute(insert_unless_there(images, connection).values(hash=image_hash, **asdict(image)))
    return image_hash


def read_image(connection: sa.Connection, image_hash: str) -> Image | None:
    row = connection.execute(images.select().where(images.c.hash == image_hash)).first()
    return None if row is None else Image(row.media_type, row.width, row.height, row.content)


def image_hashes(connection: sa.Connection) -> set[str]:
    return set(connection.scalars(sa.select(images.c.hash)))
