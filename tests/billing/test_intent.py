"""Correcting a price, ending early, moving, making good, and renaming a sponsor."""

from datetime import date

import pytest

from bannerd.daemon.actions.billing import sponsors
from bannerd.daemon.actions.billing.changes import SaleKey, change_sale, get_bill
from bannerd.daemon.actions.billing.delivery import report
from bannerd.daemon.actions.sales import deals
from bannerd.daemon.errors import Refusal
from support.books import ZoneUnderTest
from support.clock import utc
from support.databases import DIALECTS, stamp_edits

FERN = SaleKey("fern")
LINE = {"zone": "side", "height": 5, "frequency": 2}
MARCH, APRIL = date(2027, 3, 1), date(2027, 4, 1)


@pytest.fixture
def dialect():
    return "sqlite"


def book(seller, price=610, price_per="flight", **values):
    """By default it runs for the 61 days of March and April, at 10 a day."""
    days = {"first_day": "2027-03-01", "last_day": "2027-04-30"}
    deal = {"name": "fern", "advertiser": "Fern", "state": "booked", "lines": [LINE], **days}
    deals.add_deal(seller.context, deal | {"price": price, "price_per": price_per} | values)
    stamp_edits(seller.database, seller.clock)


def run_with_an_outage(seller, until="2027-04-11", **values):
    """No server is up on 10 and 11 March."""
    zone = seller.open(horizon_cron="@monthly")
    book(seller, **values)
    seller.air_until("2027-03-10")
    seller.air_until("2027-03-12", up=False)
    seller.air_until(until)
    seller.post()
    return zone


def change(seller, kind, target=FERN, **values):
    """Checks that the dry run stores nothing, and that saving and the statements agree with it."""
    before = get_bill(seller.context, target)
    preview = change_sale(seller.context, target, kind, values | {"dry_run": True})
    assert get_bill(seller.context, target) == preview.before == before
    saved = change_sale(seller.context, target, kind, values | {"basis": preview.basis})
    stamp_edits(seller.database, seller.clock)
    assert preview.bill == saved.bill == get_bill(seller.context, target)
    assert [one.due for one in saved.bill.months] == [
        sum(row.due for row in seller.rows(one.month)) for one in saved.bill.months
    ]
    return [float(one.due) for one in saved.bill.months]


def dues(seller):
    return [float(one.due) for one in get_bill(seller.context, FERN).months]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "today", "total"),
    [
        ((310, "month"), (620, "month"), "2027-04-11 06:00", 1200),
        ((None, "month"), (620, "month"), "2027-05-03", 1200),
        ((610, "month"), (610, "flight"), "2027-04-11 06:00", 590),
        ((610, "flight"), (1220, "flight"), "2027-04-11 06:00", 1180),
        ((610, "flight"), (61, "flight"), "2027-04-11 06:00", 59),
        ((610, "flight"), (20, "day"), "2027-05-03", 1180),
    ],
)
def test_a_corrected_price_bills_as_from_the_start_and_spares_closed_months(seller, old, new, today, total):
    run_with_an_outage(seller, today, price=old[0], price_per=old[1])
    seller.close("2027-03")
    march = dues(seller)[0]
    change(seller, "correct-price", price=77, price_per=new[1])
    seller.air_until(f"{today[:10]} 18:00")
    months = change(seller, "correct-price", price=new[0])
    assert (months[0], round(sum(months), 2)) == (march, total)
    seller.air_until("2027-05-04")
    seller.post()
    assert dues(seller) == months


def test_a_day_of_23_hours_is_a_whole_day_of_a_flight_that_ends_early(seller):
    seller.open(horizon_cron="@monthly", timezone="Europe/Berlin")
    book(seller, 300, first_day="2027-03-25", last_day="2027-04-23")
    assert change(seller, "end-early", last_day="2027-04-03") == [70, 30]


def test_a_make_good_names_zones_by_title_and_says_the_same_days_once(seller):
    seller.open(horizon_cron="@monthly", title="Iron Gym")
    book(seller, lines=[LINE, LINE])
    seller.air_until("2027-03-03", up=False)
    summary = change_sale(seller.context, FERN, "make-good", {"dry_run": True}).summary
    assert [text.split(" from ")[0] for text in summary if "airs" in text] == ["It airs for free in Iron Gym"]


