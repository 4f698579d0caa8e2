"""Skips the rows that are no bids, such as totals and notes. A row that may be a faulty bid is kept."""

import re
from collections.abc import Collection
from contextlib import suppress
from decimal import Decimal
from functools import cached_property

from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets.cells.dates import is_date
from bannerd.daemon.sheets.cells.numbers import NumberColumn, written_price
from bannerd.daemon.sheets.columns import ColumnChoice
from bannerd.daemon.sheets.findings import ColumnReading, Findings
from bannerd.daemon.sheets.likeness import says_off_air
from bannerd.daemon.sheets.source import Hints, Unreadable
from bannerd.daemon.sheets.table import STRUCK, BadCell, NoValue, Row, Table
from bannerd.daemon.sheets.vocabulary import (
    CONVERTED,
    HARMLESS,
    WORDS,
    has_word,
    key,
    phrase,
    split_unit,
    status_in,
    unit_in_note,
)

_NOTE = re.compile(r"#|```|\*|//|(?:notes?|source)\b|(?:\S+\s+){3}\S|\(\d+ rows?\)", re.IGNORECASE)
_SUBTOTAL = re.compile(r"\b(?:grand|sub)[ -]?totals?\b|^totals?:", re.IGNORECASE)
_SUMMARY = re.compile(rf"\b(?:{'|'.join(WORDS['total'] | WORDS['summary'])})\b", re.IGNORECASE)
_ASIDE = re.compile(r"(?:[(\[*]| [-–] )([^\d(]{3,40})$")
LEFT_OUT = "it was left out in the preview"
_MOST_SUMMED = 1000  # Longer sheets come from programs, which label their totals.
_SPLIT = re.compile(r"\D{0,4}\d{1,3},\d{2,3}(?:\.\d\d)?\D{0,8}")


