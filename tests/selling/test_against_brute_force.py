"""Small seeded books, against a model that knows only blocks of eight hours and tries every placement."""

import random
from datetime import date, timedelta
from fractions import Fraction
from functools import cache
from itertools import combinations, product

import pytest

from bannerd.daemon.actions.sales import availability, quotes

SLOTS, HEIGHT = 3, 10
MONDAY = date(2027, 3, 22)  # Berlin's clocks go forward on the Sunday.
ZONES = {
    "west": {"timezone": "Europe/Berlin", "horizon_cron": "0 0 * * 1"},
    "east": {"timezone": "Asia/Kolkata", "horizon_cron": "0 0 * * *"},
}
HOURS = {
    None: (range(7), range(3)),
    "08:00-16:00": (range(7), [1]),
    "Mon-Fri 08:00-24:00": (range(5), [1, 2]),
}
BLOCKS = list(product(range(7), range(3)))


def draw(chance, **columns):
    first = chance.randrange(5)
    return {
        "zone": chance.choice([*ZONES]),
        "height": chance.randint(3, 8),
        "frequency": chance.randint(1, SLOTS),
        "category": chance.choice([None, None, "cars"]),
        "hours": chance.choice([*HOURS]),
        "first_day": MONDAY + timedelta(first),
        "last_day": MONDAY + timedelta(chance.randrange(first, 7)),
    } | columns


def runs(bid, zone, day, block):
    days, blocks = HOURS[bid["hours"]]
    in_flight = bid["first_day"] <= MONDAY + timedelta(day) <= bid["last_day"]
    return bid["zone"] == zone and in_flight and day in days and block in blocks


def fits(bids):
    return _fits(tuple((bid["height"], bid["frequency"], bid["category"]) for bid in bids))


@cache
def _fits(ads, slots=((HEIGHT, False),) * SLOTS):
    """Each slot is its free height, and whether it holds one of the rivals."""
    if not ads:
        return True
    height, frequency, rival = ads[0]
    usable = [at for at, (room, taken) in enumerate(slots) if room >= height and not (rival and taken)]
    return any(
        _fits(
            ads[1:],
            tuple((r - height, t or rival) if at in some else (r, t) for at, (r, t) in enumerate(slots)),
        )
        for some in combinations(usable, frequency)
    )


def subsets(things):
    return (some for size in range(len(things) + 1) for some in combinations(things, size))


class Model:
    def __init__(self, seller, seed):
        chance = random.Random(seed)
        self.guarantees = [
            draw(chance, name="sold", zone=zone, kind="guaranteed", paused=chance.random() < 0.5)
            for zone in ZONES
        ]
        self.standard = [
            draw(chance, name=f"standard {n}", price=6 * chance.randint(1, 9), price_per="day")
            for n in range(4)
        ]
        self.offers = {
            f"deal {n}": [
                draw(
                    chance,
                    name=f"{n}/{k}",
                    deal=f"deal {n}",
                    price=chance.randint(1, 150),
                    price_per="flight",
                )
                for k in range(chance.randint(1, 2))
            ]
            for n in range(6)
        }
        for name, settings in ZONES.items():
            seller.zone(name, slots=SLOTS, **settings)
        for name in self.offers:
            seller.insert("deals", name=name)
        for bid in [*self.guarantees, *self.standard, *self.lines(self.offers)]:
            seller.bid(**bid | {day: f"{bid[day]}" for day in ("first_day", "last_day")})

    def lines(self, offers):
        return [line for name in offers for line in self.offers[name]]

    def revenue(self, offers):
        """Returns None if the offers cannot all run."""
        total = Fraction(sum(line["price"] for line in self.lines(offers)))
        for zone, block in product(ZONES, BLOCKS):
            held = [bid for bid in self.guarantees + self.lines(offers) if runs(bid, zone, *block)]
            if not fits(held):
                return None
            total += max(
                sum(Fraction(bid["price"], len(HOURS[bid["hours"]][1])) for bid in winners)
                for winners in subsets([bid for bid in self.standard if runs(bid, zone, *block)])
                if fits([*held, *winners])
            )
        return total

    def greatest_frequency(self, booked, ad, day):
        held = self.guarantees + self.lines(booked)
        periods = [
            [bid for bid in held if runs(bid, ad["zone"], day, block)]
            for block in range(3)
            if runs(ad, ad["zone"], day, block)
        ]
        sizes = range(SLOTS + 1) if periods else [0]
        return max(n for n in sizes if all(fits([*bids, ad | {"frequency": n}]) for bids in periods))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_booking_availability_and_quotes_agree_with_the_model(seller, seed):
    model = Model(seller, seed)
    best = max(filter(None, map(model.revenue, subsets(model.offers)))) - model.revenue([])
    outcome = seller.book()
    assert model.revenue(outcome.booked) - model.revenue([]) == best == outcome.value <= outcome.bound

    ad = draw(random.Random(-seed), first_day=MONDAY, last_day=MONDAY + timedelta(6))
    zone, terms = ad["zone"], {name: ad[name] for name in availability.AVAILABILITY_TERMS if name in ad}
    days = availability.get_availability(seller.context, zone, terms)
    expected = [model.greatest_frequency(outcome.booked, ad, day) for day in range(7)]
    assert [(day.frequency, day.proved) for day in days] == [(frequency, True) for frequency in expected]

    tightest = min((day for day in days if day.runs), key=lambda day: day.frequency)
    quote = quotes.quote_sale(seller.context, zone, terms | {"frequency": ad["frequency"]}, seconds=0.3)
    assert (quote.verdict == "no_room") == (ad["frequency"] > tightest.frequency)
    assert quote.greatest_frequency == tightest.frequency


@pytest.mark.parametrize("seed", range(8, 12))
@pytest.mark.slow
def test_an_offer_is_booked_at_its_quoted_price(seller, seed):
    model = Model(seller, seed)
    revenues = {some: model.revenue(some) for some in subsets(model.offers)}
    possible = {some: revenue for some, revenue in revenues.items() if revenue is not None}

    def cost(name):
        with_it = max(revenue for some, revenue in possible.items() if name in some)
        without = max(revenue for some, revenue in possible.items() if name not in some)
        return without - with_it + sum(line["price"] for line in model.offers[name])

    name = max((name for name in model.offers if (name,) in possible), key=cost)
    quote = quotes.quote_deal(seller.context, name)
    assert quote.break_even == cost(name) < quote.flight_price
    seller.sql("UPDATE bids SET price = 0 WHERE deal = :name", name=name)
    seller.sql(
        "UPDATE bids SET price = :p WHERE name = :line", p=float(quote.flight_price), line=f"{name[5:]}/0"
    )
    assert name in seller.book().booked
