"""Generates the offers that a site or a chain of screens might get, with about twice the demand that fits."""

import random
from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from bannerd.solver import Bid
from bannerd.solver.season import Line, Moment, Offer, Season


class Zone(NamedTuple):
    slots: int
    height: int
    ad_heights: tuple[int, ...]


SITE = (
    Zone(180, 1200, (600, 280, 250, 250, 250, 125, 100)),
    Zone(180, 600, (600, 280, 250, 250, 100)),
    Zone(180, 90, (90,)),
)
SCREENS = (Zone(12, 1080, (1080,)),) * 12
_FLIGHT_DAYS = (3, 7, 7, 14, 14, 21, 30, 30, 60)
_ZONES_OF_A_DEAL = (1, 1, 2, 2, 3)
_DEMAND = 2.3


def generate(
    offers: int,
    days: int,
    zones: tuple[Zone, ...] = SITE,
    categories: int = 0,
    standard: int = 0,
    seed: int = 0,
) -> Season:
    """Returns a season in which `standard` bids, priced by the day, run in each zone throughout."""
    chance = random.Random(seed)
    lines_on = defaultdict(list)
    lines_at_once = offers * 1.8 / len(zones) * min(days, 19) / days
    deals = []
    for number in range(offers):
        length = min(days, chance.choice(_FLIGHT_DAYS))
        first, rate, worth = chance.randint(0, days - length), chance.lognormvariate(0, 0.3), 0.0
        category = f"trade {chance.randrange(categories)}" if categories else None
        for zone in chance.sample(range(len(zones)), min(len(zones), chance.choice(_ZONES_OF_A_DEAL))):
            height, frequency, share = _draw_ad(chance, zones[zone], _DEMAND / lines_at_once)
            line = Line(
                name=f"{number}/{zone}",
                offer=str(number),
                height=height,
                frequency=frequency,
                category=category,
            )
            worth += 100 * share * rate * length**0.9
            for day in range(first, first + length):
                lines_on[zone, day].append(line)
        deals.append(Offer(name=str(number), worth=round(Decimal(worth), 2)))
    bids = [[_standard_bid(chance, zone, number) for number in range(standard)] for zone in zones]
    days_of = defaultdict(list)
    for (zone, day), lines in lines_on.items():
        days_of[zone, tuple(lines)].append(day)
    moments = [
        Moment(
            slots=zones[zone].slots,
            height=zones[zone].height,
            lines=lines,
            bids=bids[zone],
            weight=len(alike),
            time=alike[0],
        )
        for (zone, lines), alike in days_of.items()
    ]
    return Season(offers=deals, moments=moments)


def _draw_ad(chance: random.Random, zone: Zone, mean_share: float) -> tuple[int, int, float]:
    """Returns a height, a frequency, and the share of the zone's area that they make."""
    height = chance.choice(zone.ad_heights)
    wanted = mean_share * chance.lognormvariate(-0.18, 0.6) * zone.height * zone.slots / height
    frequency = min(zone.slots, max(1, round(wanted)))
    return height, frequency, height * frequency / (zone.height * zone.slots)


def _standard_bid(chance: random.Random, zone: Zone, number: int) -> Bid:
    height, frequency, share = _draw_ad(chance, zone, 0.12)
    price = round(Decimal(55 * share * chance.lognormvariate(0, 0.3)), 2)
    return Bid(name=f"standard {number}", height=height, frequency=frequency, price=price)
