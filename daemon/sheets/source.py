"""A file's bytes, the limits on them, and what the user can say about how they are written."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from bannerd.daemon.errors import UserError
from bannerd.solver.model.instance import MAX_BIDS

MEGABYTE = 2**20
MAX_FILE_BYTES = 50 * MEGABYTE

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["dmy", "mdy"]
Format = Literal["csv", "tsv", "xlsx", "json"]


@dataclass(frozen=True)
class Hints:
    """Settles what a file leaves open. Each is the flag of the same name."""

    encoding: str | None = None
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None
    sheet: str | None = None


NO_HINTS = Hints()


class Unreadable(Exception):
    """The file as a whole cannot be read. The message lacks only the file's name."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


def too_many_bids() -> Unreadable:
    return Unreadable(f"It has more than {MAX_BIDS:,} bids, the limit for a zone. Split it between zones.")


def read_file(path: Path) -> bytes:
    """The path "-" is standard input. Stops just past the limit, which the reader then names."""
    try:
        if path == Path("-"):
            return sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise UserError(f"Cannot read {path}: {f'{error.strerror}'.lower()}. Check the path.") from None
