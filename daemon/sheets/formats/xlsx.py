"""XLSX, read from its XML.

openpyxl's quick mode drops links, merged cells and hidden rows. Its full mode holds every cell in memory, and
must load a workbook twice to give both a formula and its result.
"""

import posixpath
import re
from collections.abc import Iterator
from html import unescape
from xml.etree.ElementTree import Element

from openpyxl.formula.translate import Translator
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple

from bannerd.daemon.sheets.formats import workbooks
from bannerd.daemon.sheets.formats.archive import Archive, Found, name_of
from bannerd.daemon.sheets.formats.workbooks import Area, LinkFormula
from bannerd.daemon.sheets.table import STRUCK, Grid, NoValue, Row, trim

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_MERGED_OR_LINKED = re.compile(rb"<(?:\w+:)?(mergeCell|hyperlink) ([^<]*)")
_ATTRIBUTE = re.compile(r'\b(ref|id|location)="([^"]*)"')
_FORMATS = BUILTIN_FORMATS | dict.fromkeys([*range(27, 37), *range(50, 59)], "yyyy")  # Asia's dates.
_TRUE = ("1", "true")


class Workbook:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._main = self._relations("")["officeDocument"]
        self._parts = self._relations(self._main)
        settings = archive.elements(self._main, "workbookPr")
        self._from_1904 = any(flags.get("date1904") in _TRUE for _, flags in settings)
        self._strings = [_rich_text(item) for _, item in self._elements("sharedStrings", "si")]
        self._read_styles()

    def grids(self) -> list[Grid]:
        grids = {}
        for _, sheet in self._archive.elements(self._main, "sheet"):
            path = self._parts[next(value for name, value in sheet.items() if name.endswith("}id"))]
            is_visible = sheet.get("state", "visible") == "visible"
            grids[path] = Grid(self._rows(path), sheet.attrib["name"], is_visible, from_1904=self._from_1904)
        return [*grids.values()]

    def _elements(self, part: str, *names: str) -> Iterator[Found]:
        if part in self._parts:
            yield from self._archive.elements(self._parts[part], *names)

    def _relations(self, path: str) -> dict[str, str]:
        """Returns the parts and addresses that a part refers to, by id and by type."""
        folder, name = posixpath.split(path)
        targets = {}
        for _, link in self._archive.elements(
            posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"
        ):
            target = link.attrib["Target"]
            if link.get("TargetMode") != "External":
                target = posixpath.normpath(posixpath.join(folder, target)).lstrip("/")
            targets[link.attrib["Id"]] = targets[posixpath.basename(link.attrib["Type"])] = target
        return targets

    def _read_styles(self) -> None:
        """Notes for each style, by its number, the code of its format and whether it is struck through."""
        codes, struck_fonts = dict(_FORMATS), list[bool]()
        self._codes: list[str] = []
        self._struck: set[str] = set()
        for (*_, parent), item in self._elements("styles", "numFmt", "font", "xf"):
            if name_of(parent) == "numFmts":
                codes[int(item.attrib["numFmtId"])] = item.get("formatCode", "")[:255]
            elif name_of(parent) == "fonts":
                struck_fonts.append(_is_struck(item))
            elif name_of(parent) == "cellXfs":
                if (font := int(item.get("fontId", 0))) < len(struck_fonts) and struck_fonts[font]:
                    self._struck.add(f"{len(self._codes)}")
                self._codes.append(codes.get(int(item.get("numFmtId", 0)), ""))

    def _rows(self, path: str) -> Iterator[Row]:
        """Yields a sheet's rows.

        Merged cells and links are listed after the rows, so they are sought first.
        """
        merged, links, targets = {}, {}, dict[str, str]()
        for piece in self._archive.pieces(path):
            for tag, written in _MERGED_OR_LINKED.findall(piece):
                attributes = dict(_ATTRIBUTE.findall(written.decode()))
                area = _area(attributes["ref"])
                if tag == b"mergeCell":
                    merged[area.line, area.column] = area.last_line
                elif "id" in attributes:
                    targets = targets or self._relations(path)
                    fragment = unescape(attributes.get("location", ""))
                    links[area] = workbooks.with_fragment(targets[attributes["id"]], fragment)
        yield from workbooks.completed(self._plain_rows(path), merged, links)

    def _plain_rows(self, path: str) -> Iterator[Row]:
        line, filled_down = 0, dict[str, Translator]()
        for _, row in self._archive.elements(path, "row"):
            line, column = int(row.get("r", line + 1)), 0
            cells: list[str] = []
            for cell in row:
                address = cell.get("r")
                column = column_index_from_string(address.rstrip("0123456789")) if address else column + 1
                if len(cell) and (text := self._text(cell, filled_down)):
                    struck = cell.get("s") in self._struck
                    workbooks.put(cells, column - 1, NoValue(text, STRUCK) if struck else text)
            yield Row(line, cells, row.get("hidden") in _TRUE)

    def _text(self, cell: Element, filled_down: dict[str, Translator]) -> str:
        kind, namespace = cell.get("t", "n"), cell.tag[:-1]
        if kind == "inlineStr":
            return _rich_text(cell[-1])
        value, formula = cell.findtext(namespace + "v"), cell.find(namespace + "f")
        if formula is not None:
            if kind != "e" and (link := _link_formula(formula, cell.get("r"), filled_down)):
                return LinkFormula(self._saved(cell, kind, value) if value else link, link)
            if not value and (kind != "str" or value is None):
                return NoValue(f"={formula.text or ''}", workbooks.NOT_CALCULATED)
        return self._saved(cell, kind, value) if value else ""

    def _saved(self, cell: Element, kind: str, value: str) -> str:
        if kind == "n":
            style = int(cell.get("s", 0))
            code = self._codes[style] if style < len(self._codes) else "General"
            return workbooks.shown_number(float(value), code, self._from_1904)
        if kind == "s":
            return self._strings[int(value)]
        if kind == "e":
            return NoValue(value, workbooks.FORMULA_ERROR)
        return f"{value == '1'}".lower() if kind == "b" else _unescaped(value)


def _area(reference: str) -> Area:
    first, _, last = reference.partition(":")
    line, column = coordinate_to_tuple(first)
    return Area(line, column - 1, coordinate_to_tuple(last or first)[0])


def _link_formula(formula: Element, address: str | None, filled_down: dict[str, Translator]) -> str | None:
    """Returns the cell's formula if it makes a link. Cells that were filled down share the first one's."""
    group, text = formula.get("si"), f"={formula.text or ''}"
    if workbooks.makes_a_link(text):
        if group and address:
            filled_down[group] = Translator(text, address)
        return text
    return filled_down[group].translate_formula(address) if group in filled_down and address else None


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
