"""The zip file of XML that an XLSX or ODS workbook is, read in little memory whatever it holds."""

import io
from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from bannerd.daemon.sheets.source import MEGABYTE, Unreadable

# XML is wordy: 50,000 bids with every column filled take about 45 MB.
_MAX_UNPACKED_BYTES = 100 * MEGABYTE
_MAX_TAGS = 8_000_000
# A real workbook unpacks to between 5 and 70 times its size.
_MAX_GROWTH = 200
_MAX_ELEMENT_BYTES = MEGABYTE
_MAX_DEPTH = 32
_PIECE_BYTES = 2**16

Found = tuple[tuple[Element, ...], Element]
"""The elements that enclose an element, outermost first, and that element."""


def too_large(limit: str) -> Unreadable:
    return Unreadable(
        f"It unpacks to more than {limit}, the limit for a workbook. Save the sheet of bids alone, or as CSV."
    )


def name_of(element: Element) -> str:
    """Returns the element's tag without its namespace."""
    return element.tag.rpartition("}")[2]


class Archive(ZipFile):
    """A zip file that cannot unpack to more than the limits."""

    def __init__(self, content: bytes) -> None:
        super().__init__(io.BytesIO(content))
        self._tags: dict[str, int] = {}
        # Unpacking stops at the size that an entry declares, so these checks cannot be got round.
        unpacked = sum(entry.file_size for entry in self.infolist())
        if unpacked > _MAX_UNPACKED_BYTES:
            raise too_large(f"{_MAX_UNPACKED_BYTES // MEGABYTE} MB")
        if unpacked > max(MEGABYTE, _MAX_GROWTH * len(content)):
            raise too_large(f"{_MAX_GROWTH} times its size")
        if any(entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for entry in self.infolist()):
            raise BadZipFile("A workbook uses no other method, and those unpack without limit.")

    def pieces(self, path: str) -> Iterator[bytes]:
        """Yields a part's XML in short pieces, which are cut between tags."""
        rest, tags = b"", 0
        with self.open(path) as entry:
            while read := entry.read(_PIECE_BYTES):
                piece, bracket, tail = (rest + read).rpartition(b"<")
                rest, tags = bracket + tail, tags + read.count(b"<")
                self._tags[path] = max(tags, self._tags.get(path, 0))
                if sum(self._tags.values()) > _MAX_TAGS:
                    raise too_large(f"{_MAX_TAGS:,} XML tags")
                if len(rest) > _MAX_ELEMENT_BYTES:
                    raise too_large("1 MB for one cell")
                if b"<!DOCTYPE" in piece:
                    raise BadZipFile(
                        "A workbook has no document type, whose entities could grow without limit."
                    )
                yield piece
        yield rest

    def elements(self, path: str, *names: str) -> Iterator[Found]:
        """Yields each element of a part that has one of these names, after the elements that enclose it.

        What has been parsed is thrown away after each piece, so a large part is never whole in memory.
        """
        builder = TreeBuilder()
        top = builder.start("top", {})
        parser = XMLParser(target=builder)
        held = 0  # The bytes that were parsed since anything was last thrown away.
        for piece in self.pieces(path):
            parser.feed(piece)
            found: list[Found] = []
            held = 0 if _take_finished((top,), names, found, is_open=True) else held + len(piece)
            if held > _MAX_ELEMENT_BYTES:
                raise too_large("1 MB of XML tags for one row")
            yield from found
        parser.close()
        found = []
        _take_finished((top,), names, found, is_open=False)
        yield from found


def _take_finished(
    path: tuple[Element, ...], names: Collection[str], found: list[Found], is_open: bool
) -> bool:
    """Removes what is fully parsed below the end of `path`, and adds the named elements to `found`.

    The last child of an open parent may be unfinished, so it stays. Returns whether anything was removed.
    """
    parent = path[-1]
    if len(path) > _MAX_DEPTH:
        raise BadZipFile("A workbook's XML is not nested so deeply.")
    finished = parent[:-1] if is_open else parent[:]
    del parent[: len(finished)]
    for child in finished:
        if name_of(child) in names:
            found.append((path, child))
        elif len(child):
            _take_finished((*path, child), names, found, is_open=False)
    if len(parent) and name_of(parent[0]) not in names:
        return _take_finished((*path, parent[0]), names, found, is_open=True) or bool(finished)
    return bool(finished)
