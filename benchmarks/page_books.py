"""Generated pages: some whose guarantees are known to fit, and some with priced bids for twice the space."""

import random
from decimal import Decimal
from itertools import count, cycle, islice

from bannerd.solver.page import Page, PageBid, PageZone

# A zone's height, and the heights of the ads that are sold in it.
FORMATS = [
    (90, [90]),
    (600, [100, 250, 300, 600]),
    (250, [125, 250]),
    (1200, [100, 125, 250, 300, 600]),
    (900, [90, 250, 280, 600]),
]


def priced_page(zones: int, bids: int, slots: int, categories: int, step: int = 1, seed: int = 0) -> Page:
    """Frequencies are multiples of `step`. A tenth of the sponsors buy two zones, half of them together."""
    chance, formats = random.Random(seed), list(islice(cycle(FORMATS), zones))
    ads_at_once = [height * len(heights) / sum(heights) for height, heights in formats]
    mean_steps = 2 * sum(ads_at_once) * slots / step / bids
    books, names = [[] for _ in formats], count()
    for sponsor in count():
        if sum(map(len, books)) >= bids:
            break
        frequency = step * min(max(1, round(mean_steps * chance.uniform(0.2, 1.8))), slots // step)
        category = f"category {chance.randrange(categories)}" if chance.random() < 0.6 else None
        two = chance.random() < 0.1
        together = f"deal {sponsor}" if two and chance.random() < 0.5 else None
        for zone in chance.sample(range(zones), 2) if two else chance.choices(range(zones), ads_at_once):
            height = chance.choice(formats[zone][1])
            price = Decimal(round(height * frequency / slots * chance.uniform(50, 150))).scaleb(-2)
            books[zone].append(
                PageBid(
                    name=f"ad {next(names)}",
                    height=height,
                    frequency=frequency,
                    price=price,
                    category=category,
                    kind="guaranteed" if sponsor < 3 else "standard",
                    sponsor=f"sponsor {sponsor}",
                    together=together,
                )
            )
    return _page(slots, formats, books)


def planted_page(zones: int, slots: int, categories: int, seed: int = 0) -> Page:
    """Guarantees that are read off a schedule, which was filled until no ad would fit into any slot."""
    chance, formats = random.Random(seed), list(islice(cycle(FORMATS), zones))
    room = [[height] * slots for height, _ in formats]
    taken = {f"category {number}": set() for number in range(categories)}
    books = [[] for _ in formats]
    for sponsor in range(100 * zones):
        chosen = chance.sample(range(zones), 2 if chance.random() < 0.2 else 1)
        heights = {zone: chance.choice(formats[zone][1]) for zone in chosen}
        category = chance.choice(list(taken)) if chance.random() < 0.7 else None
        free = [
            slot
            for slot in range(slots)
            if slot not in taken.get(category, ())
            and all(room[zone][slot] >= heights[zone] for zone in chosen)
        ]
        held = chance.sample(free, min(len(free), chance.randint(slots // 10 + 1, slots // 2)))
        taken.get(category, set()).update(held)
        for zone, height in heights.items() if held else ():
            for slot in held:
                room[zone][slot] -= height
            books[zone].append(
                PageBid(
                    name=f"ad {sponsor} in {zone}",
                    height=height,
                    frequency=len(held),
                    price=len(held),
                    category=category,
                    kind="guaranteed",
                    together=f"deal {sponsor}",
                )
            )
    return _page(slots, formats, books)


def _page(slots: int, formats: list[tuple[int, list[int]]], books: list[list[PageBid]]) -> Page:
    zones = [
        PageZone(name=f"zone {number}", height=height, bids=bids)
        for number, ((height, _), bids) in enumerate(zip(formats, books, strict=True))
    ]
    return Page(slots=slots, zones=zones)
