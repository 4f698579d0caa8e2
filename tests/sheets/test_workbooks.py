import io
import tracemalloc
import zipfile
from datetime import date
from decimal import Decimal

import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText
from openpyxl.styles import Font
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
            target.writestr(name, part.replace(old, new) if name == SHEET else part, zipfile.ZIP_DEFLATED, 4)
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
    assert set(rows[0].values()) == {"1042", 180, date(2027, 3, 4), "two parts", True, Decimal("0.30")}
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


def test_a_price_merged_over_several_bids_is_not_charged_twice():
    content = workbook(lambda book: book["s"].merge_cells("D2:D3"), s=[*ORDERS, ["b", 90, 1]])
    rows, (warning,) = read(content)
    assert [row["price"] for row in rows] == [Decimal("12.5"), None]
    assert "merged cells" in warning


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
        (b"</row>", b"<c/>", 200_000, "times its size"),
        (b"</sheetData>", b"<row><c><v>1</v></c></row>", 53_000, "50,000 bids"),
        (b"<worksheet", b"<!DOCTYPE x>", 1, "damaged"),
        (b"</sheetData>", b'<row><c t="s"><v>99</v></c></row>', 1, "damaged"),
    ],
)
@pytest.mark.slow
def test_a_small_archive_that_unpacks_to_too_much_or_to_nonsense_is_refused(old, new, times, cause):
    assert cause in refusal(with_xml(workbook(s=ORDERS), old, new * times + old))


def peak_megabytes_of_refusing(content, cause):
    tracemalloc.start()
    try:
        assert cause in refusal(content)
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


def with_ballast(content):
    """The workbook with a part that is not compressed, so that the size of the file gives nothing away."""
    result = io.BytesIO(content)
    with zipfile.ZipFile(result, "a") as archive:
        archive.writestr("photo", bytes(200_000), zipfile.ZIP_STORED)
    return result.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize(("flood", "cause"), [(b"<c/>", "for one row"), (b"text", "for one cell")])
def test_millions_of_tags_are_refused_in_little_memory(flood, cause):
    content = with_xml(workbook(s=ORDERS), b"</row></sheetData>", flood * 1_500_000 + b"</row></sheetData>")
    assert peak_megabytes_of_refusing(content, "times its size") < 50
    assert peak_megabytes_of_refusing(with_ballast(content), cause) < 100


def test_a_text_file_of_one_endless_line_is_refused_before_it_is_decoded():
    assert peak_megabytes_of_refusing(b"a," * 24 * 2**20, "longer than 1 MB") < 5


@pytest.mark.slow
def test_a_row_that_goes_on_over_many_lines_is_refused_too():
    content = b"name,height\n" + (b"a," * 100_000 + b'"\n",') * 40
    assert peak_megabytes_of_refusing(content, "line 2: A row is longer than 1 MB") < 50


def test_a_cut_off_workbook_is_refused():
    assert "damaged" in refusal(workbook(s=ORDERS)[:2000])


def test_a_column_past_the_limit_is_refused_only_on_the_sheet_that_is_read():
    wide = [["x"] * 300]
    assert read(workbook(pivot=wide, s=ORDERS))[0] == BIDS
    assert "256 columns" in refusal(workbook(s=[ORDERS[0] + wide[0], ORDERS[1]]))


def test_a_rate_card_does_not_win_over_bookings_with_an_unknown_title():
    bookings = [["Client", "Size", "Slice", "Fee", "From", "To"], ["a", 250, "25%", 1]]
    assert "--sheet" in refusal(workbook(Booked=bookings, Rates=ORDERS))


TITLES = ["Client", "Size", "Share", "Fee", "End", "Link"]
FORMATS = ["General", "General", "0%", '"$"0"/wk"', "mmm yyyy", "General"]
MARKED = [[name, 250, 1, 70, date(2027, 2, 1), "Shop"] for name in ("live", "merged", "struck", "hidden")]
SHOP = "https://example.com/shop"


