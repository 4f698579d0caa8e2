import gzip
import json
import re
import time
from contextlib import ExitStack
from datetime import UTC, datetime
from types import SimpleNamespace

import httpx
import pytest
from playwright.sync_api import expect
from starlette.responses import HTMLResponse

from bannerd.daemon.clock import system_clock
from bannerd.daemon.serving import create_app
from bannerd.daemon.settings import Settings
from bannerd.db.images import Image, store_image
from support.browser import chromium, serve
from support.daemon import wait_for
from support.serving import add_bids, add_plan, add_zone

MARKUP = '</noscript><img src=x onerror="window.ran=1"><script>window.ran=1</script> & "so" on'
PICTURE = b'<svg xmlns="http://www.w3.org/2000/svg" width="300" height="200"/>'
OBSERVER = """
    window.shifts = 0; window.violations = [];
    new PerformanceObserver((list) => shifts += list.getEntries().length).observe({type: "layout-shift"});
    addEventListener("securitypolicyviolation", (event) => violations.push(event.violatedDirective));
"""
NEXT_CHANGE = """() => new Promise((resolve) => {
    const box = document.querySelector("bannerd-zone").shadowRoot.firstChild;
    new MutationObserver(() => resolve([Date.now() / 1000, box.querySelector("p").textContent]))
        .observe(box, {childList: true});
})"""

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    with browser.new_context() as context:
        context.add_init_script(OBSERVER)
        yield context.new_page()


@pytest.fixture
def ads(database):
    """A server on the real clock, whose zone shows a, b, c and d for a second each."""
    add_zone(database, interval_seconds=1, height=200, horizon_cron="@yearly")
    add_bids(database, *"abcd")
    add_plan(database, "abcd", system_clock())
    with ExitStack() as running:

        def start(port=0, clock=system_clock):
            app = create_app(database, Settings(state_dir="state"), clock=clock)
            server.url, server.parts = running.enter_context(serve(app, port)), app.server

        def restart(**options):
            running.close()
            start(httpx.URL(server.url).port, **options)

        server = SimpleNamespace(stop=running.close, restart=restart)
        start()
        yield server


@pytest.fixture
def publish(ads, page):
    """Opens a page of another origin that holds the tag, under a strict Content-Security-Policy."""
    with ExitStack() as running:

        def open_page(attributes="", above=""):
            ads.parts.live.refresh()
            html = f"""<!doctype html><h1>News</h1>{above}<script src="{ads.url}/tag.js"></script>
                <bannerd-zone zone="side" width="300" height="200" {attributes}></bannerd-zone><p>Below</p>"""
            policy = f"default-src 'none'; script-src {ads.url}; connect-src {ads.url}; img-src {ads.url}"
            headers = {"content-security-policy": f"{policy}; require-trusted-types-for 'script'"}

            async def site(scope, receive, send):
                if scope["type"] == "http":
                    await HTMLResponse(html, headers=headers)(scope, receive, send)

            page.goto(running.enter_context(serve(site)))
            return page.locator("bannerd-zone a")

        yield open_page


def asked(ads):
    return ads.parts.requests.counts["slot", 200]


def test_the_tag_is_small(web):
    assert len(gzip.compress(web.get("/tag.js").content)) < 4000


def test_it_rotates_on_the_servers_boundaries_without_moving_the_page(ads, page, publish):
    ads.restart(clock=lambda: datetime.fromtimestamp(time.time() - 3600.5, UTC))
    expect(publish()).to_have_count(1)
    delays = []
    while len(delays) < 3 or (min(delays) > 0.25 and len(delays) < 20):
        changed_at, name = page.evaluate(NEXT_CHANGE)
        on_air = httpx.get(f"{ads.url}/v1/zones/side/slot?at={changed_at - 3600.5}", trust_env=False).json()
        # A busy machine can make a change late, but nothing may make one early.
        delays.append(
            (changed_at - 3600.5) % 1 + ("abcd".index(on_air["ads"][0]["name"]) - "abcd".index(name)) % 4
        )
    assert min(delays) <= 0.25
    assert max(delays) < 3
    assert page.evaluate("[shifts, violations, document.cookie, localStorage.length]") == [0, [], "", 0]


