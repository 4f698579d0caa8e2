"""XLSX: from a sheet's XML to the text that its cells show.

openpyxl's reader takes most of an import's ten seconds at 50,000 rows, and gives a formula that was never
calculated as an empty cell.
"""

import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string

from bannerd.daemon.sheets.headers import MAX_COLUMNS
from bannerd.daemon.sheets.table import NoValue, Number, Row, trim

_LITERAL = re.compile(r'"[^"]*"|\\.')
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_ASIAN_DATE_FORMATS = {*range(27, 37), *range(50, 59)}
_NOT_CALCULATED = "a formula with no saved result. Open the workbook in a spreadsheet and save it again."


def rich_text(item: Element) -> str:
    if len(item) == 1 and item[0].tag.endswith("}t"):
        return _unescaped(item[0].text or "")
    pieces = item.findall("{*}t") + item.findall("{*}r/{*}t")  # Not the hints on pronunciation.
    return _unescaped("".join(piece.text or "" for piece in pieces))


class CellReader:
    def __init__(self, strings: list[str], styles: Element, *, from_1904: bool) -> None:
        self._strings = strings
        self._number = lru_cache(maxsize=8192)(self._read_number)
        self._epoch = datetime.fromisoformat("1904-01-01" if from_1904 else "1899-12-30")
        self._last_serial = (date.max - self._epoch.date()).days
        codes = BUILTIN_FORMATS | dict.fromkeys(_ASIAN_DATE_FORMATS, "yyyy")
        for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
            codes[int(custom.attrib["numFmtId"])] = custom.get("formatCode", "")[:255]
        used = [codes.get(int(style.get("numFmtId", 0)), "") for style in styles.iterfind("{*}cellXfs/{*}xf")]
        self._dates = {f"{style}" for style, code in enumerate(used) if is_date_format(code)}
        self._percents = {f"{style}" for style, code in enumerate(used) if "%" in _LITERAL.sub("", code)}

    def rows(self, elements: Iterable[Element]) -> Iterator[Row]:
        line = 0
        for element in elements:
            line = int(element.get("r", line + 1))
            yield Row(line, self._cells(element))

    def _cells(self, row: Element) -> list[str]:
        cells: list[str] = []
        column = 0
        for cell in row:
            address = cell.get("r")
            column = column_index_from_string(address.rstrip("0123456789")) if address else column + 1
            if len(cell) and len(cells) < column <= MAX_COLUMNS and (text := self._text(cell)):
                if gap := column - 1 - len(cells):
                    cells += [""] * gap
                cells.append(text)
        return cells

    def _text(self, cell: Element) -> str:
        kind, namespace = cell.get("t", "n"), cell.tag[:-1]
        if kind == "inlineStr":
            return rich_text(cell[-1])
        value = cell.findtext(namespace + "v")
        if not value:
            formula = cell.findtext(namespace + "f")
            calculated = formula is None or (kind == "str" and value is not None)
            return "" if calculated else NoValue(f"={formula}", _NOT_CALCULATED)
        if kind == "n":
            return self._number(value, cell.get("s"))
        if kind == "s":
            return self._strings[int(value)]
        if kind == "e":
            return NoValue(value, "a formula's error. Mend the formula.")
        return f"{value == '1'}".lower() if kind == "b" else _unescaped(value)

    def _read_number(self, value: str, style: str | None) -> str:
        # A spreadsheet shows 15 digits, and stores binary noise beyond them.
        shown = value if value.isdecimal() else f"{float(value):.15g}"
        if style in self._percents:
            return f"{Decimal(shown).scaleb(2):f}%"
        if style in self._dates and 0 <= float(value) <= self._last_serial:
            return f"{(self._epoch + timedelta(days=float(value))).date()}"
        return Number(shown)


def _unescaped(text: str) -> str:
    return trim(_ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)
