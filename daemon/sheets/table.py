"""Rows of text, which every kind of file is turned into. A subclass of `str` marks a special cell."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self


class Number(str):
    """A cell that the file itself marks as a number, so that its decimal mark is known to be a point."""

    __slots__ = ()


class Amount(Number):
    """A number that is formatted as money."""

    __slots__ = ()


class Absent(str):
    """The empty cell for a key that a JSON bid lacks. Unlike null, it leaves a stored field as it is."""

    __slots__ = ()


class CellWithNote(str):
    """A cell with a `note` that its text does not show."""

    note: str

    def __new__(cls, shown: str, note: str) -> Self:
        cell = super().__new__(cls, shown)
        cell.note = note
        return cell


class Link(CellWithNote):
    """A cell with a hyperlink. Its note is the address, or a NoValue if that is not known."""


class NoValue(CellWithNote):
    """A cell that no field can take, such as a formula's error. Its note says why."""


class Row(NamedTuple):
    """A row of trimmed cells. `merged` has the indexes of the cells that repeat a merged cell above."""

    line: int
    cells: list[str]
    hidden: bool = False
    merged: Collection[int] = ()

    @property
    def first(self) -> str:
        return next(filter(None, self.cells))

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """One sheet of a workbook, or a text file as one separator divides it. Its rows are read on demand."""

    rows: Iterable[Row]
    sheet: str | None = None
    visible: bool = True
    separator: str | None = None
    from_1904: bool = False
    """Whether the workbook counts its days from 1904, as those of old Macs do, and not from 1900."""


@dataclass(frozen=True)
class Table:
    """A grid that is split into its titles and its rows.

    `notes` are the rows above the header, and `labelled` has the values that they give for all rows.
    `instance` is what a JSON file holds beside its bids.
    """

    titles: list[str]
    rows: list[Row]
    header: list[Row] = field(default_factory=list)
    notes: list[Row] = field(default_factory=list)
    sheet: str | None = None
    separator: str | None = None
    labelled: dict[str, str] = field(default_factory=dict)
    instance: dict[str, Any] = field(default_factory=dict)
    from_1904: bool = False


class Value(NamedTuple):
    """What a cell says. `remark` is the end of a warning that begins like `share is "33%", `."""

    value: Any
    remark: str | None = None


class BadCell(ValueError):
    """A cell that cannot be read.

    Its message is the end of a sentence that begins like `price is "abc", `.
    """


class Ambiguous(BadCell):
    """A cell with two readings. One flag settles its whole column, so only the first is reported."""

    def __init__(self, doubt: str, remedy: str) -> None:
        super().__init__(f"{doubt} {remedy}")
        self.doubt = doubt


STRUCK = "which is struck through. Delete it, or take the line off."


def trim(text: str) -> str:
    """Returns the text without the spaces and invisible characters that pasting leaves around it."""
    return text.strip().strip("\ufeff\u200b\u200e\u200f\u202a\u202c\u2060").strip()
