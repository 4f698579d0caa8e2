"""Posting days and closing months."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from bannerd.daemon.actions.billing.statements import add_adjustment
from bannerd.daemon.actions.zones import edit_zone, get_status
from bannerd.daemon.errors import Refusal
from bannerd.daemon.planning.housekeeping import drop_plan_details
from bannerd.daemon.serving.screens.logs import Log, PlayedInterval, enter_log
from bannerd.db import Conflict
from bannerd.db.billing.ledger import share_currency
from support.books import ZoneUnderTest
from support.clock import utc
from support.serving import site

on_sqlite = pytest.mark.parametrize("dialect", ["sqlite"])

SOLD = {"kind": "guaranteed", "advertiser": "Fern", "first_day": date(2027, 3, 30)}
DAILY = SOLD | {"price": 240, "price_per": "day"}


def sold(seller, *months):
    return [float(sum(row.sold for row in seller.rows(month))) for month in months]


def screen_plays(seller, since, hours, bid_id=1):
    """The zone's one screen reports that it played the bid for some hours."""
    start = int(utc(since).timestamp())
    plays = [
        PlayedInterval(starts_at=at, ends_at=at + 3600, ads=[(bid_id, 0)])
        for at in range(start, start + 3600 * hours, 3600)
    ]
    [(secret,)] = seller.zone.sql("SELECT secret FROM screens WHERE zone = :zone", zone=seller.zone.name)
    with seller.database.write() as connection:
        enter_log(connection, secret, Log(plays=plays), seller.clock())


def with_a_screen(seller):
    zone = seller.open("2027-03-30")
    zone.sql("INSERT INTO screens (name, zone) VALUES ('door', 'side')")
    screen_plays(seller, "2027-03-30", 0)
    return zone


def test_posting_stores_what_readers_saw_and_changes_nothing_when_done_twice_at_once(seller):
    zone = seller.open("2027-03-30")
    zone.bid("fern", 10, 2, **DAILY)
    seller.air_until("2027-03-31 18:00")
    seller.air_until("2027-04-01 06:00", up=False)
    before = seller.rows("2027-03"), seller.rows("2027-04")
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda _: seller.post(), range(2)))
    assert (seller.rows("2027-03"), seller.rows("2027-04")) == before
    columns = "month, zone, bid_id, advertiser, name, promised, sold, credit"
    rows = [(f"{row[0]}", *row[1:]) for row in zone.sql(f"SELECT {columns} FROM ledger ORDER BY day")]
    assert rows == [("2027-03-01", "side", 1, "Fern", "fern", 12, 240, credit) for credit in (0, 60)]
    assert zone.sql("SELECT advertiser, sold, credit, adjustment, due, closed FROM statements") == [
        ("Fern", 480, 60, 0, 420, False)
    ]


def figures_in_the_manual(page, label):
    """Returns the numbers in the table row that begins with this label."""
    text = (Path(__file__).parents[2] / "docs" / page).read_text()
    cells = text.split(f"\n| {label} |")[1].splitlines()[0]
    return [int(cell) for cell in cells.replace(",", "").replace("−", "-").split("|") if cell]


@on_sqlite
def test_the_manuals_example_of_a_month_with_a_credit(seller):
    seller.open("2027-03-30").bid("fern", 10, 2, **DAILY)
    seller.air_until("2027-03-31 18:00")
    seller.air_until("2027-04-01 00:00", up=False)
    add_adjustment(seller.context, {"advertiser": "Fern", "month": "2027-03", "amount": -25, "note": "Logo"})
    rows = [[row.sold, row.credit, row.adjustment, row.due] for row in seller.rows("2027-03")]
    total = [sum(column) for column in zip(*rows, strict=True)]
    labels = "the bid, for two days", "Wrong logo", "to invoice"
    assert [*rows, total] == [figures_in_the_manual("billing.md", label) for label in labels]


@on_sqlite
@pytest.mark.parametrize(
    ("label", "price", "price_per"),
    [("12 a thousand", 12, "thousand"), ("2,400 for the flight", 2400, "flight")],
)
def test_the_manuals_example_of_a_goal_that_falls_short(seller, label, price, price_per):
    zone = seller.open("2027-03-29 12:00")
    goal = {"last_day": date(2027, 3, 31), "views_goal": 200_000, "price": price, "price_per": price_per}
    zone.bid("fern", 5, 2, **SOLD, **goal)
    zone.sql("INSERT INTO deliveries VALUES ('side', '2027-03-30', 1, 'fern', NULL, 5, 150000, 0)")
    seller.clock.set("2027-04-02")
    assert list(seller.statement()["fern"]) == figures_in_the_manual("views.md", label)


