"""Snippets, zips, trackers and an ad network's code, in a real browser."""

import re
import socket
from io import BytesIO

import httpx
import pytest
from PIL import Image
from playwright.sync_api import expect
from starlette.responses import HTMLResponse, Response

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.uploads import keep_upload
from support.browser import NOSY_AD, PATIENT, VIDEO, frame_in, serve, site_of, svg
from support.daemon import wait_for
from support.old_chromium import old_chromium
from support.serving import add_bids
from support.zips import banner

pytestmark = pytest.mark.slow

ZONE = '<bannerd-zone zone="side" style="display:block;width:300px;height:200px" {}>{}</bannerd-zone>'


class Website:
    """A publisher's or an agency's server, which remembers what it was asked."""

    def __init__(self):
        self.files, self.asked = {}, []

    def answer(self, request):
        self.asked.append(f"{request.url.path}?{request.url.query}")
        return self.files.get(request.url.path) or Response(status_code=404)


@pytest.fixture
def website():
    website = Website()
    with serve(site_of(website.answer)) as website.url:
        yield website


@pytest.fixture
def visit(ads, page, website):
    """Opens a page of the website that holds the zone, and returns its ads."""

    def open_page(options='refresh="off"', inside="", headers=None, script=None, patient=True):
        ads.parts.live.refresh()
        html = f'<!doctype html><script async src="{script or ads.url + "/tag.js"}"></script>'
        website.files["/"] = HTMLResponse(html + ZONE.format(options, inside), headers=headers)
        page.add_init_script(PATIENT * patient)
        page.goto(website.url)
        return page.locator("bannerd-zone a")

    return open_page


@pytest.fixture
def upload(database, clock):
    return lambda content: keep_upload(Context(database, clock, None), content).hash


