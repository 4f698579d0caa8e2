import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils.datetime import MAC_EPOCH

from support.sheets import read, refusal, workbook

ORDERS = [["name", "height", "frequency", "price"], ["a", 250, 45, 12.5]]
BIDS = [{"name": "a", "height": 250, "frequency": 45, "price": Decimal("12.5")}]
SHEET = "xl/worksheets/sheet1.xml"


def with_xml(content, old, new):
    """The workbook with its first sheet's XML edited, as other programs would have written it."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        assert old in source.read(SHEET)
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, part.replace(old, new) if name == SHEET else part, zipfile.ZIP_DEFLATED, 1)
    return result.getvalue()


@pytest.mark.parametrize("from_1904", [False, True])
def test_cells_are_read_as_their_formats_show_them(from_1904):
    def edit(book):
        book["s"]["C4"].number_format = "0%"
        if from_1904:
            book.epoch = MAC_EPOCH

    header = [None, "name", "slots", "price", "start", "paused", "caption"]
    row = [None, 1042, 1, 0.1 + 0.2, date(2027, 3, 4), True, CellRichText("two ", "parts")]
    rows, warnings = read(workbook(edit, s=[["Spring orders"], [], header, row]))
    assert list(rows[0].values()) == ["1042", 180, Decimal("0.30"), date(2027, 3, 4), "two parts", True]
    assert warnings == []


def test_a_number_cell_is_never_taken_for_thousands():
    rows, _ = read(workbook(s=[["name", "price"], ["a", 1.251], ["b", "9,99"], ["c", "1.251"]]))
    assert [row["price"] for row in rows] == [Decimal("1.25"), Decimal("9.99"), 1251]


def test_a_formula_gives_its_saved_result_or_is_reported():
    content = workbook(s=[ORDERS[0], ["a", 250, 45, "=B2/20"]])
    assert 'row 2 (a): price is "=B2/20", a formula with no saved result' in refusal(content)
    assert read(with_xml(content, b"</f><v />", b"</f><v>12.5</v>"))[0] == BIDS


def test_an_error_cell_matters_only_in_a_column_that_is_read():
    assert read(workbook(s=[[*ORDERS[0], "margin"], [*ORDERS[1], "#REF!"]]))[0] == BIDS
    assert "a formula's error" in refusal(workbook(s=[ORDERS[0], ["a", 250, 45, "#N/A"]]))


def test_a_row_of_sums_is_skipped():
    assert read(workbook(s=[*ORDERS, ["Total", "=SUM(B2:B2)", None, "=SUM(D2:D2)"]]))[0] == BIDS


def test_cells_merged_over_several_bids_get_a_warning():
    _, (warning,) = read(workbook(lambda book: book["s"].merge_cells("D2:D3"), s=[*ORDERS, ["b", 90, 1]]))
    assert "merged cells D2:D3" in warning


def test_the_sheet_of_bids_is_found_among_others():
    def hide(book):
        book["old"].sheet_state = "hidden"

    content = workbook(hide, notes=[["Read me"]], rates=[["name", "price"], ["x", 1]], old=ORDERS, new=ORDERS)
    assert read(content) == (BIDS, [])


def test_two_sheets_of_bids_need_the_flag():
    content = workbook(March=ORDERS, April=[ORDERS[0], ["b", "tall", 1, 1]])
    assert '"March", "April" all hold bids. Choose one with --sheet' in refusal(content)
    assert read(content, sheet="march")[0] == BIDS
    assert refusal(content, sheet="April").startswith('bids, sheet "April", row 2 (b)')
    assert 'no sheet "May"' in refusal(content, sheet="May")


def test_a_stray_cell_in_the_far_corner_costs_nothing():
    assert read(workbook(lambda book: book["s"].cell(1_048_576, 16_384, " "), s=ORDERS))[0] == BIDS


@pytest.mark.parametrize(
    ("old", "new", "times", "cause"),
    [
        (b"</sheetData>", b" ", 101 * 2**20, "more than 100 MB"),
        (b"</row>", b"<c/>", 4_100_000, "XML tags"),
        (b"</sheetData>", b"<row><c><v>1</v></c></row>", 53_000, "50,000 bids"),
        (b"<worksheet", b"<!DOCTYPE x>", 1, "damaged"),
        (b"</sheetData>", b'<row><c t="s"><v>99</v></c></row>', 1, "damaged"),
    ],
)
def test_a_small_archive_that_unpacks_to_too_much_or_to_nonsense_is_refused(old, new, times, cause):
    assert cause in refusal(with_xml(workbook(s=ORDERS), old, new * times + old))


def test_a_cut_off_workbook_is_refused():
    assert "damaged" in refusal(workbook(s=ORDERS)[:2000])