def test_the_database_closes_only_a_posted_month_and_then_refuses_every_change(seller):
    zone = seller.open("2027-03-30")
    zone.bid("fern", 10, 2, **DAILY)
    add_adjustment(seller.context, {"advertiser": "Fern", "month": "2027-02", "amount": -5, "note": "Gift"})
    seller.air_until("2027-04-01 06:00")
    with pytest.raises(Conflict, match="not posted in every zone"):
        zone.sql("INSERT INTO closed_months (month) VALUES ('2027-03-01')")
    seller.post()
    zone.sql("INSERT INTO closed_months (month) VALUES ('2027-03-01')")
    closed = seller.rows("2027-02") + seller.rows("2027-03")
    for statement in [
        "UPDATE ledger SET sold = 1",
        "UPDATE ledger SET month = '2027-04-01'",
        "DELETE FROM ledger",
        "UPDATE adjustments SET amount = 1",
        "DELETE FROM adjustments",
        "INSERT INTO adjustments (month, amount, note) VALUES ('2027-01-01', 1, 'Late')",
        "DELETE FROM closed_months",
    ]:
        with pytest.raises(Conflict, match="closed"):
            zone.sql(statement)
    zone.sql("UPDATE zones SET name = 'sidebar'")
    zone.sql("UPDATE bids SET advertiser = 'Oak', name = 'oak'")
    assert seller.rows("2027-02") + seller.rows("2027-03") == closed
    assert [row.closed for row in closed + seller.rows("2027-04")] == [True, True, False]


@on_sqlite
def test_a_month_is_closed_once_its_last_night_is_over(seller):
    seller.open("2027-03-30").bid("fern", 10, 2, hours="22:00-02:00", **DAILY)
    seller.air_until("2027-04-01 01:00")
    with pytest.raises(Refusal, match='March 2027 is not over yet in zone "side"'):
        seller.close("2027-03")
    seller.air_until("2027-04-01 02:00")
    assert seller.close("2027-03") == seller.close("2027-01") == date(2027, 3, 1)
    assert (seller.statement(), sold(seller, "2027-04")) == ({"fern": (480, 0, 480)}, [7200])
    with pytest.raises(Refusal, match="which is closed"):
        add_adjustment(seller.context, {"month": "2027-03", "amount": 1, "note": "Late"})


@on_sqlite
def test_the_command_closes_a_month_that_is_over(database, cli, db_url):
    assert cli("close", "--month", "2127-03", "--db", db_url).status == 1
    assert json.loads(cli("close", "--month", "2020-03", "--json", "--db", db_url).out) == {
        "closed_through": "2020-03-01"
    }


@pytest.mark.parametrize("closed", [False, True])
def test_late_uptime_lowers_a_credit_without_the_old_plans(seller, closed):
    zone = seller.open("2027-03-30")
    zone.bid("fern", 10, 2, last_day=date(2027, 3, 31), **DAILY)
    seller.air_until("2027-03-31 12:00")
    seller.air_until("2027-04-02", up=False)
    seller.close("2027-03") if closed else seller.post()
    seller.post()
    zone.sql("DELETE FROM plans")
    seller.was_up(utc("2027-03-31 18:00"), utc("2027-04-01"))
    for _before_and_after_posting in range(2):
        late = [(row.credit, row.due, row.note) for row in seller.rows("2027-04")]
        assert seller.statement() == {"fern": (480, 120, 360) if closed else (480, 60, 420)}
        assert late == [(-60, 60, "Late entry for March 2027 (2027-03).")] * closed
        seller.post()


@pytest.mark.slow
def test_a_screens_late_log_lowers_a_posted_credit(seller):
    with_a_screen(seller).bid("fern", 10, 4, last_day=date(2027, 3, 30), **DAILY)
    seller.air_until("2027-04-01")
    screen_plays(seller, "2027-03-30", 6)
    seller.post()
    seller.post()
    assert (seller.delivery("fern"), seller.statement()) == ((24, 6), {"fern": (240, 180, 60)})
    screen_plays(seller, "2027-03-30 06:00", 18)
    seller.post()
    assert seller.zone.sql("SELECT delivered, sold, credit FROM ledger") == [(24, 240, 0)]


@pytest.mark.parametrize("posted", [False, True])
def test_a_zone_that_takes_a_deleted_zones_names_gets_nothing_of_its_past(seller, database, posted):
    zone = with_a_screen(seller)
    zone.bid("fern", 10, 4, last_day=date(2027, 3, 30), **DAILY)
    seller.air_until("2027-03-31")
    screen_plays(seller, "2027-03-30", 24)
    other = ZoneUnderTest(database, seller.clock, "top")
    for edit in [
        "UPDATE zones SET name = 'sidebar' WHERE name = 'side'",
        "DELETE FROM zones WHERE name = 'sidebar'",
    ]:
        seller.clock.advance(86_400)
        seller.post() if posted else None
        other.sql(edit)
    other.sql("UPDATE zones SET name = 'sidebar'")
    assert seller.statement() == {"fern": (240, 0, 240)}
    seller.clock.advance(86_400)
    seller.post()
    assert (seller.statement(), seller.delivery("fern", "sidebar")) == ({"fern": (240, 0, 240)}, (24, 24))


