"""Sending a video, or a range of it, straight from the database."""

import re
from collections.abc import Iterator, Mapping

from fastapi import HTTPException, Request, Response
from fastapi.responses import StreamingResponse

from bannerd.daemon.serving.media.copies import video_chunks
from bannerd.db import Database
from bannerd.db.media.uploads import CHUNK_BYTES, read_uploads, video_size

_ONE_RANGE = re.compile(r"bytes=(\d{1,18})-(\d{1,18})?|bytes=-(\d{1,18})")


def stream_video(
    database: Database, video_hash: str, request: Request, headers: Mapping[str, str]
) -> Response:
    with database.read() as connection:
        video = read_uploads(connection, [video_hash]).get(video_hash)
        size = video_size(connection, video_hash)
    if video is None or size is None:
        raise HTTPException(404, "There is no such video.")
    asked = asked_range(request.headers.get("range", ""), size)
    start, end = asked or (0, size)
    if start >= end:
        return Response(status_code=416, headers={"content-range": f"bytes */{size}"})
    sent = {**headers, "accept-ranges": "bytes", "content-length": f"{end - start}"}
    if asked:
        sent["content-range"] = f"bytes {start}-{end - 1}/{size}"
    body = iter(()) if request.method == "HEAD" else _pieces(database, video_hash, start, end)
    return StreamingResponse(body, 206 if asked else 200, sent, video.media_type)


def asked_range(header: str, size: int) -> tuple[int, int] | None:
    """Returns the start and end that a Range header asks for, or None for the whole file.

    A request for several ranges gets the whole file, as HTTP allows.
    """
    if not (match := _ONE_RANGE.fullmatch(header.strip())):
        return None
    first, last, from_the_end = match.groups()
    if from_the_end:
        return max(size - int(from_the_end), 0), size
    return int(first), min(int(last) + 1, size) if last else size


def _pieces(database: Database, video_hash: str, start: int, end: int) -> Iterator[bytes]:
    offsets = range(start - start % CHUNK_BYTES, end, CHUNK_BYTES)
    for offset, chunk in zip(offsets, video_chunks(database, video_hash, start // CHUNK_BYTES), strict=False):
        yield chunk[max(start - offset, 0) : end - offset]
