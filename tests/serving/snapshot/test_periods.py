"""Hours, periods and rows, and what is repeated while there is no plan."""

from datetime import timedelta

import pytest

from support.books import ZoneUnderTest
from support.serving import add_bids, add_plan, add_zone, site


def names_at(web, *moments):
    shown = []
    for moment in moments:
        web.app.server.clock.set(moment)
        shown.append("".join(web.names()))
    return shown


@pytest.fixture
def cafe(database, clock):
    """Open from 7 to 22 in Berlin. "m" has weekday mornings and "d" the rest, as planned for a Thursday."""
    clock.set("2027-03-25 05:00:00")
    add_zone(database, slots=1, height=200, timezone="Europe/Berlin", hours="07:00-22:00")
    add_bids(database, "m", hours="Mon-Fri 07:00-10:00")
    add_bids(database, "d", last_day=clock().date() + timedelta(5))
    add_bids(database, "h", kind="house")
    for hours, slot in {(0, 7): "", (7, 10): "m", (10, 22): "d", (22, 24): ""}.items():
        add_plan(database, [slot], clock(), hours=hours)
    with site(database, clock) as web:
        yield web


def test_each_period_airs_its_winners_and_a_closed_zone_its_house_ads(cafe):
    times = ("05:59:59", "06:00:00", "08:59:59", "09:00:00", "20:59:59", "21:00:00")
    assert names_at(cafe, *(f"2027-03-25 {time}" for time in times)) == list("hmmddh")


@pytest.mark.slow
def test_a_past_period_of_the_running_horizon_can_be_asked_for(cafe, database, clock):
    clock.set("2027-03-25 21:30:00")
    with site(database, clock, "other") as web:
        assert web.names(at="2027-03-25T07:00:00Z") == ["m"]


@pytest.mark.parametrize("restarted", [False, True])
def test_without_a_plan_the_last_day_is_repeated_by_the_clock(cafe, database, clock, restarted):
    expected = {
        "2027-03-26 05:59:59": "h",
        "2027-03-26 06:00:00": "m",
        "2027-03-26 09:00:00": "d",
        "2027-03-27 06:00:00": "h",  # A Saturday.
        "2027-03-28 00:30:00": "h",
        "2027-03-28 08:00:00": "d",  # The clocks have gone forward.
        "2027-03-29 05:00:00": "m",
        "2027-03-29 08:00:00": "d",
        "2027-03-29 20:00:00": "h",
        "2027-03-31 08:00:00": "h",  # The flight is over.
    }
    clock.set("2027-03-26 01:00:00")
    with site(database, clock, "other") as fresh:
        web = fresh if restarted else cafe
        assert names_at(web, *expected) == list(expected.values())
        assert web.slot()["stale"]
        assert len(web.get("/v1/zones/side/schedule").json()["plans"]) == 4


def test_the_last_day_is_still_repeated_once_the_hours_that_cut_it_are_gone(cafe, sql):
    sql("DELETE FROM bids WHERE name = 'm'")
    sql("UPDATE zones SET hours = NULL")
    cafe.catch_up()
    assert names_at(cafe, "2027-03-26 12:00:00") == ["d"]


def test_where_nothing_has_hours_the_last_plan_goes_on_all_day(database, clock):
    add_zone(database, slots=1, horizon_cron="0 * * * *")
    add_bids(database, "a", "b")
    add_plan(database, ["a"], clock())
    add_plan(database, ["b"], clock() + timedelta(hours=1))
    with site(database, clock) as web:
        assert names_at(web, "2027-03-01 12:30:00", "2027-03-02 12:30:00") == ["a", "b"]


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE bids SET first_day = '2027-03-02'",
        "UPDATE bids SET hours = '13:00-14:00'",
        "UPDATE bids SET hours = 'teatime'",
        "UPDATE zones SET hours = 'Sat-Sun'",
        "UPDATE bids SET deal = 'pencilled'",
    ],
)
@pytest.mark.slow
def test_a_winner_whose_terms_no_longer_hold_leaves_the_air_and_the_schedule(web, sql, edit):
    sql("INSERT INTO deals (name, state) VALUES ('pencilled', 'draft')")
    sql(edit)
    web.catch_up()
    assert web.names() == []
    [plan] = web.get("/v1/zones/side/schedule").json()["plans"]
    runs = [["2027-03-01T13:00:00Z", "2027-03-01T14:00:00Z"]]
    assert [ad["runs"] for ad in plan["ads"]] == [runs] * 3 * ("13:00" in edit)


