import csv
import io
from datetime import date
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from bannerd.daemon.book import Bid, load_book
from bannerd.daemon.sheets import write_sheet
from support.books import ZoneUnderTest
from support.sheets import read

FORMATS = ["csv", "tsv", "xlsx", "json"]
RISKY = ["=1+1", "+1", "-1", "@SUM(A1)", "'=1", "a;=1", "a,=1", "a\n=1", 'a;"=1', "a\t=1"]


def export_bids(bids, form):
    return write_sheet([*Bid.model_fields], [[*dict(bid).values()] for bid in bids], form)


tricky = st.text(st.sampled_from("=+-@'\",;\t\r\n _x0A1é\x01#"), max_size=12).map(
    lambda text: text.strip() or "x"
)


@pytest.mark.parametrize("form", FORMATS)
@settings(max_examples=25)
@given(name=tricky, caption=tricky, price=st.decimals(0, 10**9, places=2))
@example(name="Total", caption="_x000D_", price=Decimal(0))
@example(name="007", caption="n/a", price=Decimal("9999999999.99"))
@pytest.mark.slow
def test_any_text_and_price_come_back_as_they_were(form, name, caption, price):
    bid = Bid(name=name, height=1, frequency=1, price=price, caption=caption)
    assert read(export_bids([bid], form)) == ([bid.model_dump()], [])


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("dialect", ["sqlite"])
@pytest.mark.slow
def test_an_export_imports_to_the_same_bids(database, clock, cli, db_url, form):
    source, _ = ZoneUnderTest(database, clock), ZoneUnderTest(database, clock, "copy")
    flight = {"first_day": date(2027, 3, 4), "last_day": date(9999, 12, 31), "daypart": "@daily"}
    source.bid("Café", 5, 2, price=Decimal("1250.10"), kind="guaranteed", category="food", **flight)
    source.bid("own", 3, kind="house", paused=True, click_url="https://example.com/?a=1,-2")
    assert cli("export", f"bids.{form}", "--zone", "side", "--db", db_url).status == 0
    assert "2 unchanged" in cli("import", f"bids.{form}", "--zone", "side", "--db", db_url).out
    cli("import", f"bids.{form}", "--zone", "copy", "--db", db_url)
    with database.read() as connection:
        books = [load_book(connection, zone).bids for zone in ("side", "copy")]
    first, second = ([bid.model_dump(exclude={"id", "zone"}) for bid in bids] for bids in books)
    assert first == second


@pytest.mark.parametrize("separator", ",;\t")
def test_no_cell_is_a_formula_whichever_separator_a_spreadsheet_expects(separator):
    text = export_bids([Bid(name=name, height=1, frequency=1) for name in RISKY], "csv").decode()
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    assert len(cells) > len(RISKY)
    assert [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))] == []


def test_a_workbook_holds_text_as_text():
    content = export_bids([Bid(name=name, height=1, frequency=1) for name in RISKY], "xlsx")
    names = openpyxl.load_workbook(io.BytesIO(content)).active["A"][1:]
    assert [(cell.value, cell.data_type) for cell in names] == [(name, "s") for name in RISKY]


@pytest.mark.parametrize("dialect", ["sqlite"])
def test_a_category_is_exported_as_it_was_typed(database, db_url, clock, cli):
    zone = ZoneUnderTest(database, clock)
    zone.bid("a", 1, 1, category="Cars")
    zone.bid("b", 1, 1, category="cars")
    exported = csv.DictReader(io.StringIO(cli("export", "--zone", "side", "--db", db_url).out))
    assert [row["category"] for row in exported] == ["Cars", "cars"]
