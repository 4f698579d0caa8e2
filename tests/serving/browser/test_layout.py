"""Where the tag puts things: on phones, in rows, in old browsers and behind a proxy."""

import re

import pytest
from playwright.sync_api import expect

from bannerd.daemon.book import Zone
from bannerd.daemon.clock import system_clock
from bannerd.daemon.serving import tag_snippet
from bannerd.db.media.images import Image, store_image
from support.browser import svg
from support.daemon import wait_for
from support.nginx import nginx
from support.old_chromium import old_chromium
from support.serving import add_bids, add_plan, add_zone

SNIPPET = tag_snippet("", Zone(name="top", width=728, height=90, slots=1)).partition("\n")[2]
PASTED_FROM_1_0 = '<bannerd-zone zone="top" style="display:block;width:728px;height:90px"></bannerd-zone>'
PARENTS = [
    '<div style="display:flex">{}</div>',
    '<div style="display:flex"><main>{}</main></div>',
    '<div style="display:grid;grid-template-columns:1fr"><main>{}</main></div>',
    '<div style="display:flex;flex-direction:column;align-items:center">{}</div>',
]
LONG_CAPTION = "Fern Bikes repairs any bicycle within a day, and lends you another for as long as that takes"
WIDTHS = """[document.documentElement.scrollWidth,
    ...[...document.querySelectorAll("bannerd-zone")].map((zone) => zone.offsetWidth)]"""
CUT_OFF = """[...document.querySelectorAll("bannerd-zone")].map((zone) => zone.shadowRoot.querySelector("p"))
    .map((text) => text.scrollHeight > text.clientHeight || text.scrollWidth > text.clientWidth)"""
LIKE_SAFARI_14 = "delete ShadowRoot.prototype.adoptedStyleSheets; delete window.CSSStyleSheet"


@pytest.fixture
def top(ads, database):
    """A leaderboard that always shows one ad, of text."""
    add_zone(database, "top", width=728, height=90, slots=1, interval_seconds=3600, horizon_cron="@yearly")
    add_bids(database, "fern", zone="top", height=90, caption=LONG_CAPTION)
    add_plan(database, [["fern"]], system_clock(), zone="top")


@pytest.fixture
def upload(database, sql):
    def give(column, width, height):
        with database.write() as connection:
            image_hash = store_image(connection, Image("image/svg+xml", width, height, svg(width, height)))
        sql(f"UPDATE bids SET {column} = :hash WHERE zone = 'top'", hash=image_hash)

    return give


@pytest.mark.parametrize("snippet", [SNIPPET, PASTED_FROM_1_0], ids=["new", "pasted"])
def test_a_leaderboard_never_widens_a_phones_page_or_cuts_its_text_off(top, page, publisher, snippet):
    page.set_viewport_size({"width": 360, "height": 640})
    page.goto(publisher("".join(parent.format(snippet) for parent in PARENTS)))
    expect(page.locator("bannerd-zone p")).to_have_count(4)
    assert page.evaluate(WIDTHS) == [360, *[344] * 4]
    assert page.evaluate(CUT_OFF) == [False] * 4
    assert snippet == PASTED_FROM_1_0 or page.evaluate("shifts") == 0
    page.set_viewport_size({"width": 1000, "height": 640})
    assert page.evaluate(WIDTHS) == [1000, *[728] * 4]


def test_a_phone_gets_the_narrow_image_alone_and_nothing_moves(ads, top, upload, page, publisher):
    upload("image_hash", 728, 90)
    upload("narrow_image_hash", 320, 50)
    page.set_viewport_size({"width": 360, "height": 640})
    page.goto(publisher(PASTED_FROM_1_0.replace("728px", "728px;max-width:100%")))
    image = page.locator("bannerd-zone img")
    expect(image).to_have_js_property("naturalWidth", 320)
    expect(page.locator("small")).to_be_visible()
    assert (page.evaluate("shifts"), ads.parts.requests.counts["image", 200]) == (0, 1)
    page.set_viewport_size({"width": 800, "height": 360})
    expect(image).to_have_js_property("naturalWidth", 728)


