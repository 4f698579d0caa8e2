"""Sheets as sellers keep them: each is read as it was meant, or stops with the column and the flags."""

from datetime import date

import pytest

from bannerd.daemon.sheets import vocabulary
from support.sheets import column, one_column, read, refusal

MARCH = {"first_day": date(2027, 3, 1), "last_day": date(2027, 3, 31)}
DATED = "2027-03-01,2027-03-31"


def only(text, *fields, **hints):
    (row,), _warnings = read(text, **hints)
    return tuple(row.get(field) for field in fields)


MONTHLY = {
    "title": "Ad,Monthly sponsorship fee\nmill,480",
    "title with a slash": "Ad,Fee £/mth\nmill,480",
    "abbreviation": "Ad,Cost (EUR p.m.)\nmill,480",
    "title alone": "Ad,PCM\nmill,480",
    "title with tax": "Ad,Price per calendar month excl. VAT\nmill,480",
    "another tax": "Ad,Monthly fee ex GST\nmill,480",
    "wide brackets": "Ad,Fee \uff08month\uff09\nmill,480",
    "noun in brackets": "Ad,Fee (month)\nmill,480",
    "german": "Kampagne;Monatspreis (netto)\nmill;480,00 €",
    "french": "Annonceur;Prix HT / mois\nmill;480",
    "dutch": "Klant;Prijs per maand\nmill;€ 480,-",
    "cell": "Ad,Fee\nmill,£480 a month",
    "column of units": "Ad,Fee,Billing\nmill,480,monthly",
    "flat monthly": "Ad,Monthly fee,Rate type\nmill,480,Flat",
    "row of units": "Ad,Size,Fee\n,px,(EUR/month)\nmill,250,480",
    "group above": ",,Monthly\nAd,Size,Fee\nmill,250,480",
    "subtitles": "Ad,Fee,\n,Weekly,Monthly\nmill,120,480",
    "note above": "Amounts in EUR/month\nAd,Fee\nmill,480",
    "note below": "Ad,Size,Fee\nmill,250,480\n\n* Fees are monthly and exclude VAT",
    "beside a bare amount": "Ad,Amount,Per month\nmill,1440,480",
    "agreed beside listed": "Ad,Monthly rate,Net monthly rate\nmill,600,480",
    "payment": "Ad,Monthly payment\nmill,480",
    "cell with tax": "Ad,Fee\nmill,£480 + VAT per month",
    "plural unit": "Ad,Rate,Unit\nmill,480,months",
    "billing frequency": "Ad,Rate,Frequency\nmill,480,Monthly",
    "after an empty column": "Ad,Price,Monthly fee\nmill,,480",
}


@pytest.mark.parametrize("text", MONTHLY.values(), ids=MONTHLY)
def test_a_monthly_price_is_monthly_wherever_the_sheet_says_so(text):
    assert only(text, "price", "price_per") == (480, "month")


@pytest.mark.parametrize(
    ("titles", "cells", "price", "unit"),
    [
        ("Total cost", "620", 620, "flight"),
        ("Fee,Pricing model", "20,CPD", 20, "day"),
        ("eCPM,Net total", "8,620", 620, "flight"),
        ("Rate,Cost method,Total", "8,CPM,620", 620, "flight"),
        ("Rate,Total", "310,620", 620, "flight"),
        ("Rate,Total", "20,620", 20, None),
        ("Cost,Daily budget", "20,500", 20, None),
        ("Price,Total", "20,24", 20, None),
        ("Fee", "no charge", 0, None),
    ],
)
def test_one_price_is_taken_with_its_own_unit(titles, cells, price, unit):
    assert only(f"Ad,From,To,{titles}\nmill,{DATED},{cells}", "price", "price_per") == (price, unit)


