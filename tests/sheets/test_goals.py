import pytest

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sheets import export_sheet, import_sheet
from bannerd.daemon.errors import UserError
from bannerd.daemon.sheets import Hints
from support.books import ZoneUnderTest

pytestmark = pytest.mark.parametrize("dialect", ["sqlite"])


@pytest.fixture
def zone(database, clock):
    """It has 24,000 views a day, of which about 80% are safe."""
    zone = ZoneUnderTest(database, clock, slots=100)
    zone.had_traffic(1000, days=28)
    return zone


def take(zone, titles, cells):
    text = f"Sponsor,Start,End,{titles}\nFern,2027-04-01,2027-04-30,{cells}"
    return import_sheet(
        Context(zone.database, zone.clock, None), "side", text.encode(), "o.csv", Hints(), False
    )


@pytest.mark.parametrize(
    ("titles", "cells", "terms"),
    [
        ("Impressions,CPM", '"200,000",12', (200_000, 12, "thousand")),
        ("Quantity,Rate,Rate type", "200k,$12.00,CPM", (200_000, 12, "thousand")),
        ("Impression goal,Price per 1000", "200.000,12", (200_000, 12, "thousand")),
        ("Impressions,CPM,Total", "0.2m,12,2400", (200_000, 2400, "flight")),
        ("Share,Impressions,Fee per month", "40%,200000,400", (None, 400, "month")),
    ],
)
def test_a_goal_and_its_price_are_read_and_its_share_is_worked_out(zone, titles, cells, terms):
    (row,) = take(zone, titles, cells).rows
    assert (row.views_goal, row.price, row.price_per) == terms
    assert 200_000 / 7200 * 1.1 < row.frequency <= 40
    zone.clock.advance(5 * 86_400)
    assert take(zone, titles, cells).unchanged == 1
    context = Context(zone.database, zone.clock, None)
    report = import_sheet(context, "side", export_sheet(context, "side", "csv")[0], "o.csv", Hints(), False)
    assert (report.unchanged, report.warnings) == (1, [])


def test_a_goal_that_cannot_be_worked_out_says_why(zone):
    with pytest.raises(
        UserError, match=r"line 2 \(Fern\): views_goal is 900000, .* safely gives only \d{3},"
    ):
        take(zone, "Impressions,CPM", "900000,12")
    zone.sql("DELETE FROM traffic")
    with pytest.raises(UserError, match="needs 7 days of traffic"):
        take(zone, "Impressions,CPM", "200000,12")
    assert take(zone, "Impressions,CPM,Share", "200000,12,30%").rows[0].kind == "guaranteed"


def test_a_proposal_of_views_holds_no_space(zone):
    (row,) = take(zone, "Impressions,CPM,Status", "200000,12,Proposal").rows
    assert (row.deal, row.deal_state) == ("Fern", "draft")


def test_the_reading_names_a_price_per_thousand_even_if_its_row_has_no_goal(zone):
    rows = "25%,30/day\nOak,2027-04-01,2027-04-30,25%,900 per flight\nElm,2027-04-01,2027-04-30,25%,12 CPM"
    with pytest.raises(UserError, match="there is no number of views") as refusal:
        take(zone, "Share,Rate", rows)
    assert refusal.value.reading.columns[-1].unit_in_words == "per day, flight or thousand views"
