"""Reading and writing order sheets, in CSV, TSV, XLSX, XLS, ODS and JSON.

`orders.py` leads a file through these steps: `formats/` turns its bytes into rows of text, `header.py` finds
the titles, `columns.py` gives each column a field, and `rows.py` skips totals and notes. Then `fields.py` and
`prices.py` read the cells with the parsers in `cells/`, and `doubts.py` checks the result. Every step records
its faults and warnings in `findings.py`.
"""

from bannerd.daemon.sheets.cells.typed import (
    parse_day,
    parse_frequency,
    parse_height,
    parse_price,
    parse_share,
    parse_size,
    parse_views,
)
from bannerd.daemon.sheets.columns import FILLABLE, flag_name
from bannerd.daemon.sheets.exporting import SheetFormat, write_sheet, write_template
from bannerd.daemon.sheets.fields import Destination, Values
from bannerd.daemon.sheets.findings import Fault, Findings, Reading, SheetRefused
from bannerd.daemon.sheets.instances import read_instance
from bannerd.daemon.sheets.orders import Order, OrderSheet, open_sheet
from bannerd.daemon.sheets.rows import LEFT_OUT
from bannerd.daemon.sheets.source import MAX_FILE_BYTES, Hints, read_file
from bannerd.daemon.sheets.vocabulary import FIELDS, key

__all__ = [
    "FIELDS",
    "FILLABLE",
    "LEFT_OUT",
    "MAX_FILE_BYTES",
    "Destination",
    "Fault",
    "Findings",
    "Hints",
    "Order",
    "OrderSheet",
    "Reading",
    "SheetFormat",
    "SheetRefused",
    "Values",
    "flag_name",
    "key",
    "open_sheet",
    "parse_day",
    "parse_frequency",
    "parse_height",
    "parse_price",
    "parse_share",
    "parse_size",
    "parse_views",
    "read_file",
    "read_instance",
    "write_sheet",
    "write_template",
]
