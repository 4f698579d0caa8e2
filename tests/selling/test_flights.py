"""Availability, and quotes for a whole flight or a deal."""

from datetime import date
from decimal import Decimal

import pytest

from bannerd.daemon.actions.sales import availability, quotes
from bannerd.daemon.errors import UserError
from support.selling import APRIL, april


def free(seller, zone="side", **terms):
    return [day.frequency for day in availability.get_availability(seller.context, zone, terms)]


def ask(seller, zone="side", **terms):
    return quotes.quote_sale(seller.context, zone, {"height": 10, "share": "50%"} | APRIL | terms)


def test_availability_counts_what_packs_and_not_area(seller):
    seller.guarantee("tall", height=6, **april(2, 2))
    seller.guarantee("a", height=5, frequency=2, **april(3, 3))
    seller.guarantee("b", height=5, frequency=2, **april(3, 3))
    assert free(seller, height=6, **april(1, 3)) == [4, 0, 2]


def test_only_guarantees_and_booked_deals_take_space(seller):
    seller.bid("standard", price=99)
    seller.offer("offer", 99)
    seller.offer("booked", 1, state="booked", frequency=1)
    seller.guarantee("paused", paused=True, frequency=1)
    assert free(seller, height=10, **april(1, 1)) == [2]


def test_availability_respects_hours_and_rivals(seller):
    seller.guarantee("audi", height=1, frequency=3, category="cars", hours="Fri 22:00-02:00")
    friday_to_sunday = {"height": 1, "category": "Cars", **april(2, 4)}
    assert free(seller, **friday_to_sunday) == [1, 1, 4]
    assert free(seller, **friday_to_sunday, hours="Sat-Sun 02:00-24:00") == [0, 4, 4]


def test_a_row_is_sold_by_width(seller):
    seller.zone("row", direction="row", width=900)
    seller.guarantee("wide", zone="row", width=600, frequency=3)
    assert [free(seller, "row", width=width, **april(1, 1)) for width in (300, 301)] == [[4], [1]]


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        (april(9, 2), "before"),
        ({"last_day": "2031-01-01"}, "three years"),
        ({"first_day": "2020-01-01", "last_day": "2020-01-02"}, "past"),
        ({"height": 11}, "is 10 tall"),
        ({"hours": "9-5"}, "9am-5pm"),
    ],
)
def test_a_bad_question_about_availability_names_its_cause(seller, terms, cause):
    with pytest.raises(UserError, match=cause):
        free(seller, **{"height": 5} | terms)


@pytest.mark.parametrize("kind", ["standard", "guaranteed"])
def test_a_flight_that_meets_a_guarantee_halfway_is_offered_a_share_and_a_date(seller, kind):
    seller.guarantee("bank", frequency=3, first_day="2027-04-15", last_day="2027-05-10")
    seller.guarantee("fair", frequency=3, first_day="2027-06-09", last_day="2027-06-09")
    quote = ask(seller, kind=kind)
    assert (quote.verdict, quote.tightest_day, quote.proved) == ("no_room", date(2027, 4, 15), True)
    assert (quote.greatest_share, quote.first_date) == (0.25, date(2027, 6, 10))
    assert "25%" in quote.answer
    assert "2027-06-10" in quote.answer
    assert "fits" not in quote.answer + quote.certainty
    assert ask(seller, kind=kind, share="25%").verdict == "fits"
    assert ask(seller, kind=kind, first_day="2027-06-10", last_day="2027-07-09").verdict == "fits"


def test_the_first_date_with_room_is_one_on_which_the_ad_runs(seller):
    seller.guarantee("bank", **april(1, 9))
    assert ask(seller, hours="Mon-Fri", **april(5, 9)).first_date == date(2027, 4, 12)


def test_an_hour_that_the_clocks_skip_once_still_counts_in_later_weeks(seller):
    seller.zone("berlin", timezone="Europe/Berlin")
    flight = {"first_day": "2027-03-23", "last_day": "2027-04-30"}
    seller.guarantee("night", zone="berlin", hours="Sun 02:00-03:00", **flight)
    quote = ask(seller, "berlin", **flight)
    assert (quote.verdict, quote.tightest_day) == ("no_room", date(2027, 4, 4))


def test_a_guarantee_without_days_needs_room_from_midnight_however_long_the_horizon(seller):
    seller.zone("monthly", horizon_cron="0 0 1 * *")
    seller.guarantee("bank", zone="monthly", first_day="2027-03-10", last_day="2027-03-12")
    terms = {"height": 10, "frequency": 1, "kind": "guaranteed"}
    assert quotes.quote_sale(seller.context, "monthly", terms).verdict == "no_room"


