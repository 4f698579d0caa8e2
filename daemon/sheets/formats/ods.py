"""ODS. calamine gives the values. What it drops, such as hidden rows and units in formats, is in the XML."""

import io
import re
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from bannerd.daemon.sheets.formats import workbooks
from bannerd.daemon.sheets.source import MAX_COLUMNS, MAX_ROWS, Unreadable
from bannerd.daemon.sheets.table import STRUCK, Grid, Link, NoValue, Row, trim

_TABLE, _STYLE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "style"))
_Cell = tuple[int, Element, str | None]
"""A filled cell's index, its element, and the name of its style."""


def grids(content: bytes, archive: workbooks.Archive) -> list[Grid]:
    document = fromstring(archive.part("content.xml"))
    struck = {
        style.get(_STYLE + "name")
        for style in document.iter(_STYLE + "style")
        if any(part.get(_STYLE + "text-line-through-style", "none") != "none" for part in style)
    }
    tables = [list(_filled_rows(table)) for table in document.iterfind("{*}body/{*}spreadsheet/{*}table")]
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))

    def rows(number: int) -> Iterator[Row]:
        grid = enumerate(book.get_sheet_by_index(number).to_python(skip_empty_area=False), 1)
        values = {
            (line, index): value for line, row in grid for index, value in enumerate(row) if value != ""
        }
        plain, merged = [], {}
        for line, hidden, cells in tables[number]:
            plain.append(row := Row(line, [], hidden))
            for index, cell, style in cells:
                text = _text(values.get((line, index), ""), cell)
                workbooks.put(row.cells, index, NoValue(text, STRUCK) if text and style in struck else text)
                merged[line, index] = line + int(cell.get(_TABLE + "number-rows-spanned", 1)) - 1
        yield from workbooks.completed(plain, merged, {})

    sheets = enumerate(book.sheets_metadata)
    return [
        Grid(rows(number), sheet.name, sheet.visible == SheetVisibleEnum.Visible) for number, sheet in sheets
    ]


def _filled_rows(table: Element) -> Iterator[tuple[int, bool, list[_Cell]]]:
    columns = [
        column.get(_TABLE + "default-cell-style-name")
        for column in table.iter(_TABLE + "table-column")
        for _ in range(min(int(column.get(_TABLE + "number-columns-repeated", 1)), MAX_COLUMNS))
    ] + [None] * MAX_COLUMNS
    for at, row in _filled(table.iter(_TABLE + "table-row"), "rows", MAX_ROWS):
        cells = _filled(row, "columns", MAX_COLUMNS)
        styled = [(index, cell, cell.get(_TABLE + "style-name", columns[index])) for index, cell in cells]
        yield at + 1, row.get(_TABLE + "visibility", "visible") != "visible", styled


def _filled(parts: Iterable[Element], what: str, most: int) -> Iterator[tuple[int, Element]]:
    """Each at every index that it stands for. The limit also bounds calamine, which fills in all gaps."""
    start = 0
    for part in parts:
        end = start + int(part.get(f"{_TABLE}number-{what}-repeated", 1))
        if any("value" in name for inner in part.iter() for name in inner.attrib):
            if end > most:
                raise Unreadable(f"A sheet has more than {most:,} {what}, the limit. Remove some.")
            yield from ((index, part) for index in range(start, end))
        start = end


def _text(value: Any, cell: Element) -> str:
    shown = "".join(text for paragraph in cell.iterfind("{*}p") for text in paragraph.itertext())
    kinds = {kind for name, kind in cell.items() if name.endswith("}value-type")}
    if "error" in kinds:
        return NoValue(shown, workbooks.FORMULA_ERROR)
    if isinstance(value, date):
        is_month = value.day == 1 and len(re.findall(r"\w+", shown)) == 2 and not re.search(r"\b0?1\b", shown)
        return f"{value:%Y-%m}" if is_month else f"{value}".removesuffix(" 00:00:00")
    if type(value) in (int, float):
        words = re.sub(r'[\d.,"]', "", shown)
        return workbooks.shown_number(value, "0%" if "percentage" in kinds else f'0"{words}"')
    link = cell.find("{*}p//{*}a")
    text = trim(f"{value}".lower() if isinstance(value, bool) else f"{value}")
    return text if link is None else Link(text, link.get("{http://www.w3.org/1999/xlink}href", ""))
