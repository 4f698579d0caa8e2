"""Writes exports and the blank template. They import again, and no text in them runs as a formula."""

import csv
import io
import json
import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Literal

from bannerd.daemon.formulas import guard

# Characters that XML cannot hold, and text that looks like XLSX's escape for them, such as _x0001_.
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")

SheetFormat = Literal["csv", "tsv", "xlsx", "json"]

# Each title of the template, with what to write under it.
_TEMPLATE = {
    "Sponsor": "Who pays, such as Fern Bikes. One row is one ad in one zone.",
    "Zone": "Where the ad is shown.",
    "Size": "In pixels, such as 300x250.",
    "Share": "How much of the time it is shown, such as 25%.",
    "Start": "Its first day, such as 2027-03-01.",
    "End": "Its last day, or the word ongoing.",
    "Hours": "Such as weekdays 7-10am. Leave it empty for always.",
    "Price": "What the sponsor pays, such as 400.",
    "Per": "What the price is for. A flight is the whole time from start to end.",
    "Status": "Booked guarantees the space. Active competes for it by price. The others do not air.",
    "Image address": "Such as https://example.com/ad.png. You can also upload an image later.",
    "Link": "Where a click leads, such as www.example.com.",
    "Caption": "What the image says, or the whole of a text ad.",
}
_CHOICES = {"Per": "month,week,day,quarter,year,flight", "Status": "Booked,Active,Proposal,Paused,Cancelled"}
_TEMPLATE_ROWS = 1000


def write_template(zones: Sequence[str], form: SheetFormat) -> bytes:
    """Returns a file with only the titles. A workbook also has drop-down lists and a sheet of advice."""
    if form != "xlsx":
        return write_sheet([*_TEMPLATE], [], form)
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation

    workbook = Workbook()
    orders = workbook.worksheets[0]
    orders.title = "Orders"
    orders.freeze_panes = "B2"
    help_sheet = workbook.create_sheet("How to fill it in")
    choices = _CHOICES | {"Zone": ",".join(zones)}
    for number, (title, advice) in enumerate(_TEMPLATE.items(), 1):
        orders.cell(1, number, title).font = Font(bold=True)
        letter = get_column_letter(number)
        orders.column_dimensions[letter].width = 16
        help_sheet.append([title, advice])
        if 0 < len(choices.get(title, "")) <= 255:  # Excel's limit.
            cells = f"{letter}2:{letter}{_TEMPLATE_ROWS}"
            orders.add_data_validation(DataValidation("list", formula1=f'"{choices[title]}"', sqref=cells))
    help_sheet.column_dimensions["A"].width = 16
    help_sheet.column_dimensions["B"].width = 80
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def write_sheet(titles: Sequence[str], rows: list[list[object]], form: SheetFormat) -> bytes:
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
