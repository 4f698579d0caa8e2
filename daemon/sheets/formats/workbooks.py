"""What XLSX, XLS and ODS share: the meaning of formats, links and merged cells."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.cell import coordinate_to_tuple

from bannerd.daemon.sheets.cells.numbers import names_currency
from bannerd.daemon.sheets.source import MAX_COLUMNS
from bannerd.daemon.sheets.table import Amount, CellWithNote, Link, NoValue, Number, Row
from bannerd.daemon.sheets.vocabulary import unit_named

NOT_CALCULATED = "a formula with no saved result. Open the workbook in a spreadsheet and save it again."
FORMULA_ERROR = "a formula's error. Mend the formula."
_LINK_NOT_KNOWN = "a link whose address a formula works out. Write the address itself."
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[.*?\]')
_TERM = r'"(?:[^"]|"")*"|\$?[A-Z]{1,3}\$?\d{1,7}'
_JOINED_LINK = re.compile(
    rf"=HYPERLINK\( *((?:{_TERM})(?: *& *(?:{_TERM}))*"
    rf"|(?:_xlfn\.)?CONCAT(?:ENATE)?\( *(?:{_TERM})(?: *[,;&] *(?:{_TERM}))* *\)) *[,;)]",
    re.IGNORECASE,
)
_LONGEST_LINK = 8192


class Area(NamedTuple):
    """Some cells of one column. Columns count from 0, and lines from 1."""

    line: int
    column: int
    last_line: int


class LinkFormula(CellWithNote):
    """A cell whose note is a HYPERLINK formula. `completed` turns it into a Link."""


def makes_a_link(formula: str) -> bool:
    return formula[:11].upper() == "=HYPERLINK("


def with_fragment(address: str, fragment: str | None) -> str:
    """A workbook stores what follows the # of an address apart from the rest."""
    return f"{address}#{fragment}" if fragment and "#" not in address else address


@lru_cache(maxsize=8192)
def shown_number(value: float, code: str, from_1904: bool = False) -> str:
    """Returns the text of a number. Its format's `code` may make it a date, a percentage or a rate."""
    # A spreadsheet shows 15 digits, and stores binary noise beyond them.
    digits = f"{value:.0f}" if value % 1 == 0 else f"{value:.15g}"
    if code == "General":
        return Number(digits)
    bare = _LITERAL.sub("", code).lower()
    if "%" in bare:
        return f"{Decimal(digits).scaleb(2):f}%"
    if is_date_format(code) and 0 <= value < 2_958_466 - 1462 * from_1904:
        epoch = datetime.fromisoformat("1904-01-01" if from_1904 else "1899-12-30")
        instant = epoch + timedelta(seconds=min(round(value * 86_400), int(value) * 86_400 + 86_399))
        if value <= 1:
            return f"{instant:%H:%M}"
        if instant.day == 1 and "d" not in bare and "m" in bare and "y" in bare:
            return f"{instant:%Y-%m}"
        return instant.isoformat(" ", "minutes").removesuffix(" 00:00")
    words = "".join(map("".join, _LITERAL.findall(code.partition(";")[0]))).strip("$€£¥ ")
    if unit_named(words):
        return Number(f"{digits} {words}")
    is_money = re.search(r"[€£¥]|\$(?!-)|#0\.00(?!0)", code) or words == "R" or names_currency(words)
    return Amount(digits) if is_money else Number(digits)


def completed(
    rows: Iterable[Row], merged: Mapping[tuple[int, int], int], links: Mapping[Area, str]
) -> Iterator[Row]:
    """Yields the rows with their links put in, and with each merged cell repeated in its lower rows.

    `merged` gives the last line of each merged cell, by its first line and its column.
    """
    starting = {(area.line, area.column): (area.last_line, target) for area, target in links.items()}
    linked: dict[int, tuple[int, str]] = {}
    spans: dict[int, tuple[int, str]] = {}
    lines: dict[int, Row] = {}
    for row in rows:
        if not any(row.cells):
            continue
        lines[row.line] = row
        if not (merged or links or LinkFormula in map(type, row.cells)):
            yield row
            continue
        for index, text in enumerate(row.cells):
            linked[index] = last, target = starting.get((row.line, index)) or linked.get(index, (0, ""))
            if isinstance(text, LinkFormula):
                row.cells[index] = _worked_out(text, lines)
            elif text and row.line <= last and type(text) is str:
                row.cells[index] = Link(text, target)
            if text and (row.line, index) in merged:
                spans[index] = merged[row.line, index], row.cells[index]
        spans = {index: span for index, span in spans.items() if row.line <= span[0]}
        repeated = [index for index in spans if not row.cell(index)]
        for index in repeated:
            put(row.cells, index, spans[index][1])
        yield row._replace(merged=repeated) if repeated else row


def _worked_out(cell: LinkFormula, lines: Mapping[int, Row]) -> str:
    """Returns the link of a formula that joins texts and earlier cells, as "https://a.example/"&A3 does.

    The address of any other formula is known only if it has no label, since the cell then shows the address.
    """
    target: str = NoValue(cell.note, _LINK_NOT_KNOWN)
    if joined := _JOINED_LINK.match(cell.note[:_LONGEST_LINK]):
        parts = [_term(term, lines) for term in re.findall(_TERM, joined[1], re.IGNORECASE)]
        if not any(isinstance(part, NoValue | LinkFormula) for part in parts):
            target = "".join(parts) if sum(map(len, parts)) <= _LONGEST_LINK else target
    if cell == cell.note:  # No result was saved.
        return target
    return str(cell) if isinstance(target, NoValue) and not _has_label(cell.note) else Link(cell, target)


def _has_label(formula: str) -> bool:
    """Returns whether a HYPERLINK formula has a second argument."""
    depth = 0
    for sign in re.sub(r'"[^"]*"', "", formula):
        depth += (sign == "(") - (sign == ")")
        if sign in ",;" and depth == 1:
            return True
    return False


def _term(term: str, lines: Mapping[int, Row]) -> str:
    if term.startswith('"'):
        return term[1:-1].replace('""', '"')
    line, column = coordinate_to_tuple(term.replace("$", "").upper())
    return lines[line].cell(column - 1) if line in lines else NoValue(term, _LINK_NOT_KNOWN)


def put(cells: list[str], index: int, text: str) -> None:
    """Sets a cell of a row. A cell past the limit goes just past it, so that its sheet can be refused."""
    if index == len(cells) <= MAX_COLUMNS:
        cells.append(text)
    else:
        index = min(index, MAX_COLUMNS)
        cells += [""] * (index + 1 - len(cells))
        cells[index] = text
