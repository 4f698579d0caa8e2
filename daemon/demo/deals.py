"""The sample deals: past ones with made-up counts, booked ones, and offers that clash."""

import math
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import product
from random import Random
from typing import Any, NamedTuple

from bannerd.daemon.billing import post_days
from bannerd.daemon.book import Bid, Deal, DealState, Zone, split_to_the_cent
from bannerd.daemon.calendar import DAY, DAY_SECONDS, add_months, days_from
from bannerd.daemon.demo import sample
from bannerd.daemon.demo.sample import IN_ARTICLE, LEADERBOARD, SIDEBAR, Brand
from bannerd.db import Connection, Database, demo
from bannerd.db.billing import adjustments
from bannerd.db.counting.traffic import add_traffic
from bannerd.db.sales import bids, creatives, deals


class _Sale(NamedTuple):
    """A sample deal. Each of its `places` is a zone, a height and a frequency. Each headline is a design.

    `price` is for a month, or for a thousand views if the deal has a goal.
    """

    name: str
    brand: Brand
    price: int
    places: list[tuple[Zone, int, int]]
    headlines: list[str]
    hours: str | None = None
    views_goal: int | None = None
    category: str | None = None
    together: bool = False


class _Line(NamedTuple):
    zone: Zone
    bid: Bid
    bid_id: int
    design_ids: list[int]


_SLEEPER = _Sale(
    "Night trains",
    sample.RAIL,
    780,
    [(SIDEBAR, 250, 6), (LEADERBOARD, 90, 6)],
    ["Wake up in|the mountains.", "Dinner in town,|breakfast on top."],
    together=True,
)
_MAPS = _Sale("Route cards", sample.MAPS, 320, [(IN_ARTICLE, 100, 3)], ["This walk, on|one pocket map."])
_BOOTS = _Sale(
    "Resoling",
    sample.BOOTS,
    450,
    [(LEADERBOARD, 90, 8)],
    ["Resoled free,|mile after mile."],
    category="boots",
)
_COFFEE = _Sale(
    "Morning coffee",
    sample.COFFEE,
    240,
    [(SIDEBAR, 250, 12), (IN_ARTICLE, 100, 2)],
    ["Brew first.|Then boots."],
    "Mon-Fri 07:00-10:00",
)
_TENTS = _Sale("Tent show", sample.TENTS, 1150, [(SIDEBAR, 600, 6)], ["A room|with a view,|under|a kilo."])
_JACKETS = _Sale("Wet season", sample.JACKETS, 560, [(LEADERBOARD, 90, 12)], ["Forecast: rain.|Go anyway."])
_KAYAKS = _Sale("Sea lochs", sample.KAYAKS, 480, [(LEADERBOARD, 90, 9)], ["See the hills|from the water."])
_SHOES = _Sale(
    "Trail shoes", sample.OTHER_BOOTS, 470, [(LEADERBOARD, 90, 9)], ["Half the weight.|All the grip."]
)
_BEANS = _Sale(
    "Tasting box", sample.OTHER_COFFEE, 120, [(IN_ARTICLE, 100, 1)], ["Four roasts,|one small box."]
)
_REACH = _Sale(
    "Sample: Dry socks",
    sample.JACKETS,
    9,
    [(SIDEBAR, 100, 6)],
    ["Dry socks,|whatever the sky.", "Wade in.|Walk on."],
    views_goal=24_000,
)
_VIEWS_OF_A_SPOT = 0.2
_UNTIL_THE_OUTAGE = 11 * DAY


def store_sample_past(connection: Connection, now: datetime) -> None:
    """Stores deals that ran from the start of last month until yesterday. All edits so far are backdated."""
    first_day, last_day = add_months(now.date().replace(day=1), -1), now.date() - DAY
    lines = [
        line
        for sale in (_SLEEPER, _MAPS, _BOOTS)
        for line in _store(
            connection, sale._replace(name=f"Sample: {sale.name}"), "booked", first_day, last_day
        )
    ]
    [paced] = _store(connection, _REACH, "booked", now.date() - 10 * DAY, now.date() + 20 * DAY)
    demo.backdate_edits(connection, now - (now.date() - first_day) - timedelta(days=7))
    _store_counts(connection, lines, first_day, last_day)
    at_its_pace = paced._replace(bid=paced.bid.model_copy(update={"frequency": 4}))
    _store_counts(connection, [at_its_pace], now.date() - 10 * DAY, last_day)
    _store_traffic(connection, last_day)
    note = "Sample: a discount for a late design. This month's figures are made up."
    discount = {
        "advertiser": sample.MAPS.name,
        "month": first_day,
        "amount": -20,
        "note": note,
        "made_at": now,
    }
    adjustments.insert_adjustment(connection, discount)


