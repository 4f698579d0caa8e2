"""XLS, through xlrd, which also gives formats, links, and hidden and struck rows."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from bannerd.daemon.sheets.formats import workbooks
from bannerd.daemon.sheets.table import STRUCK, Grid, NoValue, Row, trim


def grids(content: bytes) -> list[Grid]:
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [
        Grid(_rows(sheet), sheet.name, not sheet.visibility, from_1904=bool(book.datemode))
        for sheet in book.sheets()
    ]


def _rows(sheet: Any) -> Iterator[Row]:
    hidden = {at for at, row in sheet.rowinfo_map.items() if row.hidden}
    rows = (
        Row(at + 1, [_text(sheet.book, cell) for cell in row], at in hidden) for at, row in enumerate(sheet)
    )
    merged = {(top + 1, left): bottom for top, bottom, left, _ in sheet.merged_cells}
    links = {
        workbooks.Area(link.frowx + 1, link.fcolx, link.lrowx + 1): workbooks.with_fragment(
            link.url_or_path, link.textmark
        )
        for link in sheet.hyperlink_list
        if link.type == "url"
    }
    return workbooks.completed(rows, merged, links)


def _text(book: Any, cell: Any) -> str:
    style = book.xf_list[cell.xf_index]
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return NoValue(xlrd.error_text_from_code[cell.value], workbooks.FORMULA_ERROR)
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        code = book.format_map[style.format_key].format_str or (
            "yyyy" if cell.ctype == xlrd.XL_CELL_DATE else ""
        )
        text = workbooks.shown_number(cell.value, code, bool(book.datemode))
    else:
        text = f"{bool(cell.value)}".lower() if cell.ctype == xlrd.XL_CELL_BOOLEAN else trim(cell.value)
    return NoValue(text, STRUCK) if text and book.font_list[style.font_index].struck_out else text