class RowChoice:
    """Sorts a table's rows. `bids` are the rows to read, and `notes` the headings and notes between them."""

    def __init__(self, table: Table, choice: ColumnChoice, hints: Hints, findings: Findings) -> None:
        self._table, self._hints, self._findings = table, hints, findings
        self._at = {field: column.number - 1 for field, column in choice.columns.items()}
        """The index of each field's cell in a row."""
        self._figures = [self._at[field] for field in ("price", "height", "frequency") if field in self._at]
        terms = {*self._at, *choice.fills}
        self._only_updates = terms.isdisjoint(("height", "share", "frequency"))
        self.bids: list[Row] = []
        self.notes: list[Row] = []
        self._last_total = 0
        self._sums: dict[int, list[Decimal]] = {index: [Decimal(0)] for index in self._figures}
        self._lacks_unit = not hints.price_per and any(
            not split_unit(one.title)[0] for one in choice.prices[:1]
        )
        headers = [row.cells for row in table.header]
        rows = table.rows
        self._last_full = next((row.line for row in reversed(rows) if not _is_lone(row)), 0)
        for at, row in enumerate(rows):
            if row.cells in headers:
                continue
            if headers and row.cells[:2] == headers[0][:2] and all(row.cells[:2]):
                raise Unreadable("A second table begins here, with other titles. Import it apart.", row.line)
            after_gap = at == 0 or row.line > rows[at - 1].line + 1
            if row.line in hints.left_out:
                findings.skip(
                    row.line, row.cell(self._at["name"]) or next(filter(None, row.cells), ""), LEFT_OUT
                )
            elif table.header and (reason := self._why_skipped(row, after_gap)):
                findings.skip(row.line, row.cell(self._at["name"]) or row.first, reason)
            else:
                self.bids.append(row)
        self._warn_of_a_last_sum()
        if self._at.keys().isdisjoint(("status", "paused", "active", "deal_state")):
            self._warn_of_cancelled_names()
        findings.rows = {row.line: row for row in self.bids}
        if table.separator:
            self._require_no_split_cell(choice)

    def _why_skipped(self, row: Row, after_gap: bool) -> str | None:
        name = row.cell(self._at["name"])
        if isinstance(name, NoValue) and name.note == STRUCK:
            return "it is struck through"
        if self._is_note(row, after_gap):
            self.notes.append(row)
            return "it looks like a heading or a note"
        if self._is_total(row, name):
            self._last_total = len(self.bids)
            return "it looks like a total"
        if row.hidden and not self._hints.hidden_rows:
            raise Unreadable(
                f"The row of {quoted(name)} is hidden, perhaps only by a filter. Give --hidden-rows read to "
                "import hidden rows, or --hidden-rows skip to leave them out.",
                row.line,
            )
        return "it is hidden" if row.hidden and self._hints.hidden_rows == "skip" else None

    def _is_note(self, row: Row, after_gap: bool) -> bool:
        is_named = row.cell(self._at["name"]) and not row.merged
        if not (is_named or any(row.cell(index) for index in self._at.values() if index not in row.merged)):
            return True
        # In a file that only updates, a name alone is a whole row: it empties the other fields.
        if self._only_updates:
            return False
        if not _is_lone(row):  # As in "Signed: ____".
            return row.cells[0].endswith(":") and not re.search(r"\d", "".join(row.cells))
        if row.line < self._last_full:  # A heading begins a section.
            is_set_off = after_gap or self.notes or len(self.bids) == self._last_total
        else:
            is_set_off = bool(self.bids) and (after_gap or self.notes)
        return bool(is_set_off or _NOTE.match(row.first[:200]))

    def _is_total(self, row: Row, name: str) -> bool:
        """Returns whether the row is a total.

        "Total" is also a brand, so a row that has the terms of a bid must really be the sum of the rows above
        it.
        """
        label = name or next((cell for cell in row.cells if _SUMMARY.search(cell[:80])), "")
        if (name and not _SUMMARY.search(label[:80])) or self._has(row, "kind"):
            return False
        words = phrase(label).split()
        is_plain = bool(words) and (words[-1] in WORDS["total"] or _SUBTOTAL.search(label[:80]))
        has_size = self._has(row, "height") or self._has(row, "width") or self._only_updates
        terms = (
            ("share", "frequency") if "height" in self._at else ("share", "frequency", "first_day", "flight")
        )
        has_terms = has_size or any(self._has(row, field) for field in terms)
        if label and (not has_terms or (is_plain and not has_size) or _SUBTOTAL.search(label[:80])):
            return True
        sums = [self._adds_up(row, index) for index in self._figures if row.cell(index)]
        if is_plain and not any(sums):
            said = f"Took {quoted(label)} for a bid, since it is not the sum of the rows above."
            self._findings.warn(said, row.line, "such rows")
        if is_plain or not has_size:
            return any(sums)
        needed = 1 if not name or words[0] in WORDS["total"] else 2  # "All Saints" takes more proof.
        return len(self.bids) > 1 and len(sums) >= needed and all(sums)

    def _warn_of_a_last_sum(self) -> None:
        if 2 < len(self.bids) < _MOST_SUMMED and len(self._figures) > 1 and not self._last_total:
            last = self.bids.pop()
            if all(self._adds_up(last, index) for index in self._figures):
                self._findings.warn("Took this row for a bid, but it is the sum of those above.", last.line)
            self.bids.append(last)

    def _warn_of_cancelled_names(self) -> None:
        for row in self.bids:
            name = row.cell(self._at["name"])
            aside = _ASIDE.search(name)
            if aside and says_off_air(aside[1]):
                said = f"{quoted(name)} will air, despite its name. Remove the row, or give it a status."
                self._findings.warn(said, row.line, "such names")

    def _has(self, row: Row, field: str) -> bool:
        cell = row.cell(self._at[field]) if field in self._at else ""
        return bool(cell) and not isinstance(cell, NoValue)

    def _adds_up(self, row: Row, index: int) -> bool:
        """Returns whether the cell is the sum of all bids above, or of those since the last total."""
        sums = self._sums[index]
        for bid in self.bids[len(sums) - 1 :]:
            sums.append(sums[-1] + self._amount(bid, index))
        shown = self._amount(row, index)  # It may be shown without its cents.
        return bool(shown) and any(
            2 * abs(sums[-1] - sums[start] - shown) <= 1 for start in (0, self._last_total)
        )

    def _amount(self, row: Row, index: int) -> Decimal:
        with suppress(BadCell):
            return self._numbers[index].amount(row.cell(index))
        return Decimal(0)

    @cached_property
    def _numbers(self) -> dict[int, NumberColumn]:
        rows, mark = self._table.rows, self._hints.decimal
        return {at: NumberColumn([row.cell(at) for row in rows], written_price, mark) for at in self._figures}

    def _require_no_split_cell(self, choice: ColumnChoice) -> None:
        """Refuses a row in which a value such as $1,250 lacks its quotation marks, and so became two cells.

        Such a row is longer than the header, or has digits in a column of text after the price.
        """
        titles, mark = self._table.titles, self._table.separator
        remedy = f"Put quotation marks around a value that holds {quoted(mark)}."
        after = self._at.get("price", len(titles)) + 1
        watched = [one for one in self._findings.reading.columns if one.number == after + 1 <= len(titles)]
        watched = [one for one in watched if mark == "," and _holds_no_numbers(one, choice)]
        for row in self.bids:
            if any(row.cells[len(titles) :]):
                last = quoted(next(filter(None, reversed(row.cells))))
                said = f"It has {len(row.cells)} cells, ending in {last}, but the header has {len(titles)}."
                self._findings.fault(row.line, f"{said} {remedy}")
            elif watched and _SPLIT.fullmatch(both := ",".join(row.cells[after - 1 : after + 1])):
                said = f"price is {quoted(row.cells[after - 1])}, but may be {quoted(both)} cut in two."
                said += f" {remedy} Or give --ignore {quoted(watched[0].title)}."
                for column in (choice.columns["price"], watched[0]):
                    self._findings.fault(row.line, said, column)

    def require_no_field_in_a_heading(self, zones: Collection[str]) -> None:
        """Refuses a heading such as "Cancelled", since what it says of the rows below would be lost."""
        units = {unit_in_note(row.first) for row in self._table.notes + self.notes} - {None}
        for row in self.notes:
            unit = None if has_word(row.first, HARMLESS["price_per"]) else split_unit(row.first)[0]
            says = {
                "price_per": self._lacks_unit
                and unit in ("day", "week", "month", *CONVERTED)
                and units != {unit},
                "status": status_in(row.first) not in (None, "booked") and row.first.count(" ") < 3,
                "zone": key(row.first) in map(key, zones),
                "last_day": is_date(row.first) and "flight" not in self._at,
            }
            for field in (field for field in says if says[field] and field not in self._at):
                if self.bids and row.line < self.bids[-1].line and _is_lone(row):
                    self._findings.fault(
                        row.line,
                        f"The heading {quoted(row.first)} seems to give the {field} of the rows below it. "
                        f"Give them a column called {field}, or leave the heading out.",
                    )


def _holds_no_numbers(column: ColumnReading, choice: ColumnChoice) -> bool:
    if column.field or column.number in choice.flagged:
        return column.field in ("advertiser", "category", "caption") and column.number not in choice.flagged
    is_free = column.title.startswith("column ") or has_word(column.title, WORDS["notes"])
    return is_free or not all(re.search(r"\d", cell) for cell in choice.cells(column))


def _is_lone(row: Row) -> bool:
    """Returns whether the row has just one filled cell."""
    return len(row.cells) - row.cells.count("") == 1
