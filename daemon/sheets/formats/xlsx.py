"""XLSX, read from its XML.

openpyxl takes three times as long, and calamine drops the formats and marks that change what a cell means.
"""

import posixpath
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string, range_boundaries

from bannerd.daemon.sheets.formats import workbooks
from bannerd.daemon.sheets.table import STRUCK, Grid, Link, NoValue, Row, trim

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})"')
_LINK = re.compile(rb'hyperlink (?=[^<>]*?\bref="([A-Z]{1,3}\d{1,7}))(?=[^<>]*?:id="([^"]+)")')
_LINK_FORMULA = re.compile(r'HYPERLINK\("([^"]+)"', re.IGNORECASE)
_FORMATS = BUILTIN_FORMATS | dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy")  # Asia's dates.
_TRUE = ("1", "true")


class Workbook:
    def __init__(self, archive: workbooks.Archive) -> None:
        self._archive = archive
        main = self._relations("")["officeDocument"]
        self._book, self._parts = fromstring(archive.part(main)), self._relations(main)
        self._from_1904 = any(
            flags.get("date1904") in _TRUE for flags in self._book.iterfind("{*}workbookPr")
        )
        strings, styles = (
            archive.part(self._parts[name]) if name in self._parts else b"<none/>"
            for name in ("sharedStrings", "styles")
        )
        self._strings = [_rich_text(item) for item in workbooks.elements(strings, "}si")]
        self._read_styles(fromstring(styles))

    def grids(self) -> list[Grid]:
        sheets = {
            self._parts[next(value for name, value in sheet.items() if name.endswith("}id"))]: sheet
            for sheet in self._book.iterfind("{*}sheets/{*}sheet")
        }
        return [
            Grid(self._rows(path), sheet.attrib["name"], sheet.get("state", "visible") == "visible")
            for path, sheet in sheets.items()
        ]

    def _relations(self, path: str) -> dict[str, str]:
        """The parts and addresses that a part refers to, by id and by type."""
        folder, name = posixpath.split(path)
        targets = {}
        for link in fromstring(self._archive.part(posixpath.join(folder, "_rels", f"{name}.rels"))):
            target = link.attrib["Target"]
            if link.get("TargetMode") != "External":
                target = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            targets[link.attrib["Id"]] = targets[posixpath.basename(link.attrib["Type"])] = target
        return targets

    def _read_styles(self, styles: Element) -> None:
        codes = _FORMATS | {
            int(custom.attrib["numFmtId"]): custom.get("formatCode", "")[:255]
            for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        struck = {f"{at}" for at, font in enumerate(styles.iterfind("{*}fonts/{*}font")) if _is_struck(font)}
        used = {f"{at}": style for at, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))}
        self._codes = {at: codes.get(int(style.get("numFmtId", 0)), "") for at, style in used.items()}
        self._struck = {at for at, style in used.items() if style.get("fontId") in struck}

    def _rows(self, path: str) -> Iterator[Row]:
        xml = self._archive.part(path)
        areas = (range_boundaries(area.decode()) for area in _MERGED.findall(xml))
        merged = {(top, left - 1): bottom for left, top, _, bottom in areas if left and top and bottom}
        linked = [(range_boundaries(at.decode()), link.decode()) for at, link in _LINK.findall(xml)]
        targets = self._relations(path) if linked else {}
        links = {(line, left - 1): targets[link] for (left, line, _, _), link in linked if left and line}
        yield from workbooks.completed(self._plain_rows(xml), merged, links)

    def _plain_rows(self, xml: bytes) -> Iterator[Row]:
        line = 0
        for row in workbooks.elements(xml, "}row"):
            line, column = int(row.get("r", line + 1)), 0
            cells: list[str] = []
            for cell in row:
                address = cell.get("r")
                column = column_index_from_string(address.rstrip("0123456789")) if address else column + 1
                if len(cell) and (text := self._text(cell)):
                    struck = cell.get("s") in self._struck
                    workbooks.put(cells, column - 1, NoValue(text, STRUCK) if struck else text)
            yield Row(line, cells, row.get("hidden") in _TRUE)

    def _text(self, cell: Element) -> str:
        kind, namespace = cell.get("t", "n"), cell.tag[:-1]
        if kind == "inlineStr":
            return _rich_text(cell[-1])
        value, formula = cell.findtext(namespace + "v"), cell.findtext(namespace + "f")
        if formula and (link := _LINK_FORMULA.match(formula)):
            return Link(_unescaped(value or link[1]), link[1])
        if not value:
            calculated = formula is None or (kind == "str" and value is not None)
            return "" if calculated else NoValue(f"={formula}", workbooks.NOT_CALCULATED)
        if kind == "n":
            return workbooks.shown_number(
                float(value), self._codes.get(cell.get("s", "0"), "General"), self._from_1904
            )
        if kind == "s":
            return self._strings[int(value)]
        if kind == "e":
            return NoValue(value, workbooks.FORMULA_ERROR)
        return f"{value == '1'}".lower() if kind == "b" else _unescaped(value)


def _is_struck(font: Element) -> bool:
    return any(mark.get("val", "1") in _TRUE for mark in font.iterfind(".//{*}strike"))


def _rich_text(item: Element) -> str:
    if len(item) == 1 and item[0].tag.endswith("}t"):
        return _unescaped(item[0].text or "")
    runs = item.findall("{*}r")  # Not the hints on pronunciation.
    text = _unescaped("".join(part.findtext("{*}t", "") for part in [item, *runs]))
    return NoValue(text, STRUCK) if runs and all(map(_is_struck, runs)) else text


def _unescaped(text: str) -> str:
    return trim(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)
