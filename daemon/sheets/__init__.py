"""Order sheets in and out: one reader for CSV, TSV, XLSX and JSON."""

from bannerd.daemon.sheets.exporting import export_bids
from bannerd.daemon.sheets.importing import import_bids
from bannerd.daemon.sheets.instances import read_instance
from bannerd.daemon.sheets.report import ImportReport
from bannerd.daemon.sheets.source import MAX_FILE_BYTES, Hints, read_file
from bannerd.daemon.sheets.typed import parse_day, parse_frequency, parse_height, parse_price, parse_share

__all__ = [
    "MAX_FILE_BYTES",
    "Hints",
    "ImportReport",
    "export_bids",
    "import_bids",
    "parse_day",
    "parse_frequency",
    "parse_height",
    "parse_price",
    "parse_share",
    "read_file",
    "read_instance",
]
