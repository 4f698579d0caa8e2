"""Snippets, zips, trackers, SVG and codecs on their ways in, and their previews."""

import pytest
from playwright.sync_api import expect

from bannerd.daemon.admin import create_router
from bannerd.daemon.serving import create_app
from bannerd.daemon.settings import Settings
from support.browser import NOSY_AD, chromium, frame_in, serve
from support.dashboard import TOKEN, error_beside, words
from support.databases import DIALECTS
from support.videos import film
from support.zips import banner, zip_of

BIDS = "/v1/admin/zones/side/bids"
TERMS = {"name": "fern", "height": 200, "frequency": 4}
SNIPPET = '<p>Grüße 🙂</p>\n<script src="https://example.com/t.js?ord=[timestamp]"></script>\n</textarea>'
TRACKER = "https://example.com/seen?ord=[timestamp]"
SVG = '<svg xmlns="http://www.w3.org/2000/svg" {}><script>alert(1)</script></svg>'


@pytest.fixture
def bid(owner, zone):
    return f"{BIDS}/{owner.post(BIDS, json=TERMS).json()['bid']['id']}"


def test_a_zip_is_put_and_a_new_snippet_replaces_it(owner, bid):
    design = f"{bid}/creatives/{owner.post(f'{bid}/creatives', json={}).json()['design']['id']}"
    for address, key in ((bid, "bid"), (design, "design")):
        saved = owner.put(f"{address}/zip", content=banner()).json()
        assert (saved["warnings"], len(saved[key]["zip_hash"])) == ([], 64)
        saved = owner.patch(address, json={"html": SNIPPET}).json()
        assert (saved["warnings"], saved[key]["html"], saved[key]["zip_hash"]) == ([], SNIPPET, None)
    assert owner.put(f"{bid}/zip", content=banner() + bytes(6 * 2**20)).status_code == 413
    assert "is no video" in owner.put(f"{bid}/video", content=banner()).json()["detail"]


def test_saving_warns_of_unknown_macros_a_rare_codec_and_a_zip_of_another_size(owner, bid):
    def warned(reply):
        return " ".join(reply.json()["warnings"])

    for column in ("click_url", "tracker_url", "html"):
        assert f'{column} holds "${{GDPR}}"' in warned(
            owner.patch(bid, json={column: TRACKER + "&g=${GDPR}"})
        )
    old = film("mp4", 2, "-c:v", "mpeg4")
    for reply in (owner.put(f"{bid}/video", content=old), owner.post("/v1/admin/uploads", content=old)):
        assert "MPEG-4 part 2, which many browsers and screens cannot play. Export it as H.264" in warned(
            reply
        )
    wide = zip_of({"a.html": '<meta content="width=728,height=90" name="ad.size">'})
    assert "The zip is 728 × 90" in warned(owner.put(f"{bid}/zip", content=wide))


@pytest.mark.parametrize(
    "size",
    ['width="300" height="200px"', 'width="100%" viewBox="-5,0 300 200"', 'width="225pt" height="150pt"'],
)
def test_an_svg_has_its_size_and_is_sandboxed_on_the_dashboard_too(owner, bid, size):
    upload = owner.post("/v1/admin/uploads", content='<?xml version="1.0"?>' + SVG.format(size)).json()
    assert (upload["media_type"], upload["width"], upload["height"]) == ("image/svg+xml", 300, 200)
    for folder in ("/admin/images", "/v1/admin/uploads"):
        assert (
            owner.get(f"{folder}/{upload['hash']}").headers["content-security-policy"].endswith("; sandbox")
        )


def test_a_bad_svg_is_refused(owner, bid):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    faults = {
        SVG.format(""): "states no size",
        SVG.format('width="3" height="2"')[:-3]: "cut short",
        '<svg width="3" height="2"/>': "does not begin with",
        f'<!DOCTYPE svg [<!ENTITY e0 "ha">{entities}]>' + SVG.format('id="&e9;"'): "damaged",
    }
    for content, fault in faults.items():
        assert fault in owner.put(f"{bid}/image", content=content).json()["detail"]


def test_the_form_takes_them_and_loses_nothing_to_a_bad_zip(owner, zone, sql):
    typed = TERMS | {"html": SNIPPET.replace("\n", "\r\n"), "tracker_url": TRACKER}
    refused = owner.post("/admin/zones/side/new-bid", data=typed, files={"zip": ("a.zip", zip_of({"a": ""}))})
    assert ("no HTML page" in error_beside(refused, "zip"), SNIPPET.split()[-1] in words(refused)) == (
        True,
        True,
    )
    owner.post("/admin/zones/side/new-bid", data=typed)
    owner.post("/admin/zones/side/bids/1/new-design", files={"zip": ("a.zip", banner())})
    assert sql("SELECT html, tracker_url FROM bids") == [(SNIPPET, TRACKER)]
    assert sql("SELECT page FROM creatives JOIN zips ON hash = zip_hash") == [("index.html",)]


