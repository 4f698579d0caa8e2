"""What XLSX, XLS and ODS share: safe unpacking, and the meaning of formats, links and merged cells."""

import io
import re
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from openpyxl.styles.numbers import is_date_format

from bannerd.daemon.sheets.source import MAX_COLUMNS, MEGABYTE, Unreadable
from bannerd.daemon.sheets.table import Amount, Link, Number, Row
from bannerd.daemon.sheets.vocabulary import unit_named

# XML is wordy: 50,000 bids with every column filled take about 45 MB.
_MAX_UNPACKED_BYTES = 100 * MEGABYTE
_MAX_TAGS = 8_000_000
_TOO_LARGE = "It unpacks to more than {}, the limit for a workbook. Save the sheet of bids alone, or as CSV."
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[.*?\]')
NOT_CALCULATED = "a formula with no saved result. Open the workbook in a spreadsheet and save it again."
FORMULA_ERROR = "a formula's error. Mend the formula."


class Archive(ZipFile):
    """A zip file that cannot unpack to more than the limits."""

    def __init__(self, content: bytes) -> None:
        super().__init__(io.BytesIO(content))
        self._tags: dict[str, int] = {}
        # Unpacking stops at the size that an entry declares, so this check cannot be got round.
        if sum(entry.file_size for entry in self.infolist()) > _MAX_UNPACKED_BYTES:
            raise Unreadable(_TOO_LARGE.format(f"{_MAX_UNPACKED_BYTES // MEGABYTE} MB"))
        if any(entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for entry in self.infolist()):
            raise BadZipFile("A workbook uses no other method, and those unpack without limit.")

    def part(self, path: str) -> bytes:
        with self.open(path) as entry:
            xml = entry.read(_MAX_UNPACKED_BYTES)
        if b"<!DOCTYPE" in xml:
            raise BadZipFile("A workbook has no document type, whose entities could grow without limit.")
        self._tags[path] = xml.count(b"<")
        if sum(self._tags.values()) > _MAX_TAGS:
            raise Unreadable(_TOO_LARGE.format(f"{_MAX_TAGS:,} XML tags"))
        return xml


def elements(xml: bytes, tag: str) -> Iterator[Element]:
    """Each is emptied after its turn, so that a large sheet is never whole in memory."""
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag.endswith(tag):
            yield element
            element.clear()


@lru_cache(maxsize=8192)
def shown_number(value: float, code: str, from_1904: bool = False) -> str:
    """The text of a number under a format's code, which may make it a date, a percentage or a rate."""
    # A spreadsheet shows 15 digits, and stores binary noise beyond them.
    digits = f"{value:.0f}" if value % 1 == 0 else f"{value:.15g}"
    if code == "General":
        return Number(digits)
    bare = _LITERAL.sub("", code).lower()
    if "%" in bare:
        return f"{Decimal(digits).scaleb(2):f}%"
    if is_date_format(code) and 0 <= value < 2_958_466 - 1462 * from_1904:
        epoch = datetime.fromisoformat("1904-01-01" if from_1904 else "1899-12-30")
        moment = epoch + timedelta(seconds=min(round(value * 86_400), int(value) * 86_400 + 86_399))
        if value <= 1:
            return f"{moment:%H:%M}"
        if moment.day == 1 and "d" not in bare and "m" in bare and "y" in bare:
            return f"{moment:%Y-%m}"
        return moment.isoformat(" ", "minutes").removesuffix(" 00:00")
    words = "".join(map("".join, _LITERAL.findall(code.partition(";")[0]))).strip("$€£¥ ")
    if unit_named(words):
        return Number(f"{digits} {words}")
    return Amount(digits) if re.search(r"[€£¥]|\$(?!-)", code) else Number(digits)


def completed(
    rows: Iterable[Row], merged: dict[tuple[int, int], int], links: dict[tuple[int, int], str]
) -> Iterator[Row]:
    """Puts in the links, and repeats merged cells down to their last line. Both go by line and index."""
    spans: dict[int, tuple[int, str]] = {}
    for row in rows:
        if not merged and not links:
            yield row
            continue
        for index, text in enumerate(row.cells):
            if text and (target := links.get((row.line, index))) and type(text) is str:
                row.cells[index] = Link(text, target)
            if text and (last := merged.get((row.line, index))):
                spans[index] = last, row.cells[index]
        spans = {index: span for index, span in spans.items() if row.line <= span[0]}
        repeated = [index for index in spans if not row.cell(index)] if any(row.cells) else []
        for index in repeated:
            put(row.cells, index, spans[index][1])
        yield row._replace(merged=repeated) if repeated else row


def put(cells: list[str], index: int, text: str) -> None:
    """Whatever lies past the last column is kept just past it, to be refused if that sheet is read."""
    if index == len(cells) <= MAX_COLUMNS:
        cells.append(text)
    else:
        index = min(index, MAX_COLUMNS)
        cells += [""] * (index + 1 - len(cells))
        cells[index] = text
