"""Terms that a sheet gives in a roundabout way: each is worked out and said, or stops the import."""

from datetime import date
from decimal import Decimal

import pytest

from support.sheets import column, notes, one_column, read, refusal

DATED = "2027-03-01,2027-03-31"


def price(text):
    (row,), _warnings = read(text)
    return row["price"], row.get("price_per")


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Monthly fee,Discount", "480,25%"),
        ("Monthly fee,Disc. (%)", "480,25"),
        ("Monthly fee,% off", "480,25%"),
        ("Monthly fee,Agency discount", "480,-25 %"),
        ("Monthly fee,Reduction", "480,$120 off"),
        ("Monthly fee,Discount (EUR)", "480,120"),
        ("Monthly fee,Discount amount", "480,(120)"),
        ("Monatspreis netto,Mengenrabatt", "480,25%"),
        ("Prijs per maand,Korting", "480,€ 120"),
        ("Monthly fee,Discount,Total", "480,25%,1080"),
        ("Monthly fee before discount,Discount", "480,25%"),
        ("Annual fee,Discount", "5760,25%"),
        # These have it taken off already.
        ("Monthly rate,Discount,Net monthly rate", "480,25%,360"),
        ("Monthly fee after discount,Discount", "360,25%"),
        ("Discount,Agreed monthly fee", "25%,360"),
    ],
)
def test_a_discount_is_taken_off_once_and_said(titles, cells):
    text = f"Ad,{titles}\nmill,{cells}"
    assert price(text) == (360, "month")
    assert "discount of" in notes(text)[0]


@pytest.mark.parametrize("cell", ["", "0", "0%", "none", "-"])
def test_no_discount_leaves_the_price(cell):
    assert price(f"Ad,Monthly fee,Discount\nmill,480,{cell}") == (480, "month")


def test_a_total_to_the_right_of_a_discount_has_it_taken_off():
    assert price(f"Ad,From,To,Rate,Discount,Total\nmill,{DATED},480,25%,360") == (360, "flight")


@pytest.mark.parametrize(
    ("titles", "cells", "cause"),
    [
        ("Fee,Discount", "480,25", "a percentage or an amount. Add"),
        ("Fee,Discount %", "480,0.25", "a percentage or an amount. Add"),
        ("Fee,Discount", "480,first month free", "such as 10% or $30"),
        ("Fee,Discount", "480,$500", "more than the price"),
        ("Net fee,Discount", "480,25%", "may be after the discount"),
        ("Size,Discount", "250,25%", "no price to take it off"),
        ("Fee,Share,Loyalty", "480,50%,25%", '"Loyalty" seems to hold a discount'),
        ("Fee,Goodwill", "480,-$20", '"Goodwill" seems to hold a discount'),
        ("Monthly fee,Discounted price", "480,360", "what the sponsor pays"),
        ("Fee,Peak surcharge", "480,20%", "seems to hold a surcharge"),
        ("Fee,Notes", "480,gets 10% off", "billed in full"),
        ("Fee,Notes", "480,first month free", "billed in full"),
    ],
)
def test_what_may_change_a_price_and_is_not_clear_stops_the_import(titles, cells, cause):
    assert cause in refusal(f"Ad,{titles}\nmill,{cells}")


@pytest.mark.parametrize(("title", "cell"), [("VAT", "20%"), ("CTR", "0.4%"), ("Discount code", "X10")])
def test_other_percentages_and_codes_pass(title, cell):
    assert price(f"Ad,Share,Fee,{title}\nmill,50%,480,{cell}") == (480, None)


@pytest.mark.parametrize(
    ("titles", "cells", "stored"),
    [
        ("Annual fee", "1440", (120, "month")),
        ("Fee p.a.", "1440", (120, "month")),
        ("Fee", "£360 per quarter", (120, "month")),
        ("Amount,Invoiced", "720,half-yearly", (120, "month")),
        ("Amount,Billing cycle", "1000,Yearly", (Decimal("83.33"), "month")),
        ("Amount,Billed", "360,every 3 months", (120, "month")),
        ("Prix par an", "1440", (120, "month")),
        ("Fortnightly rate", "90", (45, "week")),
    ],
)
def test_a_price_for_a_longer_time_is_converted_and_said(titles, cells, stored):
    text = f"Ad,{titles}\nmill,{cells}"
    assert price(text) == stored
    assert f"is {stored[0]:.2f} a {stored[1]}" in notes(text)[0]


@pytest.mark.parametrize("billed", ["Quarterly\nforge,1,upfront", "annually"])
def test_how_a_monthly_fee_is_billed_does_not_change_it(billed):
    assert read(f"Ad,Monthly fee,Billed\nmill,120,{billed}")[0][0]["price"] == 120


@pytest.mark.parametrize("title", ["Annual fee (000s)", "Monthly fee (cents)", "Price for an issue"])
def test_a_unit_beside_another_measure_is_not_converted(title):
    assert title in refusal(one_column(title, "8"))


@pytest.mark.parametrize("title", ["Price per season", "Season fee", "Preis pro Saison"])
def test_a_season_is_the_flight(title):
    assert price(f"Ad,From,To,{title}\nmill,{DATED},900") == (900, "flight")


