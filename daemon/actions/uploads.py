"""Uploading images, videos and HTML5 zips, and checking them against the ad that uses them."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from hashlib import sha256
from io import BytesIO
from typing import BinaryIO, TypeVar

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import Values
from bannerd.daemon.book import Bid, Creative, Zone
from bannerd.daemon.errors import Refusal, UserError, bad_fields
from bannerd.daemon.serving.media.designs import (
    SHOWN_INSTEAD,
    UPLOADS,
    box_of,
    design_warnings,
    fits,
    size_for,
)
from bannerd.daemon.serving.media.images import decode_image
from bannerd.daemon.serving.media.videos import is_video, read_video
from bannerd.daemon.serving.media.zips import check_zip, is_zip
from bannerd.db import Connection
from bannerd.db.media import uploads
from bannerd.db.media.images import Image, read_image, store_image
from bannerd.db.media.uploads import CHUNK_BYTES, ZIP_TYPE, Upload

__all__ = ["Upload", "fits"]

MAX_IMAGE_MEGABYTES = 5
MAX_VIDEO_MEGABYTES = 50
MAX_ZIP_MEGABYTES = 5

_MEGABYTE = 1024 * 1024

Look = TypeVar("Look", Bid, Creative)


def keep_upload(context: Context, file: bytes | BinaryIO, field: str = "image") -> Upload:
    """Stores an image, video or zip, which is deleted later unless an ad uses it. Refusals name `field`."""
    source = BytesIO(file) if isinstance(file, bytes) else file
    size = source.seek(0, os.SEEK_END)
    source.seek(0)
    head = source.read(12)
    source.seek(0)
    if is_zip(head) or field == "zip":
        return _keep_zip(context, source, size, field)
    if is_video(head) or field == "video":
        return _keep_video(context, source, size, field)
    image = read_image_file(source.read(MAX_IMAGE_MEGABYTES * _MEGABYTE + 1), field)
    with context.database.write() as connection:
        upload = Upload("image", store_image(connection, image), image.media_type, image.width, image.height)
        uploads.renew_upload(connection, upload)
    return upload


def read_image_file(content: bytes, field: str = "image") -> Image:
    _require_within(MAX_IMAGE_MEGABYTES, len(content), "image", field)
    with _refused_beside(field):
        return decode_image(content)


def find_upload(connection: Connection, upload_hash: str) -> Upload:
    if (upload := uploads.read_uploads(connection, [upload_hash]).get(upload_hash)) is None:
        raise Refusal(404, f"There is no upload {upload_hash}. Upload it first.")
    return upload


def get_upload(context: Context, upload_hash: str) -> Upload:
    with context.database.read() as connection:
        return find_upload(connection, upload_hash)


def get_image(context: Context, image_hash: str) -> Image:
    with context.database.read() as connection:
        if (image := read_image(connection, image_hash)) is None:
            raise Refusal(404, f"There is no image {image_hash}. Upload it first.")
        return image


def get_zip(context: Context, zip_hash: str) -> bytes:
    with context.database.read() as connection:
        if (content := uploads.read_zip(connection, zip_hash)) is None:
            raise Refusal(404, f"There is no zip {zip_hash}. Upload it first.")
        return content


def without_replaced_uploads(look: Look, old_row: Values) -> Look:
    """Returns the design without any old upload that would hide a newly typed address or snippet."""
    for column, upload in SHOWN_INSTEAD.items():
        is_new = getattr(look, column) not in (None, old_row.get(column))
        if is_new and old_row.get(upload) and getattr(look, upload) == old_row[upload]:
            look = look.model_copy(update={upload: None})
    return look


def check_media(
    connection: Connection,
    zone: Zone,
    bid: Bid,
    old_row: Values,
    public_url: str | None,
    design: Creative | None = None,
) -> list[str]:
    """Refuses uploads that the bid, or this design of it, cannot show. Returns warnings about the others.

    An image's proportions are checked only if the image or the bid's size differs from `old_row`.
    """
    look = design or bid
    hashes = {medium: found for medium in UPLOADS if (found := getattr(look, f"{medium}_hash"))}
    stored = uploads.read_uploads(connection, set(hashes.values()))
    resized = design is None and (bid.height, bid.width) != (old_row.get("height"), old_row.get("width"))
    warnings = list(design_warnings(look, zone, stored, public_url))
    for medium, upload_hash in hashes.items():
        if upload_hash == old_row.get(f"{medium}_hash") and not resized:
            continue
        upload, kind = stored.get(upload_hash), UPLOADS[medium]
        if upload is None:
            raise bad_fields({medium: f"There is no {kind} {upload_hash}. Upload it first."}, 404)
        if upload.kind != kind:
            raise bad_fields({medium: f"This file is no {kind}. Give it as the ad's {upload.kind} instead."})
        if medium == "image" and not fits(upload, zone, bid):
            resize = f", or make the bid {size}" if (size := size_for(upload, zone)) else ""
            raise bad_fields({medium: f"{_misfit(upload, zone, bid)} Use one of those proportions{resize}."})
        if medium in ("video", "zip") and not fits(upload, zone, bid):
            warnings.append(f"{_misfit(upload, zone, bid)} It will not fill its space.")
    return warnings


def _misfit(upload: Upload, zone: Zone, bid: Bid) -> str:
    width, height = box_of(bid, zone)
    return (
        f"The {upload.kind} is {upload.width} × {upload.height}, but this bid takes {width} × {height}, or "
        f"{2 * width} × {2 * height} for sharp screens."
    )


def _keep_video(context: Context, file: BinaryIO, size: int, field: str) -> Upload:
    _require_within(MAX_VIDEO_MEGABYTES, size, "video", field)
    with _refused_beside(field):
        video = read_video(file)
    digest = sha256()
    for chunk in _chunks(file):
        digest.update(chunk)
    upload = Upload("video", digest.hexdigest(), **vars(video))
    with context.database.write() as connection:
        uploads.store_video(connection, upload, size, _chunks(file))
        uploads.renew_upload(connection, upload)
    return upload


def _keep_zip(context: Context, file: BinaryIO, size: int, field: str) -> Upload:
    _require_within(MAX_ZIP_MEGABYTES, size, "zip", field)
    content = file.read()
    with _refused_beside(field):
        upload = Upload("zip", sha256(content).hexdigest(), ZIP_TYPE, **vars(check_zip(content)))
    with context.database.write() as connection:
        uploads.store_zip(connection, upload, content)
        uploads.renew_upload(connection, upload)
    return upload


def _chunks(file: BinaryIO) -> Iterator[bytes]:
    file.seek(0)
    return iter(partial(file.read, CHUNK_BYTES), b"")


def _require_within(megabytes: int, size: int, kind: str, field: str) -> None:
    if size > megabytes * _MEGABYTE:
        raise bad_fields({field: f"The {kind} is larger than {megabytes} MB, the limit. Compress it."}, 413)


@contextmanager
def _refused_beside(field: str) -> Iterator[None]:
    try:
        yield
    except UserError as error:
        raise bad_fields({field: f"{error}"}) from None
