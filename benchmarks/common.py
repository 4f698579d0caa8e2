"""What the benchmarks share."""

import os
import platform
from collections.abc import Iterable, Sequence

from bannerd.solver import Instance
from bannerd.solver.paper.generator import priced_book


def machine() -> str:
    return f"{len(os.sched_getaffinity(0))} cores, {platform.machine()}, Python {platform.python_version()}"


def sidebar_book(bids: int, slots: int, seed: int = 0) -> Instance:
    return priced_book(bids, slots, kind="sidebar", seed=seed)


def show(title: str, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table, ready for the docs."""
    cells = [[f"{cell}" for cell in row] for row in (headers, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    print(f"\n{title} ({machine()})\n")
    for row in cells:
        print(f"| {' | '.join(map(str.ljust, row, widths))} |", flush=True)