@pytest.mark.parametrize(
    ("cell", "amount"),
    [
        ("R 12 500", 12500),
        ("Rs. 800", 800),
        ("RM1,250.50", 1250.5),
        ("₦900", 900),
        ("Barter", 0),
        ("In-kind (beer)", 0),
    ],
)
def test_other_currencies_and_payment_in_kind_are_read(cell, amount):
    assert column("Fee", cell) == [amount]


def test_a_trade_with_an_amount_is_not_free():
    assert "should be an amount" in refusal(one_column("Fee", "Trade (worth $200)"))


@pytest.mark.parametrize(
    ("first_day", "title", "cell", "last_day"),
    [
        ("2027-01-15", "Contract length", "6 months", date(2027, 7, 14)),
        ("2027-01-15", "No. of months", "12", date(2028, 1, 14)),
        ("2027-01-15", "Term", "1 yr", date(2028, 1, 14)),
        ("2027-01-15", "Duration (weeks)", "4", date(2027, 2, 11)),
        ("2027-01-15", "Laufzeit", "3 Monate", date(2027, 4, 14)),
        ("2027-01-15", "Days", "10", date(2027, 1, 24)),
        ("2027-01-31", "Months", "1", date(2027, 2, 28)),
    ],
)
def test_a_length_gives_the_last_day_and_that_is_said(first_day, title, cell, last_day):
    text = f"Ad,Start,{title}\nmill,{first_day},{cell}"
    assert read(text)[0] == [
        {"name": "mill", "first_day": date.fromisoformat(first_day), "last_day": last_day}
    ]
    assert f"ends it on {last_day}" in notes(text)[0]


def test_a_length_counts_only_where_the_last_day_is_empty():
    rows, _ = read("Ad,Start,End,Months\na,2027-03-01,2027-03-31,6\nb,2027-03-01,,6\nc,2027-03-01,,")
    assert [row["last_day"] for row in rows] == [date(2027, 3, 31), date(2027, 8, 31), None]


@pytest.mark.parametrize(
    ("cells", "cause"), [("ASAP,6", "no first day to count from"), ("2027-03-01,9999", "too long")]
)
def test_a_length_that_gives_no_day_is_refused(cells, cause):
    assert cause in refusal(f"Ad,Start,Years\nmill,{cells}")


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *(
            ("Period", "wk 12-14"),
            ("Run", "Easter to Whitsun"),
            ("Zeitraum", "KW 5-8"),
            ("Weeks booked", "5-8"),
        ),
        *(
            ("Slot booked for", "Summer 2027"),
            ("Season", "2027/28"),
            ("Wave", "Q3"),
            ("End week", "8"),
            ("Term", "6 months"),
        ),
    ],
)
def test_a_period_that_is_not_in_dates_stops_the_import(title, cell):
    assert f'--ignore "{title}"' in refusal(one_column(title, cell))


@pytest.mark.parametrize(
    ("cell", "link"),
    [
        ("www.mill.example", "https://www.mill.example"),
        ("mill.example/a?b#c", "https://mill.example/a?b#c"),
        ("banner.png", "banner.png"),
    ],
)
def test_a_bare_address_gets_its_scheme_but_a_files_name_does_not(cell, link):
    assert column("Link", cell) == [link]


@pytest.mark.parametrize("status", ["", ",Booked"])
def test_a_note_that_cancels_a_row_stops_the_import_however_far_down_it_is(status):
    rows = "".join(f"bid{number},fine{status}\n" for number in range(250))
    text = f"Ad,Remarks{status and ',Status'}\n{rows}last,Pulled by the client{status}"
    assert refusal(text).startswith('bids, line 252 (last): "Remarks" says "Pulled by the client"')
    assert len(read(text, left_out=frozenset([252]))[0]) == 250


def test_a_long_note_stops_the_import_only_if_it_states_a_cancellation():
    assert "would air" in refusal(one_column("Notes", "the client has cancelled all of it for now"))
    assert read(one_column("Notes", "refund half of it if the fair was cancelled"))[0] == [{"name": "bid0"}]


def test_dates_that_have_lost_their_format_are_read_under_any_title_for_them():
    assert column("Finish", "46477") == [date(2027, 3, 31)]


def test_a_note_that_agrees_with_the_status_passes():
    assert read("Ad,Status,Notes\nmill,Cancelled,cancelled by phone")[0][0]["paused"] is True


@pytest.mark.parametrize("row", ["Mill,logo,,,", ",logo,,,", "Forge,logo,,,dates as above"])
def test_a_row_without_dates_that_goes_with_the_one_above_stops_the_import(row):
    text = f"Client,Ad,From,To,Notes\nMill,banner,{DATED},\n{row}"
    assert "line 3 (logo): It has no dates" in refusal(text)
    assert read(text, cells={3: {4: "ongoing"}})[0][1]["last_day"] is None


def test_any_other_row_without_dates_gets_a_warning():
    (warning,) = read(f"Client,From,To\nMill,{DATED}\nForge,,")[1]
    assert "(Forge): It has no dates, so it runs from now on" in warning


def test_a_value_for_all_rows_fills_a_missing_column_and_empty_cells():
    rows, _ = read("Ad,Size\na,90\nb,", fill=["share=25%", "size=250"])
    assert [(row["height"], row["frequency"]) for row in rows] == [(90, 45), (250, 45)]
    assert "Write FIELD=VALUE" in refusal("Ad,Size\na,90", fill=["name=b"])
