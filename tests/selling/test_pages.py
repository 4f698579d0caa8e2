"""Selling on the page "home", whose zones are 10 tall and have 4 slots."""

from copy import copy
from datetime import date
from itertools import combinations, product
from random import Random

import pytest

from bannerd.daemon.actions import bids
from bannerd.daemon.actions.sales import availability, deals, quotes
from bannerd.daemon.errors import Refusal
from bannerd.daemon.selling.timeline import Footprint
from bannerd.solver import season
from support.selling import APRIL, april

CARS = {"category": "cars"}


@pytest.fixture
def zones(seller):
    top = seller.zone("top")
    seller.sql("UPDATE zones SET page = 'home', solve_seconds = 1")
    side = copy(top)
    side.name = "side"
    return side, top


def roadblock(seller, name, price, **columns):
    seller.offer(name, price, ("side", "top"), **columns)
    seller.sql("UPDATE deals SET together = true WHERE name = :name", name=name)


def takeover(name, zone="top", **values):
    terms = {"share": "100%", "height": 10, "price": 500, "price_per": "flight", **april(10, 10)}
    return {"name": name, "takeover": True, "state": "booked", **terms, "lines": [{"zone": zone}], **values}


def test_availability_quotes_and_warnings_know_the_rivals_in_other_zones(seller, zones):
    seller.guarantee("ford", frequency=2, advertiser="Ford", **CARS, **april(2, 2))
    seller.bid("fiat", frequency=2, price=7, price_per="day", **CARS)
    terms = {"height": 10, **april(1, 2), **CARS}
    free = availability.get_availability(seller.context, "top", terms)
    assert [(day.frequency, day.proved) for day in free] == [(4, True), (2, True)]
    own = availability.get_availability(seller.context, "top", terms | {"advertiser": "FORD"})
    assert [day.frequency for day in own] == [4, 4]

    def quote(frequency):
        return quotes.quote_sale(seller.context, "top", terms | {"frequency": frequency, "price_per": "day"})

    assert quote(3).verdict == "no_room"
    assert 'Its rival "ford" is guaranteed in "side".' in quote(3).certainty
    assert 'it displaces "fiat" in "side", which costs 7.00 a day. It wins at 7.01' in quote(2).answer
    saved = bids.add_bid(
        seller.context, "top", {"name": "kia", "kind": "guaranteed", "frequency": 3, **terms}
    )
    assert '"kia" in "top" and "ford" in "side" need 125% of the time for the rivals' in saved.warnings[0]


def test_booking_shares_a_categorys_time_and_counts_what_rivals_in_other_zones_lose(seller, zones):
    seller.offer("ford", 90, frequency=3, **CARS)
    seller.offer("ford too", 20, ["top"], frequency=3, **CARS)
    seller.sql("UPDATE deals SET advertiser = 'Ford'")
    seller.offer("kia", 80, ["top"], frequency=2, height=1, **CARS)
    seller.offer("gym", 50, ["top"], frequency=1, category="gyms")
    seller.bid("pool", frequency=4, height=1, price=60, price_per="month", category="gyms", **april(1, 30))
    seller.sql("UPDATE bids SET height = 9 WHERE name IN ('ford', 'ford too')")
    booking = seller.book()
    assert (booking.booked, booking.value) == (["ford", "ford too"], 110)
    reasons = {offer.name: offer.reason for offer in booking.declined}
    assert 'The rival "ford" is in "side", on the same page.' in reasons["kia"]
    assert 'The rival "pool" is in "side"' in reasons["gym"]


@pytest.mark.slow
def test_offers_that_fit_each_zone_but_not_the_page_are_not_booked_together(seller, zones, clock):
    seller.guarantee("ford", frequency=2, **CARS)
    roadblock(seller, "sale", 40, frequency=2)
    seller.offer("kia", 45, ["top"], frequency=2, **CARS)
    roadblock(seller, "fair", 30, frequency=1)
    reasons = seller.reasons()
    assert seller.states() == {"sale": "booked", "kia": "declined", "fair": "declined"}
    assert 'There is no room in "top"' in reasons["kia"]
    assert '"sale" took its place' in reasons["kia"]
    seller.offer("fiat", 99, ["top"], frequency=1, **CARS)
    assert not deals.check_deal(seller.context, {}, replacing="fiat").fits
    assert 'beside "ford" and "sale" in "side"; "sale" in "top"' in seller.reasons()["fiat"]
    clock.set("2027-04-01 12:00:00")
    zones[0].plan()
    assert zones[0].winners()["sale"] == zones[1].winners()["sale"]


