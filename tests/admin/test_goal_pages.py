"""Selling views in the dashboard."""

import pytest

from support.books import ZoneUnderTest
from support.dashboard import BEARER, agreeing, error_beside, fields_of, words
from support.databases import stamp_edits

ORDER = {"name": "fern", "advertiser": "Fern", "first_day": "2027-03-05", "last_day": "2027-03-24"}
ORDER |= {
    "zone:side": "on",
    "zone:top": "on",
    "views_goal": "200,000",
    "price": "12",
    "price_per": "thousand",
}


@pytest.fixture(autouse=True)
def zones(database, clock):
    for name in "side", "top":
        ZoneUnderTest(database, clock, name, slots=100).had_traffic(1000, 28)


def test_a_deal_is_sold_by_its_views_edited_and_followed(owner, database, clock, sql):
    answer = " ".join(owner.post("/admin/deal/check", data=ORDER).text.split())
    assert all(part in answer for part in ("It fits", "100,000 views, which reserve 2", "2,400.00"))
    refused = owner.post("/admin/new-deal", data=ORDER | {"views_goal": "5m", "state": "booked"})
    assert "safely gives only" in error_beside(refused, "views_goal")
    owner.post("/admin/new-deal", data=ORDER | {"state": "booked"})
    stamp_edits(database, clock)

    form = fields_of(owner.get("/admin/deal/edit?name=fern"))
    assert (form["views_goal"], form["price"], form["share"]) == ("200000", "12", "")
    agreeing(owner, owner.post("/admin/deal/edit?name=fern", data=form | {"zone:top": ""}))
    stamp_edits(database, clock)
    [(goal, price, reserve)] = sql("SELECT views_goal, price, frequency FROM bids")
    assert (goal, price, 42 < reserve < 60) == (200_000, 12, True)

    clock.set("2027-03-22 12:00")
    sql("INSERT INTO deliveries VALUES ('side', '2027-03-06', 1, 'fern', 'Fern', 0, 50000, 0)")
    page = owner.get("/admin/deal?name=fern", headers=BEARER)
    assert all(
        part in words(page) for part in ("Delivered 50,000 25% of the goal", "likely to miss its goal")
    )
    assert "By 2027-03-14: 50,000 views, and 100,000 at an even pace" in page.text
    link = owner.post("/v1/admin/sponsor-links", json={"advertiser": "Fern"}, headers=BEARER).json()
    theirs = words(owner.get(f"/sponsor/{link['secret']}"))
    assert ("Delivered 50,000 25% of the goal" in theirs, "likely" in theirs) == (True, False)


def test_a_zone_shows_its_traffic_and_the_calendar_the_views_of_what_is_free(owner, sql):
    assert "Expected 672,000 views in the next 28 days" in words(owner.get("/admin/zones/side/traffic"))
    free = owner.get("/admin/calendar?zone=side&first_day=2027-04-01&last_day=2027-04-10")
    assert "Expected views 240,000" in words(free)
    sql("DELETE FROM traffic")
    assert "No traffic yet" in words(owner.get("/admin/zones/side/traffic"))
