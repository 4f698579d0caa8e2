"""Uploaded images, videos and HTML5 zips."""

from collections.abc import AsyncIterator
from dataclasses import dataclass, field
from tempfile import TemporaryFile
from typing import Annotated, BinaryIO

from fastapi import Depends, Request, Response

from bannerd.daemon.actions import bids, uploads
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.uploads import MAX_IMAGE_MEGABYTES, MAX_VIDEO_MEGABYTES, MAX_ZIP_MEGABYTES, Upload
from bannerd.daemon.admin.api import shapes
from bannerd.daemon.admin.parameters import ImageHash, InContext, RawBody, RowId, ZoneName
from bannerd.daemon.admin.routes import BID, Route
from bannerd.daemon.errors import Refusal
from bannerd.daemon.serving.media.designs import codec_warnings
from bannerd.daemon.serving.media.sandbox import PICTURE_HEADERS
from bannerd.daemon.serving.media.streaming import stream_video


async def _body_on_disk(request: Request) -> AsyncIterator[BinaryIO]:
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise Refusal(415, "The body is a form. Send the file itself, as with: curl --data-binary @FILE.")
    with TemporaryFile() as file:
        async for piece in request.stream():
            file.write(piece)
        yield file


BodyOnDisk = Annotated[BinaryIO, Depends(_body_on_disk)]


@dataclass(frozen=True)
class KeptUpload(Upload):
    warnings: list[str] = field(default_factory=list)


def add_upload(context: InContext, file: BodyOnDisk) -> KeptUpload:
    """The body is an image, a video or a zip. Unless an ad names its `hash`, it goes in a week."""
    upload = uploads.keep_upload(context, file, "file")
    return KeptUpload(**vars(upload), warnings=codec_warnings(upload))


def get_upload(context: InContext, request: Request, upload_hash: ImageHash) -> Response:
    """The file itself. A video can be asked for in ranges."""
    return upload_response(context, request, upload_hash)


def upload_response(context: Context, request: Request, upload_hash: str) -> Response:
    upload = uploads.get_upload(context, upload_hash)
    if upload.kind == "video":
        return stream_video(context.database, upload_hash, request, PICTURE_HEADERS)
    if upload.kind == "zip":
        return Response(uploads.get_zip(context, upload_hash), 200, PICTURE_HEADERS, upload.media_type)
    return Response(uploads.get_image(context, upload_hash).content, 200, PICTURE_HEADERS, upload.media_type)


def put_narrow_image(context: InContext, zone: ZoneName, bid_id: RowId, content: RawBody) -> shapes.SavedBid:
    """The body is the image for pages that are narrower than the zone, of any proportions."""
    upload = uploads.keep_upload(context, content, "narrow_image")
    saved = bids.edit_bid(context, zone, bid_id, {"narrow_image_hash": upload.hash})
    return shapes.SavedBid.model_validate(saved)


def put_video(context: InContext, zone: ZoneName, bid_id: RowId, file: BodyOnDisk) -> shapes.SavedBid:
    """The body is an MP4, MOV or WebM file."""
    upload = uploads.keep_upload(context, file, "video")
    return shapes.SavedBid.model_validate(bids.edit_bid(context, zone, bid_id, {"video_hash": upload.hash}))


def put_zip(context: InContext, zone: ZoneName, bid_id: RowId, file: BodyOnDisk) -> shapes.SavedBid:
    """The body is an HTML5 zip: a page with its scripts and pictures."""
    upload = uploads.keep_upload(context, file, "zip")
    return shapes.SavedBid.model_validate(bids.edit_bid(context, zone, bid_id, {"zip_hash": upload.hash}))


ROUTES = (
    Route("POST", "/uploads", add_upload, 201, MAX_VIDEO_MEGABYTES),
    Route("GET", "/uploads/{upload_hash}", get_upload, is_file=True),
    Route("PUT", BID + "/narrow-image", put_narrow_image, megabytes=MAX_IMAGE_MEGABYTES),
    Route("PUT", BID + "/video", put_video, megabytes=MAX_VIDEO_MEGABYTES),
    Route("PUT", BID + "/zip", put_zip, megabytes=MAX_ZIP_MEGABYTES),
)
