"""ODS, read from its XML."""

import re
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from bannerd.daemon.sheets.formats import workbooks
from bannerd.daemon.sheets.formats.archive import Archive, name_of, too_large
from bannerd.daemon.sheets.source import MAX_COLUMNS, MAX_ROWS, Unreadable
from bannerd.daemon.sheets.table import STRUCK, Grid, Link, NoValue, Row, trim

_OFFICE, _TABLE, _STYLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "style", "text")
)
# One tag can stand for any number of equal rows or cells.
_MAX_CELLS = 4_000_000
_DURATION = re.compile(r"PT(\d+)H(\d+)M.*")
_REFERENCE = re.compile(r'("[^"]*")|\[\.([$\w]+)\]')


@dataclass
class _Sheet:
    """The rows of one sheet, as far as they have been read."""

    name: str
    is_visible: bool
    rows: list[Row] = field(default_factory=list)
    merged: dict[tuple[int, int], int] = field(default_factory=dict)
    column_styles: list[str | None] = field(default_factory=list)
    lines: int = 0

    def add_columns(self, column: Element) -> None:
        count = min(_repeats(column, "columns"), MAX_COLUMNS - len(self.column_styles))
        self.column_styles += [column.get(_TABLE + "default-cell-style-name")] * count

    def add_rows(self, row: Element, struck_styles: set[str]) -> int:
        """Returns the number of cells that were added."""
        first, self.lines = self.lines + 1, self.lines + _repeats(row, "rows")
        if not (cells := self._cells(row, first, struck_styles)):
            return 0
        _require_at_most(self.lines, MAX_ROWS, "rows")
        is_hidden = row.get(_TABLE + "visibility", "visible") != "visible"
        self.rows += (Row(line, cells, is_hidden) for line in range(first, self.lines + 1))
        return len(cells) * (self.lines + 1 - first)

    def _cells(self, row: Element, line: int, struck_styles: set[str]) -> list[str]:
        cells, end = list[str](), 0
        for cell in row:
            start, end = end, end + _repeats(cell, "columns")
            if text := _text(cell):
                _require_at_most(end, MAX_COLUMNS, "columns")
                style = cell.get(_TABLE + "style-name") or next(iter(self.column_styles[start:end]), None)
                cells += [""] * (start - len(cells))
                cells += [NoValue(text, STRUCK) if style in struck_styles else text] * (end - start)
                if (spanned := int(cell.get(_TABLE + "number-rows-spanned", 1))) > 1:
                    self.merged[line, start] = line + spanned - 1
        return cells

    def grid(self, from_1904: bool) -> Grid:
        rows = (row._replace(cells=[*row.cells]) for row in self.rows)  # Repeated rows share one list.
        return Grid(
            workbooks.completed(rows, self.merged, {}), self.name, self.is_visible, from_1904=from_1904
        )


def grids(archive: Archive) -> list[Grid]:
    sheets, struck_styles, hidden_styles = list[_Sheet](), set[str](), set[str]()
    table, from_1904, cells = None, False, 0
    for around, part in archive.elements("content.xml", "style", "null-date", "table-column", "table-row"):
        inside = next((one for one in around if one.tag == _TABLE + "table"), None)
        if inside is not None and inside is not table:
            table, is_visible = inside, inside.get(_TABLE + "style-name") not in hidden_styles
            sheets.append(_Sheet(inside.get(_TABLE + "name", ""), is_visible))
        match name_of(part):
            case "style":
                if any(one.get(_STYLE + "text-line-through-style", "none") != "none" for one in part):
                    struck_styles.add(part.get(_STYLE + "name", ""))
                if any(one.get(_TABLE + "display") == "false" for one in part):
                    hidden_styles.add(part.get(_STYLE + "name", ""))
            case "null-date":
                from_1904 = part.get(_TABLE + "date-value", "").startswith("1904")
            case "table-column":
                sheets[-1].add_columns(part)
            case "table-row":
                cells += sheets[-1].add_rows(part, struck_styles)
                if cells > _MAX_CELLS:
                    raise too_large(f"{_MAX_CELLS:,} cells")
    return [sheet.grid(from_1904) for sheet in sheets]


def _repeats(part: Element, what: str) -> int:
    return max(1, int(part.get(f"{_TABLE}number-{what}-repeated", 1)))


def _require_at_most(count: int, most: int, what: str) -> None:
    if count > most:
        raise Unreadable(f"A sheet has more than {most:,} {what}, the limit. Remove some.")


def _text(cell: Element) -> str:
    shown = trim("\n".join(map(_written, cell.iterfind(_TEXT + "p"))))
    kind = cell.get(_OFFICE + "value-type")
    if any(name.endswith("}value-type") and value == "error" for name, value in cell.items()):
        return NoValue(shown, workbooks.FORMULA_ERROR)
    if kind == "date":
        instant = cell.attrib[_OFFICE + "date-value"].replace("T", " ").removesuffix(" 00:00:00")
        shows_no_day = len(re.findall(r"\w+", shown)) == 2 and not re.search(r"\b0?1\b", shown)
        return instant[:7] if shows_no_day and instant[8:10] == "01" else instant
    if kind == "time" and (time := _DURATION.fullmatch(cell.attrib[_OFFICE + "time-value"])):
        return f"{int(time[1]):02}:{int(time[2]):02}"
    if kind == "boolean":
        return cell.attrib[_OFFICE + "boolean-value"]
    if kind in ("float", "percentage", "currency"):
        words = re.sub(r'[\d.,"]', "", shown)
        code = "0%" if kind == "percentage" else f'{"$" * (kind == "currency")}0"{words}"'
        return workbooks.shown_number(float(cell.attrib[_OFFICE + "value"]), code)
    if workbooks.makes_a_link(formula := cell.get(_TABLE + "formula", "").removeprefix("of:")):
        return workbooks.LinkFormula(shown, _REFERENCE.sub(lambda part: part[1] or part[2], formula))
    link = cell.find(f"{_TEXT}p//{_TEXT}a") if shown else None
    return shown if link is None else Link(shown, link.get("{http://www.w3.org/1999/xlink}href", ""))


def _written(part: Element) -> str:
    """Returns the text of a paragraph, in which tags stand for runs of spaces, tabs and line breaks."""
    if blank := {"s": " ", "tab": "\t", "line-break": "\n"}.get(name_of(part)):
        return blank * min(int(part.get(_TEXT + "c", 1)), 100)
    return (part.text or "") + "".join(_written(inner) + (inner.tail or "") for inner in part)
