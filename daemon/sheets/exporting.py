"""Bids as a file that imports to the same bids, and that a spreadsheet can open without running anything."""

import csv
import io
import json
import re
from collections.abc import Sequence
from decimal import Decimal
from string import ascii_uppercase

from bannerd.daemon.book import Bid
from bannerd.daemon.formulas import guard
from bannerd.daemon.sheets.merging import FIELDS
from bannerd.daemon.sheets.source import Format

# What XML cannot hold, and what would be taken for the escape of that.
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")

_Rows = list[list[object]]


def export_bids(bids: Sequence[Bid], form: Format) -> bytes:
    """Every column is written, so that importing the file also undoes later edits."""
    rows: _Rows = [[getattr(bid, field) for field in FIELDS] for bid in bids]
    if form == "json":
        return _as_json(rows)
    return _as_workbook(rows) if form == "xlsx" else _as_delimited(rows, "\t" if form == "tsv" else ",")


def _as_json(rows: _Rows) -> bytes:
    def plain(value: object) -> object:
        return float(value) if isinstance(value, Decimal) else f"{value}"

    bids = (
        json.dumps(dict(zip(FIELDS, row, strict=True)), default=plain, ensure_ascii=False) for row in rows
    )
    return ('{"bids": [\n' + ",\n".join(bids) + "\n]}\n").encode()


def _as_delimited(rows: _Rows, separator: str) -> bytes:
    text = io.StringIO(newline="")
    csv.writer(text, delimiter=separator).writerows([FIELDS, *([*map(_as_text, row)] for row in rows)])
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel assumes a code page.


def _as_text(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Decimal):
        return f"{value:.2f}"
    return guard(value) if isinstance(value, str) else value


def _as_workbook(rows: _Rows) -> bytes:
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
    for letter, field in zip(ascii_uppercase, FIELDS, strict=False):
        sheet.column_dimensions[letter].width = 30 if field in ("name", "caption") else 13
    sheet.append(FIELDS)
    for row in rows:
        sheet.append([*map(as_cell, row)])
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()
