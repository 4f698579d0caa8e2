"""The routes of what sponsors send: images, videos, HTML5 zips and snippets."""

import re
from contextlib import suppress
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.responses import FileResponse

from bannerd.daemon.airing import IMAGES, SNIPPETS, VIDEOS, ZIPS
from bannerd.daemon.serving.media.sandbox import PICTURE_HEADERS, snippet_response, zip_response
from bannerd.daemon.serving.media.streaming import stream_video
from bannerd.daemon.serving.routes.caching import conditional, is_held
from bannerd.daemon.serving.routes.common import PROBLEMS, Serving, readable
from bannerd.db import DatabaseError

router = APIRouter()

_HASH = re.compile(r"[0-9a-f]{64}")
_HEADERS = PICTURE_HEADERS | {"cache-control": "public, max-age=31536000, immutable"}
_ZIP_SECONDS = 86_400  # Its pages hold a script of ours, which an upgrade may change.

ClickTag = Annotated[
    str, Query(alias="clickTag", max_length=2200, description="The ad's `link`, made absolute.")
]


def _described(media_type: str) -> dict[str, Any]:
    return {"response_class": Response, "responses": {200: {"content": {media_type: {}}}, **PROBLEMS}}


@readable(router, IMAGES + "{image_hash}", **_described("image/*"))
def image(request: Request, server: Serving, image_hash: str) -> Response:
    """An uploaded image, by the SHA-256 of its bytes."""
    images = server.live.images
    if _HASH.fullmatch(image_hash) and (found := images.read(image_hash)):
        media_type, content = found
        return conditional(request, content, media_type, _HEADERS)
    server.require_ready()
    if images.lost(image_hash):
        server.live.reload_all()
    raise HTTPException(404, "No bid has this image.")


@readable(router, VIDEOS + "{video_hash}", **_described("video/*"))
def video(request: Request, server: Serving, video_hash: str) -> Response:
    """An uploaded video, or a range of its bytes, by their SHA-256."""
    path = server.videos.find(video_hash) if _HASH.fullmatch(video_hash) else None
    if path is None and video_hash not in server.live.uploads(VIDEOS):
        server.require_ready()
        raise HTTPException(404, "No bid has this video.")
    headers = _HEADERS | {"etag": f'"{video_hash}"'}
    if is_held(headers["etag"], request.headers.get("if-none-match", "")):
        return Response(status_code=304, headers=headers)
    if path:
        return FileResponse(path, headers=headers, media_type=f"video/{path.suffix[1:]}")
    with suppress(DatabaseError):  # It is not copied yet, or the disk is full.
        if server.live.database_readable:
            return stream_video(server.database, video_hash, request, headers)
    raise HTTPException(503, "This server has no copy of the video, and cannot reach the database.")


@readable(router, ZIPS + "{zip_hash}/{path:path}", **_described("*/*"))
def zip_file(request: Request, server: Serving, zip_hash: str, path: str) -> Response:
    """One file of an uploaded HTML5 zip. An ad's `frame_url` leads to its page."""
    if _HASH.fullmatch(zip_hash) and (copy := server.zips.find(zip_hash)):
        return zip_response(request, copy, path, _ZIP_SECONDS)
    if zip_hash not in server.live.uploads(ZIPS):
        server.require_ready()
        raise HTTPException(404, "No bid has this zip.")
    with suppress(DatabaseError):  # It is not copied yet, or the disk is full.
        if server.live.database_readable and (content := server.zips.fetch(zip_hash)):
            return zip_response(request, content, path, _ZIP_SECONDS)
    raise HTTPException(503, "This server has no copy of the zip, and cannot reach the database.")


@readable(router, SNIPPETS + "{bid_id}/{snippet_hash}", **_described("text/html"))
async def snippet(server: Serving, bid_id: int, snippet_hash: str, link: ClickTag = "") -> Response:
    """A design's `html` as a page, with its macros filled. The address is an ad's `frame_url`."""
    server.require_ready()
    found = server.live.find_ad(bid_id)
    for design in found[1].designs if found else ():
        if design.html and design.frame_url == f"{SNIPPETS}{bid_id}/{snippet_hash}":
            return snippet_response(design.html, server.clock(), link)
    raise HTTPException(404, "No bid has this snippet.")
