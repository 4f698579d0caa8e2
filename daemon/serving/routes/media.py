"""The routes of uploaded images and videos."""

import re
from contextlib import suppress
from typing import Any

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import FileResponse

from bannerd.daemon.airing.model import IMAGES, VIDEOS
from bannerd.daemon.serving.media.streaming import stream_video
from bannerd.daemon.serving.routes.caching import conditional, is_held
from bannerd.daemon.serving.routes.common import PROBLEMS, Serving, readable
from bannerd.db import DatabaseError

router = APIRouter()

_HASH = re.compile(r"[0-9a-f]{64}")
_HEADERS = {
    "cache-control": "public, max-age=31536000, immutable",
    "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'; media-src 'self'; sandbox",
    "cross-origin-resource-policy": "cross-origin",
    "x-content-type-options": "nosniff",
}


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