def test_the_label_sits_on_the_picture_and_can_be_set_or_turned_off(ads, top, upload, page):
    upload("image_hash", 90, 90)
    ads.parts.live.refresh()
    page.goto(f"{ads.url}/v1/zones/top/frame?label=Anzeige")
    label = page.locator("small")
    expect(label).to_be_visible()
    box = label.bounding_box()
    assert (label.inner_text(), 319 < box["x"] < box["x"] + box["width"] < 409) == ("Anzeige", True)
    page.goto(f"{ads.url}/v1/zones/top/frame?label=off")
    expect(page.locator("a img")).to_have_js_property("naturalWidth", 90)
    expect(label).to_be_hidden()


def test_an_unsold_zone_collapses_on_request_and_opens_again(ads, page, publish, sql):
    sql("UPDATE bids SET paused = true")
    link = publish(page_of='{zone}<bannerd-zone zone="side" collapse style="height:200px"></bannerd-zone>')
    heights = "[...document.querySelectorAll('bannerd-zone')].map((zone) => zone.offsetHeight)"
    wait_for(lambda: page.evaluate(heights) == [200, 0], 30)
    sql("UPDATE bids SET paused = false")
    expect(link).to_have_count(2)
    assert page.evaluate(heights) == [200, 200]


def test_a_row_stands_side_by_side_and_its_views_are_one_request(ads, database, page, publisher, sql):
    add_zone(database, "logos", width=600, height=80, slots=1, direction="row", interval_seconds=3600)
    add_bids(database, "x", "y", zone="logos", height=None, width=200, kind="house")
    page.goto(publisher('<bannerd-zone zone="logos" width="600" height="80"></bannerd-zone>'))
    links = page.locator("bannerd-zone a")
    expect(links).to_have_count(2)
    boxes = [link.bounding_box() for link in links.all()]
    assert [(round(box["x"]), round(box["width"]), box["height"]) for box in boxes] == [
        (8, 200, 80),
        (208, 200, 80),
    ]
    wait_for(lambda: sql("SELECT views FROM deliveries WHERE zone = 'logos'") == [(1,), (1,)], 30)
    assert ads.parts.requests.counts["view", 204] == 1


def test_it_needs_no_constructed_style_sheet_even_where_a_policy_forbids_the_other_kind(top, page, publisher):
    page.add_init_script(LIKE_SAFARI_14)
    page.goto(publisher(PASTED_FROM_1_0))
    expect(page.locator("bannerd-zone p")).to_have_text(LONG_CAPTION)
    box = page.locator("bannerd-zone a").bounding_box()
    assert (box["width"], box["height"]) == (728, 90)


def test_behind_a_proxy_the_frame_works_without_javascript(ads, top, upload, browser, tmp_path):
    upload("image_hash", 728, 90)
    ads.parts.live.refresh()
    site = f"server {{ listen 80; location /ads/ {{ proxy_pass {ads.url}/; }} }}"
    with nginx(tmp_path, site) as proxy, browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(f"{proxy}/ads/v1/zones/top/frame/?refresh=off")
        assert page.url == f"{proxy}/ads/v1/zones/top/frame?refresh=off"
        assert page.locator("img").evaluate("(image) => image.naturalWidth") == 728
        assert re.match(f"{proxy}/ads/v1/clicks/", page.locator("a").evaluate("(link) => link.href"))


@pytest.mark.slow
def test_chromium_79_shows_fits_and_counts(ads, top, publisher, tmp_path):
    text = "document.querySelector('bannerd-zone').shadowRoot.querySelector('p')"
    with old_chromium(tmp_path / "profile") as tab:
        phone = {"width": 364, "height": 640, "deviceScaleFactor": 1, "mobile": False}
        tab.call("Emulation.setDeviceMetricsOverride", **phone)
        tab.goto(
            publisher(
                "".join(parent.format(one) for parent in PARENTS[:2] for one in (SNIPPET, PASTED_FROM_1_0))
            )
        )
        wait_for(lambda: tab.evaluate(CUT_OFF) == [False] * 4, 30)
        assert tab.evaluate(WIDTHS) == [364, *[348] * 4]
        wait_for(lambda: ads.parts.requests.counts["view", 204], 30)
        tab.goto(f"{ads.url}/v1/zones/top/frame?fit=on")
        wait_for(lambda: tab.evaluate(f"{text}.parentNode.getBoundingClientRect().height") == 45, 30)
        style = tab.evaluate(
            f"(({{fontFamily, backgroundColor}}) => [fontFamily, backgroundColor])(getComputedStyle({text}))"
        )
        assert style == ["system-ui, sans-serif", "rgb(255, 255, 255)"]
