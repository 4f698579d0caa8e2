"""Draws the slots into an SVG or PNG file. Only this module needs matplotlib, which is an extra."""

import warnings
from collections.abc import Sequence
from importlib import util
from pathlib import Path
from typing import TYPE_CHECKING

from bannerd.daemon.errors import UserError
from bannerd.daemon.pictures.layout import PictureLayout, colour, grouped_layout, numbered_layout
from bannerd.solver import Instance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NUMBERED_UP_TO, _MOST_COLUMNS = 30, 1_440
# The picture in inches, and about how many letters and lines of a label fit across and up its axes.
_SIZE, _FONT_SIZE, _LETTERS_ACROSS, _LINES_UP = (12, 5.5), 8, 155, 38


def check_plot(path: Path) -> None:
    """Raises UserError if a plot could not be saved. Call it before a long solve, not after."""
    if path.suffix.lower() not in (".svg", ".png"):
        raise UserError(f"--plot is {path}. Give a name that ends in .svg or .png.")
    if not path.parent.is_dir():
        raise UserError(f"--plot is {path}, but there is no folder {path.parent}. Create it first.")
    if not util.find_spec("matplotlib"):
        raise UserError("--plot needs matplotlib. In a clone, install it with: pip install '.[plot]'")


def save_plot(path: Path, instance: Instance, slots: Sequence[Sequence[str]], title: str) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    # Names are text, never formulas. A letter that the font lacks is drawn as a box, without a warning.
    with (
        rc_context({"text.parse_math": False, "svg.fonttype": "none"}),
        warnings.catch_warnings(action="ignore", category=UserWarning),
    ):
        figure = Figure(figsize=_SIZE, layout="constrained")
        axes = figure.subplots()
        axes.set_title(title, loc="left", fontsize=11)
        _draw(axes, instance, slots)
        try:
            figure.savefig(path, dpi=150)
        except OSError as error:
            raise UserError(f"{path} cannot be written: {error.strerror}. Give another --plot.") from None


def _draw(axes: "Axes", instance: Instance, slots: Sequence[Sequence[str]]) -> None:
    if len(slots) <= _NUMBERED_UP_TO:
        layout = numbered_layout(instance, slots)
        axes.set_xticks([slot + 0.5 for slot in range(len(slots))], map(str, range(len(slots))))
        axes.set_xlabel("slot")
    else:
        layout = grouped_layout(instance, slots, min(len(slots), _MOST_COLUMNS))
        axes.set_xlabel("slots, with alike ones side by side")
    axes.set(xlim=(0, len(slots)), ylim=(0, instance.height), ylabel="height", facecolor="#f1f1f1")
    axes.locator_params(axis="y", integer=True)
    axes.spines[:].set_visible(False)
    _draw_blocks(axes, layout, len(slots) / layout.columns, instance.height)


def _draw_blocks(axes: "Axes", layout: PictureLayout, slots_per_column: float, height: int) -> None:
    from matplotlib.collections import PolyCollection

    corners = []
    for block in layout.blocks:
        left, right = block.left * slots_per_column, (block.left + block.width) * slots_per_column
        bottom, top = block.bottom, block.bottom + block.height
        corners.append([(left, bottom), (right, bottom), (right, top), (left, top)])
        name = layout.winners[block.rank].name
        room = block.width / layout.columns * _LETTERS_ACROSS
        if len(name) <= room and block.height * _LINES_UP >= height and name.isprintable():
            axes.text((left + right) / 2, (bottom + top) / 2, name, ha="center", va="center", size=_FONT_SIZE)
    colours = [colour(block.rank) for block in layout.blocks]
    edge = min(1.5, 150 / max(1, len(corners)))  # Thinner among many blocks, which it would otherwise hide.
    axes.add_collection(PolyCollection(corners, facecolors=colours, edgecolors="white", linewidths=edge))
