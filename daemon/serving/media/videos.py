"""Reading an uploaded video's size, length and codec from its container, without reading its pictures."""

import os
import re
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import BinaryIO

from bannerd.daemon.errors import UserError

_EBML = b"\x1a\x45\xdf\xa3"
_STILL_BRANDS = (b"avif", b"avis", b"mif1", b"msf1", b"heic", b"heix")
_FIRST_BOXES = (b"ftyp", b"moov", b"mdat", b"wide")  # An old MOV file has no ftyp.
_CODECS = {
    "H.264": "avc1 avc3",
    "HEVC (H.265)": "hvc1 hev1 dvh1 dvhe",
    "MPEG-4 part 2": "mp4v",
    "ProRes": "apch apcn apcs apco ap4h ap4x",
    "Motion JPEG": "jpeg mjpa mjpb",
    "VP8": "vp08 V_VP8",
    "VP9": "vp09 V_VP9",
    "AV1": "av01 V_AV1",
}
_MOST_PARTS = 200_000
_LARGEST_SIDE = 2**16

# The ids of Matroska's elements.
_HEADER, _DOC_TYPE, _SEGMENT = 0x1A45DFA3, 0x4282, 0x18538067
_INFO, _TIMESTAMP_SCALE, _DURATION = 0x1549A966, 0x2AD7B1, 0x4489
_TRACKS, _TRACK, _VIDEO, _WIDTH, _HEIGHT = 0x1654AE6B, 0xAE, 0xE0, 0xB0, 0xBA
_CODEC = 0x86
_CLUSTER, _TIMESTAMP, _BLOCK_GROUP, _BLOCKS = 0x1F43B675, 0xE7, 0xA0, (0xA1, 0xA3)

_HeaderReader = Callable[[bytes], tuple[bytes | int, int, int | None]]
"""Gives a part's name, its header's length, and its content's length unless it runs to the end."""


@dataclass(frozen=True)
class Video:
    media_type: str
    width: int
    height: int
    seconds: float | None
    codec: str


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
        found = [part for name, part in self.children(_box_header) if name == path[0]]
        return [inner for part in found for inner in part.boxes(*path[1:])] if path[1:] else found

    def elements(self, *path: int) -> list["_Part"]:
        """Returns the Matroska elements that this path of ids leads to."""
        found = [part for name, part in self.children(_element_header) if name == path[0]]
        return [inner for part in found for inner in part.elements(*path[1:])] if path[1:] else found

    def children(self, header: _HeaderReader) -> Iterator[tuple[bytes | int, "_Part"]]:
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
    return head.startswith(_EBML) or (head[4:8] in _FIRST_BOXES and head[8:12] not in _STILL_BRANDS)


def read_video(file: BinaryIO) -> Video:
    """Returns what the file says of itself, or raises a `UserError`."""
    whole = _Part(file, 0, file.seek(0, os.SEEK_END))
    head = whole.read()
    try:
        video = _read_webm(whole) if head.startswith(_EBML) else _read_mp4(whole) if is_video(head) else None
    except (ValueError, LookupError, ArithmeticError, struct.error):
        raise UserError("The video is damaged or cut short. Export it again.") from None
    if video is None:
        raise UserError(
            "The video is not an MP4, MOV or WebM file with a picture. Export it as one of those."
        )
    return video


def _read_mp4(whole: _Part) -> Video | None:
    """Reads an MP4 or MOV file. Both have the same boxes, and browsers play a MOV that is sent as MP4."""
    [header] = whole.boxes(b"moov", b"mvhd")
    if not whole.boxes(b"mdat"):
        raise ValueError("The file ends before its pictures.")
    for track in whole.boxes(b"moov", b"trak"):
        if any(handler.read(8, 4) == b"vide" for handler in track.boxes(b"mdia", b"hdlr")):
            # A track's header ends with a matrix, by which phones turn the picture, and its size.
            cosine, width, height = struct.unpack(">i32xH2xH2x", track.boxes(b"tkhd")[0].read()[-44:])
            width, height = (width, height) if cosine else (height, width)
            per_second, ticks = _clock(header)
            if whole.boxes(b"moov", b"mvex"):  # Recorders write fragments, which the header leaves out.
                per_second, ticks = _clock(track.boxes(b"mdia", b"mdhd")[0])
                ticks += sum(_fragment_ticks(whole, track))
            codec = _codec_name(track.boxes(b"mdia", b"minf", b"stbl", b"stsd")[0].read(12, 4))
            return Video("video/mp4", width, height, _plausible(ticks / per_second), codec)
    return None