def test_a_bare_price_beside_a_flight_names_the_flag_that_gives_it_a_unit():
    text = f"Monthly report\nAd,From,To,Fee\nmill,{DATED},620"
    (row,), (warning,) = read(text)
    assert "price_per" not in row
    assert "--price-per flight" in warning
    assert read(text, price_per="flight") == ([row | {"price_per": "flight"}], [])


def test_the_flag_yields_to_a_unit_in_the_row():
    rows, _ = read("Ad,Fee\na,5/day\nb,480", price_per="month")
    assert [row["price_per"] for row in rows] == ["day", "month"]


@pytest.mark.parametrize(
    ("title", "cell"),
    [("CPM", "8"), ("Fee", "$8 CPC"), ("Hourly fee", "8"), ("Price per issue", "8"), ("Fee (cents)", "800")],
)
def test_a_price_for_something_else_is_refused(title, cell):
    assert refusal(one_column(title, cell)).startswith(f'bids, line 2 (bid0): price is "{cell}"')


@pytest.mark.parametrize(
    "cell",
    [
        *("Mar 1 – Mar 31, 2027", "1-31 March 2027", "March 1-31, 2027", "01.03.-31.03.2027", "March 2027"),
        *("2027-03-01 to 2027-03-31", "2027-03-01/2027-03-31", "3/1/27-3/31/27", "2027-03", "mars 2027"),
    ],
)
def test_a_flight_in_one_cell_gives_both_days(cell):
    assert read(one_column("Run dates", cell))[0] == [{"name": "bid0", **MARCH}]


def test_the_end_of_a_range_is_not_taken_for_a_month():
    assert column("Flight", "March 1-12, 2027", "Jan-Feb 2027") == [date(2027, 3, 12), date(2027, 2, 28)]


@pytest.mark.parametrize(
    "text",
    [
        "Ad,Start month,End month\nmill,Mar-27,03/2027",
        'Ad,Start time,End time\nmill,"Mar 1, 2027 12:00 AM PST","Mar 31, 2027 11:59 PM PDT"',
        "Ad,Dates,\n,From,To\nmill," + DATED,
        "Start date:,1 March 2027,End date:,31 March 2027\n\nAd,Size\nmill,250",
        "Cliente,Fecha de inicio,Fecha de fin\nmill,1/3/2027,31/3/2027",
    ],
)
def test_a_flight_is_found_in_any_layout(text):
    assert only(text, *MARCH) == tuple(MARCH.values())


def test_words_for_no_limit_count_only_at_their_own_end():
    assert only("Ad,From,To\nmill,immediately,until further notice", *MARCH) == (None, None)
    assert "no date" in refusal(one_column("To", "ASAP"))


@pytest.mark.parametrize(
    ("titles", "cells", "hours"),
    [
        ("Daypart", "weekdays 7-10am", "weekdays 7-10am"),
        ("Daypart", "M-F 6a-10a", "M-F 6a-10a"),
        ("Days,Time", "Sat-Sun,9-12", "Sat-Sun 9-12"),
        ("Days,Start time,End time", "Fri,18:00,23:59", "Fri 18:00-24:00"),
    ],
)
def test_hours_may_be_spread_over_columns(titles, cells, hours):
    assert read(f"Ad,{titles}\nmill,{cells}")[0] == [{"name": "mill", "hours": hours}]


@pytest.mark.parametrize(
    ("title", "cells", "paused"),
    [
        ("Status", ["Signed", "Tentative", "Lost", "Ended", ""], [False, True, True, True, False]),
        ("Statut", ["Confirmé", "Annulé"], [False, True]),
        ("Stage", ["Closed Won", "Proposal sent"], [False, True]),
        ("Live?", ["✓", ""], [False, True]),
        ("Enabled", ["FALSE", ""], [True, False]),
        ("Cancelled", ["x", ""], [True, False]),
        ("is_deleted", ["1", "0"], [True, False]),
    ],
)
def test_only_what_is_live_airs(title, cells, paused):
    assert column(title, *cells) == paused


