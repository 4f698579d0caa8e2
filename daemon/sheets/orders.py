"""The one reader: from a file's bytes to the values of each of its bids."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from bannerd.daemon.errors import Refusal, quoted
from bannerd.daemon.sheets.columns import ColumnChoice, ColumnFlags, Columns, listed
from bannerd.daemon.sheets.fields import FieldReader, Target, Values
from bannerd.daemon.sheets.findings import Findings, SkippedRow
from bannerd.daemon.sheets.formats import json_bids, text
from bannerd.daemon.sheets.header import find_table
from bannerd.daemon.sheets.prices import read_prices
from bannerd.daemon.sheets.rows import RowChoice
from bannerd.daemon.sheets.source import MAX_FILE_BYTES, MEGABYTE, TOO_MANY_BIDS, Hints, Unreadable
from bannerd.daemon.sheets.table import Row, Table
from bannerd.daemon.sheets.vocabulary import FIELDS, PLACEHOLDERS, key, meanings
from bannerd.solver.model.instance import MAX_BIDS

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FENCED = re.compile(r"(\s*)```\w*(.*)```\s*\Z", re.DOTALL)
_LIST = re.compile(r"[,;+&/]| and ")


class Order(NamedTuple):
    """A row's values, by the names of a bid's fields. A cell that could not be read has no entry."""

    line: int
    zone: str
    values: Values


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

    def require_terms(self) -> None:
        """Says once, and not for every new bid, that a column is missing."""
        for wanted in (("height", "width"), ("frequency", "share", "kind")):
            if self.columns.keys().isdisjoint(wanted):
                self.findings.fault(
                    self.table.header[-1].line if self.table.header else 0,
                    f"A new bid needs a {'height' if 'height' in wanted else 'frequency or share'}, but the "
                    f"columns are {listed(self.findings.reading.columns)}. Add one, or give --column.",
                )
                self.findings.raise_faults()

    def zones_of_rows(self, zones: Collection[str], chosen: str | None) -> dict[int, str]:
        """The zone of each line that is to be read. With a `chosen` zone, those of others are skipped."""
        column, findings = self.columns.get("zone"), self.findings
        if not column and chosen is None:
            raise findings.refusal("It has no zone column. Add one, or choose the zone with --zone.")
        cells = {row.line: row.cell(column.number - 1) if column else "" for row in self.rows}
        by_key, placed = {key(zone): zone for zone in zones}, {}
        named = {cell: cell if cell in zones else by_key.get(key(cell)) for cell in cells.values()}
        unknown = {cell for cell in named if cell and not named[cell] and cell.lower() not in PLACEHOLDERS}
        several = {cell for cell in unknown if sum(key(part) in by_key for part in _LIST.split(cell)) > 1}
        # A "Placement" that is no zone's name may well describe the chosen one.
        is_strict = (
            column
            and chosen in named.values()
            and all(one.field != "placement" for one in meanings(column.title))
        )
        for line, cell in cells.items():
            if cell in several or not (named[cell] or chosen):
                known = ", ".join(map(quoted, list(zones)[:20]))
                findings.fault(line, f"zone is {quoted(cell)}, but should be one of the zones: {known}.")
            elif chosen and (named[cell] not in (None, chosen) or (is_strict and cell in unknown)):
                findings.reading.skipped.append(
                    SkippedRow(line, findings.names[line], f"its zone is {quoted(cell)}")
                )
            else:
                placed[line] = named[cell] or f"{chosen}"
        if chosen and (others := len(cells) - len(placed)):
            findings.warn(f"Skipped {others:,} of its rows, whose zone is not {quoted(chosen)}.")
        if unknown and not is_strict:
            findings.warn(f"There is no zone {quoted(min(unknown))}, so such rows go to {quoted(chosen)}.")
        return placed

    def orders(
        self, targets: Mapping[str, Target], zones: Mapping[int, str], only: Collection[str] = FIELDS
    ) -> list[Order]:
        """Reads the lines in `zones`. Faults go to the findings."""
        rows = [row for row in self.rows if row.line in zones]
        of_rows = [targets[zones[row.line]] for row in rows]
        reader = FieldReader(rows, of_rows, self.choice, self.hints, self.findings)
        reader.read(only)
        read_prices(reader, self.notes)
        return [
            Order(row.line, zones[row.line], values) for row, values in zip(rows, reader.values, strict=True)
        ]

    def require_unique_names(self, orders: list[Order]) -> None:
        lines: dict[tuple[str, str], int] = {}
        for line, zone, values in orders:
            if (name := values.get("name")) and (first := lines.setdefault((zone, name), line)) != line:
                place = f"{self.findings.unit} {first}"
                self.findings.fault(line, f"{place} has this name too. Give each bid a name of its own.")


def open_sheet(
    content: bytes, filename: str, hints: Hints, zones: Collection[str] = (), *, needs_times: bool = True
) -> OrderSheet:
    """`zones` are the names that a cell could mean. Without `needs_times`, dates and hours may be dropped."""
    if len(content) > MAX_FILE_BYTES:
        raise Refusal(
            413, f"{filename}: It is larger than {MAX_FILE_BYTES // MEGABYTE} MB, the limit. Split it."
        )
    findings = Findings(filename)
    try:
        flags = ColumnFlags(hints)
        table = _read_table(content, filename, hints, flags, findings)
        findings.reading.sheet, findings.reading.header = table.sheet, [row.line for row in table.header]
        choice = ColumnChoice(table, flags, zones, findings)
        if not (name := choice.columns.get("name")):
            raise Unreadable(
                f"Found no header with a name column: it has {listed(findings.reading.columns)}. "
                'Add a row such as name, height, share and price, or give --column "TITLE=name".'
            )
        rows = RowChoice(table, choice, hints, findings)
        if len(rows.bids) > MAX_BIDS:
            raise Unreadable(TOO_MANY_BIDS)
    except Unreadable as error:
        raise findings.refusal(f"{error}", error.line) from None
    findings.names = {row.line: row.cell(name.number - 1) for row in rows.bids}
    notes = [" ".join(filter(None, row.cells)) for row in table.notes + rows.notes]
    for label, value in table.labelled.items():
        findings.warn(f"{quoted(label)} above the table gives {quoted(value)} for every row.")
    choice.require_nothing_dropped(bool(hints.price_per), needs_times)
    rows.require_no_telling_heading(zones)
    return OrderSheet(table, choice, rows.bids, [*notes, table.sheet or ""], hints, findings)


def _read_table(content: bytes, filename: str, hints: Hints, flags: ColumnFlags, findings: Findings) -> Table:
    """The content says what a file is: names are often wrong."""
    if not content.startswith((_ZIP, _OLD_OFFICE)):
        decoded = text.decode(content, hints.encoding, findings)
        if fenced := _FENCED.match(decoded):
            decoded = fenced[1] + fenced[2]  # Its lines keep their numbers.
        start = "".join(decoded[:1000].split())
        if (start and filename.lower().endswith(".json")) or start.startswith(('{"', "[{", "[]")):
            table, findings.unit = json_bids.read_json(decoded), "bid"
            return table
        return find_table(text.delimited_grids(decoded), None, flags, findings)
    from bannerd.daemon.sheets.formats import ods, workbooks, xls, xlsx  # Their libraries are slow to import.

    try:
        if content.startswith(_OLD_OFFICE):
            return find_table(xls.grids(content), hints.sheet, flags, findings)
        archive = workbooks.Archive(content)
        grids = (
            ods.grids(content, archive)
            if "content.xml" in archive.namelist()
            else xlsx.Workbook(archive).grids()
        )
        return find_table(grids, hints.sheet, flags, findings)
    except Unreadable:
        raise
    except Exception:  # Three parsers raise errors of many kinds.
        raise Unreadable(
            "It is damaged, has a password, or is no workbook. Save it again as XLSX or CSV."
        ) from None
