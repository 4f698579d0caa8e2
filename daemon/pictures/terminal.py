"""Draws the slots as columns of text. With colour, half blocks give each line two rows of pixels."""

import string
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rich.cells import cell_len
from rich.console import Console
from rich.style import Style
from rich.text import Text

from bannerd.daemon.pictures.layout import (
    PictureBlock,
    PictureLayout,
    colour,
    grouped_layout,
    numbered_layout,
)
from bannerd.solver import Instance

_LINES, _MOST_COLUMNS, _WIDEST_SLOT, _LEGEND_LINES = 16, 150, 16, 3
_INK = "#1c1c1c"
_LETTERS = string.ascii_lowercase + string.ascii_uppercase


def draw_slots(console: Console, instance: Instance, slots: Sequence[Sequence[str]]) -> None:
    """Prints a picture of the slots, and a legend. Without colour, each ad is drawn in a letter."""
    coloured = bool(console.color_system) and not console.no_color and console.encoding.startswith("utf")
    margin = len(f"{instance.height}")
    width = max(8, min(console.width - margin - 2, _MOST_COLUMNS))
    step = min(width // len(slots), _WIDEST_SLOT)
    if step >= 3:
        layout = _with_gaps(numbered_layout(instance, slots), step)
        caption = "".join(f"{slot}".center(step - 1) + " " for slot in range(len(slots)))
    else:
        layout = grouped_layout(instance, slots, width)
        caption = f"{len(slots):,} slots, with alike ones side by side".center(width)
    canvas = _Canvas(layout, instance.height, coloured)
    for line, row in enumerate(canvas.rows()):
        mark = {0: f"{instance.height}", canvas.lines - 1: "0"}.get(line, "")
        console.print(Text.assemble((f"{mark:>{margin}} ", "dim"), row), no_wrap=True)
    for footer in (Text(caption.rstrip(), "dim"), *_legend(layout, width, coloured)):
        console.print(Text.assemble(" " * (margin + 1), footer), no_wrap=True)


class _Canvas:
    def __init__(self, layout: PictureLayout, height: int, coloured: bool) -> None:
        self.coloured = coloured
        # Where it can, a unit of height takes a whole number of lines, so that equal ads look equal.
        self.lines = _LINES // height * height or _LINES
        self.pixels: list[list[int | None]] = [[None] * layout.columns for _ in range(2 * self.lines)]
        self.gaps = layout.gaps
        self.letters: dict[tuple[int, int], str] = {}
        for block in layout.blocks:
            top, end = (
                round((1 - level / height) * len(self.pixels))
                for level in (block.bottom + block.height, block.bottom)
            )
            for row in self.pixels[top:end]:
                row[block.left : block.left + block.width] = [block.rank] * block.width
            if coloured:
                self._label(block, layout.winners[block.rank].name, range((top + 1) // 2, end // 2))

    def rows(self) -> Iterator[Text]:
        for line in range(self.lines):
            halves = enumerate(zip(self.pixels[2 * line], self.pixels[2 * line + 1], strict=True))
            yield Text.assemble(*(self._cell(line, column, *pair) for column, pair in halves))

    def _label(self, block: PictureBlock, name: str, whole_lines: range) -> None:
        if whole_lines and len(name) == cell_len(name) <= block.width and name.isprintable():
            line = whole_lines[(len(whole_lines) - 1) // 2]
            left = block.left + (block.width - len(name)) // 2
            self.letters.update({(line, column): letter for column, letter in enumerate(name, left)})

    def _cell(self, line: int, column: int, upper: int | None, lower: int | None) -> tuple[str, Style]:
        if column in self.gaps:
            return " ", Style()
        if lower is None:  # Stacks stand on the floor, so all above is empty too.
            return ("·" if self.coloured else "."), Style(dim=True)
        if not self.coloured:
            return _letter(lower), Style()
        if upper == lower:
            return self.letters.get((line, column), " "), Style(color=_INK, bgcolor=colour(lower))
        return "▄", Style(color=colour(lower), bgcolor=None if upper is None else colour(upper))


def _with_gaps(layout: PictureLayout, step: int) -> PictureLayout:
    blocks = [replace(block, left=block.left * step, width=step - 1) for block in layout.blocks]
    columns = layout.columns * step - 1
    return PictureLayout(layout.winners, blocks, columns, gaps=range(step - 1, columns, step))


def _legend(layout: PictureLayout, width: int, coloured: bool) -> list[Text]:
    """Returns a few lines that name the largest winners."""
    lines = [Text()]
    for rank, bid in enumerate(layout.winners):
        key = Text("■", colour(rank)) if coloured else Text(f"{_letter(rank)}:")
        entry = Text.assemble(key, " ", bid.name if bid.name.isprintable() else repr(bid.name), "  ")
        rest = f"and {len(layout.winners) - rank:,} more"
        last_line = len(lines) == _LEGEND_LINES
        if lines[-1] and lines[-1].cell_len + entry.cell_len + len(rest) * last_line > width:
            if last_line:
                lines[-1].append(rest, "dim")
                break
            lines.append(Text())
        lines[-1].append(entry)
    return lines


def _letter(rank: int) -> str:
    return _LETTERS[rank % len(_LETTERS)]