def test_a_takeover_is_booked_only_by_hand_and_other_deals_are_sold_across_it(seller, zones):
    seller.guarantee("gym", zone="top", frequency=2, price=300, price_per="month")
    seller.guarantee("ford", frequency=1, price=5, price_per="day", **CARS)
    seller.bid("rich", zone="top", frequency=2, price=3, price_per="day")
    seller.bid("poor", zone="top", frequency=2, price=2, price_per="day")
    deals.add_deal(seller.context, takeover("launch", state="offered", **CARS))
    assert "never chooses a takeover" in seller.book().waiting[0].reason
    quote = quotes.quote_deal(seller.context, "launch")
    assert [(one.name, one.price) for one in quote.displaced] == [("gym", 10), ("ford", 5), ("rich", 3)]
    assert 'credited 15.00 unless you make them good: "gym" in "top" 10.00' in quote.answer
    [warning] = deals.set_state(seller.context, "launch", "booked").warnings
    assert quote.answer.startswith(warning)

    seller.offer("bank", 900, ["top"], frequency=2)
    assert seller.book().booked == ["bank"]
    days = availability.sold_by_day(seller.context, date(2027, 4, 9), date(2027, 4, 10))["top"]
    assert [(day.takeover, day.oversold) for day in days] == [(None, False), ("launch", False)]
    across = quotes.quote_sale(seller.context, "side", {"height": 1, "frequency": 1, **APRIL, **CARS})
    assert 'The takeover "launch" keeps it off the air from 2027-04-10' in across.warnings[0]


@pytest.mark.parametrize(
    ("deal", "reason"),
    [
        (takeover("second"), '"second" and "first" cannot run at once.* They meet on 2027-04-10 12:00'),
        (takeover("rival", "side", **CARS), '"rival" and "first" cannot run at once'),
        (takeover("half", "side", share="50%"), "has a share of 50%"),
        (
            takeover(
                "apart",
                takeover=False,
                together=True,
                lines=[{"zone": "top"}, {"zone": "side", "hours": "Sat"}],
            ),
            '"apart" in "top" and "apart" in "side" have different hours',
        ),
    ],
)
@pytest.mark.slow
def test_a_deal_that_cannot_air_is_refused_with_the_reason(seller, zones, deal, reason):
    deals.add_deal(seller.context, takeover("first", hours="12:00-24:00", **CARS))
    deals.add_deal(
        seller.context, takeover("morning", hours="00:00-12:00") | april(10, 10) | {"state": "draft"}
    )
    with pytest.raises(Refusal, match=reason):
        deals.add_deal(seller.context, deal)
    deals.set_state(seller.context, "morning", "booked")
    assert seller.states() == {"first": "booked", "morning": "booked"}


def keeps_the_rules(slot):
    rivals = any(
        a.category and a.category == b.category and (a.zone == b.zone or a.sponsor != b.sponsor)
        for a, b in combinations(slot, 2)
    )
    return not rivals and all(sum(ad.height for ad in slot if ad.zone == zone) <= 10 for zone in "abc")


def test_the_check_of_a_page_agrees_with_trying_every_schedule():
    chance, verdicts = Random(1), set()
    for _ in range(150):
        bundles = []
        for deal in "pqrst":
            terms = chance.randint(1, 2), chance.choice([None, "x", "y"])
            zones, sponsor = chance.sample("abc", chance.randint(1, 2)), chance.choice("uvw")
            bundles.append(
                [
                    Footprint(deal + zone, chance.choice([3, 5, 7]), *terms, zone, sponsor, deal)
                    for zone in zones
                ]
            )
        choices = product(*(combinations(range(3), lines[0].frequency) for lines in bundles))
        fits = any(
            all(
                keeps_the_rules(
                    [ad for lines, held in zip(bundles, one, strict=True) if slot in held for ad in lines]
                )
                for slot in range(3)
            )
            for one in choices
        )
        ads = {ad.name: ad for lines in bundles for ad in lines}
        packing = season.pack_page(3, dict.fromkeys("abc", 10), list(ads.values()))
        assert isinstance(packing, season.Shortage) != fits
        verdicts.add(fits)
        for stack in packing if fits else ():
            assert keeps_the_rules([ads[name] for name in stack.names])
    assert verdicts == {True, False}