def test_the_deal_form_takes_them_with_their_stand_ins_and_warns_of_every_design(owner, zone, sql):
    def send(*files, **fields):
        typed = {"advertiser": "Fern", "zone:side": "on", "size:side": "200", "share": "25%", "price": "9"}
        chosen = [("designs", (f"{number}", file)) for number, file in enumerate(files)]
        return owner.post("/admin/new-deal", data=typed | {"state": "draft"} | fields, files=chosen)

    sql("INSERT INTO zones (name, width, height, slots) VALUES ('top', 728, 90, 12)")
    sizeless, image = zip_of({"index.html": "Sale"}), SVG.format('width="300" height="200"')
    two_shapes = {"zone:top": "on"}
    assert "does not tell its size" in error_beside(send(image, html=SNIPPET, **two_shapes), "html")
    refused = send(sizeless, **two_shapes)
    assert "300 × 200 in side and 728 × 90 in top" in error_beside(refused, "designs")
    assert "An HTML5 ad" in words(refused)

    old_video = film("mp4", 2, "-c:v", "mpeg4", "-s", "60x40", "-aspect", "3:2")
    saved = send(image, banner(), old_video, html=SNIPPET + "%%SITE%%", tracker_url=TRACKER)
    assert "MPEG-4 part 2" in words(saved)
    assert "%%SITE%%" in words(saved)
    shown = "zip_hash > '', image_hash > '', video_hash > '', html > '', tracker_url"
    assert sql(f"SELECT {shown} FROM bids") == [(True, True, None, None, TRACKER)]
    assert sql(f"SELECT {shown} FROM creatives ORDER BY id") == [
        (None, None, True, None, None),
        (None, None, None, True, None),
    ]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_they_survive_the_deal_form_copies_and_an_export(owner, zone, sql, cli, db_url, tmp_path):
    def designs():
        return sql("SELECT html, zip_hash, tracker_url FROM bids ORDER BY id")

    long = SNIPPET + "🙂" * 29_000
    zipped = owner.post("/v1/admin/uploads", content=banner()).json()["hash"]
    line = {
        "zone": "side",
        "height": 200,
        "share": "25%",
        "html": long,
        "zip_hash": zipped,
        "tracker_url": TRACKER,
    }
    assert owner.post("/v1/admin/deals", json={"name": "Fern", "state": "draft", "lines": [line]}).is_success
    owner.post("/admin/deal/edit?name=Fern", data={"caption": "New", "zone:side": "on"})
    assert sql("SELECT caption FROM bids") == [("New",)]
    assert "An HTML5 ad" in words(owner.get("/admin/deal?name=Fern"))
    owner.post("/admin/deal/copy?name=Fern")
    owner.post("/v1/admin/zones/side/copy", json={"name": "other"})
    assert designs() == [(long, zipped, TRACKER)] * 4
    for name in ("all.csv", "all.xlsx", "all.json"):
        assert cli("export", tmp_path / name, "--db", db_url).status == 0
        sql("UPDATE bids SET html = NULL, zip_hash = NULL, tracker_url = NULL")
        assert cli("import", tmp_path / name, "--db", db_url).status == 0
        assert designs() == [(long, zipped, TRACKER)] * 4


@pytest.mark.slow
def test_a_preview_reaches_neither_the_dashboard_nor_the_sponsors_secret(owner, zone, database, clock, sql):
    owner.post(BIDS, json=TERMS | {"kind": "guaranteed", "advertiser": "Fern", "price": 9, "html": NOSY_AD})
    owner.post(
        "/admin/zones/side/bids/1/new-design", files={"zip": ("a.zip", zip_of({"index.html": NOSY_AD}))}
    )
    secret = owner.post("/v1/admin/sponsor-links", json={"advertiser": "Fern"}).json()["secret"]
    zone.plan()
    settings = Settings(admin_token=TOKEN, state_dir="state")
    app = create_app(
        database, settings, clock=clock, routers=[create_router(database, settings, clock=clock)]
    )
    with serve(app) as url, chromium() as browser:
        page = browser.new_page()
        page.goto(f"{url}/admin")
        page.fill("[type=password]", TOKEN)
        with page.expect_navigation():
            page.keyboard.press("Enter")
        app.server.live.refresh()
        app.server.take_counts()
        app.server.write_counts()
        for path in ("admin/zones/side/bids/1", "admin/zones/side/bids/1/designs/1", f"sponsor/{secret}"):
            page.goto(f"{url}/{path}")
            if secret in path:
                page.get_by_text("Preview").click(timeout=60_000)
            page.locator("iframe").scroll_into_view_if_needed()
            frame = frame_in(page)
            assert frame.evaluate("reached") == []
            assert frame.evaluate("fetch('/admin', {credentials: 'include'}).then(() => 1, () => 0)") == 0
            assert secret not in frame.evaluate("known")
            expect(page).to_have_url(f"{url}/{path}")
