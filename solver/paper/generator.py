"""Made-up problems: the paper's planted ones, whose optimum is known, and priced books of realistic bids."""

import math
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from random import Random
from typing import Literal

from bannerd.solver.model.instance import Bid, Instance

__all__ = ["planted", "priced_book"]

BookKind = Literal["sidebar", "mixed", "spots"]

_ZONE_HEIGHTS = {"sidebar": 1200, "mixed": 100, "spots": 180}
# For each height, how often it is ordered.
_BANNERS = {50: 5, 60: 5, 90: 8, 100: 10, 125: 6, 150: 6, 200: 6, 250: 28, 280: 8, 400: 4, 600: 14}
_SPOTS = {15: 2, 30: 6, 60: 2}
_ZONE_PRICE = 5_000  # What the whole zone earns at the usual rate.
_RATE_SPREAD, _FREQUENCY_SPREAD = 0.3, 0.8  # The standard deviations of their logarithms.
# Each height makes a few bids, so this keeps the tallest zones within the limit on bids.
_MOST_CUTS = 2_000


def planted(slots: int, height: int, *, seed: int = 0) -> Instance:
    """Returns a problem whose bids together fill every slot, so that the optimum is `slots` × `height`.

    Each slot is cut into pieces of a third to two thirds of it. Equal pieces of different slots make a bid.
    """
    Instance(slots=slots, height=height, bids=[])  # Refuses a size past the limits before any work is done.
    random, third = Random(seed), math.ceil(height / 3)
    sizes = range(third, max(third, height - third) + 1)
    cuts = random.sample(sizes, min(len(sizes), _MOST_CUTS))
    holders = defaultdict(list)
    for slot in range(slots):
        for piece in _pieces(height, random.choice(cuts), random):
            holders[piece].append(slot)
    shapes = [(piece, frequency) for piece, held in holders.items() for frequency in _group(held, random)]
    random.shuffle(shapes)
    bids = [Bid(name=f"ad-{n}", height=piece, frequency=w) for n, (piece, w) in enumerate(shapes, 1)]
    return Instance(slots=slots, height=height, bids=bids)


def priced_book(
    bids: int,
    slots: int,
    *,
    kind: BookKind = "sidebar",
    height: int | None = None,
    demand: float = 2.0,
    categories: int = 0,
    seed: int = 0,
) -> Instance:
    """Returns bids that ask for about `demand` times the zone's area. With `categories`, each has rivals.

    A `sidebar` has the common banner heights, `spots` the lengths of commercials, and `mixed` any height.
    """
    zone = Instance(slots=slots, height=_ZONE_HEIGHTS[kind] if height is None else height, bids=[])
    random, space = Random(seed), zone.slots * zone.height
    heights = _heights(kind, zone.height, bids, random)
    wishes = [random.lognormvariate(0, _FREQUENCY_SPREAD) for _ in heights]
    wished = sum(tall * wish for tall, wish in zip(heights, wishes, strict=True))
    # Rates are drawn before categories, so that a seed gives the same book with and without rivals.
    rates = [random.lognormvariate(0, _RATE_SPREAD) * _ZONE_PRICE / space for _ in heights]
    book = []
    for number, (tall, wish, rate) in enumerate(zip(heights, wishes, rates, strict=True), 1):
        frequency = min(slots, max(1, round(wish / wished * demand * space)))
        price = Decimal(math.ceil(100 * rate * tall * frequency)).scaleb(-2)
        category = f"trade-{random.randint(1, categories)}" if categories else None
        book.append(
            Bid(name=f"ad-{number}", height=tall, frequency=frequency, price=price, category=category)
        )
    return Instance(slots=slots, height=zone.height, bids=book)


def _pieces(height: int, cut: int, random: Random) -> list[int]:
    """Returns the two pieces of a slot that is cut at `cut`. A cut at a third sometimes gives three."""
    if 3 * cut == height and random.random() < 0.5:
        return [cut] * 3
    return [piece for piece in (cut, height - cut) if piece]


def _group(holders: list[int], random: Random) -> Iterator[int]:
    """Groups the pieces of one height into bids, and yields their frequencies. `holders` are their slots."""
    while holders:
        distinct = sorted(set(holders))
        taken = set(random.sample(distinct, random.randint(1, len(distinct))))
        yield len(taken)
        left = []
        for slot in holders:
            if slot in taken:
                taken.remove(slot)
            else:
                left.append(slot)
        holders = left


def _heights(kind: BookKind, zone_height: int, count: int, random: Random) -> list[int]:
    if kind == "mixed":
        return [
            random.randint(math.ceil(zone_height / 10), math.ceil(zone_height * 2 / 3)) for _ in range(count)
        ]
    usual = _BANNERS if kind == "sidebar" else _SPOTS
    fitting = {height: weight for height, weight in usual.items() if height <= zone_height}
    fitting = fitting or {zone_height: 1}
    return random.choices(list(fitting), list(fitting.values()), k=count)