@on_sqlite
@pytest.mark.parametrize("posted", [False, True])
@pytest.mark.parametrize(("unit", "april"), [("day", 7200), ("horizon", 7200 + 50 + 20)])
@pytest.mark.slow
def test_a_new_time_zone_moves_no_time_into_a_day_that_is_over(seller, posted, unit, april):
    zone = seller.open("2027-03-30")
    zone.bid("fern", 10, 2, **DAILY | {"price_per": unit})
    seller.clock.set("2027-04-01 05:00")
    seller.post() if posted else None
    zone.edit(timezone="America/Los_Angeles")
    for moment in "2027-04-01 05:00", "2027-04-01 06:00", "2027-04-03":
        seller.clock.set(moment)
        assert sold(seller, "2027-03", "2027-04") == [480, april]
        seller.post()


@on_sqlite
def test_a_monthly_price_bills_each_full_month_exactly_as_its_days_are_posted(seller):
    zone = seller.open("2027-01-01")
    zone.bid("fern", 10, 2, **SOLD | {"first_day": date(2027, 1, 15), "price": 100, "price_per": "month"})
    months = ["2027-01", "2027-02", "2027-03", "2027-04"]
    for moment, edit in [("2027-02-10 13:00", "hours = 'Sat-Sun'"), ("2027-03-20 09:00", "hours = NULL")]:
        seller.clock.set(moment)
        seller.post()
        zone.sql(f"UPDATE bids SET {edit}")
        assert sold(seller, *months) == [54.84, 100, 100, 100]
    seller.clock.set("2027-05-01")
    seller.post()
    assert sold(seller, *months) == [54.84, 100, 100, 100]


FLIGHT = SOLD | {"last_day": date(2027, 4, 8), "price_per": "flight"}


@on_sqlite
def test_a_flight_price_that_is_corrected_a_minute_later_bills_the_correction(seller):
    zone = seller.open("2027-03-30 10:00")
    zone.bid("fern", 10, 2, price=40_000, **FLIGHT)
    seller.air_until("2027-03-30 10:01")
    zone.sql("UPDATE bids SET price = 400")
    assert sum(sold(seller, "2027-03", "2027-04")) == 400


def test_a_price_below_what_a_flight_has_earned_scales_its_earnings_and_credits(seller):
    zone = seller.open("2027-03-30")
    zone.bid("fern", 10, 2, price=1000, **FLIGHT)
    seller.air_until("2027-03-31", up=False)
    seller.air_until("2027-04-03")
    seller.close("2027-03")
    zone.sql("UPDATE bids SET price = 100")
    for moment in "2027-04-03", "2027-04-10":
        seller.clock.set(moment)
        seller.post()
        assert (seller.statement(), seller.statement("2027-04")) == (
            {"fern": (200, 100, 100)},
            {"fern": (-100, -75, -25)},
        )
    zone.sql("UPDATE bids SET price = 1")  # It is over.
    seller.was_up(utc("2027-03-30"), utc("2027-03-31"))
    seller.post()
    assert sum(row.due for month in ("2027-03", "2027-04") for row in seller.rows(month)) == 100


@on_sqlite
@pytest.mark.parametrize(
    "edit", ["zone = 'top'", "last_day = '2027-04-20'", "hours = '22:00-02:00'", "first_day = '2027-04-05'"]
)
@pytest.mark.parametrize("typed", ["2027-04-02 12:00", "2027-04-01 12:00"])
@pytest.mark.slow
def test_a_flight_adds_up_across_posted_days_also_if_an_edit_is_committed_late(seller, database, edit, typed):
    top = ZoneUnderTest(database, seller.clock, "top", timezone="Asia/Tokyo")
    zone = seller.open("2027-03-30 09:30")
    zone.bid("fern", 10, 2, price=1000, **FLIGHT)
    seller.clock.set("2027-04-02 12:00")
    seller.post()
    march = seller.statement()
    seller.clock.set(typed)
    top.sql(f"UPDATE bids SET {edit}")
    for day in 2, 3, 6, 30:
        seller.clock.set(f"2027-04-{day:02} 13:00")
        seller.post()
        assert (
            seller.statement(),
            sum(row.sold for month in ("2027-03", "2027-04") for row in seller.rows(month)),
        ) == (march, 1000)


