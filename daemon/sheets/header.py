"""Finds the sheet that holds the bids, and the rows that hold the titles of its columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, pairwise

from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets.cells.dates import split_flight
from bannerd.daemon.sheets.columns import NAMING, ColumnFlags
from bannerd.daemon.sheets.findings import Findings
from bannerd.daemon.sheets.source import MAX_COLUMNS, MAX_ROWS, TOO_MANY_BIDS, Unreadable
from bannerd.daemon.sheets.table import Grid, Row, Table
from bannerd.daemon.sheets.vocabulary import meanings, split_unit, unit_named

_ROWS_SEARCHED = 50


@dataclass(frozen=True)
class _Layout:
    """A grid, split at its likeliest header. `rest` yields the rows that have not been read yet."""

    table: Table
    fields: set[str]
    rest: Iterator[Row]

    @property
    def has_size_and_share(self) -> bool:
        return not (
            self.fields.isdisjoint(("height", "width")) or self.fields.isdisjoint(("frequency", "share"))
        )


def find_table(grids: list[Grid], wanted: str | None, flags: ColumnFlags, findings: Findings) -> Table:
    """Returns the table of the grid that looks most like bids. `wanted` is the name given with --sheet."""
    shown = [grid for grid in grids if grid.visible]
    findings.reading.sheets = [grid.sheet for grid in shown[:100] if grid.sheet is not None]
    if wanted and findings.reading.sheets:
        listed = ", ".join(quoted(grid.sheet) for grid in shown[:20])
        shown = [grid for grid in grids if f"{grid.sheet}".strip().casefold() == wanted.strip().casefold()]
        if not shown:
            raise Unreadable(f"It has no sheet {quoted(wanted)}. Give one of {listed}.")
    found = [layout for grid in shown[:100] if (layout := _best_layout(grid, flags))]
    if not found:
        raise Unreadable("It is empty. Start it with a row of titles, such as name, height, share and price.")
    best = max(found, key=lambda one: (one.has_size_and_share, len(one.fields), len(one.table.titles)))
    if best.table.sheet is not None:
        _require_one_sheet_of_bids([one for one in found if one.fields], best)
        findings.unit = "row" if len(grids) == 1 else f"sheet {quoted(best.table.sheet)}, row"
    rows = list(islice(chain(best.table.rows, best.rest), MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise Unreadable(TOO_MANY_BIDS)
    if wide := next((row for row in chain(best.table.header, rows) if len(row.cells) > MAX_COLUMNS), None):
        raise Unreadable(f"It has more than {MAX_COLUMNS} columns, the limit. Remove some.", wide.line)
    return _with_labelled_values(replace(best.table, rows=rows), best.fields)


def _with_labelled_values(table: Table, fields: set[str]) -> Table:
    """Returns the table with the dates that stand above it, such as "End date: 4/15/27"."""
    labelled = {}
    for row in table.notes if fields.isdisjoint(("last_day", "flight")) else ():
        parts = (part.strip() for cell in row.cells for part in re.split(r":(?!\d\d)", cell, maxsplit=1))
        for label, value in pairwise(filter(None, parts)):
            named = {meaning.field for meaning in meanings(label)} - fields
            if named & {"first_day", "last_day", "flight"} and split_flight(value):
                labelled[label] = value
    return replace(table, labelled=labelled)


def _require_one_sheet_of_bids(sheets: list[_Layout], best: _Layout) -> None:
    """Refuses a workbook in which more than one sheet could hold the bids.

    If the best sheet has sizes and shares, a list of contacts or prices does not count, unless that list
    gives sizes and has more known columns.
    """
    names = [
        quoted(one.table.sheet)
        for one in sheets
        if one.has_size_and_share
        or not best.has_size_and_share
        or ("height" in one.fields and len(one.fields) > len(best.fields))
    ]
    if len(names) > 1:
        raise Unreadable(f"The sheets {', '.join(names[:20])} all hold bids. Choose one with --sheet.")


def _best_layout(grid: Grid, flags: ColumnFlags) -> _Layout | None:
    """Tries each of a grid's first rows as its header, and returns the one that names the most fields."""
    rest: Iterator[Row] = (row for row in grid.rows if any(row.cells))
    head: list[Row] = []
    try:
        head.extend(islice(rest, _ROWS_SEARCHED))
    except Unreadable as error:  # It only counts if this is the grid that is read.
        if not head and not grid.separator:
            raise
        rest = _raising(error)
    options = [_with_header_at(at, head, grid, flags) for at in range(len(head))]
    fields = [_fields(table.titles, flags) for table in options]
    widths = [min(3, len(row.cells) - row.cells.count("")) for row in head]
    best = max(
        range(len(head)), key=lambda at: (len(fields[at]), 0 if fields[at] else widths[at]), default=None
    )
    return None if best is None else _Layout(options[best], fields[best], rest)


def _raising(error: Unreadable) -> Iterator[Row]:
    """Returns rows that raise the error when they are read."""
    yield from ()
    raise error


def _with_header_at(at: int, head: list[Row], grid: Grid, flags: ColumnFlags) -> Table:
    """Returns the table whose titles are in the row with this index.

    A row of groups above the titles, and a row of subtitles or units below them, also belong to the header.
    """
    start, end = at, at + 1
    titles = head[at].cells
    for below in filter(_has_only_words, head[end : end + 1]):
        stacked = _stacked(titles, below.cells, flags)
        names = (
            index for field in NAMING for index, title in enumerate(stacked) if field in flags.fields(title)
        )
        name = next(names, None)
        if name is not None and below.cell(name) in ("", head[at].cell(name)):
            end += 1
            titles = stacked
    above = head[at - 1]
    is_group = at and above.line == head[at].line - 1 and any(above.cells[1:]) and _has_only_words(above)
    if is_group and _fields(titles, flags):
        start -= 1
        titles = _stacked(above.cells, titles, flags)
    return Table(
        titles,
        head[end:],
        head[start:end],
        head[:start],
        grid.sheet,
        grid.separator,
        from_1904=grid.from_1904,
    )


def _has_only_words(row: Row) -> bool:
    return not any(re.search(r"\d|:$", cell) for cell in row.cells)


def _stacked(upper: list[str], lower: list[str], flags: ColumnFlags) -> list[str]:
    """Returns one title for each column of a two-row header. An upper title may span several columns."""
    titles, group = [], ""
    for index in range(max(len(upper), len(lower))):
        top, bottom = Row(0, upper).cell(index), Row(0, lower).cell(index)
        group = top or group
        joined = f"{group} {bottom}".strip()
        aside = f"{top or group} ({bottom.strip('()')})"
        if bottom in ("", top):
            choices = [top]
        elif unit_named(bottom) and "price" in flags.fields(group):
            choices = [aside]
        else:
            # A spanning title joins a known title below it only if it gives a unit: "Monthly" over "Rate".
            adds = top or split_unit(group)[0] or not flags.fields(bottom)
            choices = [joined if adds else bottom, bottom, aside if top else bottom]
        titles.append(next(filter(flags.fields, choices), choices[0] if top else bottom))
    return titles


def _fields(titles: list[str], flags: ColumnFlags) -> set[str]:
    """Returns the fields that the titles name, or none unless they name the bid and one more field."""
    fields = {known[0] for title in titles[:MAX_COLUMNS] if title and (known := flags.fields(title))}
    return fields if len(fields) > 1 and not fields.isdisjoint(NAMING) else set()