def test_a_mistyped_time_zone_does_not_move_the_hours(cafe, sql):
    sql("UPDATE zones SET timezone = 'Europe/Berlinn'")
    cafe.catch_up()
    assert names_at(cafe, "2027-03-25 06:00:00") == ["m"]


def test_a_zone_with_mistyped_opening_hours_goes_on_opening_and_closing(cafe, sql):
    sql("DELETE FROM bids WHERE name = 'm'")
    sql("UPDATE zones SET hours = '7 til late'")
    sql("UPDATE zones SET hours = 'seven til late'")
    cafe.catch_up()
    assert names_at(cafe, "2027-03-26 04:00:00", "2027-03-26 12:00:00") == ["h", "d"]


def test_a_house_ads_hours_end_the_reply_even_inside_an_interval(database, clock, sql):
    add_zone(database, interval_seconds=3600)
    add_bids(database, "lunch", kind="house", hours="12:15-12:45")
    with site(database, clock) as web:
        for minute, names, expiry in (("00", [], "12:15"), ("15", ["lunch"], "12:45"), ("45", [], "13:00")):
            clock.set(f"2027-03-01 12:{minute}:00")
            web.catch_up()
            assert (web.names(), web.slot()["expires_at"]) == (names, f"2027-03-01T{expiry}:00Z")
    assert sql("SELECT scheduled FROM deliveries") == [(1,)]


@pytest.mark.parametrize(
    ("terms", "until"),
    [
        ("caption = 'always'", None),
        ("hours = 'Mon-Sun'", None),
        ("last_day = '2027-08-31'", "2027-09-01T00:00:00Z"),
        ("hours = 'Mon-Wed'", "2027-03-04T00:00:00Z"),
        ("hours = '11:00-02:00', last_day = '2027-03-01'", "2027-03-02T02:00:00Z"),
    ],
)
@pytest.mark.slow
def test_an_ad_says_when_it_must_leave_a_page(web, sql, terms, until):
    sql(f"UPDATE bids SET {terms}")
    web.catch_up()
    assert web.slot()["ads"][0]["until"] == until


@pytest.mark.slow
def test_the_schedule_gives_away_nothing_that_cannot_air_in_its_plans(web, database, clock, sql):
    add_bids(database, "secret-launch", kind="house", first_day=clock().date() + timedelta(180))
    add_bids(database, "secret-past", kind="house", last_day=clock().date() - timedelta(1))
    add_bids(database, "secret-weekend", kind="house", hours="Sat-Sun")
    add_bids(database, "secret-giant", kind="house", height=601)
    add_bids(database, "tonight", kind="house", hours="20:00-21:00")
    sql("INSERT INTO deals (name) VALUES ('offer')")
    add_bids(database, "secret-offer", kind="house", deal="offer")
    sql("INSERT INTO creatives (bid_id, caption, first_day) VALUES (1, 'secret design', '2027-03-02')")
    web.catch_up()
    text = web.get("/v1/zones/side/schedule").text
    assert "tonight" in text
    assert "secret" not in text


def test_a_row_puts_its_ads_side_by_side(database, clock):
    zone = ZoneUnderTest(database, clock, direction="row", width=900, height=90, slots=1, algorithm="lsmf")
    zone.bid("wide", None, 1, width=500, price=2)
    zone.bid("too-much", None, 1, width=450, price=1)
    zone.bid("logo", 60, width=300, kind="house")
    zone.bid("no-width", 60, kind="house")
    zone.plan()
    with site(database, clock) as web:
        slot = web.slot()
    boxes = [[ad[field] for field in ("name", "left", "top", "width", "height")] for ad in slot["ads"]]
    assert (slot["direction"], boxes) == ("row", [["wide", 0, 0, 500, 90], ["logo", 500, 0, 300, 90]])
