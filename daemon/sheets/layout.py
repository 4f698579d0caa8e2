"""Which columns and rows of a table hold bids."""

import re
from collections.abc import Container

from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets import words
from bannerd.daemon.sheets.findings import Findings
from bannerd.daemon.sheets.headers import match_columns, no_header
from bannerd.daemon.sheets.skipped_rows import find_asides
from bannerd.daemon.sheets.source import Unreadable
from bannerd.daemon.sheets.table import Columns, Row, Table

_OTHER_UNIT = re.compile(
    r"[(\[].*\b(cents?|cpm|cpc|k|000s?|thousands?|weekly|monthly|week|month|cm|mm|in)[)\]]", re.I
)
# Sellers use these titles for other things too, so the cells must bear them out.
_VAGUE_TITLES: dict[str, Container[str]] = {"type": words.KINDS, "status": words.PAUSED}


def choose_columns(table: Table, findings: Findings) -> Columns:
    titles, columns = table.header.cells, {}
    for field, (index, *twins) in match_columns(table.header).items():
        if twins:
            both = f"{quoted(titles[index])} and {quoted(titles[twins[0]])}"
            raise Unreadable(f"The columns {both} both give the {field}. Rename or remove one.")
        known = _VAGUE_TITLES.get(titles[index].lower())
        if known is None or any(words.keyword(row.cell(index)) in known for row in table.rows):
            columns[field] = index
        if field in ("price", "height") and _OTHER_UNIT.search(titles[index][:100]):
            unit = "the whole price for one horizon" if field == "price" else "the height in pixels"
            findings.warn(f"Took {quoted(titles[index])} for {unit}. Convert it, if it is not.")
    if "name" not in columns:
        raise no_header(table.header)
    _warn_of_ignored(table, set(columns.values()), findings)
    return columns


def choose_rows(table: Table, columns: Columns, findings: Findings) -> list[Row]:
    if table.unit == "bid":
        return table.rows
    rows = [row for row in table.rows if row.cells != table.header.cells]
    asides = find_asides(rows, columns)
    for row in rows:
        if row.line in asides:
            sentence = f"Skipped {quoted(row.first)}, which looks like {asides[row.line]}."
            findings.warn(sentence, row.line, "skipped rows")
        elif table.separator and any(row.cells[len(table.header.cells) :]):
            last = quoted(next(filter(None, reversed(row.cells))))
            findings.fault(
                row.line,
                f"It has {len(row.cells)} cells, ending in {last}, but the header has "
                f"{len(table.header.cells)}. "
                f"Put quotation marks around a value that holds {quoted(table.separator)}.",
            )
        elif row is rows[-1] and row.first.lower() == "total" and "kind" not in columns:
            findings.warn('Took "Total" for a bid, since it is not the sum of the rows above.', row.line)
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
