import codecs
from decimal import Decimal

import pytest

from support.sheets import read, refusal

CLEAN = "name,height,frequency,price\nCafé,250,45,1250.50\nwinter,600,90,80\n"
BIDS = [
    {"name": "Café", "height": 250, "frequency": 45, "price": Decimal("1250.50")},
    {"name": "winter", "height": 600, "frequency": 90, "price": Decimal(80)},
]
SAME = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 big end": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=:\n" + CLEAN.replace(",", ":"),
    "title": "Orders, spring; name and price\n\n" + CLEAN,
    "empty rows and trailing separators": CLEAN.replace("\n", ",,\n,,,\n\n"),
    "spaces": CLEAN.replace(",", " , "),
    "repeated header": CLEAN.replace("winter", "name,height,frequency,price\nwinter"),
    "synonyms": 'Price (USD),SOV %, Ad  Size,LINE_ITEM\n"$1,250.50",25,300x250,Café\n$80,50,600px,winter\n',
    "json": '[{"Name": "Café", "height": 250.0, "share": "25%", "price": 1250.5},'
    '{"Name": "winter", "height": "600", "share": "1/2", "price": 8e1}]',
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_a_file_as_people_save_it_reads_like_a_clean_one(content):
    assert read(content) == (BIDS, [])


@pytest.mark.parametrize(
    "aside",
    [
        "Total,,,1330.50",
        "TOTAL,850,135,1330.50",
        ",,,1330.50",
        "Subtotal spring,,135,",
        "Total revenue,,,1330.50",
        "* without tax",
        "Ask before you change these",
        "\nApproved",
    ],
)
def test_totals_and_notes_are_skipped_with_a_warning(aside):
    rows, (warning,) = read(CLEAN + aside)
    assert rows == BIDS
    assert "Skipped" in warning


@pytest.mark.parametrize("row", ["Total Fitness,,45,99", "half-typed", ",850,45,99"])
def test_a_row_that_could_be_a_bid_is_never_skipped(row):
    rows, warnings = read(CLEAN + row)
    assert (len(rows), warnings) == (3, [])


def test_a_row_of_units_is_skipped():
    assert read(CLEAN.replace("Café", ",px,-,$\nCafé"))[0] == BIDS


def test_a_total_that_adds_up_nothing_is_a_bid_with_a_warning():
    rows, (warning,) = read(CLEAN + "Total,250,45,99")
    assert rows[-1]["name"] == "Total"
    assert 'Took "Total" for a bid' in warning


def test_a_western_code_page_is_read_and_named():
    rows, (warning,) = read(CLEAN.encode("cp1252"))
    assert rows == BIDS
    assert '"Café"' in warning
    assert "--encoding" in warning


@pytest.mark.parametrize(
    ("name", "encoding"), [("Весна", "cp1251"), ("Łódź", "cp1250"), ("春の広告", "cp932")]
)
def test_another_code_page_needs_its_flag(name, encoding):
    content = CLEAN.replace("Café", name).encode(encoding)
    assert "--encoding" in refusal(content)
    assert read(content, encoding=encoding)[0][0]["name"] == name


def test_ignored_columns_are_named():
    rows, warnings = read("name,height,Remarks,State,Type,\na,250,call back,CA,banner,stray\n")
    assert rows == [{"name": "a", "height": 250}]
    assert [warning.split('"')[-2] for warning in warnings] == ["Remarks", "State", "Type", "stray"]


def test_a_sponsor_names_the_bid_when_nothing_else_does():
    assert read("Sponsor,Status\nAcme,Paused\n")[0] == [
        {"name": "Acme", "advertiser": "Acme", "paused": True}
    ]


def test_only_the_rows_of_the_zone_are_taken():
    rows, (warning,) = read("zone,name,height\nside,a,1\nfooter,a,2\n")
    assert rows == [{"name": "a", "height": 1}]
    assert "Skipped 1" in warning


def test_a_dash_is_no_category_and_accents_have_one_spelling():
    rows, _ = read("name,category\na,-\nb,caf\xe9\nc,cafe\u0301\n")
    assert [row["category"] for row in rows] == [None, "caf\xe9", "caf\xe9"]


def test_a_short_row_has_empty_cells_and_lines_count_past_a_cell_of_several():
    text = 'name,height,caption\na,1,"two\nlines"\nb,2\n'
    assert [row["caption"] for row in read(text)[0]] == ["two\nlines", None]
    assert refusal(text + "c,tall\n").startswith('bids, line 5 (c): height is "tall"')


REFUSED = {
    "empty": ("", "It is empty"),
    "no header": ("a,250,45\n", "Found no header"),
    "twin columns": ("name,price,Price\na,1,2\n", "both give the price"),
    "twin names": (CLEAN + "winter,1,1,1\n", "line 4 (winter): line 3 has this name too"),
    "unquoted comma": (CLEAN + "c,250,45,1,250.50\n", "line 4 (c): It has 5 cells"),
    "open quote": (CLEAN.replace("Café", '"Café'), "line 2: A quotation mark"),
    "stray byte": (CLEAN.encode() + b"Zo\xeb,1,1,1\n", "line 4: The byte 0xeb is not UTF-8"),
    "share against frequency": ("name,frequency,share\na,45,50%\n", "which is 90 slots"),
    "picture": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"\xff" * 40, "not a text file"),
    "cut-off workbook": (b"\xd0\xcf\x11\xe0", "damaged"),
    "broken json": ('{"bids": [\n{"name": }]}', "line 2: This is not valid JSON"),
    "json key twice": ('[{"name": "a", "name": "b"}]', 'the key "name" twice'),
    "json list as value": ('[{"name": "a", "height": [1]}]', "bid 1 (a): height"),
    "half a character": ('[{"name": "\\ud800", "height": 1}]', "broken character"),
    "huge exponent": ('[{"name": "a", "price": 1e9999999999999999999999}]', "should be an amount"),
    "many json bids": ("[" + '{"height": 1},' * 60_000, "50,000 bids"),
    "deep json": ('{"bids": ' + "[" * 100_000, "nested too deeply"),
    "many rows": ("name,height\n" + "a,1\n" * 60_000, "50,000 bids"),
    "many columns": (CLEAN + "a," * 2_000, "256 columns"),
    "long cell": (CLEAN + "a" * 200_000, "131,072 characters"),
}


@pytest.mark.parametrize(("content", "cause"), REFUSED.values(), ids=REFUSED)
def test_a_refusal_names_its_cause(content, cause):
    assert cause in refusal(content)


def test_a_file_past_the_limit_is_refused():
    assert "50 MB" in refusal(bytes(50 * 2**20 + 1))
