"""Order sheets in and out: one reader for CSV, TSV, XLSX, XLS, ODS and JSON."""

from bannerd.daemon.sheets.cells.typed import (
    parse_day,
    parse_frequency,
    parse_height,
    parse_price,
    parse_share,
    parse_size,
    parse_views,
)
from bannerd.daemon.sheets.instances import read_instance
from bannerd.daemon.sheets.source import MAX_FILE_BYTES, Hints, read_file

__all__ = [
    "MAX_FILE_BYTES",
    "Hints",
    "parse_day",
    "parse_frequency",
    "parse_height",
    "parse_price",
    "parse_share",
    "parse_size",
    "parse_views",
    "read_file",
    "read_instance",
]