def marked_xlsx():
    def edit(book):
        sheet = book["s"]
        for row in sheet.iter_rows(min_row=2):
            row[-1].hyperlink = SHOP
            for cell, code in zip(row, FORMATS, strict=True):
                cell.number_format, cell.font = code, Font(strike=cell.row == 4)
        sheet.merge_cells("E2:E3")
        sheet.row_dimensions[5].hidden = True

    return workbook(edit, s=[TITLES, *MARKED])


def marked_xls():
    book, content = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("s")
    for line, row in enumerate([TITLES, *MARKED]):
        for index, (value, code) in enumerate(
            zip([*row[:-1], SHOP if line else "Link"], FORMATS, strict=True)
        ):
            style = xlwt.easyxf(f"font: struck_out {line == 3}", code)
            if (line, index) != (2, 4):
                sheet.write_merge(line, line + ((line, index) == (1, 4)), index, index, value, style)
    sheet.row(4).hidden = True
    book.save(content)
    return content.getvalue()


def ods(rows):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style", "manifest")
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {names}/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {names} xmlns:xlink="http://www.w3.org/1999/xlink">'
            '<office:automatic-styles><style:style style:name="struck"><style:text-properties '
            'style:text-line-through-style="solid"/></style:style></office:automatic-styles><office:body>'
            f'<office:spreadsheet><table:table table:name="s">{rows}</table:table></office:spreadsheet>'
            "</office:body></office:document-content>",
        )
    return content.getvalue()


def ods_cell(shown, kind="string", more=""):
    return f'<table:table-cell office:value-type="{kind}" {more}><text:p>{shown}</text:p></table:table-cell>'


def ods_row(cells, more=""):
    return f"<table:table-row {more}>{''.join(cells)}</table:table-row>"


def marked_ods():
    rows = ods_row(map(ods_cell, TITLES))
    for name, *_ in MARKED:
        span = f'office:date-value="2027-02-01" table:number-rows-spanned="{1 + (name == "live")}"'
        cells = [
            ods_cell(name, more='table:style-name="struck"' * (name == "struck")),
            ods_cell("250", "float", 'office:value="250"'),
            ods_cell("100%", "percentage", 'office:value="1"'),
            ods_cell("$70/wk", "float", 'office:value="70"'),
            "<table:covered-table-cell/>" if name == "merged" else ods_cell("Feb 2027", "date", span),
            ods_cell(f'<text:a xlink:href="{SHOP}">Shop</text:a>'),
        ]
        rows += ods_row(cells, 'table:visibility="filter"' * (name == "hidden"))
    return ods(rows + ods_row(["<table:table-cell/>"], 'table:number-rows-repeated="1048571"'))


@pytest.mark.parametrize("make", [marked_xlsx, marked_xls, marked_ods])
def test_formats_links_and_merged_struck_and_hidden_rows_count_in_every_kind_of_workbook(make):
    assert "--hidden-rows" in refusal(make())
    rows, warnings = read(make(), hidden_rows="skip")
    terms = {"height": 250, "frequency": 180, "price": 70, "price_per": "week", "click_url": SHOP}
    terms |= {"last_day": date(2027, 2, 28)}
    assert rows == [{"name": name, "advertiser": name, **terms} for name in ("live", "merged")]
    assert [warning.rpartition(": ")[2] for warning in warnings] == ["it is struck through.", "it is hidden."]
    assert read(make(), hidden_rows="read")[0][-1]["name"] == "hidden"


def test_an_ods_that_repeats_its_way_to_millions_of_cells_is_refused():
    row = ods_row(
        [ods_cell("x", more='table:number-columns-repeated="250"')], 'table:number-rows-repeated="50000"'
    )
    assert peak_megabytes_of_refusing(ods(row), "4,000,000 cells") < 50


