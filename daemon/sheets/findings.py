"""Gathers how a file was read and what is wrong with it, so that the user can mend it all at once."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from bannerd.daemon.errors import Refusal, quoted
from bannerd.daemon.sheets.table import Row

_WARNINGS_OF_A_KIND = 10
_UNITS_IN_WORDS = {"count": "view or click", "thousand": "thousand views", "other": "another unit"}
# Where a bid's field comes from if it has no column of its own.
_ALSO_GIVEN_BY = {
    "height": ("width",),
    "width": ("height",),
    "frequency": ("share",),
    "price_per": ("price",),
    "deal_state": ("status",),
    "first_day": ("flight",),
    "last_day": ("flight", "length"),
    "hours": ("weekdays", "from_time", "to_time"),
}


@dataclass
class ColumnReading:
    """`field` is None for a column that was not read. `example` is its first filled cell."""

    number: int
    title: str
    example: str
    field: str | None = None
    unit: str | None = None

    @property
    def unit_in_words(self) -> str:
        """The column's units for a reader, such as "in percent" or "per day, flight or thousand views"."""
        if not self.unit:
            return ""
        *others, last = (_UNITS_IN_WORDS.get(unit, unit) for unit in self.unit.split(" or "))
        units = f"{', '.join(others)} or {last}" if others else last
        return f"{'per' if self.field == 'price' else 'in'} {units}"


@dataclass(frozen=True)
class SkippedRow:
    line: int
    text: str
    reason: str


@dataclass
class Reading:
    """How a file was understood.

    `header` has the numbers of the lines that hold the titles, and `sheets` the names of all visible sheets.
    `notes` say what was worked out, such as a month's part of a yearly price.
    """

    sheet: str | None = None
    header: list[int] = field(default_factory=list)
    columns: list[ColumnReading] = field(default_factory=list)
    skipped: list[SkippedRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Fault:
    """One reason for a refusal, with all that a form needs to mend it."""

    line: int
    sentence: str
    column: int | None = None
    """The number of the column that is at fault, or that holds the cell that is."""
    row: str | None = None
    """The name in the row that is at fault. It is None for a fault of a column or of the file."""
    cell: str = ""
    lacking: str | None = None
    """The field that is at fault, if the file has no column for it."""


class SheetRefused(Refusal):
    """A refused import. It carries the reading as far as it got, which often shows the cause."""

    def __init__(self, message: str, reading: Reading, faults: list[Fault]) -> None:
        super().__init__(422, message)
        self.reading, self.faults = reading, faults


class Findings:
    """The reading, faults and warnings of one file. `unit` is its word for a place: line, row or bid."""

    def __init__(self, filename: str) -> None:
        self.filename = filename
        self.reading = Reading()
        self.unit = "line"
        self.rows: dict[int, Row] = {}
        self.columns: dict[str, ColumnReading] = {}
        self.faults: defaultdict[int, list[Fault]] = defaultdict(list)
        """The faults by line. An empty list marks a line that fails for a cause reported on another line."""
        self._warnings: defaultdict[str, list[str]] = defaultdict(list)
        self._notes: Counter[str] = Counter()

    def name_in(self, line: int) -> str | None:
        """Returns the name in a row of a bid, or None for any other line."""
        return self.rows[line].cell(self.columns["name"].number - 1) if line in self.rows else None

    def fault(
        self, line: int, sentence: str, column: ColumnReading | None = None, lacking: str | None = None
    ) -> None:
        """Records a reason to refuse the file. Line 0 stands for the whole file."""
        if column and column not in self.reading.columns:
            lacking, column = column.field, None  # The column is not in the file: --fill made it.
        cell = self.rows[line].cell(column.number - 1) if column and line in self.rows else ""
        number = column.number if column else None
        self.faults[line].append(Fault(line, sentence, number, self.name_in(line), cell, lacking))

    def fault_of_field(self, line: int, field: str, sentence: str) -> None:
        """Records a fault of a bid's field, at the cell that the field came from."""
        column = next(filter(None, map(self.columns.get, (field, *_ALSO_GIVEN_BY.get(field, ())))), None)
        self.fault(line, sentence, column, None if column else field)

    def note(self, sentence: str, line: int | None = None, kind: str | None = None) -> None:
        """Adds a note to the reading. Only the first ten notes of a kind are kept."""
        self._notes[kind or sentence] += 1
        count = self._notes[kind or sentence]
        if count <= _WARNINGS_OF_A_KIND:
            self.reading.notes.append(f"{quoted(self.name_in(line))}: {sentence}" if line else sentence)
        elif count == _WARNINGS_OF_A_KIND + 1:
            self.reading.notes.append(f"There are more {kind}.")

    def warn(self, sentence: str, line: int | None = None, kind: str | None = None) -> None:
        self._warnings[kind or sentence].append(f"{self.place(line)}: {sentence}")

    def skip(self, line: int, text: str, reason: str) -> None:
        self.reading.skipped.append(SkippedRow(line, text[:200], reason))
        self.warn(f"Skipped {quoted(text)}: {reason}.", line, "skipped rows")

    def refusal(self, sentence: str, line: int | None = None) -> SheetRefused:
        return SheetRefused(f"{self.place(line)}: {sentence}", self.reading, [Fault(line or 0, sentence)])

    def place(self, line: int | None) -> str:
        if not line:
            return self.filename
        name = f" ({quoted(self.name_in(line))[1:-1]})" if self.name_in(line) else ""
        return f"{self.filename}, {self.unit} {line}{name}"

    @property
    def warnings(self) -> list[str]:
        """The first ten warnings of each kind, and a count of the rest."""
        listed = []
        for kind, sentences in self._warnings.items():
            listed += sentences[:_WARNINGS_OF_A_KIND]
            if more := sentences[_WARNINGS_OF_A_KIND:]:
                listed.append(f"{self.filename}: and {len(more):,} more {kind}.")
        return listed

    def raise_faults(self) -> None:
        if self.faults:
            by_line = {line: faults for line, faults in sorted(self.faults.items()) if faults}
            lines = (
                f"{self.place(line)}: {' '.join(dict.fromkeys(fault.sentence for fault in faults))}"
                for line, faults in by_line.items()
            )
            faults = [fault for faults in by_line.values() for fault in faults]
            raise SheetRefused("\n".join(lines), self.reading, faults)
