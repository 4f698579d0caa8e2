"""Results go to standard output, and all else to standard error. Users' text is never markup."""

import json
import sys
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

# Rich takes nearly a millisecond to fold a row to the terminal's width.
_MOST_ROWS_TO_FOLD = 500


def printable(text: object) -> str:
    """Returns the text with spaces for its control characters, so that a name cannot move the cursor."""
    return "".join(char if char.isprintable() else " " for char in f"{text}")


def say(line: str = "") -> None:
    print(printable(line))


def warn(line: str) -> None:
    print(f"warning: {printable(line)}", file=sys.stderr)


def print_json(value: object) -> None:
    """Prints JSON on one line. It takes pydantic models, dates, and decimals, which become numbers."""
    print(json.dumps(value, default=_as_json), flush=True)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    listed = list(rows)
    numeric = [
        any(isinstance(row[index], int | float | Decimal) for row in listed) for index in range(len(headers))
    ]
    texts = [["" if cell is None else printable(cell) for cell in row] for row in listed]
    if len(texts) > _MOST_ROWS_TO_FOLD:
        _print_unfolded([headers, *texts], numeric)
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header, is_numeric in zip(headers, numeric, strict=True):
        table.add_column(header, justify="right" if is_numeric else "left", overflow="fold")
    for row in texts:
        table.add_row(*map(Text, row))
    Console(width=None if sys.stdout.isatty() else 200).print(table)


def _print_unfolded(rows: Sequence[Sequence[str]], numeric: Sequence[bool]) -> None:
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = [" " * (width - cell_len(text)) for text, width in zip(row, widths, strict=True)]
        cells = zip(row, gaps, numeric, strict=True)
        print(
            "   ".join(gap + text if is_numeric else text + gap for text, gap, is_numeric in cells).rstrip()
        )


def _as_json(value: object) -> object:
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, date):
        return value.isoformat().replace("+00:00", "Z")
    if dump := getattr(value, "model_dump", None):
        return dump()
    raise TypeError(f"{type(value).__name__} has no JSON form")
