"""What every kind of file is turned into: rows of text."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Generic, NamedTuple, Self, TypeVar

from bannerd.daemon.sheets.source import too_many_bids
from bannerd.solver.model.instance import MAX_BIDS

# Leaves room for titles, subtotals and notes.
MAX_ROWS = MAX_BIDS + 2_000

T = TypeVar("T")

Columns = dict[str, int]
"""Each field, with the index of its column."""


class Number(str):
    """A cell that the file itself marks as a number, so that its decimal mark is known to be a point."""

    __slots__ = ()


class NoValue(str):
    """A cell that no field can take, such as a formula's error. It does no harm in an ignored column."""

    reason: str

    def __new__(cls, shown: str, reason: str) -> Self:
        cell = super().__new__(cls, shown)
        cell.reason = reason
        return cell


class Absent(str):
    """The empty cell for a key that a JSON bid lacks. Unlike null, it leaves a stored field as it is."""

    __slots__ = ()


class Row(NamedTuple):
    """Its cells are trimmed, and at least one is filled."""

    line: int
    cells: list[str]

    @property
    def first(self) -> str:
        return next(filter(None, self.cells))

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    header: Row
    rows: list[Row]
    unit: str = "line"
    """What a row's number counts."""
    separator: str | None = None
    instance: dict[str, Any] = field(default_factory=dict)
    """What a JSON file holds beside its bids."""


class Value(NamedTuple, Generic[T]):
    """What a cell says, and perhaps a warning that goes on from `share is "33%", `."""

    value: T
    remark: str | None = None


class BadCell(ValueError):
    """Its message goes on from `price is "abc", `."""


class Ambiguous(BadCell):
    """One flag settles every such cell of a column, so only the first is reported."""

    def __init__(self, doubt: str, remedy: str) -> None:
        super().__init__(f"{doubt} {remedy}")
        self.doubt = doubt


def within_limit(rows: Iterable[Row]) -> list[Row]:
    taken = list(islice(rows, MAX_ROWS + 1))
    if len(taken) > MAX_ROWS:
        raise too_many_bids()
    return taken


def trim(text: str) -> str:
    """Also drops the invisible characters that come along when text is pasted."""
    return text.strip().strip("\ufeff\u200b\u200e\u200f\u202a\u202c\u2060").strip()


def filled(rows: Iterable[Row]) -> Iterator[Row]:
    return (row for row in rows if any(row.cells))
