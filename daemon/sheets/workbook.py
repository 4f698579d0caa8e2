"""XLSX: the archive, and the choice of its sheet."""

import io
import posixpath
import re
import zlib
from collections.abc import Iterator
from itertools import islice
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets.findings import Findings
from bannerd.daemon.sheets.headers import find_header, match_columns, no_header
from bannerd.daemon.sheets.source import MEGABYTE, Unreadable, too_many_bids
from bannerd.daemon.sheets.table import MAX_ROWS, Row, Table, filled, within_limit
from bannerd.daemon.sheets.worksheet import CellReader, rich_text

# XML is wordy: 50,000 bids with every column filled take about 45 MB.
_MAX_UNPACKED_BYTES = 100 * MEGABYTE
_MAX_TAGS = 8_000_000
_MERGED = re.compile(rb'mergeCell ref="(?P<range>[A-Z]{1,3}(?P<top>\d{1,7}):[A-Z]{1,3}(?P<bottom>\d{1,7}))"')
_DAMAGE = (BadZipFile, zlib.error, ParseError, EOFError, OSError, LookupError, ValueError, RuntimeError)


def read_workbook(content: bytes, sheet: str | None, findings: Findings) -> Table:
    try:
        workbook = _Workbook(ZipFile(io.BytesIO(content)))
        name, header = _choose_sheet(workbook, sheet)
        _survey(workbook.part(workbook.sheets[name]), header, findings)
        rows = within_limit(row for row in workbook.rows(name) if row.line > header.line)
    except _DAMAGE:
        raise Unreadable("It is damaged, or not an XLSX workbook. Save it again as XLSX or CSV.") from None
    return Table(header, rows, unit="row" if len(workbook.sheets) == 1 else f"sheet {quoted(name)}, row")


class _Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._tags: dict[str, int] = {}
        # Unpacking stops at the size that an entry declares, so this check cannot be got round.
        if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNPACKED_BYTES:
            raise _too_large(f"{_MAX_UNPACKED_BYTES // MEGABYTE} MB")
        main = self._links("")["officeDocument"]
        book, links = fromstring(self.part(main)), self._links(main)
        sheets = book.findall("{*}sheets/{*}sheet")
        self.sheets = {sheet.attrib["name"]: links[_link_id(sheet)] for sheet in sheets}
        if len(set(self.sheets.values())) < len(self.sheets):
            raise BadZipFile("Two sheets are one part.")
        self.visible = [
            sheet.attrib["name"] for sheet in sheets if sheet.get("state", "visible") == "visible"
        ]
        self._cells = CellReader(
            self._strings(links["sharedStrings"]) if "sharedStrings" in links else [],
            fromstring(self.part(links["styles"])) if "styles" in links else Element("styleSheet"),
            from_1904=any(flags.get("date1904") in ("1", "true") for flags in book.iterfind("{*}workbookPr")),
        )

    def rows(self, sheet: str) -> Iterator[Row]:
        return filled(self._cells.rows(self._elements(self.sheets[sheet], "}row")))

    def _strings(self, path: str) -> list[str]:
        return [rich_text(item) for item in self._elements(path, "}si")]

    def _elements(self, path: str, tag: str) -> Iterator[Element]:
        for _, element in iterparse(io.BytesIO(self.part(path))):
            if element.tag.endswith(tag):
                yield element
                element.clear()

    def _links(self, path: str) -> dict[str, str]:
        """The parts that a part refers to, by id and by type."""
        folder, name = posixpath.split(path)
        links = {}
        for link in fromstring(self.part(posixpath.join(folder, "_rels", f"{name}.rels"))):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            links[link.attrib["Id"]] = links[posixpath.basename(link.attrib["Type"])] = target
        return links

    def part(self, path: str) -> bytes:
        if self._archive.getinfo(path).compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise BadZipFile("A workbook uses no other method, and those unpack without limit.")
        with self._archive.open(path) as entry:
            xml = entry.read(_MAX_UNPACKED_BYTES)
        if b"<!DOCTYPE" in xml:
            raise ParseError("A workbook has no document type, whose entities could grow without limit.")
        self._tags[path] = xml.count(b"<")
        if sum(self._tags.values()) > _MAX_TAGS:
            raise _too_large(f"{_MAX_TAGS:,} XML tags")
        return xml


def _choose_sheet(workbook: _Workbook, wanted: str | None) -> tuple[str, Row]:
    names = workbook.visible
    if wanted:
        names = [name for name in workbook.sheets if name.strip().casefold() == wanted.strip().casefold()]
        if not names:
            raise Unreadable(f"It has no sheet {quoted(wanted)}. Give one of {_listed(workbook.visible)}.")
    headers = {name: header for name in names[:100] if (header := find_header(workbook.rows(name)))}
    if not headers:
        raise no_header(next((row for name in names[:100] for row in islice(workbook.rows(name), 1)), None))
    # A rate card or a list of contacts beside the orders is no rival to them.
    candidates = [name for name, header in headers.items() if _has_whole_bids(header)] or list(headers)
    if len(candidates) > 1:
        raise Unreadable(f"The sheets {_listed(candidates)} all hold bids. Choose one with --sheet.")
    return candidates[0], headers[candidates[0]]


def _survey(xml: bytes, header: Row, findings: Findings) -> None:
    """What a search of the text can tell, long before it is parsed."""
    ending_in_a_value = xml.count(b"</v></c></row>") - xml.count(b"<v></v></c></row>")
    if ending_in_a_value + xml.count(b"</is></c></row>") > MAX_ROWS + header.line:
        raise too_many_bids()
    for merged in _MERGED.finditer(xml):
        if header.line < int(merged["top"]) < int(merged["bottom"]):
            sentence = f"Only the first row of the merged cells {merged['range'].decode()} has their value."
            findings.warn(f"{sentence} Fill in the others, if it holds for them.", kind="merged cells")


def _has_whole_bids(header: Row) -> bool:
    fields = match_columns(header)
    return "height" in fields and ("frequency" in fields or "share" in fields)


def _link_id(sheet: Element) -> str:
    return {name.rpartition("}")[2]: value for name, value in sheet.items()}["id"]


def _listed(names: list[str]) -> str:
    return ", ".join(map(quoted, names[:20]))


def _too_large(limit: str) -> Unreadable:
    return Unreadable(
        f"It unpacks to more than {limit}, the limit for a workbook. Save the sheet of bids alone, or as CSV."
    )