@on_sqlite
def test_a_standard_flight_does_not_make_up_for_the_days_that_it_lost(seller):
    zone = seller.open("2027-03-30")
    zone.bid("fern", 10, 4, price=1000, **FLIGHT | {"kind": "standard"})
    zone.bid("oak", 10, 4, last_day=date(2027, 3, 31), **SOLD)
    seller.air_until("2027-04-02")
    seller.post()
    zone.sql("UPDATE bids SET last_day = '2027-04-03' WHERE name = 'fern'")
    seller.air_until("2027-04-04")
    assert seller.statement("2027-04") == {"fern": (800, 0, 800)}


@on_sqlite
def test_an_open_months_rows_follow_a_bids_names_and_one_sponsors_spellings(seller):
    zone = seller.open("2027-03-29")
    zone.bid("fern", 10, 2, **DAILY | {"advertiser": None})
    zone.bid("second", 10, 1, **DAILY | {"advertiser": "Cafe\N{COMBINING ACUTE ACCENT}"})
    seller.clock.set("2027-03-31 12:00")
    seller.post()
    zone.sql("UPDATE bids SET advertiser = 'CAFÉ', name = 'first' WHERE name = 'fern'")
    for moment in "2027-03-31 12:00", "2027-04-01":
        seller.clock.set(moment)
        seller.post()
        assert [(row.advertiser, row.name, row.sold) for row in seller.rows("2027-03")] == [
            ("CAFÉ", "first", 480),
            ("CAFÉ", "second", 480),
        ]
    assert zone.sql("SELECT sold FROM statements WHERE name = 'first'") == [(480,)]


@on_sqlite
def test_a_currency_without_cents_bills_whole_units_that_add_up(seller, database):
    assert share_currency(database, "JPY") == share_currency(database, "") == "JPY"
    seller.open("2027-03-30").bid("fern", 10, 2, price=1000, **FLIGHT | {"last_day": date(2027, 4, 1)})
    seller.air_until("2027-03-30 01:00", up=False)
    seller.air_until("2027-04-02")
    seller.post()
    assert [
        (f"{row.sold}", f"{row.credit}") for month in ("2027-03", "2027-04") for row in seller.rows(month)
    ] == [
        ("667", "14"),
        ("333", "0"),
    ]


@on_sqlite
def test_shorter_horizons_keep_a_guarantees_worth_or_are_warned_of(seller):
    zone = seller.open("2027-02-28")
    zone.bid("fern", 10, 2, **SOLD | {"first_day": date(2027, 3, 1), "price": 10})
    zone.edit(horizon_cron="@hourly", interval_seconds=20)
    [warning] = get_status(seller.context, "side").warnings
    assert "bills 240.00 a day in place of 10.00 a day" in warning
    zone.edit(horizon_cron="@daily")
    saved = edit_zone(seller.context, "side", {"horizon_cron": "@hourly"})
    assert saved.warnings == ['The price of "fern" is now 10.00 a day, so that it is worth what it was.']
    zone.sql("UPDATE zones SET paused = false")
    assert (sold(seller, "2027-03"), get_status(seller.context, "side").warnings) == ([310], [])


def test_an_edit_in_a_transaction_that_stays_open_counts_from_its_commit(seller, database, clock):
    zone = seller.open("2027-03-30")
    zone.bid("fern", 10, 2, **DAILY)
    seller.air_until("2027-03-30 12:00")
    with site(database, clock) as web:
        with database.write() as operator:
            operator.exec_driver_sql("DELETE FROM bids")
            operator.exec_driver_sql(
                "UPDATE edits SET made_at = '2027-03-30 12:00:00' WHERE action = 'delete'"
            )
            clock.set("2027-03-30 18:00:02")
            web.app.server.live.refresh()
        web.app.server.live.refresh()
    assert seller.rows("2027-03")[0].sold == Decimal(180)


@on_sqlite
def test_the_details_of_old_posted_plans_can_be_dropped(seller, database, clock):
    zone = seller.open("2027-03-27")
    zone.bid("fern", 10, 4, price=20)
    zone.bid("loser", 10, 4, price=10)
    seller.air_until("2027-04-01")
    drop_plan_details(database, clock(), 2)
    assert zone.sql("SELECT count(*) FROM decisions WHERE NOT won") == [(5,)]
    seller.post()
    drop_plan_details(database, clock(), 2)
    assert zone.sql("SELECT count(*) FROM decisions WHERE NOT won") == [(3,)]
    assert zone.sql("SELECT count(*) FROM plans WHERE rotation = '[]'") == [(2,)]
    assert seller.statement() == {"fern": (100, 0, 100)}
