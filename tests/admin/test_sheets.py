import re
from html import unescape

from support.dashboard import HOSTILE_NAME, words

SHEET = "Ad,Zone,Size,Share,Kitty\nmill,side,250,50%,$40\n"
PRICES = "SELECT price, price_per FROM bids"


def test_a_column_is_reassigned_in_the_preview_without_choosing_the_file_again(owner, zone):
    refused = owner.post("/admin/import", files={"file": ("o.csv", SHEET)}, data={"dry_run": "on"})
    assert "Kitty $40 not read" in words(refused)
    hidden = re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', refused.text)
    chosen = {name: unescape(value) for name, value in hidden} | {"column 5": "price", "price_per": "month"}
    assert "Kitty $40 price per month" in words(owner.post("/admin/import", data=chosen | {"dry_run": "on"}))
    assert zone.sql(PRICES) == []
    assert "Imported Added 1" in words(owner.post("/admin/import", data=chosen))
    assert zone.sql(PRICES) == [(40, "month")]
    assert "No file is chosen" in words(owner.post("/admin/import", data=chosen | {"piece 0": "cut"}))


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
