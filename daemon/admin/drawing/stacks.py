"""A plan's slots as columns, or as rows for a row zone.

Slots with the same ads are put side by side, so that each ad takes only a few rectangles.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from bannerd.db.planning.records import Decision, Placements, Plan

_MOST_ADS = 300
_MOST_COLUMNS = 360
_MOST_BLOCKS = 2400

_Stack = list[int]
"""The ads of one slot, each given by its place in the list of winners."""


@dataclass(frozen=True)
class Rectangle:
    x: float
    y: float
    width: float
    height: float

    def turned(self) -> "Rectangle":
        """Returns this rectangle's place when the columns are drawn as rows that start at the left."""
        return Rectangle(100 - self.y - self.height, self.x, self.height, self.width)


@dataclass(frozen=True)
class Band:
    """The rectangles of one winner. If `winner` is None, they stand for all ads too small to tell apart."""

    winner: Decision | None
    blocks: list[Rectangle]


@dataclass(frozen=True)
class StackPicture:
    """The picture of a plan. If it has fewer `columns` than the plan has slots, it shows an even sample."""

    columns: int
    bands: list[Band]
    on_air: Rectangle | None


def draw_stacks(
    plan: Plan, winners: Sequence[Decision], placements: Placements, on_air: int | None
) -> StackPicture:
    """Returns the picture of a plan. `winners` must come largest first. `on_air` is the slot to mark."""
    named = sorted(winners[:_MOST_ADS], key=lambda winner: -(winner.frequency or 0))
    ordered = [*named, *winners[_MOST_ADS:]]
    stacks: list[_Stack] = [[] for _ in range(plan.slots)]
    for place, winner in enumerate(ordered):
        for slot in placements.get(winner.bid_id, ()):
            stacks[slot].append(place)
    in_order = sorted(stacks, key=_sort_key)
    columns = _sample(in_order)
    blocks = _merge(columns, [100 * (winner.height or 0) / plan.room for winner in ordered])
    bands = [Band(named[place] if place < _MOST_ADS else None, blocks[place]) for place in sorted(blocks)]
    marker = None if on_air is None else _marker(in_order, stacks, on_air, len(columns))
    if plan.direction == "row":
        bands = [Band(band.winner, [block.turned() for block in band.blocks]) for band in bands]
        marker = marker.turned() if marker else None
    return StackPicture(len(columns), bands, marker)


def draw_in_order(
    plan: Plan, winners: Sequence[Decision], placements: Placements, slots: Sequence[int]
) -> list[Band]:
    """Returns these slots as columns in the given order. `winners` come largest first."""
    held = [set(placements.get(winner.bid_id, ())) for winner in winners]
    columns = [[place for place in range(len(winners)) if slot in held[place]] for slot in slots]
    blocks = _merge(columns, [100 * (winner.height or 0) / plan.room for winner in winners])
    return [Band(winners[place] if place < _MOST_ADS else None, blocks[place]) for place in sorted(blocks)]


def _sort_key(stack: _Stack) -> list[float]:
    """Sorts stacks by their ads from the floor up. Of two that start alike, the taller comes first."""
    return [*stack, float("inf")]


def _sample(stacks: list[_Stack]) -> list[_Stack]:
    """Returns all stacks if few rectangles can draw them, and otherwise an even sample of them."""
    depths = [min(len(stack), _MOST_ADS) for stack, _ in groupby(stacks)]
    if len(depths) <= _MOST_COLUMNS and sum(depths) <= _MOST_BLOCKS:
        return stacks
    count = min(len(stacks), _MOST_COLUMNS, _MOST_BLOCKS * len(depths) // sum(depths))
    return [stacks[(2 * column + 1) * len(stacks) // (2 * count)] for column in range(count)]


def _merge(columns: list[_Stack], heights: list[float]) -> dict[int, list[Rectangle]]:
    """Returns each ad's rectangles: one for each run of columns in which the ad stands at the same level."""
    runs: dict[tuple[int, float, float], list[range]] = defaultdict(list)
    start = 0
    for stack, equal in groupby(columns):
        stop = start + len(list(equal))
        for layer in _layers(stack, heights):
            joins = runs[layer] and runs[layer][-1].stop == start
            runs[layer].append(range(runs[layer].pop().start if joins else start, stop))
        start = stop
    blocks: dict[int, list[Rectangle]] = defaultdict(list)
    scale = 100 / len(columns)
    for (place, base, height), spans in runs.items():
        blocks[place] += [
            Rectangle(run.start * scale, 100 - base - height, len(run) * scale, height) for run in spans
        ]
    return blocks


def _layers(stack: _Stack, heights: list[float]) -> Iterator[tuple[int, float, float]]:
    """Yields each ad's place, base and height, from the floor up. The smallest ads share the last layer."""
    base = 0.0
    for place, ads in groupby(stack, key=lambda place: min(place, _MOST_ADS)):
        height = sum(heights[ad] for ad in ads)
        yield place, round(base, 6), height
        base += height


def _marker(in_order: list[_Stack], stacks: list[_Stack], slot: int, columns: int) -> Rectangle:
    """Returns the column that shows this slot."""
    before = bisect_left(in_order, _sort_key(stacks[slot]), key=_sort_key) + stacks[:slot].count(stacks[slot])
    return Rectangle(before * columns // len(stacks) * 100 / columns, 0, 100 / columns, 100)
