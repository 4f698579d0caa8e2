import csv
import io
import json
from datetime import date

import pytest

from bannerd.daemon.actions.billing.history import history_of

on_sqlite = pytest.mark.parametrize("dialect", ["sqlite"])

MONTHS = ["2027-01", "2027-02", "2027-03", "2027-04"]


def sold(seller, name="fern"):
    return [seller.statement(month).get(name, [None])[0] for month in MONTHS]


def book_a_deal(zone, last_day="2027-03-31", price=400, unit="month", hours=None):
    zone.sql("INSERT INTO deals (name, advertiser, state) VALUES ('spring', 'Fern Bikes', 'booked')")
    zone.sql(
        "INSERT INTO bids (deal, zone, name, height, frequency, first_day, last_day, price, price_per, hours)"
        " VALUES ('spring', 'side', 'fern', 5, 1, '2027-01-15', :last_day, :price, :unit, :hours)",
        last_day=last_day,
        price=price,
        unit=unit,
        hours=hours,
    )


@on_sqlite
def test_a_monthly_price_adds_up_across_calendar_months(seller):
    book_a_deal(seller.open("2027-01-01"), "2027-03-14")
    assert sold(seller) == [219.35, 400, 180.65, None]


@on_sqlite
def test_the_last_night_of_a_month_belongs_to_it(seller):
    book_a_deal(seller.open("2027-01-01"), "2027-01-31", 10, "day", "Sun 22:00-02:00")
    assert sold(seller) == [30, None, None, None]


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE deals SET state = 'cancelled'",
        "UPDATE deals SET state = 'draft'",
        "DELETE FROM deals",
        "DELETE FROM bids",
        "DELETE FROM zones",
        "UPDATE bids SET last_day = '2027-01-20'",
    ],
)
@pytest.mark.slow
def test_a_sale_that_ends_keeps_its_past_and_earns_nothing_more(seller, edit):
    zone = seller.open("2027-01-01")
    book_a_deal(zone, price=10, unit="day")
    seller.clock.set("2027-02-03 12:00")
    zone.sql(edit)
    seller.clock.set("2027-05-01")
    assert sold(seller) == [170, 25, None, None]


def test_renaming_a_deal_and_its_zone_changes_no_amount(seller):
    zone = seller.open("2027-01-01")
    book_a_deal(zone, price=10, unit="day")
    seller.clock.set("2027-02-03 12:00")
    zone.sql("UPDATE deals SET name = 'summer'")
    zone.sql("INSERT INTO zones (name, height, slots) VALUES ('right', 1, 1)")
    zone.sql("DELETE FROM zones WHERE name = 'right'")
    zone.sql("UPDATE zones SET name = 'right'")
    assert sold(seller) == [170, 280, 310, None]
    changes = history_of(seller.context, "deals", "summer")
    assert [change.columns for change in changes if change.what == "deal summer"] == [
        [("name", "spring", "summer")]
    ]
    assert [(change.action, change.what) for change in changes[-2:]] == [
        ("insert", "bid fern"),
        ("insert", "deal spring"),
    ]


@on_sqlite
@pytest.mark.parametrize(
    ("edit", "total"),
    [
        ("last_day = '2027-04-20'", 1000),
        ("last_day = '2027-02-10'", 1000),
        ("last_day = '2027-02-03'", 1000),
        ("first_day = '2027-03-01'", 1000),
        ("hours = 'Mon-Fri 07:00-10:00'", 1000),
        ("zone = 'other'", 1000),
        ("price = 1234.56", 1234.56),
    ],
)
@pytest.mark.slow
def test_a_flight_price_adds_up_however_it_is_edited(seller, edit, total):
    zone = seller.open("2027-01-20 09:30")
    zone.sql("INSERT INTO zones (name, height, slots) VALUES ('other', 10, 4)")
    book_a_deal(zone, price=1000, unit="flight")
    seller.clock.set("2027-02-03 12:00")
    zone.plan()
    january = sold(seller)[0]
    zone.sql(f"UPDATE bids SET {edit}")
    assert sold(seller)[0] == january
    assert float(sum(row.sold for month in MONTHS for row in seller.rows(month))) == total


