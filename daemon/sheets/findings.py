"""How a file was read and what is wrong with it, gathered so that the user can mend it all at once."""

from collections import defaultdict
from dataclasses import dataclass, field

from bannerd.daemon.errors import Refusal, quoted

_WARNINGS_OF_A_KIND = 10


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
        unit = (self.unit or "").replace("count", "view or click").replace("other", "another unit")
        return unit and f"{'per' if self.field == 'price' else 'in'} {unit}"


@dataclass(frozen=True)
class SkippedRow:
    line: int
    text: str
    reason: str


@dataclass
class Reading:
    """How a file was understood. `header` has the numbers of the lines that hold the titles."""

    sheet: str | None = None
    header: list[int] = field(default_factory=list)
    columns: list[ColumnReading] = field(default_factory=list)
    skipped: list[SkippedRow] = field(default_factory=list)


class SheetRefused(Refusal):
    """It carries the reading as far as it got, which often shows the cause."""

    def __init__(self, message: str, reading: Reading) -> None:
        super().__init__(422, message)
        self.reading = reading


class Findings:
    def __init__(self, filename: str) -> None:
        self.filename = filename
        self.reading = Reading()
        self.unit = "line"
        self.names: dict[int, str] = {}
        self.faults: defaultdict[int, list[str]] = defaultdict(list)
        """By line. A line with no sentence of its own fails for a cause that another line has given."""
        self._warnings: defaultdict[str, list[str]] = defaultdict(list)

    def fault(self, line: int, sentence: str) -> None:
        self.faults[line].append(sentence)

    def warn(self, sentence: str, line: int | None = None, kind: str | None = None) -> None:
        self._warnings[kind or sentence].append(f"{self.place(line)}: {sentence}")

    def skip(self, line: int, text: str, reason: str) -> None:
        self.reading.skipped.append(SkippedRow(line, text[:200], reason))
        self.warn(f"Skipped {quoted(text)}: {reason}.", line, "skipped rows")

    def refusal(self, sentence: str, line: int | None = None) -> SheetRefused:
        return SheetRefused(f"{self.place(line)}: {sentence}", self.reading)

    def place(self, line: int | None) -> str:
        if not line:
            return self.filename
        name = f" ({quoted(self.names[line])[1:-1]})" if self.names.get(line) else ""
        return f"{self.filename}, {self.unit} {line}{name}"

    @property
    def warnings(self) -> list[str]:
        """The first few of each kind."""
        listed = []
        for kind, sentences in self._warnings.items():
            listed += sentences[:_WARNINGS_OF_A_KIND]
            if more := sentences[_WARNINGS_OF_A_KIND:]:
                listed.append(f"{self.filename}: and {len(more):,} more {kind}.")
        return listed

    def raise_faults(self) -> None:
        if self.faults:
            lines = (
                f"{self.place(line)}: {' '.join(said)}" for line, said in sorted(self.faults.items()) if said
            )
            raise SheetRefused("\n".join(lines), self.reading)