def test_a_flight_that_has_begun_is_booked_at_its_quoted_price(seller):
    seller.zone("auto", algorithm="auto")
    seller.bid("filler", zone="auto", price=24)
    flight = {"first_day": "2027-02-20", "last_day": "2027-03-02"}
    quote = ask(seller, "auto", price_per="flight", **flight)
    assert quote.flight_price == quote.price == Decimal("36.01")
    seller.offer("late", 36.01, ["auto"], **flight)
    assert seller.book().value == Decimal("0.01")


def test_a_quote_warns_of_a_guarantee_that_cannot_be_read(seller):
    seller.guarantee("bank", hours="whenever")
    assert 'no space was kept for "bank"' in ask(seller).warnings[0]


def test_five_minutes_of_a_flight_decide_its_verdict(seller):
    seller.guarantee("news", hours="2027-04-21 09:55-10:30", paused=True)
    assert ask(seller, hours="weekdays 7-10am").tightest_day == date(2027, 4, 21)
    assert ask(seller, hours="weekdays 7-10am").verdict == "no_room"
    assert ask(seller, hours="07:00-09:55").verdict == "fits"


def test_the_flight_price_adds_up_what_is_displaced_on_each_day(seller):
    seller.bid("cheap", price=2, **april(1, 10))
    seller.bid("dear", price=7, **april(20, 22))
    quote = ask(seller, price_per="day")
    assert (quote.verdict, quote.tightest_day) == ("displaces", date(2027, 4, 20))
    assert (quote.price, quote.flight_price) == (Decimal("7.01"), Decimal("41.30"))
    seller.offer("sale", float(quote.flight_price), frequency=2)
    assert seller.book().booked == ["sale"]


def test_list_price_and_floor_go_by_size_share_and_time(seller):
    seller.zone("rated", monthly_rate=800, monthly_floor=400, hours="08:00-20:00")
    quote = ask(seller, "rated", height=5, hours="08:00-14:00", last_day="2027-05-31")
    assert (quote.list_price, quote.floor, quote.flight_price) == (200, 100, 100)
    assert ask(seller).list_price is None


def test_a_deal_is_quoted_in_all_and_in_its_own_unit(seller):
    seller.bid("regular", price=10)
    seller.offer("poor", 5, price_per="week")
    quote = quotes.quote_deal(seller.context, "poor")
    assert (quote.verdict, quote.flight_price, quote.proved) == ("displaces", Decimal("300.01"), True)
    assert "300.01 or more in all (70.01 a week)" in quote.answer
    seller.sql("UPDATE bids SET price = 70.01 WHERE name = 'poor'")
    assert seller.book().booked == ["poor"]


def test_a_declined_deal_is_quoted_beside_the_open_offers_and_never_below_its_floor(seller):
    seller.offer("loser", 5, state="declined")
    seller.offer("rival", 80)
    quote = quotes.quote_deal(seller.context, "loser")
    assert (quote.flight_price, [one.name for one in quote.displaced]) == (Decimal("80.01"), ["rival"])
    seller.sql("UPDATE zones SET monthly_floor = 500")
    assert quotes.quote_deal(seller.context, "loser").flight_price == 500


def test_a_deal_without_room_has_no_price(seller):
    seller.guarantee("bank", frequency=1, **april(30, 30))
    seller.offer("late", 5)
    quote = quotes.quote_deal(seller.context, "late")
    assert (quote.verdict, quote.flight_price, quote.tightest_day) == ("no_room", None, date(2027, 4, 30))
    assert (quote.lines[0].greatest_share, quote.lines[0].first_date) == (0.75, date(2027, 5, 1))


def test_the_calendar_tells_each_kind_of_sale_apart(seller):
    seller.offer("booked", 1, state="booked", frequency=3, **april(1, 2))
    seller.guarantee("extra", frequency=2, **april(2, 2))
    seller.offer("draft", 1, state="draft", frequency=1)
    seller.offer("gone", 1, state="cancelled")
    days = availability.sold_by_day(seller.context, date(2027, 4, 1), date(2027, 4, 3))["side"]
    figures = [(day.guaranteed, day.draft, day.offered, day.oversold) for day in days]
    assert figures == [(0.75, 0.25, 0, False), (1.25, 0.25, 0, True), (0, 0.25, 0, False)]
