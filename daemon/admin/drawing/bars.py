"""A count for each day, as bars."""

from collections.abc import Sequence
from dataclasses import dataclass

from bannerd.daemon.admin.drawing.stacks import Block

_WIDEST_BAR = 9.0


@dataclass(frozen=True)
class BarChart:
    top: int
    bars: list[Block]


def draw_bars(counts: Sequence[int]) -> BarChart:
    top, pitch = _round_top(max(counts)), 100 / len(counts)
    width = min(0.72 * pitch, _WIDEST_BAR)
    heights = [100 * count / top for count in counts]
    bars = [
        Block((day + 0.5) * pitch - width / 2, 100 - tall, width, tall) for day, tall in enumerate(heights)
    ]
    return BarChart(top, bars)


def _round_top(highest: int) -> int:
    """A round number whose half is whole too."""
    power: int = 10 ** (len(f"{highest}") - 1)
    tops = (int(step * power) for step in (1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10))
    return next(top for top in tops if top >= highest and top % 2 == 0)
