"""Leads a file through each step of reading, from its bytes to the values of its bids."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from bannerd.daemon.errors import Refusal, quoted
from bannerd.daemon.sheets import doubts, likeness
from bannerd.daemon.sheets.columns import ColumnChoice, ColumnFlags, Columns, flags_for, listed
from bannerd.daemon.sheets.fields import Destination, FieldReader, Values
from bannerd.daemon.sheets.findings import ColumnReading, Findings, SkippedRow
from bannerd.daemon.sheets.formats import json_bids, text
from bannerd.daemon.sheets.header import find_table
from bannerd.daemon.sheets.prices import read_prices
from bannerd.daemon.sheets.rows import RowChoice
from bannerd.daemon.sheets.source import (
    MAX_COLUMNS,
    MAX_FILE_BYTES,
    MEGABYTE,
    TOO_MANY_BIDS,
    Hints,
    Unreadable,
)
from bannerd.daemon.sheets.table import Row, Table, trim
from bannerd.daemon.sheets.vocabulary import FIELDS, PLACEHOLDERS, key, meanings
from bannerd.solver.model import MAX_BIDS

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NOT_OF_THE_TEXT = b"\0\xef\xbb\xbf\xfe\xff"  # Byte order marks, and the zeros of UTF-16.
_FENCED = re.compile(r"(\s*)```\w*(.*)```\s*\Z", re.DOTALL)
_LIST = re.compile(r"[,;+&/]| and ")


class Order(NamedTuple):
    """A row's values, by the names of a bid's fields. A cell that could not be read has no entry."""

    line: int
    zone: str
    values: Values
    status: str | None = None
    is_sold: bool = False
    """Whether it is marked as booked, or was chosen to be guaranteed."""


@dataclass(frozen=True)
class OrderSheet:
    """A file whose layout is understood, and whose cells are still text."""

    table: Table
    choice: ColumnChoice
    rows: list[Row]
    notes: list[str]
    hints: Hints
    findings: Findings

    @property
    def columns(self) -> Columns:
        return self.choice.columns

    @property
    def has_sizes(self) -> bool:
        return not self.columns.keys().isdisjoint(("height", "width"))

    @property
    def unread_sizes(self) -> ColumnReading | None:
        """The first unread column that may hold sizes."""
        choice = self.choice
        return next(
            (one for one in choice.unread if likeness.may_hold_sizes(one.title, choice.cells(one))), None
        )

    def require_terms(self, new: list[Order], is_for_zones: bool) -> None:
        """Refuses a file whose new bids lack a column of sizes or shares, with one message for all rows.

        Only bids that go into zones can do without a size, or take their share from --fill.
        """
        findings = self.findings
        line = self.table.header[-1].line if self.table.header else 0
        has = f"but the columns are {listed(findings.reading.columns)}"
        if not self.has_sizes and ((column := self.unread_sizes) or not is_for_zones):
            remedy = flags_for(column, "height") if column else "Add one, or give --column."
            findings.fault(line, f"A new bid needs a size, {has}. {remedy}", column)
            findings.raise_faults()
        needs_share = any(
            one.values.get("kind") != "house" and not one.values.get("views_goal") for one in new
        )
        if needs_share and self.columns.keys().isdisjoint(("frequency", "share")):
            or_fill = ", or --fill share=25% for all rows" if is_for_zones else ""
            remedy = f"Add one, or give --column{or_fill}."
            findings.fault(line, f"A new bid needs a share of the time, {has}. {remedy}", lacking="share")
            findings.raise_faults()

    def zones_of_rows(self, zones: Collection[str], chosen: str | None) -> dict[int, str]:
        """Returns the zone of each line to read. With a `chosen` zone, rows of other zones are skipped."""
        findings = self.findings
        column = self.columns.get("zone")
        if not column and chosen is None:
            findings.fault(
                0, "It has no zone column. Add one, or choose the zone with --zone.", lacking="zone"
            )
            findings.raise_faults()
        fill = self.choice.fills.get("zone", "")
        cells = {row.line: row.cell(column.number - 1) or fill if column else "" for row in self.rows}
        by_key = {key(zone): zone for zone in zones}
        named = {cell: cell if cell in zones else by_key.get(key(cell)) for cell in cells.values()}
        unknown = {cell for cell in named if cell and not named[cell] and cell.lower() not in PLACEHOLDERS}
        several = {cell for cell in unknown if sum(key(part) in by_key for part in _LIST.split(cell)) > 1}
        # A "Placement" that is no zone's name may well describe the chosen one.
        is_strict = (
            column
            and chosen in named.values()
            and all(one.field != "placement" for one in meanings(column.title))
        )
        placed = {}
        for line, cell in cells.items():
            if cell in several or not (named[cell] or chosen):
                known = ", ".join(map(quoted, list(zones)[:20]))
                findings.fault(
                    line, f"zone is {quoted(cell)}, but should be one of the zones: {known}.", column
                )
            elif chosen and (named[cell] not in (None, chosen) or (is_strict and cell in unknown)):
                findings.reading.skipped.append(
                    SkippedRow(line, findings.name_in(line) or "", f"its zone is {quoted(cell)}")
                )
            else:
                placed[line] = named[cell] or f"{chosen}"
        if chosen and (others := len(cells) - len(placed)):
            findings.warn(f"Skipped {others:,} of its rows, whose zone is not {quoted(chosen)}.")
        if unknown and not is_strict:
            findings.warn(f"There is no zone {quoted(min(unknown))}, so such rows go to {quoted(chosen)}.")
        return placed

    def orders(
        self,
        destinations: Mapping[str, Destination],
        zones: Mapping[int, str],
        only: Collection[str] = FIELDS,
    ) -> list[Order]:
        """Returns an order for each line in `zones`, with `only` these fields. Faults go to the findings."""
        rows = [row for row in self.rows if row.line in zones]
        of_rows = [destinations[zones[row.line]] for row in rows]
        reader = FieldReader(rows, of_rows, self.choice, self.hints, self.findings, self.table.from_1904)
        reader.read(only)
        read_prices(reader, self.notes)
        doubts.check_notes(reader)
        if "last_day" in only:
            doubts.check_rows_without_days(reader)
        return [
            Order(row.line, zones[row.line], values, reader.statuses.get(at), at in reader.sold)
            for at, (row, values) in enumerate(zip(rows, reader.values, strict=True))
        ]

    def require_unique_names(self, orders: list[Order]) -> None:
        lines: dict[tuple[str, str], int] = {}
        for line, zone, values, *_ in orders:
            name = values.get("name")
            first = lines.setdefault((zone, name), line) if name else line
            if first != line:
                place = f"{self.findings.unit} {first}"
                self.findings.fault_of_field(
                    line, "name", f"{place} has this name too. Give each bid a name of its own."
                )


def open_sheet(
    content: bytes, filename: str, hints: Hints, zones: Collection[str] = (), *, needs_times: bool = True
) -> OrderSheet:
    """Returns the file with its header, columns and rows of bids found.

    `zones` are the names of the zones that exist. Without `needs_times`, unread dates and hours are no fault.
    """
    if len(content) > MAX_FILE_BYTES:
        raise Refusal(
            413, f"{filename}: It is larger than {MAX_FILE_BYTES // MEGABYTE} MB, the limit. Split it."
        )
    findings = Findings(filename)
    try:
        flags = ColumnFlags(hints)
        table = _mended(_read_table(content, filename, hints, flags, findings), hints.cells)
        findings.reading.sheet = table.sheet
        findings.reading.header = [row.line for row in table.header]
        choice = ColumnChoice(table, flags, zones, findings)
        findings.columns = choice.columns
        if "name" not in choice.columns:
            raise Unreadable(
                f"Found no header with a name column: it has {listed(findings.reading.columns)}. "
                'Add a row such as name, height, share and price, or give --column "TITLE=name".'
            )
        rows = RowChoice(table, choice, hints, findings)
        if len(rows.bids) > MAX_BIDS:
            raise Unreadable(TOO_MANY_BIDS)
    except Unreadable as error:
        raise findings.refusal(f"{error}", error.line) from None
    choice.add_filled_columns()
    notes = [" ".join(filter(None, row.cells)) for row in table.notes + rows.notes]
    for label, value in table.labelled.items():
        findings.warn(f"{quoted(label)} above the table gives {quoted(value)} for every row.")
    choice.require_nothing_dropped(bool(hints.price_per), needs_times)
    rows.require_no_field_in_a_heading(zones)
    return OrderSheet(table, choice, rows.bids, [*notes, table.sheet or ""], hints, findings)


def _mended(table: Table, cells: Mapping[int, Mapping[int, str]]) -> Table:
    """Returns the table with the texts that were typed in the preview in place of its own."""

    def mended(row: Row) -> Row:
        texts = {
            number - 1: trim(text) for number, text in cells[row.line].items() if 0 < number <= MAX_COLUMNS
        }
        width = max(len(row.cells), max(texts, default=0) + 1)
        merged = [index for index in row.merged if index not in texts]
        return row._replace(
            cells=[texts.get(index, row.cell(index)) for index in range(width)], merged=merged
        )

    if not cells:
        return table
    rows = (mended(row) if row.line in cells else row for row in table.rows)
    return replace(table, rows=[row for row in rows if any(row.cells)])


def _read_table(content: bytes, filename: str, hints: Hints, flags: ColumnFlags, findings: Findings) -> Table:
    """Returns the file's table. The format is told from the content, since file names are often wrong."""
    if not content.startswith((_ZIP, _OLD_OFFICE)):
        start = re.sub(rb"```\w*|\s", b"", content[:4000].translate(None, _NOT_OF_THE_TEXT))
        is_json = start and (filename.lower().endswith(".json") or start.startswith((b'{"', b"[{", b"[]")))
        if not is_json:
            text.require_short_lines(content)
        decoded = text.decode(content, hints.encoding, findings)
        if fenced := _FENCED.match(decoded):
            decoded = fenced[1] + fenced[2]  # Its lines keep their numbers.
        if is_json:
            table = json_bids.read_json(decoded)
            findings.unit = "bid"
            return table
        return find_table(text.delimited_grids(decoded), None, flags, findings)
    from bannerd.daemon.sheets.formats import archive, ods, xls, xlsx  # Their libraries are slow to import.

    try:
        if content.startswith(_OLD_OFFICE):
            return find_table(xls.grids(content), hints.sheet, flags, findings)
        parts = archive.Archive(content)
        grids = ods.grids(parts) if "content.xml" in parts.namelist() else xlsx.Workbook(parts).grids()
        return find_table(grids, hints.sheet, flags, findings)
    except Unreadable:
        raise
    except Exception:  # Three parsers raise errors of many kinds.
        raise Unreadable(
            "It is damaged, has a password, or is no workbook. Save it again as XLSX or CSV."
        ) from None