@pytest.mark.slow
def test_the_correction_of_a_closed_flight_goes_to_the_first_open_month(seller):
    run_with_an_outage(seller, "2027-06-02", lines=[LINE, LINE])
    seller.close("2027-04")
    assert change(seller, "correct-price", price="$305") == [290, 300, -295]
    assert [row.note for row in seller.rows("2027-05")] == [
        "The price was corrected to 305.00 in all. This is for 2027-03-01 to 2027-04-30."
    ]


@pytest.mark.parametrize(
    ("sold", "asked", "total"),
    [
        ({}, {}, 390),
        ({}, {"price": 820}, 780),
        ({"price": 310, "price_per": "month"}, {"last_day": "2027-04-15"}, 445),
        ({"hours": "06:00-10:00"}, {"price": 820}, 780),
    ],
)
@pytest.mark.slow
def test_an_early_end_bills_its_part_or_the_price_that_was_agreed(seller, sold, asked, total):
    run_with_an_outage(seller, "2027-04-10 12:00", **sold)
    assert round(sum(change(seller, "end-early", **asked)), 2) == total


@pytest.mark.parametrize(
    ("sold", "asked", "months"),
    [
        ({}, {"first_day": "2027-06-01"}, [290, 100, 200]),
        ({}, {"first_day": "2027-04-11", "last_day": "2027-05-20"}, [290, 200, 100]),
        ({"price": 310, "price_per": "month"}, {"first_day": "2027-07-01"}, [290, 103.33, 206.67]),
    ],
)
@pytest.mark.slow
def test_a_move_keeps_the_total(seller, sold, asked, months):
    run_with_an_outage(seller, **sold)
    assert change(seller, "move", **asked) == months


def test_a_move_that_oversells_or_is_stale_changes_nothing(seller):
    zone = seller.open()
    book(seller)
    zone.bid("oak", 10, 4, kind="guaranteed", first_day=date(2027, 6, 1))
    move = {"first_day": "2027-06-01"}
    preview = change_sale(seller.context, FERN, "move", move | {"dry_run": True})
    assert preview.oversold
    with pytest.raises(Refusal, match="does not fit"):
        change_sale(seller.context, FERN, "move", move)
    zone.sql("UPDATE bids SET price = 61 WHERE deal = 'fern'")
    with pytest.raises(Refusal, match="has changed"):
        change_sale(seller.context, FERN, "move", move | {"basis": preview.basis, "oversell": True})
    assert dues(seller) == [31, 30]


@pytest.mark.slow
@pytest.mark.parametrize(("dialect", "is_closed"), [("sqlite", False), *((one, True) for one in DIALECTS)])
def test_a_waiver_falls_with_the_credit_that_it_made_good(seller, is_closed):
    zone = run_with_an_outage(seller)
    if is_closed:
        seller.close("2027-03")
    change(seller, "correct-price", price=1220)
    assert sum(change(seller, "make-good")) == 1220
    free = deals.get_deal(seller.context, "fern make-good")
    assert (free.first_day, free.last_day.day, free.lines[0]["frequency"]) == (date(2027, 5, 1), 2, 2)
    with pytest.raises(Refusal, match="no credit"):
        change_sale(seller.context, FERN, "make-good", {})
    seller.was_up(utc("2027-03-10 06:00"), utc("2027-03-11 18:00"))
    for _ in "before posting", "after it":
        rows = [row for month in (MARCH, APRIL) for row in seller.rows(month) if row.bid_id]
        assert sum(row.credit for row in rows) == sum(row.adjustment for row in rows) == 5
        assert sum(dues(seller)) == 1220
        seller.post()
    assert zone.sql("SELECT SUM(credit), SUM(adjustment) FROM statements WHERE zone = 'side'") == [(5, 5)]


def test_a_single_bid_is_changed_as_a_deal_is(seller):
    zone, oak = seller.open(horizon_cron="@monthly"), SaleKey(None, "side", 1)
    days = {"first_day": MARCH, "last_day": date(2027, 3, 31)}
    zone.bid("oak", 5, 2, kind="guaranteed", price=310, price_per="flight", **days)
    seller.air_until("2027-03-01 12:00", up=False)
    seller.air_until("2027-03-20 12:00")
    assert change(seller, "correct-price", oak, price=31) == [30.5]
    preview = change_sale(seller.context, oak, "make-good", {"dry_run": True})
    assert preview.summary[0] == "A credit of 0.50 is waived."
    assert change(seller, "make-good", oak) == [31]
    assert change(seller, "end-early", oak) == [20]
    assert zone.sql("SELECT frequency, last_day FROM bids WHERE name = 'oak make-good'") == [
        (1, "2027-04-01")
    ]


