"""Selling views in two zones, of which "side" has three times the traffic of "top"."""

from datetime import date

import pytest

from bannerd.daemon.actions import bids
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales import availability, booking, deals, quotes
from bannerd.daemon.errors import UserError
from support.books import ZoneUnderTest

pytestmark = pytest.mark.parametrize("dialect", ["sqlite"])

APRIL = {"first_day": "2027-04-01", "last_day": "2027-04-30", "height": 10}
DEAL = APRIL | {"name": "fern", "views_goal": "200,000", "lines": [{"zone": "side"}, {"zone": "top"}]}
CPM = {"price": 12, "price_per": "thousand"}


@pytest.fixture
def side(database, clock):
    clock.set("2027-03-25 12:00")
    ZoneUnderTest(database, clock, "top", slots=100).had_traffic(250, 28)
    zone = ZoneUnderTest(database, clock, slots=100, monthly_rate=5400)
    zone.had_traffic(750, 28)
    return zone


@pytest.fixture
def context(side):
    return Context(side.database, side.clock, None)


def columns(deal, *names):
    return [tuple(line[name] for name in names) for line in deal.lines]


def test_a_goal_is_spread_by_traffic_and_each_line_keeps_its_views_when_that_changes(context, side):
    check = deals.check_with_bill(context, DEAL | CPM)
    deal = deals.add_deal(context, DEAL | CPM | {"state": "booked"}).deal
    (on_side, reserve, _), (on_top, _, _) = lines = columns(deal, "views_goal", "frequency", "price")
    assert (on_side + on_top, on_side, check.worth) == (200_000, pytest.approx(150_000, 0.01), 2400)
    assert [line[1:] for line in lines] == [(reserve, 12)] * 2
    assert all(line.views_goal <= line.safe_views < 1.04 * line.views_goal for line in check.lines)
    assert check.answer.startswith(f'It reserves {reserve}% of "side" and {reserve}% of "top". It fits')

    side.clock.set("2027-04-11 00:00")
    side.sql("INSERT INTO deliveries VALUES ('top', '2027-04-02', 2, 'fern', NULL, 0, 40000, 0)")
    deal = deals.edit_deal(context, "fern", {"views_goal": 120_000}).deal
    assert [views for (views,) in columns(deal, "views_goal")] == pytest.approx([60_000, 60_000], 0.01)
    assert (deal.goal.goal, deal.goal.views, deal.goal.by_day) == (
        120_000,
        40_000,
        {date(2027, 4, 2): 40_000},
    )
    assert deal.worth == 1440
    with pytest.raises(UserError, match="its deal is a takeover"):
        deals.edit_deal(context, "fern", {"takeover": True})


@pytest.mark.slow
def test_booking_weighs_a_goal_by_its_whole_price_against_its_reserve(context):
    one_line = {"lines": [{"zone": "side"}]}
    deals.add_deal(context, DEAL | CPM | one_line)
    deals.add_deal(
        context, APRIL | one_line | {"name": "all", "share": "100%", "price": 2300, "price_per": "flight"}
    )
    quote = quotes.quote_deal(context, "fern", 1, in_process=True)
    assert (quote.views, float(quote.price_per_thousand), float(quote.unit_price)) == (200_000, 11.51, 11.51)
    booking.book_offers(context, None, 1)
    assert [deals.get_deal(context, name).state for name in ("fern", "all")] == ["booked", "declined"]


@pytest.mark.slow
def test_availability_and_quotes_give_the_views_of_a_share(context):
    bid = bids.add_bid(context, "side", APRIL | CPM | {"name": "fern", "views_goal": "100k"}).bid
    assert (bid["kind"], 19 < bid["frequency"] < 30) == ("guaranteed", True)
    [day, *_] = availability.get_availability(context, "side", APRIL)
    assert day.views == 180 * (100 - bid["frequency"])
    quote = quotes.quote_sale(context, "side", APRIL | {"share": "10%"}, seconds=0.2, in_process=True)
    assert (quote.views, quote.list_price_per_thousand) == (54_000, 10)
    assert "about 54,000 views" in quote.answer
    asked = quotes.quote_sale(context, "side", APRIL | {"views_goal": "100k"}, seconds=0.2, in_process=True)
    assert (asked.frequency, asked.views) == (bid["frequency"], 100_000)
