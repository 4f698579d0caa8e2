"""Order sheets in and out: one reader for CSV, TSV, XLSX and JSON."""

from bannerd.daemon.files.exporting import export_bids
from bannerd.daemon.files.importing import import_bids
from bannerd.daemon.files.instances import read_instance
from bannerd.daemon.files.report import ImportReport
from bannerd.daemon.files.source import MAX_FILE_BYTES, Hints, read_file
from bannerd.daemon.files.typed import parse_day, parse_frequency, parse_height, parse_price, parse_share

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
