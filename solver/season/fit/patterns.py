"""Shapes and patterns without Numba: listing the patterns, finding the best, and dealing ads into them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from bannerd.solver.core.arrays import Floats, Ints
from bannerd.solver.core.budget import Allowance
from bannerd.solver.model.season import Packing, Stack
from bannerd.solver.season.fit.space import Placeable

_MAX_LISTED, _MAX_LISTED_SHAPES = 1500, 16
_PRICING_ROUNDS = 4


class Shape(NamedTuple):
    """Ads that are alike within a slot, and how many of them one slot can hold."""

    category: str
    height: int
    most: int = 1


def group_by_shape(
    ads: Sequence[Placeable], height: int, other_category: str
) -> dict[Shape, list[Placeable]]:
    """Returns the ads of each shape, the most frequent first. A category with one member bars nothing."""
    members = Counter([other_category, *(ad.category for ad in ads)])
    groups = defaultdict(list)
    for ad in sorted(ads, key=lambda ad: -ad.frequency):
        groups[ad.category if ad.category and members[ad.category] > 1 else "", ad.height].append(ad)
    return {
        Shape(category, tall, 1 if category else min(len(alike), height // tall)): alike
        for (category, tall), alike in sorted(groups.items(), reverse=True)
    }


@lru_cache(maxsize=256)
def all_patterns(shapes: tuple[Shape, ...], height: int) -> Ints | None:
    """Returns every pattern to which nothing can be added, or None if there are too many to list."""
    if len(shapes) > _MAX_LISTED_SHAPES:
        return None
    order = sorted(range(len(shapes)), key=lambda number: -shapes[number].height)
    by_height = [shapes[number] for number in order]
    listed = list(islice(_patterns(by_height, height, ()), _MAX_LISTED + 1))
    if len(listed) > _MAX_LISTED:
        return None
    patterns = np.array(listed, np.int64)[:, np.argsort(order)]
    heights, most = np.array([shape[1:] for shape in shapes]).T
    rivals = np.array([[bool(a.category) and a.category == b.category for a in shapes] for b in shapes])
    roomy = heights <= (height - patterns @ heights)[:, None]
    full: Ints = patterns[~(roomy & (patterns < most) & (patterns @ rivals == 0)).any(axis=1)]
    return full


def _patterns(shapes: Sequence[Shape], room: int, held: tuple[str, ...]) -> Iterator[tuple[int, ...]]:
    """Yields the patterns in which the last shape fills what the others leave."""
    (category, height, most), rest = shapes[0], shapes[1:]
    most = 0 if category and category in held else min(most, room // height)
    if not rest:
        yield (most,)
        return
    for count in range(most + 1):
        for others in _patterns(rest, room - count * height, (*held, category) if count else held):
            yield (count, *others)


def best_patterns(
    shapes: Sequence[Shape], height: int, earnings: list[Floats], allowance: Allowance
) -> Ints | None:
    """Returns the pattern that earns most and a few other good ones, or None if that is too much work.

    `earnings[s][p - 1]` is what p places of shape s earn together.
    """
    unit = math.gcd(*(shape.height for shape in shapes))
    order = sorted(range(len(shapes)), key=lambda number: shapes[number].category)
    choices = [
        [
            (number, count, count * shapes[number].height // unit, earned)
            for number in numbers
            for count, earned in enumerate(earnings[number].tolist(), 1)
            if earned > 0
        ]
        for _, numbers in groupby(order, lambda number: shapes[number].category or number)
    ]
    if not allowance.spend(_PRICING_ROUNDS * sum(map(len, choices)) * (4 + height // unit // 500)):
        return None
    patterns = np.zeros((_PRICING_ROUNDS, len(shapes)), np.int64)
    for pattern in patterns:
        taken = _knapsack(choices, height // unit)
        for number, count, _, _ in taken:
            pattern[number] = count
        dearest = max(taken, key=lambda option: option[3], default=(-1,))[0]
        choices = [[option for option in options if option[0] != dearest] for options in choices]
    return patterns


_Option = tuple[int, int, int, float]  # A shape, a count of it, and their height and earnings.


def _knapsack(choices: list[list[_Option]], room: int) -> list[_Option]:
    """Returns the options that earn most within some room, at most one from each choice."""
    choices = [options for options in choices if options]
    table = np.zeros((len(choices) + 1, room + 1))
    for before, after, options in zip(table, table[1:], choices, strict=False):
        after[:] = before
        for _, _, height, earned in options:
            np.maximum(after[height:], before[: room + 1 - height] + earned, out=after[height:])
    taken = []
    for row in reversed(range(len(choices))):
        if table[row + 1, room] <= table[row, room]:
            continue
        for option in choices[row]:
            if option[2] <= room and table[row, room - option[2]] + option[3] == table[row + 1, room]:
                taken.append(option)
                room -= option[2]
                break
    return taken


def deal(members: list[list[Placeable]], patterns: list[list[int]], uses: list[int]) -> Packing:
    """Returns a packing in which each pattern fills as many slots as `uses` says.

    Each ad takes the slots with the most places left for its shape. If all needs are met, there are enough.
    """
    groups = [_Slots(count, pattern) for count, pattern in zip(uses, patterns, strict=True)]
    for shape, ads in enumerate(members):
        for group in groups:
            group.places = group.pattern[shape]
        for ad in ads:
            groups.sort(key=lambda group: -group.places)
            missing = ad.frequency
            for group in groups:
                if group.count > missing:
                    groups.append(_Slots(group.count - missing, group.pattern, group.names, group.places))
                    group.count = missing
                group.places -= 1
                group.names += (ad.name,)
                missing -= group.count
                if not missing:
                    break
    return [Stack(group.count, group.names) for group in groups if group.names]


@dataclass(slots=True)
class _Slots:
    count: int
    pattern: list[int]
    names: tuple[str, ...] = ()
    places: int = 0