@on_sqlite
def test_a_flight_that_is_over_and_given_new_days_is_sold_again(seller):
    zone = seller.open("2027-01-01")
    book_a_deal(zone, "2027-01-31", 500, "flight")
    seller.clock.set("2027-02-03 12:00")
    zone.sql("UPDATE bids SET first_day = '2027-03-01', last_day = '2027-03-31'")
    assert sold(seller) == [500, None, 500, None]


@on_sqlite
def test_a_row_that_becomes_unreadable_is_still_owed(seller):
    zone = seller.open("2027-01-01")
    book_a_deal(zone, price=10, unit="day")
    zone.sql("UPDATE bids SET hours = 'mornings'")
    seller.clock.set("2027-02-01")
    assert seller.statement("2027-01") == {"fern": (170, 170, 0)}


@on_sqlite
def test_an_offer_is_in_no_statement(seller):
    zone = seller.open("2027-01-01")
    book_a_deal(zone)
    zone.sql("UPDATE deals SET state = 'offered'")
    assert sold(seller) == [None] * 4


@pytest.mark.slow
def test_the_command_gives_bids_and_adjustments_and_keeps_text_as_text(seller, cli, db_url):
    def run(*arguments):
        result = cli(*arguments, "--db", db_url)
        assert result.status == 0, result.err
        return result.out

    terms = {"kind": "guaranteed", "price": 400, "price_per": "month", "first_day": date(2127, 3, 1)}
    seller.open().bid("=fern", 5, 1, advertiser="Fern Bikes", **terms)
    run(
        "adjustment",
        "add",
        "--month",
        "2127-03",
        "--advertiser",
        "fern bikes",
        "--amount",
        "-$25",
        "--note",
        "+late",
    )
    flags = "statement", "--month", "2127-03", "--advertiser", " FERN  bikes"
    line, adjustment = json.loads(run(*flags, "--json"))
    assert line.items() >= {"advertiser": "Fern Bikes", "deal": None, "zone": "side", "name": "=fern"}.items()
    assert [(row["sold"], row["credit"], row["due"]) for row in (line, adjustment)] == [
        (400, 0, 400),
        (0, 0, -25),
    ]
    assert adjustment["advertiser"] == "Fern Bikes"
    cells = [
        (row["name"], row["note"], row["due"]) for row in csv.DictReader(io.StringIO(run(*flags, "--csv")))
    ]
    assert cells == [("'=fern", "", "400.00"), ("", "'+late", "-25.00")]
    assert "Due for March 2127: 375.00" in run(*flags)
    run("adjustment", "delete", adjustment["adjustment_id"])
    assert "Due for March 2127: 400.00" in run(*flags)


@on_sqlite
def test_bad_input_gets_one_line_with_the_remedy(database, cli, db_url):
    add = "adjustment", "add", "--month", "2027-03", "--note", "x", "--amount"
    for arguments, remedy in [
        (["statement", "--month", "March"], "Write it as 2027-03"),
        (["statement", "--month", "2027-13"], "Write it as 2027-03"),
        ([*add, "lots"], "-25.00"),
        ([*add, "0"], "changes nothing"),
        (["adjustment", "delete", "7"], "no adjustment 7"),
    ]:
        result = cli(*arguments, "--db", db_url)
        assert (result.status, result.out, result.err.count("\n")) == (1, "", 1)
        assert remedy in result.err


@on_sqlite
def test_this_month_is_the_one_in_the_sellers_time_zone(seller):
    book_a_deal(seller.open("2027-01-01", timezone="Pacific/Auckland"), "2027-03-14")
    seller.clock.set("2027-02-28 12:00")
    assert seller.statement(None) == seller.statement("2027-03") != seller.statement("2027-02")