def post_sample_past(database: Database, now: datetime) -> None:
    """Posts the past days as if a daemon had served them, but for the outage."""
    post_days(database, now)
    with database.write() as connection:
        demo.credit_only(connection, add_months(now.date().replace(day=1), -1) + _UNTIL_THE_OUTAGE)


def store_deals(connection: Connection, today: date) -> None:
    """Stores the running and coming deals. The first offer fits, but keeps out two that pay more together."""
    month = add_months(today.replace(day=1), 1)

    def day(number: int) -> date:
        return month + (number - 1) * DAY

    _store(connection, _SLEEPER, "booked", today, add_months(month, 2) - DAY)
    _store(connection, _MAPS, "booked", today, day(18))
    _store(connection, _BOOTS, "booked", today, min(day(9), today + 18 * DAY))
    _store(connection, _COFFEE, "booked", day(4), add_months(month, 1) - DAY)
    _store(connection, _TENTS, "booked", day(11), day(24))
    _store(connection, _JACKETS, "offered", day(10), day(28))
    _store(connection, _KAYAKS, "offered", day(12), add_months(month, 1) + 13 * DAY)
    _store(connection, _SHOES, "offered", day(15), add_months(month, 1) + 20 * DAY)
    _store(connection, _BEANS, "draft", day(20), add_months(month, 2) - DAY)


def _store(
    connection: Connection, sale: _Sale, state: DealState, first_day: date, last_day: date
) -> list[_Line]:
    deals.insert_deals(
        connection,
        [Deal(name=sale.name, advertiser=sale.brand.name, state=state, together=sale.together).model_dump()],
    )
    terms = {"deal": sale.name, "first_day": first_day, "last_day": last_day, "hours": sale.hours}
    terms["category"] = sale.category
    prices = split_to_the_cent(Decimal(sale.price), [1] * len(sale.places))
    lines = []
    for (zone, height, frequency), price in zip(sale.places, prices, strict=True):
        own, *further = (sample.design(connection, sale.brand, zone, height, text) for text in sale.headlines)
        sold = {"views_goal": sale.views_goal, "price_per": "thousand" if sale.views_goal else "month"}
        bid = Bid(name=sale.name, height=height, frequency=frequency, price=price, **terms, **sold, **own)
        bid_id = bids.insert_bid(connection, zone.name, bid.model_dump())
        design_ids = [creatives.insert_creative(connection, bid_id, design) for design in further]
        lines.append(_Line(zone, bid.model_copy(update={"advertiser": sale.brand.name}), bid_id, design_ids))
    return lines


def _store_counts(connection: Connection, lines: list[_Line], first_day: date, last_day: date) -> None:
    """Stores made-up counts.

    An outage takes half of the twelfth day, so that the statement shows a credit.
    """
    chance = Random(1)
    of_bids: list[dict[str, Any]] = []
    of_designs: list[dict[str, Any]] = []
    for day in days_from(first_day, last_day):
        on_air = 0.5 if day == first_day + _UNTIL_THE_OUTAGE else 1
        for zone, bid, bid_id, design_ids in lines:
            spots = round(on_air * DAY_SECONDS / zone.interval_seconds * (bid.frequency or 0) / zone.slots)
            views = round(spots * _readers_on(day) * _VIEWS_OF_A_SPOT)
            counts = {
                "scheduled": spots,
                "views": views,
                "clicks": round(views * chance.uniform(0.003, 0.009)),
            }
            key = {"zone": zone.name, "day": day, "bid_id": bid_id}
            of_bids.append({**key, **counts, "name": bid.name, "advertiser": bid.advertiser})
            share = {name: count // (1 + len(design_ids)) for name, count in counts.items()}
            of_designs += [{**key, **share, "creative_id": design_id} for design_id in design_ids]
    demo.insert_counts(connection, of_bids, of_designs)


def _store_traffic(connection: Connection, last_day: date) -> None:
    """Stores twelve weeks of traffic, which is quiet at night and busiest in the afternoon."""
    amounts = []
    for day, hour, zone in product(days_from(last_day - 83 * DAY, last_day), range(24), sample.ZONES):
        readers = _readers_on(day) * (1 + 0.8 * math.cos((hour - 15) * math.pi / 12))
        amounts.append(
            ((zone.name, day, hour), round(3600 / zone.interval_seconds * readers * _VIEWS_OF_A_SPOT))
        )
    add_traffic(connection, amounts)


def _readers_on(day: date) -> float:
    return Random(day.toordinal()).uniform(0.9, 1.1) * (1.5 if day.weekday() > 4 else 1)