def test_an_ods_gives_times_answers_spaces_and_links_from_rows_in_groups():
    titles = ods_row(map(ods_cell, ["Ad", "From time", "To time", "Paused", "Link"]))
    cells = [
        ods_cell('Old<text:s text:c="2"/><text:span>Mill</text:span>'),
        *(ods_cell("?", "time", f'office:time-value="PT{hour}H30M00S"') for hour in ("07", "10")),
        ods_cell("WAHR", "boolean", 'office:boolean-value="true"'),
        ods_cell("Shop", more=f"""table:formula='of:=HYPERLINK("{SHOP}?at="&amp;[.B1];"Shop")'"""),
    ]
    rows, _ = read(ods(f"<table:table-header-rows>{titles}</table:table-header-rows>{ods_row(cells)}"))
    assert rows == [
        {"name": "Old  Mill", "hours": "07:30-10:30", "paused": True, "click_url": f"{SHOP}?at=From time"}
    ]


@pytest.mark.parametrize("code", ['"$"#,##0', "[$R-1C09] #,##0", '#,##0 "kr"', "[$CHF] 0", "#,##0.00"])
def test_a_column_that_is_formatted_as_money_is_not_dropped(code):
    def edit(book):
        book["s"]["C2"].number_format = code

    assert '"Kitty" seems to hold money' in refusal(workbook(edit, s=[["Ad", "Size", "Kitty"], ["a", 5, 40]]))


@pytest.mark.parametrize("label", ["Shop", SHOP])
def test_a_link_keeps_its_fragment(label):
    def edit(book):
        book["s"]["B2"].hyperlink = SHOP
        book["s"]["B2"].hyperlink.location = "boots&laces"

    (row,), _ = read(workbook(edit, s=[["Ad", "Link"], ["a", label]]))
    assert row["click_url"] == f"{SHOP}#boots&laces"


def with_link_formula(formula, saved="Shop"):
    content = workbook(s=[["Ad", "Link", "Code"], ["mill", formula, 17], ["forge", "=1", 18]])
    content = with_xml(content, b"<f>1</f>", b'<f t="shared" si="0"/>')
    content = with_xml(content, b"><f", b' t="str"><f')
    content = with_xml(content, b"<f>", b'<f t="shared" ref="B2:B3" si="0">')
    return with_xml(content, b"<v />", f"<v>{saved}</v>".encode())


@pytest.mark.parametrize("saved", ["Shop", ""])
@pytest.mark.parametrize(
    "address", [f'"{SHOP}/"&A2&"?"&$C$1&"="&C2', f'CONCATENATE("{SHOP}/", A2, "?Code=", C2)']
)
def test_a_link_formula_joins_its_parts_also_where_it_was_filled_down(address, saved):
    rows, _ = read(with_link_formula(f'=HYPERLINK({address}, "Shop")', saved))
    assert [row["click_url"] for row in rows] == [f"{SHOP}/mill?Code=17", f"{SHOP}/forge?Code=18"]


def test_a_link_formula_that_calculates_is_taken_only_if_it_shows_its_address():
    assert "a formula works out" in refusal(with_link_formula(f'=HYPERLINK("{SHOP}/"&LOWER(A2), "Shop")'))
    rows, _ = read(with_link_formula(f'=HYPERLINK("{SHOP}/"&LOWER(A2))', f"{SHOP}/mill"))
    assert rows[0]["click_url"] == f"{SHOP}/mill"


def test_a_date_without_a_format_counts_from_the_workbooks_own_epoch():
    rows = [["Ad", "Start"], ["a", (date(2027, 3, 4) - date(1904, 1, 1)).days]]
    old = xlwt.Workbook()
    old.dates_1904, sheet, xls = True, old.add_sheet("s"), io.BytesIO()
    for line, (name, day) in enumerate(rows):
        sheet.write(line, 0, name)
        sheet.write(line, 1, day)
    old.save(xls)
    for content in (workbook(lambda book: setattr(book, "epoch", MAC_EPOCH), s=rows), xls.getvalue()):
        assert read(content)[0][0]["first_day"] == date(2027, 3, 4)


def test_an_ods_cell_that_repeats_without_end_is_refused():
    assert "52,000 rows" in refusal(ods(ods_row([ods_cell("x")], 'table:number-rows-repeated="999999999"')))
