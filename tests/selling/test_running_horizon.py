"""Selling time that is planned already. It is noon on Monday, 1 March 2027."""

import pytest

from bannerd.daemon.actions.sales import quotes

TODAY = {"first_day": "2027-03-01", "last_day": "2027-03-01"}


@pytest.fixture
def zone(seller):
    """Its horizon is a week, in which a standard bid earns 1 an hour on 6 of its 10 pixels."""
    zone = seller.zone("live", horizon_cron="0 0 * * 1")
    zone.bid("filler", 6, 4, price=24, price_per="day")
    zone.plan()
    return zone


def test_two_offers_for_tonight_both_air_or_one_is_declined(seller, zone):
    for name, price in ("first", 500), ("second", 400), ("third", 300):
        seller.offer(name, price, ["live"], height=4, hours="20:00-22:00", **TODAY)
    assert quotes.quote_deal(seller.context, "first").verdict == "displaces"
    assert seller.book().booked == ["first", "second"]
    zone.plan()
    seller.context.clock.set("2027-03-01 21:00")
    assert zone.winners().keys() == {"first", "second"}


def test_an_offer_that_has_begun_is_worth_and_costs_what_remains(seller, zone):
    seller.offer("late", 100, ["live"], price_per="day", first_day="2027-03-01", last_day="2027-03-02")
    outcome = seller.book()
    assert (outcome.worth, outcome.value) == ({"late": 150}, 150 - 36)


def test_a_flight_that_is_offered_again_is_worth_what_it_has_not_earned(seller, zone):
    seller.offer("again", 3100, ["live"], height=4, first_day="2027-03-02", last_day="2027-04-01")
    seller.sql("UPDATE deals SET state = 'booked'")
    seller.context.clock.set("2027-03-31")
    seller.sql("UPDATE deals SET state = 'offered'")
    seller.sql("UPDATE bids SET price = 3300 WHERE deal = 'again'")
    seller.offer("better", 2500, ["live"], first_day="2027-03-31", last_day="2027-04-01")
    outcome = seller.book()
    assert (outcome.worth, outcome.booked) == ({"again": 400, "better": 2500}, ["better"])


@pytest.mark.parametrize("edit", ["frequency = 1", "last_day = '2027-02-28'"])
@pytest.mark.slow
def test_the_space_that_a_guarantee_gives_up_can_be_sold_at_once(seller, edit):
    zone = seller.zone("live")
    zone.bid("bank", 10, 4, kind="guaranteed")
    zone.plan()
    seller.sql(f"UPDATE bids SET {edit}")
    seller.offer("new", 10, ["live"], frequency=3, **TODAY)
    assert seller.book().booked == ["new"]
    zone.plan()
    assert "new" in zone.winners()


@pytest.mark.parametrize(("day", "warned"), [("2027-03-03", True), ("2027-03-08", False)])
@pytest.mark.slow
def test_a_quote_says_that_no_price_moves_a_winner_before_the_next_horizon(seller, zone, day, warned):
    terms = {"height": 10, "frequency": 4, "first_day": day, "last_day": day}
    warnings = quotes.quote_sale(seller.context, "live", terms, seconds=0.2).warnings
    assert any("a standard bid only from 2027-03-08" in warning for warning in warnings) == warned


@pytest.mark.slow
def test_the_new_space_of_an_enlarged_zone_can_be_sold_at_once(seller, zone):
    zone.edit(height=20)
    seller.offer("tall", 500, ["live"], height=20, **TODAY)
    assert seller.book().booked == ["tall"]
    zone.plan()
    assert zone.winners().keys() == {"tall"}