def _clock(header: _Part) -> tuple[int, int]:
    """Returns the ticks in a second, and the length in ticks, from the header of a movie or of a track."""
    layout, unknown = (">20xIQ", 2**64 - 1) if header.read()[0] else (">12xII", 2**32 - 1)
    per_second, ticks = struct.unpack_from(layout, header.read())
    return per_second, 0 if ticks == unknown else ticks


def _fragment_ticks(whole: _Part, track: _Part) -> Iterator[int]:
    """Yields the length of each run of the track's frames. A box's flags say which fields it has."""
    [header] = track.boxes(b"tkhd")
    track_id = header.read(20 if header.read()[0] else 12, 4)
    defaults = {box.read(4, 4): box.read(12, 4) for box in whole.boxes(b"moov", b"mvex", b"trex")}
    for fragment in whole.boxes(b"moof", b"traf"):
        [header] = fragment.boxes(b"tfhd")
        if header.read(4, 4) != track_id:
            continue
        flags = int.from_bytes(header.read(1, 3))
        usual = header.read(8 + 8 * (flags & 1) + 2 * (flags & 2), 4) if flags & 8 else defaults[track_id]
        for run in fragment.boxes(b"trun"):
            flags, frames = struct.unpack(">II", run.read(0, 8))
            if flags & 0x100:  # Each frame has a row, which begins with its own length.
                row = struct.Struct(">I" + "4x" * (flags & 0xE00).bit_count())
                rows = run.read(8 + 4 * (flags & 5).bit_count(), min(frames, _MOST_PARTS) * row.size)
                yield sum(ticks for [ticks] in row.iter_unpack(rows))
            else:
                yield frames * int.from_bytes(usual)


def _read_webm(whole: _Part) -> Video | None:
    pictures = whole.elements(_SEGMENT, _TRACKS, _TRACK, _VIDEO)
    if whole.elements(_HEADER, _DOC_TYPE)[0].read().rstrip(b"\0") != b"webm" or not pictures:
        return None
    width, height = (int.from_bytes(pictures[0].elements(side)[0].read()) for side in (_WIDTH, _HEIGHT))
    if max(width, height) > _LARGEST_SIDE:
        raise ValueError("No picture is so large.")
    scales = [int.from_bytes(part.read()) for part in whole.elements(_SEGMENT, _INFO, _TIMESTAMP_SCALE)]
    ticks = 0.0
    for part in whole.elements(_SEGMENT, _INFO, _DURATION):
        [ticks] = struct.unpack(">f" if part.end - part.start == 4 else ">d", part.read())
    ticks = ticks or _last_frame_at(whole.elements(_SEGMENT)[0])
    track = next(track for track in whole.elements(_SEGMENT, _TRACKS, _TRACK) if track.elements(_VIDEO))
    seconds = _plausible(ticks * (scales[0] if scales else 1e6) / 1e9)
    return Video("video/webm", width, height, seconds, _codec_name(track.elements(_CODEC)[0].read(0, 32)))


def _codec_name(code: bytes) -> str:
    """Returns the name that an export dialog uses, or else the file's own code."""
    text = re.sub(rb"[^!-~]", b"", code).decode()
    return next(
        (name for name, codes in _CODECS.items() if text in codes.split()), text or "an unnamed codec"
    )


def _last_frame_at(segment: _Part) -> int:
    """Returns the ticks before the last frame, for a recording that does not state its length."""

    def stepping_in(head: bytes) -> tuple[int, int, int | None]:
        name, header_bytes, size = _element_header(head)
        return name, header_bytes, 0 if name in (_CLUSTER, _BLOCK_GROUP) else size

    cluster_at = latest = 0
    for name, part in segment.children(stepping_in):
        if name == _TIMESTAMP:
            cluster_at = int.from_bytes(part.read(0, 8))
        elif name in _BLOCKS:  # After its track's number comes its time within the cluster.
            latest = max(latest, cluster_at + int.from_bytes(part.read(1, 2), signed=True))
    return latest


def _plausible(seconds: float) -> float | None:
    return seconds if 0 < seconds < 1e9 else None


def _box_header(head: bytes) -> tuple[bytes, int, int | None]:
    size, name = struct.unpack_from(">I4s", head)
    if size == 1:
        return name, 16, struct.unpack_from(">8xQ", head)[0] - 16
    return name, 8, size - 8 if size else None


def _element_header(head: bytes) -> tuple[int, int, int | None]:
    """Reads a Matroska header. The leading zero bits of its id and of its size give their lengths."""
    id_bytes = 9 - head[0].bit_length()
    size_bytes = 9 - head[id_bytes].bit_length()
    unknown = (1 << 7 * size_bytes) - 1
    size = int.from_bytes(head[id_bytes : id_bytes + size_bytes]) & unknown
    return int.from_bytes(head[:id_bytes]), id_bytes + size_bytes, None if size == unknown else size
