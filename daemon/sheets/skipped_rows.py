"""The rows of a sheet that are no bids. One that could be a bid with a mistake in it is not among them."""

import re
from contextlib import suppress

from bannerd.daemon.sheets.number_column import NumberColumn
from bannerd.daemon.sheets.numbers import written_price
from bannerd.daemon.sheets.table import BadCell, Columns, NoValue, Row

_SUBTOTAL = re.compile(r"(?:grand|sub)[ -]?totals?\b.{0,40}|.{1,40} subtotal:?|totals?:", re.IGNORECASE)
_TOTAL = re.compile(r"(?:.{1,40} )?totals?:?|(?:sum|summe|gesamt):?", re.IGNORECASE)
_NOTE = re.compile(r"#|```|\*|//|(?:notes?|source)\b|(?:\S+\s+){3}\S|\(\d+ rows?\)", re.IGNORECASE)
_UNIT = re.compile(
    r"[(\[]?(?:-|px|pixels|slots|%|[$€£]|usd|eur|gbp|date|[ymd/.-]{8,10})?[)\]]?", re.IGNORECASE
)
_LAST_ROWS_SUMMED = 5


def find_asides(rows: list[Row], columns: Columns) -> dict[int, str]:
    """Their lines, each with what it looks like."""
    asides: dict[int, str] = {}
    bids: list[Row] = []
    last_full = next((at for at in reversed(range(len(rows))) if not _is_lone(rows[at])), len(rows))
    in_footer = False
    for at, row in enumerate(rows):
        in_footer = in_footer or (at > last_full and row.line > rows[at - 1].line + 1)
        if _is_note(row, columns, in_footer):
            asides[row.line] = "a note"
        elif at == 0 and not row.cell(columns["name"]) and all(map(_UNIT.fullmatch, row.cells)):
            asides[row.line] = "a row of units"
        elif _is_total(row, columns, bids if abs(last_full - at) < _LAST_ROWS_SUMMED else []):
            asides[row.line] = "a total"
        else:
            bids.append(row)
    return asides


def _is_lone(row: Row) -> bool:
    return len(row.cells) - row.cells.count("") == 1


def _is_note(row: Row, columns: Columns, in_footer: bool) -> bool:
    if not any(map(row.cell, columns.values())):
        return True
    # In a file that only updates, a name alone is a whole row: it empties the other fields.
    return "height" in columns and _is_lone(row) and (in_footer or bool(_NOTE.match(row.first[:200])))


def _is_total(row: Row, columns: Columns, above: list[Row]) -> bool:
    """Total is also a brand, so a row that could be a bid must really add up the ones above it."""
    named, label = row.cell(columns["name"]), row.first
    if named and "tot" not in label.lower() and not _TOTAL.fullmatch(label):
        return False
    if "kind" in columns and row.cell(columns["kind"]):
        return False
    figures = [
        columns[field] for field in ("price", "height") if field in columns and row.cell(columns[field])
    ]
    if _SUBTOTAL.fullmatch(label) or (_TOTAL.fullmatch(label) and _lacks_height(row, columns)):
        return True
    sums = [_adds_up(above, row, index) for index in figures]
    if _TOTAL.fullmatch(label):
        return any(sums)
    return (not named or label.lower().startswith("total")) and len(above) > 1 and any(sums) and all(sums)


def _lacks_height(row: Row, columns: Columns) -> bool:
    return "height" in columns and (not (cell := row.cell(columns["height"])) or isinstance(cell, NoValue))


def _adds_up(above: list[Row], row: Row, index: int) -> bool:
    cells = [text for other in above if (text := other.cell(index))]
    column = NumberColumn([*cells, row.cell(index)], written_price, None)
    with suppress(BadCell):  # The sum may be shown without its cents.
        return bool(cells) and 2 * abs(sum(map(column.amount, cells)) - column.amount(row.cell(index))) <= 1
    return False