def test_a_view_and_a_click_arrive_in_the_report(ads, page, publish, sql, cli, db_url):
    sql("UPDATE bids SET click_url = :url", url=f"{ads.url}/healthz")
    link = publish('refresh="off"')
    expect(link).to_have_attribute("rel", "sponsored noopener")
    for _ in range(2):
        with page.context.expect_page() as opened:
            link.click()
        opened.value.wait_for_url("**/healthz")
        opened.value.close()

    def counted():
        rows = json.loads(cli("report", "--db", db_url, "--json").out)
        return [(row["name"], row["views"], row["clicks"]) for row in rows if row["views"] and row["clicks"]]

    assert wait_for(counted) == [(link.locator("p").inner_text(), 1, 1)]
    assert asked(ads) == 1


def test_it_counts_nothing_under_half_visible_and_rests_while_hidden(ads, page, publish):
    page.set_viewport_size({"width": 400, "height": 150})
    expect(publish('refresh="2"')).to_have_count(1)
    page.wait_for_timeout(1300)
    page.evaluate("""Object.defineProperty(document, "hidden", {value: true, configurable: true});
        document.dispatchEvent(new Event("visibilitychange"))""")
    before = asked(ads)
    page.wait_for_timeout(1500)
    assert (asked(ads), ads.parts.requests.counts["view", 204]) == (before, 0)
    page.evaluate('delete document.hidden; document.dispatchEvent(new Event("visibilitychange"))')
    wait_for(lambda: asked(ads) > before)


@pytest.mark.parametrize("hold", ["pointer", "keyboard"])
def test_it_does_not_swap_an_ad_that_is_in_use(ads, page, publish, hold):
    link = publish()
    expect(link).to_have_count(1)
    if hold == "pointer":
        link.hover()
    else:
        page.keyboard.press("Tab")
    held, before = link.get_attribute("href"), asked(ads)
    wait_for(lambda: asked(ads) >= before + 2)
    assert link.get_attribute("href") == held
    page.mouse.click(600, 20)
    expect(link).not_to_have_attribute("href", held)


def test_a_parked_pointer_does_not_freeze_a_screen(ads, page):
    page.goto(f"{ads.url}/v1/zones/side/frame?fit=on")
    link = page.locator("bannerd-zone a")
    link.hover()
    held = link.get_attribute("href")
    page.evaluate(
        "() => { const now = performance.now.bind(performance); performance.now = () => now() + 31000 }"
    )
    expect(link).not_to_have_attribute("href", held)


def test_it_keeps_the_last_ads_and_goes_on_after_a_restart(ads, page, publish):
    link = publish()
    expect(link).to_have_count(1)
    with page.expect_event("requestfailed", lambda request: request.url.endswith("/slot")):
        ads.stop()
    expect(link).to_be_visible()
    kept = link.get_attribute("href")
    ads.restart()
    expect(link).not_to_have_attribute("href", kept)


def test_images_have_alt_text_and_the_next_are_loaded_ahead(ads, page, publish, database, sql):
    with database.write() as connection:
        for name in "abcd":
            image_hash = store_image(connection, Image("image/svg+xml", 300, 200, PICTURE + b" " * ord(name)))
            connection.exec_driver_sql("UPDATE bids SET image_hash = ? WHERE name = ?", (image_hash, name))
    link = publish('refresh="3600"')
    expect(link.locator("img")).to_have_attribute("alt", re.compile("^[abcd]$"))
    expect(link).to_have_text("Ad")
    wait_for(lambda: ads.parts.requests.counts["image", 200] == 2)


def test_text_in_the_frame_is_readable_whatever_lies_behind_it(ads, page):
    colours = []
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        page.goto(f"{ads.url}/v1/zones/side/frame?refresh=off")
        colours.append(page.locator("p").evaluate("(text) => getComputedStyle(text).backgroundColor"))
    assert colours[0] != colours[1]
    assert not any(colour.startswith("rgba") for colour in colours)


def test_a_caption_of_markup_stays_text_in_the_frame_and_stands_in_for_a_lost_image(ads, page, sql):
    sql("UPDATE bids SET caption = :caption, image_url = :url", caption=MARKUP, url=f"{ads.url}/gone.png")
    ads.parts.live.refresh()
    page.set_viewport_size({"width": 600, "height": 400})
    source = page.goto(f"{ads.url}/v1/zones/side/frame?fit=on&refresh=off").text()
    expect(page.locator("bannerd-zone p")).to_have_text(MARKUP)
    assert page.locator("bannerd-zone a").bounding_box() == {"x": 0, "y": 0, "width": 600, "height": 400}
    assert page.evaluate("[window.ran, violations]") == [None, []]
    assert "&lt;script&gt;window.ran" in source
