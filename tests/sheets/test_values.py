from datetime import date
from decimal import Decimal

import pytest

from bannerd.daemon.errors import UserError
from bannerd.daemon.sheets import parse_day, parse_frequency, parse_height, parse_price, parse_share
from support.sheets import column, one_column, read, refusal


@pytest.mark.parametrize(
    "text",
    [
        "1250.5",
        "$1,250.50",
        "1.250,50 €",
        "1\u202f250,50",
        "CHF 1'250.50",
        "1250,5 EUR",
        "1.2505e3",
        "+1250.500",
    ],
)
def test_a_price_is_read_in_any_usual_spelling(text):
    assert column("price", text) == [parse_price(text)] == [Decimal("1250.50")]


@pytest.mark.parametrize(
    ("title", "cells", "first"),
    [
        ("price", ["1,250", "9.99"], 1250),
        ("price", ["1.250", "9,99"], 1250),
        ("price", ["1.250", "9.99"], Decimal("1.25")),
        ("price", ["1,250", "2,000,000"], 1250),
        ("price", ["$1,250"], 1250),
        ("price", ["1.250 €"], 1250),
        ("height", ["1,200"], 1200),
        ("height", ["1.000", "90"], 1000),
        ("height", ["250.000", "1,200.000"], 250),
        ("share", ["0.25", "1"], 45),
        ("share", ["5", "1"], 9),
        ("share", ["2,5 %"], 5),
        ("frequency", ["25%", "3"], 45),
        ("start", ["03/04/2027", "13/04/2027"], date(2027, 4, 3)),
        ("start", ["03/04/2027", "04/13/2027"], date(2027, 3, 4)),
        ("start", ["03.04.2027"], date(2027, 4, 3)),
    ],
)
def test_the_whole_column_decides_a_cell(title, cells, first):
    assert column(title, *cells)[0] == first


def test_the_two_date_columns_decide_together():
    assert read("name,from,to\na,03/04/2027,30/04/2027\n")[0][0]["first_day"] == date(2027, 4, 3)


@pytest.mark.parametrize(
    ("title", "cells", "flag", "choice", "first"),
    [
        ("price", ["1.250", "2.500"], "decimal", "comma", 1250),
        ("price", ["1.250", "1.5", "1,5"], "decimal", "point", Decimal("1.25")),
        ("start", ["03/04/2027", "05/06/2027"], "dates", "dmy", date(2027, 4, 3)),
        ("start", ["03/04/27", "2027-12-31"], "dates", "mdy", date(2027, 3, 4)),
    ],
)
def test_what_stays_ambiguous_is_reported_once_with_its_flag(title, cells, flag, choice, first):
    (message,) = refusal(one_column(title, *cells)).splitlines()
    assert f'"{cells[0]}", which could be' in message
    assert f"--{flag} {choice}" in message
    assert column(title, *cells, **{flag: choice})[0] == first


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-31", "2027/3/31", "20270331", "2027-03-31T00:00:00Z", "2027-03-31 00:00:00", "46477"),
        *("31/03/2027", "3/31/27", "31.3.2027", "3/31/2027 12:00 AM", "31-Mar-27", "31. März 2027"),
        *("March 31st, 2027", "Wednesday, 31 March 2027", "31 de marzo de 2027", "2027年3月31日"),
    ],
)
def test_a_date_is_read_in_any_usual_spelling(text):
    assert parse_day(text) == date(2027, 3, 31)


@pytest.mark.parametrize(
    ("title", "cells", "cause"),
    [
        ("price", ["-5"], "negative"),
        ("price", ["($5.00)"], "negative"),
        ("price", ["12,34,5"], "should be an amount"),
        ("price", ["NaN"], "should be an amount"),
        ("price", ["1e999"], "the limit"),
        ("price", ["12.345", "9.99"], "two decimals"),
        ("height", ["250.5"], "whole number"),
        ("height", ["0"], "1 or more"),
        ("height", ["9" * 30], "too large"),
        ("share", ["101%"], "at most 100%"),
        ("share", ["1"], "1% or 100%"),
        ("share", ["0.5", "25%"], "0.5% or 50%"),
        ("start", ["30/02/2027"], "no date"),
        ("start", ["TBD"], "no date"),
        ("start", ["13/04/2027", "04/13/2027"], "Write all dates one way"),
        ("kind", ["gold"], "standard, guaranteed or house"),
        ("paused", ["maybe"], "yes or no"),
    ],
)
@pytest.mark.slow
def test_a_bad_cell_is_named_with_its_line_and_value(title, cells, cause):
    message = refusal(one_column(title, *cells))
    assert message.startswith("bids, line 2 (bid0): ")
    assert f'"{cells[0]}"' in message
    assert cause in message


@pytest.mark.parametrize(
    ("title", "cells", "warning"),
    [
        ("share", ["33%"], "It gets 32.78% (59/180)"),
        ("price", ["33.33333"], "rounded to 33.33"),
        ("price", ["n/a"], "has none"),
        ("price", ["$5", "5 €"], "in $ and €"),
        ("start", ["2027-03-01 14:30"], "the time is left out"),
        ("size", ["728x90"], "only 300 wide"),
    ],
)
def test_a_doubtful_cell_is_taken_with_a_warning(title, cells, warning):
    (given,) = read(one_column(title, *cells))[1]
    assert warning in given


def test_warnings_of_one_kind_are_cut_short():
    warnings = read(one_column("share", *["33%"] * 25))[1]
    assert (len(warnings), warnings[-1]) == (11, "bids: and 15 more warnings about share.")


def test_a_typed_number_is_slots_for_a_frequency_and_percent_for_a_share():
    assert parse_frequency("25", 180) == (25, None)
    assert parse_frequency(" 25 % ", 180) == parse_share("25", 180) == parse_share("1/4", 180) == (45, None)
    assert parse_height("300 × 250 px") == 250


def test_an_ambiguous_typed_value_gets_a_remedy_that_needs_no_flag():
    with pytest.raises(UserError, match=r"could be 1\.25 or 1250\. Write it as"):
        parse_price("1.250")
