"""Which columns and rows of a table hold bids, and which are a sheet's totals and notes."""

import re
from collections.abc import Iterator
from contextlib import suppress

from bannerd.daemon.errors import quoted
from bannerd.daemon.files import words
from bannerd.daemon.files.findings import Findings
from bannerd.daemon.files.headers import match_columns, no_header
from bannerd.daemon.files.number_column import NumberColumn
from bannerd.daemon.files.numbers import written_price
from bannerd.daemon.files.source import Unreadable
from bannerd.daemon.files.table import BadCell, Row, Table

Columns = dict[str, int]

_TOTAL = re.compile(
    r"(?:(?:grand|sub)[ -]?)?totals?\b.{0,40}|.{1,40} (?:sub)?total:?|(?:sum|summe|gesamt):?", re.I
)
_NOTE = re.compile(r"#|\*|//|(?:notes?|source)\b|(?:\S+\s+){3}\S|\(\d+ rows?\)", re.IGNORECASE)
# Sellers use these titles for other things too, so the cells must bear them out.
_VAGUE_TITLES = {"type": words.KINDS, "status": words.PAUSED}


def choose_columns(table: Table, findings: Findings) -> Columns:
    titles, columns = table.header.cells, {}
    for field, (index, *twins) in match_columns(table.header).items():
        if twins:
            both = f"{quoted(titles[index])} and {quoted(titles[twins[0]])}"
            raise Unreadable(f"The columns {both} both give the {field}. Rename or remove one.")
        known = _VAGUE_TITLES.get(titles[index].lower())
        if known is None or any(row.cell(index).lower() in known for row in table.rows):
            columns[field] = index
    if "name" not in columns:
        raise no_header(table.header)
    _warn_of_ignored(table, set(columns.values()), findings)
    return columns


def choose_rows(table: Table, columns: Columns, findings: Findings) -> list[Row]:
    if table.unit == "bid":
        return table.rows
    rows = [row for row in table.rows if row.cells != table.header.cells]
    asides = dict(_asides(rows, columns))
    for row in rows:
        if row.line in asides:
            first = quoted(next(filter(None, row.cells)))
            findings.warn(f"Skipped {first}, which looks like {asides[row.line]}.", row.line, "skipped rows")
        elif table.separator and any(row.cells[len(table.header.cells) :]):
            last = quoted(next(filter(None, reversed(row.cells))))
            findings.fault(
                row.line,
                f"It has {len(row.cells)} cells, ending in {last}, but the header has "
                f"{len(table.header.cells)}. "
                f"Put quotation marks around a value that holds {quoted(table.separator)}.",
            )
    return [row for row in rows if row.line not in asides]


def _warn_of_ignored(table: Table, used: set[int], findings: Findings) -> None:
    header = table.header
    width = len(header.cells) if table.separator else max(len(row.cells) for row in [header, *table.rows])
    for index in sorted(set(range(width)) - used):
        if title := header.cell(index):
            sentence = f"Ignored the column {quoted(title)}. If it is a field of a bid, give it that name."
            findings.warn(sentence, kind="ignored columns")
    untitled = [index for index in range(width) if not header.cell(index)]
    for row in table.rows if untitled else []:
        if len(row.cells) > untitled[0] and (text := next(filter(None, map(row.cell, untitled)), "")):
            findings.warn(f"Ignored {quoted(text)} and all else in columns that have no header.", row.line)
            return


def _asides(rows: list[Row], columns: Columns) -> Iterator[tuple[int, str]]:
    """A row that could be a bid with a mistake in it is no aside: it must be reported."""
    last_full = max((at for at, row in enumerate(rows) if _count_filled(row) > 1), default=len(rows))
    in_footer = False
    for at, row in enumerate(rows):
        in_footer = in_footer or (at > last_full and row.line > rows[at - 1].line + 1)
        first = next(filter(None, row.cells))
        if not any(map(row.cell, columns.values())):
            yield row.line, "a note"
        elif (at == len(rows) - 1 or _TOTAL.fullmatch(first)) and _is_total(rows, at, columns):
            yield row.line, "a total"
        elif "height" in columns and _count_filled(row) == 1 and (in_footer or _NOTE.match(first[:200])):
            yield row.line, "a note"


def _count_filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _is_total(rows: list[Row], at: int, columns: Columns) -> bool:
    """Total is also a brand, so a whole row must really add up the ones above it."""
    row = rows[at]
    first = next(filter(None, row.cells))
    labelled = bool(_TOTAL.fullmatch(first))
    if not labelled and row.cell(columns["name"]):
        return False
    if labelled and "height" in columns and not row.cell(columns["height"]):
        return True
    if "kind" in columns and row.cell(columns["kind"]):
        return False
    above = rows[:at] if at >= len(rows) - 10 else []
    return any(_adds_up(above, row, columns[field]) for field in ("price", "height") if field in columns)


def _adds_up(above: list[Row], row: Row, index: int) -> bool:
    cells = [text for other in above if (text := other.cell(index))]
    column = NumberColumn([*cells, row.cell(index)], written_price, None)
    with suppress(BadCell):
        return len(cells) > 1 and 2 * abs(sum(map(column.amount, cells)) - column.amount(row.cell(index))) < 1
    return False
