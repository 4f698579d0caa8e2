"""Reading an uploaded video's size and length from its container, without reading its pictures."""

import os
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import BinaryIO

from bannerd.daemon.errors import UserError

_EBML = b"\x1a\x45\xdf\xa3"
_STILL_BRANDS = (b"avif", b"avis", b"mif1", b"msf1", b"heic", b"heix")
_MOST_PARTS = 200_000
_LARGEST_SIDE = 2**16

# The ids of Matroska's elements.
_HEADER, _DOC_TYPE, _SEGMENT = 0x1A45DFA3, 0x4282, 0x18538067
_INFO, _TIMESTAMP_SCALE, _DURATION = 0x1549A966, 0x2AD7B1, 0x4489
_TRACKS, _TRACK, _VIDEO, _WIDTH, _HEIGHT = 0x1654AE6B, 0xAE, 0xE0, 0xB0, 0xBA

_HeaderReader = Callable[[bytes], tuple[bytes | int, int, int | None]]
"""Gives a part's name, its header's length, and its content's length unless it runs to the end."""


@dataclass(frozen=True)
class Video:
    """A file that was written as a stream does not state its length."""

    media_type: str
    width: int
    height: int
    seconds: float | None


@dataclass(frozen=True)
class _Part:
    """A stretch of the file: the content of an MP4 box or of a Matroska element."""

    file: BinaryIO
    start: int
    end: int

    def read(self, offset: int = 0, size: int = 128) -> bytes:
        self.file.seek(self.start + offset)
        return self.file.read(max(min(size, self.end - self.start - offset), 0))

    def boxes(self, *path: bytes) -> list["_Part"]:
        """Returns the MP4 boxes that this path of types leads to."""
        found = [part for name, part in self._children(_box_header) if name == path[0]]
        return [inner for part in found for inner in part.boxes(*path[1:])] if path[1:] else found

    def elements(self, *path: int) -> list["_Part"]:
        """Returns the Matroska elements that this path of ids leads to."""
        found = [part for name, part in self._children(_element_header) if name == path[0]]
        return [inner for part in found for inner in part.elements(*path[1:])] if path[1:] else found

    def _children(self, header: _HeaderReader) -> Iterator[tuple[bytes | int, "_Part"]]:
        at = self.start
        for _ in range(_MOST_PARTS):
            if not (head := self.read(at - self.start, 16)).strip(b"\0"):
                return
            name, header_bytes, size = header(head)
            end = self.end if size is None else at + header_bytes + size
            if not at + header_bytes <= end <= self.end:
                raise ValueError("A part ends after the file does.")
            yield name, _Part(self.file, at + header_bytes, end)
            at = end
        raise ValueError("No video has so many parts.")


def is_video(head: bytes) -> bool:
    """Returns whether a file that starts with these twelve bytes claims to be a video."""
    return head.startswith(_EBML) or (head[4:8] == b"ftyp" and head[8:12] not in _STILL_BRANDS)


def read_video(file: BinaryIO) -> Video:
    """Returns what the file says of itself, or raises a `UserError`."""
    whole = _Part(file, 0, file.seek(0, os.SEEK_END))
    head = whole.read()
    try:
        video = _read_webm(whole) if head.startswith(_EBML) else _read_mp4(whole) if is_video(head) else None
    except (ValueError, IndexError, ArithmeticError, struct.error):
        raise UserError("The video is damaged or cut short. Export it again.") from None
    if video is None:
        raise UserError("The video is not an MP4 or WebM file with a picture. Export it as one of those.")
    return video


def _read_mp4(whole: _Part) -> Video | None:
    if whole.read(8, 4) == b"qt  ":
        return None
    [header] = whole.boxes(b"moov", b"mvhd")
    if not whole.boxes(b"mdat"):
        raise ValueError("The file ends before its pictures.")
    per_second, length = struct.unpack_from(">20xIQ" if header.read()[0] else ">12xII", header.read())
    for track in whole.boxes(b"moov", b"trak"):
        if any(handler.read(8, 4) == b"vide" for handler in track.boxes(b"mdia", b"hdlr")):
            # A track's header ends with a matrix, by which phones turn the picture, and its size.
            cosine, width, height = struct.unpack(">i32xH2xH2x", track.boxes(b"tkhd")[0].read()[-44:])
            width, height = (width, height) if cosine else (height, width)
            streamed = bool(whole.boxes(b"moov", b"mvex"))
            return Video("video/mp4", width, height, None if streamed else length / per_second or None)
    return None


def _read_webm(whole: _Part) -> Video | None:
    pictures = whole.elements(_SEGMENT, _TRACKS, _TRACK, _VIDEO)
    if whole.elements(_HEADER, _DOC_TYPE)[0].read().rstrip(b"\0") != b"webm" or not pictures:
        return None
    width, height = (int.from_bytes(pictures[0].elements(side)[0].read()) for side in (_WIDTH, _HEIGHT))
    if max(width, height) > _LARGEST_SIDE:
        raise ValueError("No picture is so large.")
    scales = [int.from_bytes(part.read()) for part in whole.elements(_SEGMENT, _INFO, _TIMESTAMP_SCALE)]
    seconds = 0.0
    for part in whole.elements(_SEGMENT, _INFO, _DURATION):
        [ticks] = struct.unpack(">f" if part.end - part.start == 4 else ">d", part.read())
        seconds = ticks * (scales[0] if scales else 1e6) / 1e9
    return Video("video/webm", width, height, seconds if 0 < seconds < 1e9 else None)


def _box_header(head: bytes) -> tuple[bytes, int, int | None]:
    size, name = struct.unpack_from(">I4s", head)
    if size == 1:
        return name, 16, struct.unpack_from(">8xQ", head)[0] - 16
    return name, 8, size - 8 if size else None


def _element_header(head: bytes) -> tuple[int, int, int | None]:
    """The leading zeros of an id, and of a size, say how many more bytes it has."""
    id_bytes = 9 - head[0].bit_length()
    size_bytes = 9 - head[id_bytes].bit_length()
    unknown = (1 << 7 * size_bytes) - 1
    size = int.from_bytes(head[id_bytes : id_bytes + size_bytes]) & unknown
    return int.from_bytes(head[:id_bytes]), id_bytes + size_bytes, None if size == unknown else size
