"""Reading an HTML5 zip: a page with its scripts and pictures. It is never unpacked onto a disk."""

import re
import stat
import zlib
from collections.abc import Collection
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from bannerd.daemon.errors import UserError, quoted

MAX_ZIP_FILES = 500
MAX_UNPACKED_MEGABYTES = 20

_PAGES = (".html", ".htm")
_ENCRYPTED = 0x1
_SIZE_TAG = re.compile(rb"<meta\s[^<>]{0,200}ad\.size[^<>]{0,200}>", re.IGNORECASE)
_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError, OverflowError)


@dataclass(frozen=True)
class Zip:
    """The size is the one that the page declares in `<meta name="ad.size">`, if it does."""

    page: str
    width: int | None
    height: int | None


def is_zip(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def check_zip(content: bytes) -> Zip:
    """Returns the zip's page and size once all of its files have been read, or raises a `UserError`."""
    try:
        with ZipFile(BytesIO(content)) as archive:
            _require_within_limits(archive.infolist())
            files = _files(archive)
            page = _page(files)
            for entry in files.values():
                _read(archive, entry)
            return Zip(page, *_declared_size(_read(archive, files[page])))
    except _DAMAGE:
        fault = "is damaged or cut short" if is_zip(content) else "is not a zip file"
        raise UserError(f"The zip {fault}. Pack the ad's folder again.") from None


def file_in_zip(source: Path | bytes, path: str) -> bytes | None:
    """Returns one file's content, or None. Case is ignored if need be, as on the designer's own computer."""
    with ZipFile(BytesIO(source) if isinstance(source, bytes) else source) as archive:
        files = _files(archive)
        entry = files.get(path) or {name.lower(): one for name, one in files.items()}.get(path.lower())
        return _read(archive, entry) if entry else None


def _require_within_limits(entries: list[ZipInfo]) -> None:
    if (files := sum(not entry.is_dir() for entry in entries)) > MAX_ZIP_FILES:
        raise UserError(f"The zip has {files:,} files, and the limit is {MAX_ZIP_FILES}. Remove some.")
    if sum(entry.file_size for entry in entries) > MAX_UNPACKED_MEGABYTES * 2**20:
        raise UserError(
            f"The zip unpacks to more than {MAX_UNPACKED_MEGABYTES} MB, the limit. Remove some files."
        )
    for entry in entries:
        path = entry.filename.replace("\\", "/")
        named = f"The zip holds {quoted(entry.filename)}, which"
        if (
            ".." in path.split("/")
            or re.match(r"/|[A-Za-z]:", path)
            or stat.S_ISLNK(entry.external_attr >> 16)
        ):
            raise UserError(f"{named} leads out of it. Pack only the ad's own folder.")
        if entry.flag_bits & _ENCRYPTED or entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise UserError(f"{named} has a password or a rare compression. Pack it as a plain zip.")


def _files(archive: ZipFile) -> dict[str, ZipInfo]:
    """Returns the files by path, without what macOS adds, and without a folder that holds them all.

    That folder is often called 728x90, and ad blockers stop any address with such a name in it.
    """
    paths = {entry.filename.replace("\\", "/").removeprefix("./"): entry for entry in archive.infolist()}
    files = {
        path: entry
        for path, entry in paths.items()
        if path and not path.endswith("/") and not re.search(r"(^|/)(__MACOSX/|\._|\.DS_Store$)", path)
    }
    if len({path.partition("/")[:2] for path in files}) == 1 and all("/" in path for path in files):
        return {path.partition("/")[2]: entry for path, entry in files.items()}
    return files


def _page(paths: Collection[str]) -> str:
    """Returns the HTML file in the topmost folder. If there are several, exactly one must be called index."""
    pages = [path for path in paths if path.lower().endswith(_PAGES)]
    if not pages:
        has_zips = any(path.lower().endswith(".zip") for path in paths)
        remedy = "Unpack it, and upload one of the zips inside" if has_zips else "Add the ad's index.html"
        raise UserError(f"The zip has no HTML page. {remedy}.")
    depth = min(path.count("/") for path in pages)
    highest = sorted(path for path in pages if path.count("/") == depth)
    first, *others = [path for path in highest if Path(path).stem.lower() == "index"] or highest
    if others:
        raise UserError(
            f"The zip has several pages, such as {quoted(first)} and {quoted(others[0])}. "
            "Pack each ad by itself, and call its page index.html."
        )
    return first


def _read(archive: ZipFile, entry: ZipInfo) -> bytes:
    """Unpacks no more than the stated size, which the limit was checked against."""
    with archive.open(entry) as file:
        return file.read(entry.file_size + 1)


def _declared_size(page: bytes) -> tuple[int | None, int | None]:
    found = _SIZE_TAG.search(page)
    tag = found[0].lower() if found else b""
    width, height = (re.search(side + rb" *= *([1-9]\d{0,4})", tag) for side in (b"width", b"height"))
    return (int(width[1]), int(height[1])) if width and height else (None, None)
