"""Selling time that is planned already. It is noon on Monday, 1 March 2027."""

import pytest

from bannerd.daemon.actions.sales import availability, quotes

TODAY = {"first_day": "2027-03-01", "last_day": "2027-03-01"}


@pytest.fixture
def zone(seller):
    """Its horizon is a week, in which a standard bid earns 1 an hour on 6 of its 10 pixels."""
    zone = seller.zone("live", horizon_cron="0 0 * * 1")
    zone.bid("filler", 6, 4, price=24, price_per="day")
    zone.plan()
    return zone


def test_an_offer_that_would_end_before_it_gets_its_space_is_declined(seller, zone):
    seller.offer("large", 500, ["live"], height=5, **TODAY)
    seller.offer("small", 5, ["live"], height=4, **TODAY)
    assert quotes.quote_deal(seller.context, "large").verdict == "no_room"
    reason = 'There is no room in "live" on 2027-03-01: the space is planned for "filler" until 2027-03-02.'
    assert seller.reasons() == {"large": reason}
    zone.plan()
    assert zone.winners().keys() == {"filler", "small"}


def test_an_offer_that_waits_for_midnight_is_worth_and_costs_nothing_until_then(seller, zone):
    seller.offer("late", 100, ["live"], price_per="day", first_day="2027-03-01", last_day="2027-03-02")
    outcome = seller.book()
    assert (outcome.worth, outcome.value) == ({"late": 100}, 100 - 24)
    assert 'in "live" from 2027-03-02' in outcome.warnings[0]


@pytest.mark.parametrize(("edit", "booked"), [("frequency = 1", []), ("last_day = '2027-02-28'", ["new"])])
def test_a_guarantee_holds_its_old_space_until_its_new_terms_count(seller, edit, booked):
    zone = seller.zone("live")
    zone.bid("bank", 10, 4, kind="guaranteed")
    zone.plan()
    seller.sql(f"UPDATE bids SET {edit}")
    seller.offer("new", 10, ["live"], frequency=3, **TODAY)
    assert seller.book().booked == booked


@pytest.mark.parametrize(("day", "warned"), [("2027-03-03", True), ("2027-03-08", False)])
def test_a_quote_says_that_no_price_moves_a_winner_before_the_next_horizon(seller, zone, day, warned):
    terms = {"height": 10, "frequency": 4, "first_day": day, "last_day": day}
    warnings = quotes.quote_sale(seller.context, "live", terms, seconds=0.2).warnings
    assert any("a standard bid from 2027-03-08" in warning for warning in warnings) == warned


def test_selling_an_enlarged_zone_warns_that_it_keeps_its_size_until_the_next_horizon(seller, zone):
    zone.edit(height=20)
    seller.offer("tall", 500, ["live"], height=20, first_day="2027-03-03", last_day="2027-03-04")
    assert "earlier size of 10 until 2027-03-08" in seller.book().warnings[0]
    assert "--replace" in availability.availability_warnings(seller.context, "live")[0]
