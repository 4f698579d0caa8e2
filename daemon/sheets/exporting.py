"""Rows as a file that imports to the same rows, and that a spreadsheet can open without running anything."""

import csv
import io
import json
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Literal

from bannerd.daemon.formulas import guard

# What XML cannot hold, and what would be taken for the escape of that.
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")

Format = Literal["csv", "tsv", "xlsx", "json"]


def write_sheet(titles: Sequence[str], rows: list[list[object]], form: Format) -> bytes:
    if form == "xlsx":
        return _as_workbook(titles, rows)
    if form == "json":
        bids = (
            json.dumps(dict(zip(titles, row, strict=True)), default=_as_json, ensure_ascii=False)
            for row in rows
        )
        return ('{"bids": [\n' + ",\n".join(bids) + "\n]}\n").encode()
    text = io.StringIO(newline="")
    csv.writer(text, delimiter="\t" if form == "tsv" else ",").writerows(
        [titles, *(map(_as_text, row) for row in rows)]
    )
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel assumes a code page.


def _as_json(value: object) -> object:
    return float(value) if isinstance(value, Decimal) else f"{value}"


def _as_text(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Decimal):
        return f"{value:.2f}"
    return guard(value) if isinstance(value, str) else value


def _as_workbook(titles: Sequence[str], rows: list[list[object]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def as_cell(value: object) -> object:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, _NOT_XML.sub(lambda char: f"_x{ord(char[0]):04X}_", value))
        cell.data_type = "s"  # Text, even if it starts with an equals sign.
        cell.quotePrefix = value != guard(value)
        return cell

    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("bids")
    sheet.freeze_panes = "B2"
    sheet.sheet_format.defaultColWidth = 18
    for row in [titles, *rows]:
        sheet.append([*map(as_cell, row)])
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()
