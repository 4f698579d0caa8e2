"""A file's bytes, the limits on them, and what the user can say about how to read them."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from bannerd.daemon.book import Kind, PricePer
from bannerd.daemon.errors import UserError
from bannerd.solver.model import MAX_BIDS

MEGABYTE = 2**20
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_ROWS = MAX_BIDS + 2_000  # Leaves room for titles, subtotals and notes.
MAX_COLUMNS = 256
TOO_MANY_BIDS = f"It has more than {MAX_BIDS:,} bids, the limit for a file. Split it."

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy"]


@dataclass(frozen=True)
class Hints:
    """The user's answers to what a file leaves open.

    The last three come from the preview, the rest from flags.
    """

    encoding: str | None = None
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None
    sheet: str | None = None
    column: Sequence[str] = ()
    ignore: Sequence[str] = ()
    price_per: PricePer | None = None
    hidden_rows: Literal["read", "skip"] | None = None
    fill: Sequence[str] = ()
    cells: Mapping[int, Mapping[int, str]] = field(default_factory=dict)
    """Texts that replace those of the file, by line and then by the column's number."""
    kinds: Mapping[int, Kind] = field(default_factory=dict)
    """The kind that was chosen for a row, by its line."""
    left_out: frozenset[int] = frozenset()
    """The lines of rows that are not to be imported."""


NO_HINTS = Hints()


class Unreadable(Exception):
    """The file as a whole cannot be read. The caller puts the file's name before the message."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


def read_file(path: Path) -> bytes:
    """Returns the bytes of a file, or of standard input for "-".

    It reads at most one byte past the limit, so that `open_sheet` can refuse a file that is too large.
    """
    try:
        if path == Path("-"):
            return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {f'{error.strerror}'.lower()}. Check the path.") from None
