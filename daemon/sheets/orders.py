"""The one reader: from a file's bytes to the values of each of its bids."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple
from unicodedata import normalize

from bannerd.daemon.errors import UserError, quoted
from bannerd.daemon.sheets.decoding import decode
from bannerd.daemon.sheets.delimited import read_delimited
from bannerd.daemon.sheets.fields import FieldReader, Target
from bannerd.daemon.sheets.findings import Findings
from bannerd.daemon.sheets.json_bids import read_json
from bannerd.daemon.sheets.layout import choose_columns, choose_rows
from bannerd.daemon.sheets.source import MAX_FILE_BYTES, MEGABYTE, Hints, Unreadable, too_many_bids
from bannerd.daemon.sheets.table import Columns, Row, Table
from bannerd.solver.model.instance import MAX_BIDS

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class Order(NamedTuple):
    """A row's values, by the field names of a bid. A cell that could not be read has no entry."""

    line: int
    values: dict[str, Any]


@dataclass(frozen=True)
class OrderSheet:
    """A file whose layout is understood, and whose cells are still text."""

    table: Table
    columns: Columns
    rows: list[Row]
    hints: Hints
    findings: Findings

    @property
    def titles(self) -> dict[str, str]:
        return {field: self.table.header.cells[index] for field, index in self.columns.items()}

    def require_terms(self) -> None:
        """Says once, and not for every new bid, that a column is missing."""
        if "height" not in self.columns:
            lacking = "height"
        elif self.columns.keys().isdisjoint(("frequency", "share", "kind")):
            lacking = "frequency or share"
        else:
            return
        titles = ", ".join(map(quoted, [title for title in self.table.header.cells if title][:20]))
        raise UserError(
            f"{self.findings.place(self.table.header.line or None)}: A new bid needs a {lacking}, "
            f"but the columns are {titles}. Add or rename one."
        )

    def orders(self, target: Target, fields: Collection[str]) -> list[Order]:
        """Reads those of the fields that the file has. Faults go to the findings."""
        rows = self._rows_for(target.zone)
        cells = {field: [row.cell(index) for row in rows] for field, index in self.columns.items()}
        reader = FieldReader(
            [row.line for row in rows], cells, self.titles, target, self.hints, self.findings
        )
        orders = list(map(Order, reader.lines, reader.read(fields)))
        self._require_unique_names(orders)
        return orders

    def _rows_for(self, zone: str | None) -> list[Row]:
        """One sheet may hold the orders of several zones."""
        if "zone" not in self.columns:
            return self.rows
        index = self.columns["zone"]
        named = {row.cell(index).casefold() for row in self.rows} - {""}
        if zone is None or zone.casefold() not in named:
            if named:
                self.findings.warn("Ignored the zone column, and took every row.")
            return self.rows
        rows = [row for row in self.rows if row.cell(index).casefold() in ("", zone.casefold())]
        if others := len(self.rows) - len(rows):
            self.findings.warn(f"Skipped {others:,} of its rows, whose zone is not {quoted(zone)}.")
        return rows

    def _require_unique_names(self, orders: list[Order]) -> None:
        first_lines: dict[str, int] = {}
        for line, values in orders:
            if (name := values.get("name")) and (
                first := first_lines.setdefault(normalize("NFC", name), line)
            ) != line:
                place = f"{self.findings.unit} {first}"
                self.findings.fault(line, f"{place} has this name too. Give each bid a name of its own.")


def open_sheet(content: bytes, filename: str, hints: Hints) -> OrderSheet:
    findings = Findings(filename)
    try:
        table = _read_table(content, filename, hints, findings)
        findings.unit = table.unit
        columns = choose_columns(table, findings)
        rows = choose_rows(table, columns, findings)
        if len(rows) > MAX_BIDS:
            raise too_many_bids()
    except Unreadable as error:
        raise UserError(f"{findings.place(error.line)}: {error}") from None
    findings.names = {row.line: row.cell(columns["name"]) for row in rows}
    return OrderSheet(table, columns, rows, hints, findings)


def _read_table(content: bytes, filename: str, hints: Hints, findings: Findings) -> Table:
    """The content says what a file is: names are often wrong."""
    if len(content) > MAX_FILE_BYTES:
        raise Unreadable(
            f"It is larger than {MAX_FILE_BYTES // MEGABYTE} MB, the limit for a file. Split it."
        )
    if content.startswith(_OLD_OFFICE):
        raise Unreadable("It is an old XLS workbook, or has a password. Save it as plain XLSX or CSV.")
    if content.startswith(_ZIP):
        from bannerd.daemon.sheets.workbook import read_workbook  # Spares the other kinds openpyxl's import.

        return read_workbook(content, hints.sheet, findings)
    text = decode(content, hints.encoding, findings)
    start = "".join(text[:1000].split())
    named_json = filename.lower().endswith(".json") and start
    return read_json(text) if named_json or start.startswith(('{"', "[{", "[]")) else read_delimited(text)