@pytest.mark.slow
@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_merged_sponsor_keeps_closed_months_in_the_old_name_and_on_the_link(seller):
    zone, context = run_with_an_outage(seller), seller.context
    book(seller, name="bikes", advertiser="Bikes", first_day="2027-05-01", last_day="2027-05-31", price=31)
    link = sponsors.add_link(context, {"advertiser": "Fern"})
    seller.close("2027-03")
    zone.sql(
        "INSERT INTO adjustments (advertiser, month, amount, note) VALUES ('fern ', '2027-04-01', -5, 'x')"
    )
    seller.air_until("2027-04-13 12:00")
    merge = {"advertiser": "FERN", "new_name": "bikes"}
    preview = sponsors.rename_sponsor(context, merge | {"dry_run": True})
    assert [one.due for one in preview.bill.months] == [295, 31]
    assert sponsors.get_link(context, link.secret) == link
    sponsors.rename_sponsor(context, merge)
    stamp_edits(seller.database, seller.clock)
    seller.was_up(utc("2027-03-10"), utc("2027-03-11"))
    link = sponsors.get_link(context, link.secret)
    for _ in "before posting", "after it":
        march, april = (
            sorted(
                (row.advertiser, row.due)
                for row in sponsors.statement_of_link(context, link, one, seller.rows(one))
            )
            for one in (MARCH, APRIL)
        )
        assert (march, april) == ([("Fern", 290)], [("Bikes", -5), ("Bikes", 10), ("Bikes", 300)])
        assert len(sponsors.delivery_of_link(context, link, MARCH, date(2027, 4, 30)).rows) == 44
        seller.post()


def test_a_line_that_goes_to_another_sponsor_shows_each_their_own_days(seller):
    zone, context, april = run_with_an_outage(seller), seller.context, (APRIL, date(2027, 4, 30))
    zone.sql("UPDATE deals SET advertiser = 'Oak'")
    seller.air_until("2027-04-16")
    by_bid = report(context, None, *april, None).by_bid()
    assert [(row.advertiser, totals.promised) for row, totals in by_bid] == [("Fern", 120), ("Oak", 60)]
    link = sponsors.add_link(context, {"advertiser": "Oak"})
    rows = sponsors.delivery_of_link(context, link, *april).rows
    assert ({row.name for row in rows}, rows[0].day) == ({"Ad"}, date(2027, 4, 11))
    statement = sponsors.statement_of_link(context, link, APRIL, seller.rows(APRIL))
    assert [(row.name, row.due) for row in statement] == [("Ad", 200)]


@pytest.mark.slow
def test_a_roadblock_is_made_good_by_a_roadblock_though_its_lines_missed_unequal_times(seller):
    zone = seller.open(horizon_cron="@monthly", page="home", solve_seconds=0.1)
    ZoneUnderTest(seller.database, seller.clock, "top", **seller.settings)
    book(seller, together=True, lines=[LINE, LINE | {"zone": "top"}])
    seller.air_until("2027-03-03", up=False)
    seller.air_until("2027-03-05")  # Only "side" is up.
    change(seller, "make-good")
    free = deals.get_deal(seller.context, "fern make-good")
    assert free.together
    assert (
        zone.sql("SELECT frequency, last_day FROM bids WHERE deal = 'fern make-good'")
        == [(2, "2027-05-04")] * 2
    )


def test_a_takeover_is_made_good_by_a_takeover_and_is_not_moved_onto_another(seller):
    seller.open(horizon_cron="@monthly")
    for name, day in ("fern", "2027-03-02"), ("oak", "2027-03-10"):
        book(seller, name=name, takeover=True, lines=[LINE | {"frequency": 4}], first_day=day, last_day=day)
    book(seller, name="elm")
    with pytest.raises(Refusal, match="cannot run at once"):
        change_sale(seller.context, FERN, "move", {"first_day": "2027-03-10"})
    seller.air_until("2027-03-04", up=False)
    made = change_sale(seller.context, FERN, "make-good", {})
    assert 'credited 10.00 unless you make them good: "elm"' in made.summary[-1]
    assert deals.get_deal(seller.context, "fern make-good").takeover
