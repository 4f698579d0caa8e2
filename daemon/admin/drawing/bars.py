"""A count for each day, as bars."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from bannerd.daemon.actions.billing.goals import GoalProgress
from bannerd.daemon.admin.drawing.stacks import Rectangle

_WIDEST_BAR = 9.0
_MOST_GOAL_BARS = 92


@dataclass(frozen=True)
class BarChart:
    top: int
    bars: list[Rectangle]


@dataclass(frozen=True)
class TwoToneChart:
    """A chart whose columns each have a solid bar in front of a faint one, and a title with their figures."""

    top: int
    columns: list[tuple[Rectangle, Rectangle, str]]


def draw_two_tones(columns: Sequence[tuple[int, int, str]]) -> TwoToneChart:
    """Returns the chart of these columns, each given as its solid count, its faint count and its title."""
    solid, faint, titles = zip(*columns, strict=True)
    front, back = (draw_bars(counts, max(*solid, *faint)) for counts in (solid, faint))
    return TwoToneChart(front.top, list(zip(front.bars, back.bars, titles, strict=True)))


def draw_goal(goal: GoalProgress, today: date) -> TwoToneChart:
    """Returns a chart of the views so far against an even pace. In a long flight, a bar is several days."""
    count = (goal.last_day - goal.first_day).days + 1
    step, columns = -(-count // _MOST_GOAL_BARS), []
    for number in range((count - 1) % step, count, step):
        day, even = goal.first_day + timedelta(days=number), goal.goal * (number + 1) // count
        has_begun = (day - today).days < step
        views, title = 0, f"By {day}: {even:,} at an even pace"
        if has_begun:
            views = sum(counted for earlier, counted in goal.by_day.items() if earlier <= day)
            title = f"By {day}: {views:,} views, and {even:,} at an even pace"
        columns.append((views, even, title))
    return draw_two_tones(columns)


def draw_bars(counts: Sequence[int], highest: int = 0) -> BarChart:
    top, pitch = _round_top(max(highest, *counts)), 100 / len(counts)
    width = min(0.72 * pitch, _WIDEST_BAR)
    heights = [100 * count / top for count in counts]
    bars = [
        Rectangle((day + 0.5) * pitch - width / 2, 100 - tall, width, tall)
        for day, tall in enumerate(heights)
    ]
    return BarChart(top, bars)


def _round_top(highest: int) -> int:
    """Returns the top of the axis: an even, round number that is at least `highest`."""
    power: int = 10 ** (len(f"{highest}") - 1)
    tops = (int(step * power) for step in (1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10))
    return next(top for top in tops if top >= highest and top % 2 == 0)