def test_a_status_of_yes_or_no_needs_the_flag():
    assert '--column "Status=active"' in refusal(one_column("Status", "Y", "N"))
    assert read(one_column("Status", "Y"), column=["Status=paused"])[0][0]["paused"] is True


@pytest.mark.parametrize(
    ("title", "cell", "field"),
    [
        ("Investment", "480", "price"),
        ("Kitty", "£480", "price"),
        ("Wrap", "31 March 2027", "last_day"),
        ("Settled until", "2027-03-31", "last_day"),
        ("Donation", "480", "price"),
        ("Amount paid", "480", "price"),
        ("Kitty (EUR)", "480", "price"),
        ("Monthly kitty", "480", "price"),
        ("Rate card", "480", "price"),
        ("Tue", "x", "hours"),
        ("Opens", "07:00", "hours"),
        ("Fenster", "Mo-Fr 7-10 Uhr", "hours"),
        ("Notes", "client cancelled 12/15", "status"),
        ("Term", "6", "length"),
        ("Minimum stay", "3 months", "length"),
        ("Stop", "after Easter", "last_day"),
        ("Apr", "x", "last_day"),
        ("On screen", "Mon-Fri 07:00-10:00", "hours"),
        ("Shift", "mornings only", "hours"),
        ("Where we are", "Declined", "status"),
        ("Notes", "Cancelled by phone", "status"),
        ("Notes", "on hold until January", "status"),
        ("In rotation", "no", "active"),
        ("Removed", "yes", "paused"),
        ("Total (3 months)", "480", "price"),
        ("Wrap", "31 Mar", "last_day"),
        ("Runs", "3/1-3/31", "last_day"),
        ("End (exclusive)", "2027-04-01", "last_day"),
        ("Notes", "ends 31 March 2027", "last_day"),
    ],
)
def test_a_column_that_seems_to_matter_stops_the_import_until_a_flag_settles_it(title, cell, field):
    text = f"Ad,Start,{title}\nmill,2027-03-01,{cell}"
    assert f'--column "{title}={field}" to read it so, or --ignore "{title}"' in refusal(text)
    assert read(text, ignore=[title.upper()]) == ([{"name": "mill", "first_day": date(2027, 3, 1)}], [])


def test_a_unit_in_a_note_on_the_row_stops_the_import():
    assert "the unit of the price" in refusal("Ad,Fee,Notes\na,1,likes blue\nb,480,price is per month\nc,1,x")


HARMLESS = {
    **dict.fromkeys(("Created on", "Invoice date", "Last updated", "Signed", "Artwork due"), "2026-11-30"),
    "Invoiced to": "2026-11-30",
    "Clicks to date": "48",
    "Rep": "May",
    "Commission": "$48",
    "Cost centre": "4100",
    "Impressions": "50000",
    "CTR": "0.25",
    "Zip": "46477",
    "Payment status": "pending",
    "Contract": "signed",
    "Duration": "15s",
    "Time zone": "EST",
    "Payment terms": "30 days",
    "Type": "banner",
    "Video": "no",
    "Position": "3",
    "Phone": "555-0100",
}


@pytest.mark.parametrize(("title", "cell"), HARMLESS.items())
def test_a_harmless_column_passes(title, cell):
    assert read(f"Ad,{title}\nmill,{cell}") == ([{"name": "mill"}], [f'bids: Ignored the column "{title}".'])


@pytest.mark.parametrize("title", ["Date", "Renewal"])
def test_a_bare_date_passes_with_a_warning_that_names_the_flags(title):
    rows, (warning,) = read(f"Ad,{title}\nmill,2026-11-30")
    assert rows == [{"name": "mill"}]
    assert f'--column "{title}=first_day"' in warning


def test_a_bare_date_that_would_complete_the_flight_stops_the_import():
    assert '--column "Renewal=last_day"' in refusal(f"Ad,Start,Renewal\nmill,{DATED}")
    assert '--column "Date=first_day"' in refusal(f"Ad,Date,Until\nmill,{DATED}")


