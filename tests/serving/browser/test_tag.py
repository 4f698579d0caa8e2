import gzip
import json
import re
import time
from collections import Counter
from datetime import UTC, datetime, timedelta

import httpx
import pytest
from playwright.sync_api import expect
from starlette.responses import Response

from bannerd.daemon.clock import system_clock
from bannerd.db.media.images import Image, store_image
from support.browser import VIDEO, serve, site_of, svg
from support.daemon import wait_for
from support.serving import add_plan, site

MARKUP = '</noscript><img src=x onerror="window.ran=1"><script>window.ran=1</script> & "so" on'
NEXT_CHANGE = """() => new Promise((resolve) => {
    const box = document.querySelector("bannerd-zone").shadowRoot.firstChild;
    new MutationObserver(() => resolve([Date.now() / 1000, box.querySelector("p").textContent]))
        .observe(box, {childList: true});
})"""


def asked(ads):
    return ads.parts.requests.counts["slot", 200]


def test_the_tag_is_small(web):
    assert len(gzip.compress(web.get("/tag.js").content)) < 7000


def test_the_tag_holds_the_asked_host_only_if_it_is_one_and_caches_are_told(web, database, clock):
    def ending(client, host):
        reply = client.get("/tag.js", headers={"host": host, "x-forwarded-proto": "https"})
        return reply.text.rpartition("})")[2].strip(), reply.headers.get("vary")

    assert ending(web, "example.com:81") == ('("https://example.com:81/");', "Host, X-Forwarded-Proto")
    assert ending(web, 'a");alert(1);("')[0] == "(null);"
    with site(database, clock, public_url="https://example.com/board") as named:
        assert ending(named, "other.example") == ('("https://example.com/board/");', None)


def test_it_rotates_on_the_servers_boundaries_without_moving_the_page(ads, page, publish):
    ads.clock = lambda: datetime.fromtimestamp(time.time() - 3600.5, UTC)
    ads.start()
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
    ads.start()
    expect(link).not_to_have_attribute("href", kept)


def test_images_have_alt_text_and_the_next_are_loaded_ahead(ads, page, publish, database, sql):
    with database.write() as connection:
        for name in "abcd":
            image_hash = store_image(
                connection, Image("image/svg+xml", 300, 200, svg(300, 200) + b" " * ord(name))
            )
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


def test_an_ad_that_styles_hide_is_viewed_only_once_it_shows(ads, page, publish):
    for hiding in ("visibility:hidden", "opacity:0"):
        link = publish(page_of=f'<div id="hider" style="{hiding}">{{zone}}</div>', options='refresh="off"')
        expect(link).to_have_count(1)
        page.wait_for_timeout(1400)
        assert ads.parts.requests.counts["view", 204] == 0
    page.evaluate("hider.style.opacity = 1")
    wait_for(lambda: ads.parts.requests.counts["view", 204] == 1)


def test_an_ad_goes_after_its_last_day_although_the_server_is_away(ads, page, publish, sql):
    sql("UPDATE bids SET last_day = :day", day=f"{datetime.now(UTC).date() + timedelta(days=1)}")
    page.clock.install()
    link = publish()
    expect(link).to_have_count(1)
    with page.expect_event("requestfailed", lambda request: request.url.endswith("/slot")):
        ads.stop()
    page.clock.fast_forward("23:00:00")
    expect(link).to_have_count(1)
    page.clock.fast_forward("26:00:00")
    expect(link).to_have_count(0)


def test_a_replaced_image_is_fetched_again_when_its_headers_say_so(ads, page, publish, sql):
    fetched = Counter()

    def answer(request):
        fetched[request.url.path] += 1
        headers = {"cache-control": f"max-age={request.url.path[1:]}"}
        return Response(svg(fetched[request.url.path], 9), headers=headers, media_type="image/svg+xml")

    with serve(site_of(answer)) as host:
        sql(
            "UPDATE bids SET image_url = :host || CASE WHEN name IN ('a', 'c') THEN '/1' ELSE '/600' END",
            host=host,
        )
        image = publish(images_from=host).locator("img")
        wait_for(lambda: image.evaluate("(image) => image.naturalWidth") > 2, 30)
    assert (fetched["/600"], page.evaluate("violations")) == (1, [])


def test_a_video_plays_muted_from_its_start_each_time_and_falls_back_to_its_image(ads, page, publish, sql):
    def answer(request):
        files = {"/a": (VIDEO, "video/webm"), "/still": (svg(30, 20), "image/svg+xml")}
        content, media_type = files.get(request.url.path, (b"no video", "video/webm"))
        return Response(content, media_type=media_type)

    with serve(site_of(answer)) as host:
        urls = (
            "video_url = :host || CASE WHEN name < 'd' THEN '/a' ELSE '/d' END, image_url = :host || '/still'"
        )
        sql(f"UPDATE bids SET {urls}", host=host)
        link = publish(images_from=host)
        playing = "([video]) => video?.currentTime > 0 && [video.muted, video.played.start(0), video.paused]"
        assert wait_for(lambda: link.locator("video").evaluate_all(playing), 30) == [True, 0, False]
        expect(link.locator("img")).to_have_attribute("alt", "d")


@pytest.mark.parametrize(("height", "views"), [(1050, 1), (800, 0)])
def test_only_a_large_ad_is_viewed_with_less_than_half_in_sight(
    ads, page, publish, sql, database, height, views
):
    sql("UPDATE zones SET height = :height, interval_seconds = 3600", height=height)
    sql("UPDATE bids SET height = :height", height=height)
    add_plan(database, "aaaa", system_clock())
    page.set_viewport_size({"width": 400, "height": 450})
    expect(publish()).to_have_count(1)
    page.wait_for_timeout(1500)
    wait_for(lambda: ads.parts.requests.counts["view", 204] == views)


@pytest.mark.parametrize("options", ["", "collapse"])
def test_an_empty_zone_still_counts_its_traffic(ads, page, publish, sql, database, options):
    sql("UPDATE zones SET interval_seconds = 3600")
    add_plan(database, [""] * 4, system_clock())
    publish(options)
    wait_for(lambda: sql("SELECT sum(views) FROM traffic") == [(1,)])
    assert sql("SELECT * FROM deliveries WHERE views > 0") == []
