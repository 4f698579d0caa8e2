import re
from html import unescape

import pytest
from playwright.sync_api import expect

from support.browser import chromium, serve
from support.dashboard import BEARER, HOSTILE_NAME, words
from support.databases import DIALECTS
from support.sheets import workbook

SHEET = "Ad,Zone,Size,Share,Kitty\nmill,side,250,50%,$40\n"
PRICES = "SELECT price, price_per FROM bids"


def test_a_column_is_reassigned_in_the_preview_without_choosing_the_file_again(owner, zone):
    refused = owner.post("/admin/import", files={"file": ("o.csv", SHEET)}, data={"dry_run": "on"})
    assert "what it holds, or leave it out. $40 not read" in words(refused)
    hidden = re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', refused.text)
    chosen = {name: unescape(value) for name, value in hidden} | {"column 5": "price", "price_per": "month"}
    assert "Kitty $40 Price per month" in words(owner.post("/admin/import", data=chosen | {"dry_run": "on"}))
    assert zone.sql(PRICES) == []
    assert "Imported Added 1" in words(owner.post("/admin/import", data=chosen))
    assert zone.sql(PRICES) == [(40, "month")]
    assert "No file is chosen" in words(owner.post("/admin/import", data=chosen | {"piece 0": "cut"}))


TROUBLED = {
    "a bare price": "Ad,Size,Share,From,To,Fee\nmill,250,33%,2027-04-01,2027-04-30,5",
    "bad values": f"name,height,spots,per,link\n{'x' * 300},999,9,eon,no\nb,1",
    "days out of order": "Ad,Size,Share,From,To\nmill,250,50%,2027-02-01,2027-01-01",
    "doubtful numbers": "Ad,Size,Share,From,Fee\nmill,250,50%,03/04/2027,1.250",
    "doubtful columns": "Ad,Size,Share,Status,CPM,Period\nmill,250,50%,1,8,Spring",
    "no share": "Ad,Monthly fee\nmill,5",
    "no size": "Ad,Tallness,Share\nmill,5,50%",
    "no header": "mill,250,50%",
    "no ends for a total": "Ad,Size,Share,Total\nmill,250,50%,100",
    "an update": "Ad,Share,Status,Daily fee\nold,50%,Paused,3",
    "another alphabet": "Ad,Size\nЩиплющий,250".encode("cp1251"),
    "two sheets": workbook(a=[["Ad", "Size", "Share"], ["a", 1, "50%"]], b=[["Ad", "Size", "Share"]]),
}


@pytest.mark.parametrize("content", TROUBLED.values(), ids=TROUBLED)
def test_the_page_speaks_the_sellers_words(owner, zone, content):
    zone.bid("old", 5, 1)
    page = owner.post("/admin/zones/side/import", files={"file": ("o", content)}, data={"dry_run": "on"})
    assert re.findall(r"--\w+|horizon|slots|\w+_\w+|True|False|None|Input should", words(page)) == []


@pytest.mark.slow
@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_refused_sheet_is_mended_in_the_preview_and_its_booked_rows_become_deals(app, zone):
    sheet = (
        "Sponsor,Period,Kitty,Status,Notes\nMill,Weeks 14-17,$40,Booked,\n"
        "Forge,April 2027,ask Jo,Booked,\nKiln,April 2027,$9,Booked,cancelled today\n"
    )
    with serve(app) as address, chromium() as browser:
        page = browser.new_page(extra_http_headers=BEARER, viewport={"width": 360, "height": 700})

        def press(name):
            with page.expect_navigation():
                page.get_by_role("button", name=name).first.click()
            assert page.evaluate("document.documentElement.scrollWidth") == 360

        def row(name):
            return page.get_by_role("group", name=name)

        page.goto(f"{address}/admin/import")
        with page.expect_download() as download:
            page.get_by_role("link", name="Template as CSV").click()
        assert download.value.path().read_text("utf-8-sig").startswith("Sponsor,Zone,Size,Share")
        page.get_by_label("File").set_input_files({"name": "o.csv", "mimeType": "", "buffer": sheet.encode()})
        press("Preview the changes")
        expect(page.get_by_label("Read Kitty as")).to_have_attribute("aria-invalid", "true")
        page.get_by_label("Read Kitty as").select_option("Price")
        page.get_by_label("Prices are for").select_option("A month")
        page.get_by_label("Zone", exact=True).select_option("side")
        press("Preview again")
        row("Mill").get_by_label("Period").fill("5-30 April 2027")
        row("Forge").get_by_label("Kitty").fill("$25")
        row("Kiln").get_by_label("Leave this row out").check()
        page.get_by_label("Share", exact=True).fill("25%")
        press("Preview again")
        expect(page.get_by_role("row", name="Mill Line 2")).to_contain_text("5 Apr – 30 Apr 2027")
        expect(page.get_by_role("row", name="Forge Line 3").locator("[data-title=Kind]")).to_have_text(
            "Guaranteed"
        )
        page.get_by_label("Kind of Forge").select_option("Standard")
        row("Forge").get_by_label("Kitty").fill("much")
        press("Import it")
        assert zone.sql(PRICES) == []
        row("Forge").get_by_label("Kitty").fill("$30")
        press("Preview again")
        press("Import it")
        page.get_by_role("link", name="See the deals").click()
        expect(page.get_by_role("row", name="Mill")).to_contain_text("booked")
    assert zone.sql("SELECT name, kind, height, price, price_per, deal FROM bids ORDER BY id") == [
        ("Mill", "guaranteed", 600, 40, "month", "Mill"),
        ("Forge", "standard", 600, 30, "month", None),
    ]


def test_titles_and_cells_stay_text_in_the_preview(owner, zone):
    sheet = f"name\theight\tslots\t{HOSTILE_NAME}\na\t1\t1\t{HOSTILE_NAME}\n"
    page = owner.post("/admin/zones/side/import", files={"file": ("<b>.csv", sheet)}, data={"dry_run": "on"})
    assert HOSTILE_NAME in words(page)
    assert "<script>alert" not in page.text
    assert "<b>.csv" not in page.text


def test_the_api_takes_the_flags_and_all_zones(owner, zone):
    assert owner.post("/v1/admin/import", content=SHEET).status_code == 422
    flags = {"column": ["Kitty=price"], "price_per": "week"}
    report = owner.post("/v1/admin/import", content=SHEET, params=flags).json()
    assert report["zones"] == [{"zone": "side", "added": ["mill"], "updated": []}]
    assert (report["reading"]["header"], zone.sql(PRICES)) == ([1], [(40, "week")])
    exported = owner.get("/v1/admin/export").content
    assert owner.post("/v1/admin/import", content=exported).json()["unchanged"] == 1


def test_one_byte_past_the_limit_is_413(owner, zone):
    assert owner.post("/v1/admin/zones/side/import", content=bytes(50 * 2**20 + 1)).status_code == 413