@pytest.mark.parametrize(("title", "cell"), [("Size (mm)", "90x60"), ("Share (seconds)", "15")])
def test_a_size_or_a_share_in_another_measure_is_not_read(title, cell):
    assert read(f"Ad,{title}\nmill,{cell}")[0] == [{"name": "mill"}]


@pytest.mark.parametrize("text", ['[{"name": "mill", "height": 250}]', "name,height\nmill,250"])
def test_a_markdown_fence_is_left_out(text):
    assert read(f"```json\n{text}\n```\n") == ([{"name": "mill", "height": 250}], [])


def test_a_column_does_not_stop_the_import_if_another_gives_its_field():
    assert only(f"Ad,Fee,From,To,Kitty,Take down\nmill,1,{DATED},$9,2027-05-01", "price") == (1,)


def test_flags_name_columns_in_any_language_and_by_number():
    flags = ["Mainos=name", "Korkeus=size", "column 3=price"]
    assert only("Mainos;Korkeus;\nmylly;250;48", "name", "height", "price", column=flags) == (
        "mylly",
        250,
        48,
    )


@pytest.mark.parametrize(
    ("hints", "cause"),
    [
        ({"column": ["Fee"]}, "Write TITLE=FIELD"),
        ({"column": ["Fee=colour"]}, "Write TITLE=FIELD"),
        ({"ignore": ["Fees"]}, 'no column "Fees". Give one of "Ad", "Fee"'),
        ({"column": ["Ad=price", "Fee=price"]}, "both give the price"),
    ],
)
def test_a_bad_flag_is_refused(hints, cause):
    assert cause in refusal("Ad,Fee\nmill,1", **hints)


@pytest.mark.parametrize(
    ("title", "cells", "first"),
    [
        ("Size", ["Half page"], 600),
        ("Format", ["Button, 120 x 60"], 60),
        ("SOV (minutes per hour)", ["15"], 45),
        ("Share (sec/hour)", ["900"], 45),
        ("Share %", ["0.5", "50"], 1),
        ("Slots", ["3x"], 3),
        ("Size (H x W)", ["250x300"], 250),
        ("Inventory sizes", ["300w x 600h"], 600),
        ("Goal (%)", ["25"], 45),
    ],
)
def test_sizes_and_shares_are_read_in_the_words_of_the_trade(title, cells, first):
    assert column(title, *cells)[0] == first


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (one_column("Size", "300x250 or 300x600"), "one size"),
        (one_column("Size", "30x25 cm"), "one size"),
        (one_column("State", "2", "1"), "is no status"),
        ("Ad,Size,Daily fee\nmill,250,9\n\nAd,Size,Monthly fee\nforge,250,480", "A second table"),
        (one_column("Frequency", "2 per day"), "one visitor"),
        (one_column("Share", "0.1", "40"), "0.1% or 10%"),
        (one_column("Zone", "side + footer"), "one of the zones"),
        ("Ad,Fee,Comment\nmill,£2,400\n", '"£2,400" cut in two'),
        ("Ad,Size\nmill,250\n\nProposals,\nforge,250", 'The heading "Proposals" seems to give the status'),
        ("Ad,Size\nFooter,\nforge,250", 'The heading "Footer" seems to give the zone'),
        ("Ad,Size\nMay 2027,\nforge,250", "seems to give the last_day"),
    ],
)
def test_what_could_be_misread_is_refused(text, cause):
    assert cause in refusal(text)


def test_sums_and_headings_are_skipped_but_brands_that_sound_like_them_are_not():
    rows, warnings = read(
        "Ad,Size,Slots,Fee\nShops,,,\nTotal Wine,100,1,10\nAll Saints,100,2,20\nTotal shops,,3,30\n"
        "Cafes,,,\nNet Cafe,100,4,30\nOverall,300,7,60\nSales tax,,,6\n"
    )
    assert [row["name"] for row in rows] == ["Total Wine", "All Saints", "Net Cafe"]
    skipped = [warning.split('"')[1] for warning in warnings]
    assert skipped == ["Shops", "Total shops", "Cafes", "Overall", "Sales tax"]


