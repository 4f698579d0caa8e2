"""Uploaded images and videos."""

from collections.abc import AsyncIterator
from tempfile import TemporaryFile
from typing import Annotated, BinaryIO

from fastapi import Depends, Request, Response

from bannerd.daemon.actions import bids, uploads
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.uploads import MAX_IMAGE_MEGABYTES, MAX_VIDEO_MEGABYTES, Upload
from bannerd.daemon.admin.api import shapes
from bannerd.daemon.admin.parameters import ImageHash, InContext, RawBody, RowId, ZoneName
from bannerd.daemon.admin.routes import BID, Route
from bannerd.daemon.errors import Refusal
from bannerd.daemon.serving.media.streaming import stream_video


async def _body_on_disk(request: Request) -> AsyncIterator[BinaryIO]:
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise Refusal(415, "The body is a form. Send the file itself, as with: curl --data-binary @FILE.")
    with TemporaryFile() as file:
        async for piece in request.stream():
            file.write(piece)
        yield file


BodyOnDisk = Annotated[BinaryIO, Depends(_body_on_disk)]


def add_upload(context: InContext, file: BodyOnDisk) -> Upload:
    """The body is an image or a video. Unless a bid or a design names its `hash`, it goes in a week."""
    return uploads.keep_upload(context, file, "file")


def get_upload(context: InContext, request: Request, upload_hash: ImageHash) -> Response:
    """The file itself. A video can be asked for in ranges."""
    return upload_response(context, request, upload_hash)


def upload_response(context: Context, request: Request, upload_hash: str) -> Response:
    if uploads.get_upload(context, upload_hash).kind == "video":
        return stream_video(context.database, upload_hash, request, {})
    image = uploads.get_image(context, upload_hash)
    return Response(image.content, media_type=image.media_type)


def put_narrow_image(context: InContext, zone: ZoneName, bid_id: RowId, content: RawBody) -> shapes.SavedBid:
    """The body is the image for pages that are narrower than the zone, of any proportions."""
    upload = uploads.keep_upload(context, content, "narrow_image")
    saved = bids.edit_bid(context, zone, bid_id, {"narrow_image_hash": upload.hash})
    return shapes.SavedBid.model_validate(saved)


def put_video(context: InContext, zone: ZoneName, bid_id: RowId, file: BodyOnDisk) -> shapes.SavedBid:
    """The body is an MP4 or WebM file."""
    upload = uploads.keep_upload(context, file, "video")
    return shapes.SavedBid.model_validate(bids.edit_bid(context, zone, bid_id, {"video_hash": upload.hash}))


ROUTES = (
    Route("POST", "/uploads", add_upload, 201, MAX_VIDEO_MEGABYTES),
    Route("GET", "/uploads/{upload_hash}", get_upload, is_file=True),
    Route("PUT", BID + "/narrow-image", put_narrow_image, megabytes=MAX_IMAGE_MEGABYTES),
    Route("PUT", BID + "/video", put_video, megabytes=MAX_VIDEO_MEGABYTES),
)
