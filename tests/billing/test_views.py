"""What a goal of views bills. Every figure is checked before its days are posted, and again after."""

from datetime import date

import pytest

from bannerd.daemon.actions import bids, screens
from bannerd.daemon.actions.billing.changes import SaleKey, change_sale
from bannerd.daemon.errors import UserError
from support.books import ZoneUnderTest

on_sqlite = pytest.mark.parametrize("dialect", ["sqlite"])

GOAL = {
    "kind": "guaranteed",
    "first_day": date(2027, 3, 27),
    "last_day": date(2027, 4, 5),
    "views_goal": 10_000,
}
THOUSAND, FLIGHT = GOAL | {"price": 12, "price_per": "thousand"}, GOAL | {"price": 200, "price_per": "flight"}


def sell(seller, terms):
    seller.open("2027-03-26 12:00").bid("fern", 5, 2, **terms)
    return seller.zone


def viewed(seller, day, views, zone="side"):
    key = {"zone": zone, "day": f"2027-{day}", "views": views}
    if not seller.zone.sql("SELECT 1 FROM deliveries WHERE zone = :zone AND day = :day", **key):
        seller.zone.sql("INSERT INTO deliveries VALUES (:zone, :day, 1, 'fern', NULL, 5, 0, 0)", **key)
    seller.zone.sql("UPDATE deliveries SET views = views + :views WHERE zone = :zone AND day = :day", **key)


def due(seller, at):
    """Returns what is due for March and for April."""
    seller.clock.set(f"2027-{at}")
    figures = []
    for _ in range(2):
        figures.append(
            tuple(float(sum(row.due for row in seller.rows(f"2027-0{month}"))) for month in (3, 4))
        )
        seller.post()
    assert figures[0] == figures[1]
    return figures[0]


def test_a_price_per_thousand_bills_the_views_up_to_the_goal(seller):
    sell(seller, THOUSAND)
    assert due(seller, "03-26 13:00") == (60, 60)
    for day in "03-27", "03-28", "03-29":
        viewed(seller, day, 333)
    assert due(seller, "03-31 00:00") == (29.99, 90.01)  # One sixth of what is left falls in March.
    assert due(seller, "04-01 00:00") == (11.99, 108.01)
    seller.close("2027-03")
    viewed(seller, "03-31", 1001)
    viewed(seller, "04-02", 7000)
    assert due(seller, "04-08 00:00") == (11.99, 96.01)
    assert seller.delivery("fern") == (0, 25)
    seller.zone.sql("UPDATE bids SET price = 99, views_goal = 20000")  # It is over, so that changes nothing.
    due(seller, "05-10 00:00")
    viewed(seller, "04-05", 5000)
    assert seller.statement("2027-05") == {"fern": (12, 0, 12)}


@on_sqlite
@pytest.mark.parametrize(
    ("edit", "total"),
    [
        ("price = 20", 4 * 12 + 6 * 20),
        ("views_goal = 20000", 12 * 12),
        ("views_goal = 3000", 3 * 12),
        ("price = 500, price_per = 'flight'", 500),
        ("first_day = '2027-04-01'", 10 * 12),
        ("zone = 'rail'", 10 * 12),
    ],
)
@pytest.mark.slow
def test_an_edit_in_mid_flight_counts_from_its_day(seller, edit, total):
    zone = sell(seller, THOUSAND)
    ZoneUnderTest(seller.database, seller.clock, "rail")
    viewed(seller, "03-27", 4000)
    due(seller, "03-29 12:00")
    zone.sql(f"UPDATE bids SET {edit}")
    viewed(seller, "04-02", 8000, "rail" if "rail" in edit else "side")
    assert sum(due(seller, "04-09 00:00")) == total


@on_sqlite
def test_views_that_time_has_paid_for_are_not_billed_again_and_a_renewal_starts_afresh(seller):
    zone = sell(seller, FLIGHT)
    viewed(seller, "03-27", 1000)
    viewed(seller, "03-28", 2000)
    due(seller, "03-28 12:00")
    zone.sql("UPDATE bids SET price = 10, price_per = 'thousand'")
    viewed(seller, "03-30", 9000)
    assert due(seller, "04-07 00:00") == (30 + 80, 0)
    zone.sql("UPDATE bids SET first_day = '2027-04-10', last_day = '2027-04-12'")
    viewed(seller, "04-11", 3000)
    assert due(seller, "04-20 00:00") == (110, 30)


@on_sqlite
def test_a_flight_price_gets_no_credit_for_time_but_one_for_missing_views(seller):
    zone = sell(seller, FLIGHT)
    viewed(seller, "03-30", 7500)
    assert due(seller, "04-05 23:00") == (100, 100)  # No server was ever up.
    assert due(seller, "04-06 00:00") == (100, 50)
    assert seller.rows("2027-04")[0].note == "7,500 of 10,000 views were delivered."
    seller.was_up(seller.clock().replace(day=1), seller.clock())
    viewed(seller, "04-05", 500)
    assert due(seller, "04-08 00:00") == (100, 60)
    zone.sql("UPDATE bids SET last_day = '2027-04-12'")
    viewed(seller, "04-09", 2500)
    assert due(seller, "04-14 00:00") == (100, 100)


@on_sqlite
@pytest.mark.parametrize(("views", "total"), [(1000, 20), (9000, 50)])
@pytest.mark.slow
def test_a_flight_that_is_cut_short_bills_no_more_than_its_time_or_its_views(seller, views, total):
    zone = sell(seller, FLIGHT)
    viewed(seller, "03-28", views)
    due(seller, "03-29 12:00")
    zone.sql("DELETE FROM bids")
    assert due(seller, "04-09 00:00") == (total, 0)


@on_sqlite
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"last_day": None}, "last_day is missing, but there is a goal"),
        ({"kind": "standard"}, "only a guarantee can promise views"),
        ({"views_goal": None}, "the price is per thousand views"),
        ({"deal": "roadblock"}, "its deal airs together"),
        ({"screens": ["door"]}, "has screens, which count plays"),
    ],
)
@pytest.mark.slow
def test_a_goal_that_cannot_be_kept_is_refused_with_the_reason(seller, change, words):
    seller.open().sql("INSERT INTO deals (name, together) VALUES ('roadblock', true)")
    values = {"name": "fern", "height": 5, "frequency": 2} | THOUSAND | change
    if names := values.pop("screens", None):
        screens.add_screens(seller.context, "side", names)
    with pytest.raises(UserError, match=words):
        bids.add_bid(seller.context, "side", values)


@on_sqlite
@pytest.mark.parametrize(
    ("terms", "kind", "values", "total"),
    [
        (THOUSAND, "correct-price", {"price": 10}, 45),
        (THOUSAND, "end-early", {"last_day": "2027-03-31"}, 54),
        (THOUSAND, "move", {"first_day": "2027-03-31"}, 54),
        (FLIGHT, "end-early", {"last_day": "2027-03-31"}, 90),
        (FLIGHT, "move", {"first_day": "2027-03-31"}, 90),
    ],
)
@pytest.mark.slow
def test_a_sale_that_is_corrected_ended_or_moved_still_bills_by_its_views(seller, terms, kind, values, total):
    sell(seller, terms)
    viewed(seller, "03-27", 3000)
    viewed(seller, "03-29", 500)
    due(seller, "03-29 12:00")
    change_sale(seller.context, SaleKey(zone="side", bid_id=1), kind, values)
    viewed(seller, "03-31", 1000)
    assert sum(due(seller, "04-20 00:00")) == total