@pytest.fixture
def silent_host():
    """The address of a server that takes a connection and never answers."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"


def views(ads):
    return ads.parts.requests.counts["view", 204]


def test_a_zip_is_viewed_tracked_and_clicked_and_its_landing_page_is_outside_the_sandbox(
    ads, page, visit, website, upload, sql
):
    website.files["/shop"] = HTMLResponse("<p>Shop")
    sql("UPDATE bids SET zip_hash = :hash", hash=upload(banner()))
    sql("UPDATE bids SET click_url = :at || '/shop', tracker_url = :at || '/seen?r={random}'", at=website.url)
    link = visit()
    frame = frame_in(page)
    assert frame.evaluate("[started, clickTag]") == [True, link.get_attribute("href")]
    with page.context.expect_page() as opened:
        frame.click("img")
    opened.value.wait_for_url("**/shop")
    assert opened.value.evaluate("origin") == website.url
    opened.value.close()
    wait_for(lambda: sql("SELECT sum(views), sum(clicks) FROM deliveries") == [(1, 1)])
    [pixel] = wait_for(lambda: [path for path in website.asked if path.startswith("/seen")])
    assert re.fullmatch(r"/seen\?r=\d+", pixel)
    page.goto(frame.url)
    assert page.evaluate("origin") == "null"


def test_a_snippet_reaches_nothing_and_is_scaled_to_a_narrow_page(page, visit, website, sql):
    sql("UPDATE bids SET html = :html", html=NOSY_AD)
    page.set_viewport_size({"width": 166, "height": 400})
    visit()
    frame = frame_in(page)
    assert frame.evaluate("[reached, innerWidth]") == [[], 300]
    assert (page.url, page.locator("a iframe").bounding_box()["width"]) == (f"{website.url}/", 150)


def test_a_snippet_starts_afresh_in_each_turn_even_if_it_throws_and_takes_the_focus(
    page, visit, website, sql
):
    pixel = f'<img src="{website.url}/turn?ord=%%CACHEBUSTER%%">'
    sql(
        "UPDATE bids SET html = :html",
        html=f"<input>{pixel}<script>document.querySelector('input').focus(); fail()</script>",
    )
    visit(options="")
    wait_for(lambda: len({path for path in website.asked if re.fullmatch(r"/turn\?ord=\d+", path)}) >= 4, 60)


@pytest.mark.parametrize("trouble", ["is blocked", "hangs", "draws nothing"])
def test_the_image_stands_in_for_a_frame_that(ads, page, visit, upload, sql, silent_host, trouble):
    html = {
        "is blocked": "<p>Sale",
        "hangs": f'<script src="{silent_host}/tag.js"></script><p>Sale',
        "draws nothing": '<ins style="display:block;height:200px"></ins><script>fail()</script>',
    }
    sql("UPDATE bids SET html = :html, image_hash = :image", html=html[trouble], image=upload(svg(300, 200)))
    page.clock.install()
    link = visit(
        headers={"content-security-policy": "frame-src 'none'"} if trouble == "is blocked" else None,
        patient=False,
    )
    expect(link).to_have_count(1)
    if trouble != "is blocked":
        page.clock.fast_forward(6000)
    expect(link.locator("img")).to_be_visible()
    wait_for(lambda: views(ads) == 1)


@pytest.mark.parametrize("caption", [None, "Sale"])
def test_a_blocked_frame_without_an_image_counts_no_view_and_never_shows_its_name(
    ads, page, visit, website, sql, caption
):
    sql(
        "UPDATE bids SET html = '<p>Sale', caption = :caption, tracker_url = :url",
        caption=caption,
        url=f"{website.url}/seen",
    )
    page.clock.install()
    page.add_init_script(
        "fetched = []; fetch = ((ask) => (url, how) => (fetched.push(url), ask(url, how)))(fetch)"
    )
    link = visit(headers={"content-security-policy": "frame-src 'none'"})
    expect(link.locator("p")).to_have_text(caption or "")
    page.clock.run_for(3000)
    assert (link.is_visible(), page.evaluate("fetched")) == (bool(caption), [f"{ads.url}/v1/zones/side/slot"])


def test_a_networks_code_runs_once_and_in_order_and_gives_way_to_paid_ads(ads, page, visit, website, sql):
    website.files["/network.js"] = Response("window.runs = [...(window.runs || []), 'library']")
    code = '<template><b>Network</b><script src="/network.js"></script>'
    code += '<script>runs.push("unit")</script></template>'
    add_bids(ads.database, "own", kind="house")
    link = visit(options="collapse", inside=code)
    expect(link).to_have_count(1)
    assert page.evaluate("window.runs") is None
    for paused in (True, False, True):
        sql("UPDATE bids SET paused = :paused WHERE kind <> 'house'", paused=paused)
        expect(page.get_by_text("Network")).to_be_visible(visible=paused)
        expect(link).to_have_count(0 if paused else 1)
    wait_for(lambda: page.evaluate("window.runs") == ["library", "unit"])


@pytest.mark.parametrize("name", ["tag.js", "min-4f2a.js"])
def test_a_copy_of_the_tag_on_the_publishers_site_finds_the_daemon(ads, visit, website, name):
    website.files[f"/cache/{name}"] = Response(httpx.get(f"{ads.url}/tag.js", trust_env=False).text)
    expect(visit(script=f"cache/{name}")).to_have_attribute("href", re.compile(f"^{ads.url}/v1/clicks/"))
    wait_for(lambda: views(ads))


def test_the_old_ad_stays_until_a_video_has_its_first_frame(ads, page, visit, website, sql):
    held = []
    page.route("**/film", held.append)
    page.add_init_script("setTimeout = ((wait) => (act, ms) => wait(act, ms == 3000 ? 1e6 : ms))(setTimeout)")
    link = visit()
    expect(link).to_have_count(1)
    page.locator("bannerd-zone").evaluate(
        "(zone, video_url) => zone.show({...zone.current, ads: [{...zone.current.ads[0], video_url}]})",
        f"{website.url}/film",
    )
    opacities = "(links) => links.map((link) => [link.firstChild.localName, getComputedStyle(link).opacity])"
    wait_for(lambda: link.count() and held)
    assert link.evaluate_all(opacities) == [["p", "1"], ["video", "0"]]
    held[0].fulfill(body=VIDEO, content_type="video/webm")
    wait_for(lambda: link.evaluate_all(opacities) == [["video", "1"]])


def test_a_gif_that_does_not_loop_plays_in_each_turn(page, visit, upload, sql):
    def turns_to(colour):
        wait_for(lambda: Image.open(BytesIO(page.screenshot())).convert("RGB").getpixel((99, 99)) == colour)

    red, blue, gif = (255, 0, 0), (0, 0, 255), BytesIO()
    first, last = (Image.new("RGB", (300, 200), colour) for colour in (red, blue))
    first.save(gif, "GIF", save_all=True, append_images=[last], duration=500)
    sql("UPDATE bids SET image_hash = :hash", hash=upload(gif.getvalue()))
    visit(options="")
    for colour in (blue, red, blue, red):
        turns_to(colour)


def test_in_chromium_79_a_zip_runs_and_is_viewed(ads, website, upload, sql, tmp_path):
    sql("UPDATE bids SET zip_hash = :hash", hash=upload(banner(f"fetch('{website.url}/ran?' + clickTag)")))
    ads.parts.live.refresh()
    script = f'<script>{PATIENT}</script><script src="{ads.url}/tag.js"></script>'
    website.files["/"] = HTMLResponse(script + ZONE.format('refresh="off"', ""))
    with old_chromium(tmp_path / "profile") as tab:
        tab.goto(website.url)
        wait_for(lambda: views(ads) and any(f"/ran?{ads.url}/v1/clicks/" in path for path in website.asked))
