"""Order sheets for tests."""

import io

import openpyxl
import pytest

from bannerd.daemon.errors import UserError
from bannerd.daemon.sheets import Destination, Hints, open_sheet

ZONES = ["side", "footer"]


def read(content, **hints):
    """The values of each row, for a zone "side" of 180 slots, and the warnings."""
    rows, findings = _read(content, **hints)
    return rows, findings.warnings


def notes(content, **hints):
    return _read(content, **hints)[1].reading.notes


def _read(content, **hints):
    sheet = open_sheet(
        content.encode() if isinstance(content, str) else content, "bids", Hints(**hints), ZONES
    )
    orders = sheet.orders({"side": Destination(180, 300)}, sheet.zones_of_rows(ZONES, "side"))
    sheet.require_unique_names(orders)
    sheet.findings.raise_faults()
    return [order.values for order in orders], sheet.findings


def refusal(content, **hints):
    with pytest.raises(UserError) as caught:
        read(content, **hints)
    return f"{caught.value}"


def one_column(title, *cells):
    return f"name\t{title}\n" + "".join(f"bid{number}\t{cell}\n" for number, cell in enumerate(cells))


def column(title, *cells, **hints):
    rows, _ = read(one_column(title, *cells), **hints)
    return [list(row.values())[-1] for row in rows]


def workbook(edit=None, **sheets):
    """An XLSX file with these sheets of rows. `edit` may change the workbook before it is saved."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