def test_a_placement_is_the_zone_if_it_names_one_and_else_may_name_the_bid():
    assert only("Ad,Placement\nmill,Side\nforge,Footer", "name") == ("mill",)
    assert only("Placement,Size\nHome page,250", "name") == ("Home page",)


@pytest.mark.parametrize("table", ["statuses", "kinds", "answers", "sizes", "months", "lengths"])
def test_no_word_of_the_vocabulary_has_two_meanings(table):
    lists = [{*vocabulary._phrases(listed)} for listed in vocabulary._TABLE[table].values()]
    assert sum(map(len, lists)) == len(set().union(*lists))


@pytest.mark.parametrize(
    "titles",
    ["Booking start,Booking end", "Starting,Ending", "Laufzeit von,Laufzeit bis", "Beg. date,Exp. date"],
)
def test_a_title_made_of_known_words_gives_its_day(titles):
    assert only(f"Ad,{titles}\nmill,{DATED}", *MARCH) == tuple(MARCH.values())


def test_from_and_to_are_hours_when_they_hold_times():
    assert only(f"Ad,Start,End,From,To\nmill,{DATED},07:00,10:00", "hours") == ("07:00-10:00",)


def test_dates_that_amend_a_flight_stop_the_import():
    assert '--ignore "Extended to"' in refusal(f"Ad,Start,End,Extended to\nmill,{DATED},2027-04-30")


@pytest.mark.parametrize("title", ["Status", "Stato"])
def test_a_status_may_be_numbered_inflected_or_explained(title):
    live, off = ["Booked (paid)", "Confermata"], ["Cancelled - no budget", "3. Proposal", "Paused by client"]
    assert column(title, *live, *off) == [False, False, True, True, True]


@pytest.mark.parametrize("status", ["Live soon", "Booked - then cancelled", "Not booked"])
def test_a_live_status_with_a_reservation_is_refused(status):
    assert "is no status" in refusal(one_column("Status", status))


@pytest.mark.parametrize(
    ("title", "cell"), [("SOV (sec/min)", "15"), ("Share (hours per day)", "6"), ("Airtime (min/hr)", "15")]
)
def test_a_share_is_in_the_unit_of_its_title(title, cell):
    assert column(title, cell) == [45]


def test_guaranteed_may_be_a_question():
    assert column("Guaranteed?", "yes", "no", "") == ["guaranteed", "standard", "standard"]


@pytest.mark.parametrize("heading", ["{}ly sponsors", "Rates per {}"])
def test_headings_that_give_units_stop_the_import(heading):
    month, week = heading.format("month"), heading.format("week")
    text = f"Ad,Size,Fee\n{month}\nmill,250,480\n{week}\nforge,250,120"
    assert f'"{week}" seems to give the price_per' in refusal(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Ad,Size\nmill (CANCELLED),250", "will air, despite its name"),
        ("Ad,Start,End\nmill,March 2027,", "runs on after that month"),
    ],
)
def test_a_row_that_may_air_too_long_gets_a_warning(text, warning):
    assert warning in " ".join(read(text)[1])


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("Objective", "Lead gen"),
        ("Notes", "May be cancelled with a month of notice"),
        ("Monthly visitors", "12000"),
        ("Payment terms", "Net 30"),
        ("Reference", "2027-12a"),
        ("Submitted at", "2026-12-01 10:00"),
        ("Lead time", "3 days"),
        ("Spot length", "1:00"),
    ],
)
def test_a_column_that_only_resembles_one_that_matters_passes(title, cell):
    assert only(f"Ad,{title}\nmill,{cell}", "name") == ("mill",)
