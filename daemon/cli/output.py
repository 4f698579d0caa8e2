"""Results go to standard output, and all else to standard error. Users' text is never markup."""

import json
import sys
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text


def printable(text: object) -> str:
    """Keeps a name from moving the cursor or starting a line."""
    return "".join(char if char.isprintable() else " " for char in f"{text}")


def say(line: str = "") -> None:
    print(printable(line))


def warn(line: str) -> None:
    print(f"warning: {printable(line)}", file=sys.stderr)


def print_json(value: object) -> None:
    """One line. Takes pydantic models, dates, and decimals, which become numbers."""
    print(json.dumps(value, default=_as_json), flush=True)


def print_table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    listed = list(rows)
    for index, header in enumerate(headers):
        numeric = any(isinstance(row[index], int | float | Decimal) for row in listed)
        table.add_column(header, justify="right" if numeric else "left", overflow="fold")
    for row in listed:
        table.add_row(*(Text("" if cell is None else printable(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 200).print(table)


def _as_json(value: object) -> object:
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, date):
        return value.isoformat().replace("+00:00", "Z")
    if dump := getattr(value, "model_dump", None):
        return dump()
    raise TypeError(f"{type(value).__name__} has no JSON form")
