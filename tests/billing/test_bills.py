"""A deal's bill by month, and previews of it."""

from datetime import date

import pytest

from bannerd.daemon.actions.sales import deals
from support.databases import stamp_edits

LINE = {"zone": "side", "height": 5, "frequency": 2}
MONTHLY = {"advertiser": "Fern", "state": "booked", "price": 400, "price_per": "month", "lines": [LINE]}


def dues(bill):
    return {f"{one.month:%Y-%m}": float(one.due) for one in bill.months}


def book(seller, name="fern", **values):
    deals.add_deal(seller.context, MONTHLY | {"name": name} | values)
    stamp_edits(seller.database, seller.clock)


@pytest.mark.slow
def test_a_preview_stores_nothing_and_is_what_saving_then_bills(seller):
    zone = seller.open("2027-12-24 00:00")
    december = {"first_day": "2027-12-01", "last_day": "2027-12-31"}
    log = zone.sql("SELECT * FROM edits")
    check = deals.check_with_bill(seller.context, MONTHLY | december)
    assert (dues(check.bill), float(check.worth)) == ({"2027-12": 103.23}, 103.23)
    assert (zone.sql("SELECT * FROM edits"), zone.sql("SELECT * FROM bids")) == (log, [])
    book(seller, state="offered", **december)
    assert deals.get_deal(seller.context, "fern").bill == check.bill.model_copy(update={"if_booked": True})
    zone.sql("UPDATE deals SET state = 'booked'")
    assert deals.get_deal(seller.context, "fern").bill == check.bill
    assert [deal.worth for deal in deals.list_deals(seller.context)[0]] == [check.worth]


@pytest.mark.slow
def test_a_bill_is_the_statements_part_through_a_rename_and_a_lost_line(seller):
    zone = seller.open(horizon_cron="@monthly")
    book(seller, first_day="2027-03-15", last_day="2027-06-14", lines=[LINE, LINE])
    zone.sql("INSERT INTO adjustments (month, deal, amount, note) VALUES ('2027-03-01', 'fern', -5, 'Logo')")
    seller.air_until("2027-03-31")
    seller.air_until("2027-04-02", up=False)
    seller.close("2027-03")
    zone.sql("DELETE FROM bids WHERE name = 'fern 2'")
    zone.sql("UPDATE deals SET name = 'spring'")
    seller.clock.advance(1)
    bill = deals.get_deal(seller.context, "spring").bill
    assert dues(bill) == {month: float(sum(row.due for row in seller.rows(month))) for month in dues(bill)}
    assert [(one.month.month, one.closed) for one in bill.months] == [
        (3, True),
        (4, False),
        (5, False),
        (6, False),
    ]
    book(seller, first_day="2027-07-01", last_day="2027-07-31")
    assert dues(deals.get_deal(seller.context, "fern").bill) == {"2027-07": 400}


@pytest.mark.parametrize("dialect", ["sqlite"])
@pytest.mark.parametrize("last_day", [None, date.max])
@pytest.mark.slow
def test_a_deal_without_an_end_is_shown_for_a_year(seller, last_day):
    seller.open()
    book(seller, first_day="2027-03-01", last_day=last_day)
    bill = deals.get_deal(seller.context, "fern").bill
    assert (list(dues(bill).values()), bill.total) == ([400] * 12, None)
