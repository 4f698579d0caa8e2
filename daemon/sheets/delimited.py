"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from bannerd.daemon.formulas import unguard
from bannerd.daemon.sheets.headers import MAX_COLUMNS, ROWS_SEARCHED, find_header, likeness, no_header
from bannerd.daemon.sheets.source import Unreadable
from bannerd.daemon.sheets.table import Row, Table, filled, trim, within_limit
from bannerd.solver.model.instance import MAX_BIDS

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([^\r\n"])', re.IGNORECASE)
_HEAD = 100_000
_MAX_LINES = 2**21  # A spreadsheet may write out its million empty rows.
_OPEN_QUOTE = 'A quotation mark (") opens a cell and is not closed. Close or remove it.'


def read_delimited(text: str) -> Table:
    if max(text.count("\n"), text.count("\r")) > _MAX_LINES:
        raise Unreadable(
            f"It has millions of lines, but the limit is {MAX_BIDS:,} bids. Split it, or trim it."
        )
    declared = _DECLARED.match(text)
    headers = {mark: _header(text[:_HEAD], mark) for mark in (declared[1] if declared else _SEPARATORS)}
    found = {mark: header for mark, header in headers.items() if header}
    if not found:
        raise no_header(next(filled(_rows(text[:_HEAD], ",")), None))
    separator = max(found, key=lambda mark: likeness(found[mark]))
    header = found[separator]
    rows = within_limit(row for row in filled(_rows(text, separator)) if row.line > header.line)
    return Table(header, rows, separator=separator)


def _header(head: str, separator: str) -> Row | None:
    """A fault further down is left for the reading of the whole."""
    rows: list[Row] = []
    with suppress(Unreadable):
        rows.extend(islice(filled(_rows(head, separator)), ROWS_SEARCHED))
    return find_header(rows)


def _rows(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline="").readlines()
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    done = 0
    try:
        for cells in reader:
            if reader.line_num > done + 1:
                # Read leniently, a stray quotation mark would swallow the rows below it.
                list(csv.reader(lines[done : reader.line_num], reader.dialect, strict=True))
            if any(cells):
                yield _row(done + 1, cells)
            done = reader.line_num
    except csv.Error:
        if reader.line_num > done + 1:
            raise Unreadable(_OPEN_QUOTE, done + 1) from None
        limit = csv.field_size_limit()
        raise Unreadable(f"A cell has more than {limit:,} characters. Shorten it.", done + 1) from None


def _row(line: int, cells: list[str]) -> Row:
    if any(cells[MAX_COLUMNS:]):
        raise Unreadable(f"It has more than {MAX_COLUMNS:,} columns, the limit. Remove some.", line)
    return Row(line, [cell and unguard(trim(cell)) for cell in cells[:MAX_COLUMNS]])
