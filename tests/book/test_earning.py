import gc
import sys
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bannerd.daemon.book import Bid, Zone, earnings, part_of_monthly, solver_prices, split_to_the_cent, worth
from bannerd.daemon.book.earning import rounded_earnings
from bannerd.daemon.calendar import Span
from support.clock import utc


def bid(price, unit, first=None, last=None, **columns):
    terms = {"price": price, "price_per": unit, "first_day": first, "last_day": last}
    return Bid(**{"name": "a", "height": 300, "frequency": 1} | terms | columns)


def zone(**columns):
    return Zone(name="z", height=600, slots=4, **columns)


def between(first, last):
    return Span(utc(first), utc(last))


@pytest.mark.parametrize("hours", [None, "Mon-Fri 07:00-10:00", "Fri 22:00-02:00"])
@pytest.mark.parametrize("opening", [None, "06:00-23:00"])
def test_400_a_month_earns_400(hours, opening):
    sale = bid(400, "month", "2027-01-15", "2027-02-14", hours=hours)
    assert worth(sale, zone(hours=opening, timezone="America/New_York")) == 400


def test_anniversaries_and_weeks_count_from_the_first_day_or_are_the_calendars():
    assert worth(bid(280, "month", "2027-01-31", "2027-02-27"), zone()) == 280
    assert worth(bid(310, "month", "2027-01-31", "2027-02-28"), zone()) == 320
    assert worth(bid(70, "week", "2027-03-03", "2027-03-10", hours="Wed,Thu"), zone()) == 105
    assert earnings(bid(280, "month"), zone(), between("2027-02-10", "2027-02-11")) == 10
    assert earnings(bid(70, "week", hours="Sun-Mon"), zone(), between("2027-03-01", "2027-03-02")) == 35


@pytest.mark.parametrize(
    ("first", "hours", "months"),
    [
        ("2027-01-15", None, ["219.35", "400.00", "400.00", "180.65"]),
        ("2027-01-15", "Mon-Fri 07:00-10:00", ["219.35", "400.00", "400.00", "180.65"]),
        # None of these months begins on a weekend, so the first day leaves its amount to the others.
        ("2027-01-02", "Sat-Sun", ["400.00", "400.00", "400.00", "0.00"]),
    ],
)
def test_a_monthly_price_bills_each_full_calendar_month_exactly(first, hours, months):
    sale = bid(400, "month", first, date.fromisoformat(first).replace(month=4) - timedelta(1), hours=hours)
    calendar = [between(f"2027-0{month}-01", f"2027-0{month + 1}-01") for month in range(1, 5)]
    assert [f"{rounded_earnings(sale, zone(), month)}" for month in calendar] == months


@pytest.mark.parametrize("day", ["2027-03-28", "2027-10-31"])
def test_a_day_on_which_the_clocks_change_earns_as_much_as_any(day):
    sale, berlin = bid(310, "month", day, day), zone(timezone="Europe/Berlin")
    assert worth(sale, berlin) == 10
    assert worth(bid(24, "day", day, day, hours="01:30-02:30"), berlin) == 24


def test_a_price_for_a_horizon_is_earned_in_each_that_the_bid_runs_in():
    flight = "2027-03-01", "2027-03-07"
    assert worth(bid(10, "horizon", *flight), zone()) == 70
    assert worth(bid(10, "horizon", *flight, hours="Mon-Fri 07:00-10:00"), zone()) == 50
    assert worth(bid(10, "horizon", *flight, hours="Fri 22:00-02:00"), zone()) == 10
    assert worth(bid(10, "horizon", *flight, hours="Mon 07:30-10:00"), zone(horizon_cron="@hourly")) == 30
    assert worth(bid(10, "horizon", *flight, daypart="* 9-16 * * 1"), zone(horizon_cron="@hourly")) == 80
    assert worth(bid(310, "horizon", *flight), zone(horizon_cron="@monthly")) == 70
    assert (
        worth(bid(1, "horizon", *flight), zone(horizon_cron="*/10 * * * * *", interval_seconds=1)) == 60_480
    )


def test_a_daypart_takes_its_part_in_spreading_a_price():
    weekends = bid(80, "month", "2027-02-01", "2027-02-28", daypart="* * * * 0,6")
    assert earnings(weekends, zone(), between("2027-02-05", "2027-02-07")) == 10


@settings(max_examples=60)
@given(
    unit=st.sampled_from(["day", "week", "month", "flight", "horizon"]),
    first=st.dates(date(2027, 2, 25), date(2027, 3, 28)) | st.dates(date(2027, 10, 1), date(2027, 10, 31)),
    hours=st.sampled_from([None, "01:00-02:30", "22:00-03:00", "02:30-09:00, 20:00-24:00"]),
    price=st.decimals("0.01", "999.99", places=2),
    cuts=st.lists(st.integers(0, 35 * 24 * 12), max_size=30),
)
@pytest.mark.slow
def test_the_parts_of_a_price_add_up_to_it_to_the_cent(unit, first, hours, price, cuts):
    following = first.replace(month=first.month + 1, day=min(first.day, 30))
    days = {"month": (following - first).days, "week": 7, "flight": 11}.get(unit, 1)
    sale = bid(price, unit, first, first + timedelta(days - 1), hours=hours)
    start = utc(f"{first}") - timedelta(days=1)
    edges = [start + timedelta(minutes=5 * cut) for cut in sorted({0, *cuts, 35 * 24 * 12})]
    parts = [rounded_earnings(sale, zone(timezone="Europe/Berlin"), Span(*one)) for one in pairwise(edges)]
    assert (sum(parts), min(parts) >= 0) == (price, True)


def test_a_list_price_is_the_bids_part_by_size_share_and_time():
    def list_price(sale, **columns):
        return part_of_monthly(Decimal(2400), sale, zone(**columns))

    assert list_price(bid(None, "month", "2027-01-15", "2027-03-14")) == 600
    assert list_price(bid(None, "month")) == 300
    assert list_price(bid(None, "month", "2027-03-01", "2027-03-31", hours="08:00-11:00"), hours="8-20") == 75
    assert list_price(bid(None, "month", height=None, width=100), direction="row") == 200


def test_a_price_is_split_to_the_cent():
    assert split_to_the_cent(Decimal(100), [1, 1, 1]) == [
        Decimal("33.33"),
        Decimal("33.34"),
        Decimal("33.33"),
    ]
    assert split_to_the_cent(Decimal(1), [0, 0]) == [Decimal("0.50")] * 2


def test_the_solver_sees_differences_of_less_than_a_cent():
    assert solver_prices([Fraction(5, 2), Fraction(7)]) == ([Decimal("2.50"), Decimal("7.00")], 1)
    (less, more), _scale = solver_prices([Fraction(400, 31 * 288), Fraction(401, 31 * 288)])
    assert less < more


@pytest.mark.slow
def test_memory_stays_flat_while_short_horizons_pass():
    sale, minutely, blocks = bid(10, "day"), zone(horizon_cron="* * * * *", interval_seconds=5), []
    for first in 0, 2100:
        for minute in range(first, first + 2100):
            horizon = Span.of_unix(1_800_000_000 + 60 * minute, 1_800_000_060 + 60 * minute)
            earnings(sale, minutely, horizon, horizon)
        gc.collect()
        blocks.append(sys.getallocatedblocks())
    assert blocks[1] - blocks[0] < 2100
