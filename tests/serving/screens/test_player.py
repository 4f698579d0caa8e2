"""The player in a real browser."""

import re

import httpx
import pytest
from playwright.sync_api import expect
from starlette.responses import Response

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.uploads import keep_upload
from bannerd.daemon.serving.screens import routes
from bannerd.daemon.status import troubles_of
from bannerd.db.media.images import Image, store_image
from support.browser import NOSY_AD, VIDEO, RunningServer, chromium, executable, frame_in, serve, site_of, svg
from support.daemon import wait_for
from support.old_chromium import old_chromium
from support.screens import COPIES, DEVICE, SECRET, SHOWN, WAITING, Screen
from support.serving import add_bids, add_plan, add_zone
from support.videos import film

expect.set_options(timeout=30_000)

WITHOUT_HTTPS = "delete Navigator.prototype.serviceWorker"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def server(database, clock, sql):
    """Its zone shows a, b, c and d in turn, from noon on."""
    add_zone(database, height=200)
    add_bids(database, *"abcd")
    add_plan(database, "abcd", clock())
    sql("INSERT INTO screens (name, zone, secret) VALUES ('door', 'side', :secret)", secret=SECRET)
    with RunningServer(database, clock) as server:
        yield server


@pytest.fixture
def screen(browser, server):
    with browser.new_context() as context:
        yield Screen(context, server)


@pytest.fixture
def played(sql):
    def wait_until(**expected):
        totals = "SELECT name, sum(plays) FROM plays GROUP BY name"
        wait_for(lambda: sum(dict(sql(totals)).values()) >= sum(expected.values()), 30, every=0.03)
        assert dict(sql(totals)) == expected

    return wait_until


@pytest.fixture
def media(database, sql, server):
    """a gets an upload, b an image from a host without CORS, and c and d videos. Yields that host's files."""
    files = {"/b": (svg(22, 9), "image/svg+xml"), "/c": (VIDEO, "video/webm"), "/d": (VIDEO, "video/webm")}

    def answer(request):
        content, media_type = files.get(request.url.path, (b"Gone", "text/html"))
        headers = {"cache-control": "no-store"}
        headers |= {"access-control-allow-origin": "*"} if request.url.path == "/d" else {}
        return Response(content, 200 if request.url.path in files else 404, headers, media_type)

    with serve(site_of(answer)) as host:
        with database.write() as connection:
            upload = store_image(connection, Image("image/svg+xml", 11, 9, svg(11, 9)))
        sql("UPDATE bids SET image_hash = :upload WHERE name = 'a'", upload=upload)
        sql("UPDATE bids SET image_url = :host || '/b' WHERE name = 'b'", host=host)
        sql("UPDATE bids SET video_url = :host || '/' || name WHERE name > 'b'", host=host)
        server.parts.live.refresh()
        yield files


def test_it_plays_its_media_after_a_reboot_with_no_network_and_each_play_counts_once(
    browser, server, media, played, tmp_path
):
    def switched_on():
        return browser.browser_type.launch_persistent_context(
            tmp_path / "profile", executable_path=executable()
        )

    with switched_on() as context:
        screen = Screen(context, server)
        screen.boot(clock_error=-86_400 * 400)
        screen.until(COPIES, 5)
        played(a=1)
        server.stop()
        media.clear()
        screen.pass_offline(1)
        screen.until(WAITING, 1)
    server.clock.advance(47 * 3600 + 20)
    with switched_on() as context:
        screen = Screen(context, server)
        screen.boot(clock_error=-86_400 * 400)
        for width in ("64", "64", "11"):
            screen.shows(width)
            screen.pass_offline(1)
        screen.shows("22")
        server.start()
        played(a=2, b=2, c=1, d=1)


def test_a_replaced_file_is_fetched_and_an_error_page_never_takes_its_place(screen, server, media):
    def look_again():
        server.clock.advance(320)
        screen.page.evaluate("pass(320)")
        server.stop()
        screen.page.wait_for_event("requestfailed")
        with screen.context.expect_event("response", lambda reply: reply.url.endswith("/b")):
            server.start()

    server.clock.advance(20)
    screen.boot()
    screen.until(COPIES, 5)
    media["/b"] = svg(33, 9), "image/svg+xml"
    look_again()
    wait_for(lambda: server.clock.advance(80) or screen.page.evaluate(SHOWN) == "33", 30, every=0.3)
    del media["/b"]
    look_again()
    screen.page.wait_for_timeout(300)
    server.stop()
    screen.pass_offline(1, seconds=80)
    screen.shows("33")


def test_without_https_a_replaced_file_is_fetched_too(screen, server, media):
    screen.context.add_init_script(WITHOUT_HTTPS)
    screen.boot()
    screen.shows("11")
    screen.pass_offline(1)
    screen.shows("22")
    media["/b"] = svg(33, 9), "image/svg+xml"
    wait_for(lambda: screen.pass_offline(1) and screen.page.evaluate(SHOWN) == "33", 10, every=0.1)


def test_offline_it_keeps_to_flights_and_hours_and_does_not_grow_in_a_week(screen, server, sql, played):
    sql("UPDATE bids SET last_day = '2027-03-02' WHERE name = 'a'")
    add_bids(server.database, "evening", kind="house", hours="18:00-24:00")
    server.parts.live.refresh()
    screen.boot()
    played(a=1)
    nodes = "document.querySelector('bannerd-zone').shadowRoot.querySelectorAll('*').length"
    at_first = screen.page.evaluate(nodes)
    server.stop()
    # Every six hours it is a's turn: 18:00, 00:00, 06:00 and 12:00.
    assert screen.pass_offline(29, seconds=6 * 3600) == ["a"] * 5 + (["", "", "", "evening"] * 6)
    assert screen.page.evaluate(nodes) == at_first
    server.start()
    played(a=6, evening=6)
    screen.until(WAITING, 0)


def test_it_follows_a_pause_a_move_and_its_deletion_within_the_interval(screen, server, sql):
    screen.boot()
    screen.shows("a")
    sql("UPDATE bids SET paused = true WHERE name = 'a'")
    screen.shows("")
    server.clock.advance(20)
    screen.shows("b")
    add_zone(server.database, "pool", height=200)
    add_bids(server.database, "swim", zone="pool", kind="house")
    sql("UPDATE screens SET zone = 'pool'")
    screen.shows("swim")
    sql("DELETE FROM screens")
    expect(screen.page.locator("output")).to_have_text("This address belongs to no screen.")
    screen.shows("")


def test_an_ad_that_was_paused_while_the_screen_was_off_is_not_played(screen, server, sql, played):
    screen.boot()
    played(a=1)
    screen.page.goto("about:blank")
    sql("UPDATE bids SET paused = true WHERE name = 'b'")
    add_bids(server.database, "own", kind="house", height=200)
    server.parts.live.refresh()
    server.clock.advance(20)
    screen.boot()
    played(a=1, own=1)


def test_a_clock_that_is_set_back_or_lost_in_a_reboot_neither_loses_nor_misdates_plays(
    screen, server, sql, played
):
    screen.boot()
    screen.until(COPIES, 1)
    screen.until("!!navigator.serviceWorker.controller", True)
    played(a=1)
    server.stop()
    screen.page.evaluate("setClock(-3630)")
    assert screen.pass_offline(1) == ["b"]
    screen.until(WAITING, 1)
    server.clock.advance(5 * 3600)
    screen.boot(clock_error=-server.clock().timestamp())
    screen.shows("b")
    assert screen.pass_offline(2) == ["c", "d"]
    server.start()
    played(a=1, b=2, c=1, d=1)
    assert sql("SELECT hour, sum(plays) FROM plays GROUP BY hour") == [(12, 2), (17, 3)]


def test_an_answer_that_a_slow_network_held_up_does_not_put_the_clock_back(screen, server, played):
    def hold_up(route):
        reply = route.fetch()
        screen.pass_offline(1)
        screen.context.route("**/playlist", held.append)
        route.fulfill(response=reply)

    held = []
    screen.boot()
    played(a=1)
    screen.context.route("**/playlist", hold_up, times=1)
    wait_for(lambda: screen.page.evaluate(SHOWN) is not None and held, 30, every=0.03)
    assert screen.page.evaluate(SHOWN) == "b"
    held[0].abort()


def test_a_row_runs_along_the_bottom_of_a_stream(screen, server, sql):
    add_zone(server.database, "logos", width=1920, height=120, direction="row")
    add_bids(server.database, "club", zone="logos", height=None, width=300, kind="house")
    sql("UPDATE screens SET zone = 'logos'")
    server.parts.live.refresh()
    screen.boot()
    screen.shows("club")
    assert screen.page.locator("a").bounding_box() == {"x": 0, "y": 640, "width": 200, "height": 80}


def test_lost_answers_wiped_storage_and_a_second_window_count_nothing_twice(screen, server, played):
    def lose_the_answer(route):
        httpx.post(route.request.url, content=route.request.post_data, trust_env=False)
        route.abort()

    screen.context.route("**/plays", lose_the_answer, times=3)
    screen.boot()
    screen.until(COPIES, 1)
    screen.until(WAITING, 0)
    played(a=1)
    everything = {"origin": server.url, "storageTypes": "all"}
    screen.context.new_cdp_session(screen.page).send("Storage.clearDataForOrigin", everything)
    second = Screen(screen.context, server)
    second.boot()
    second.shows("a")
    server.clock.advance(20)
    for window in (screen, second):
        window.shows("b")
    second.page.close()
    server.clock.advance(20)
    screen.shows("c")
    screen.until(WAITING, 0)
    played(a=1, b=1, c=1)


def test_a_video_that_it_cannot_show_is_no_play_and_a_trouble_until_it_is_replaced(
    screen, server, sql, played
):
    def give(content):
        upload = keep_upload(Context(server.database, server.clock, None), content)
        sql("UPDATE bids SET video_hash = :hash WHERE name = 'a'", hash=upload.hash)
        server.parts.live.refresh()

    def troubles():
        with server.database.read() as connection:
            found = troubles_of(connection, "side", server.clock())
        return [one.text for one in found if one.key.startswith("unshown")]

    give(film("mp4", 2, "-c:v", "mpeg4"))
    screen.boot()
    assert 'Bid "a" could not be shown on screen "door"' in wait_for(troubles)[0]
    screen.shows("")
    server.clock.advance(20)
    played(b=1)
    give(film("mov", 2, "-pix_fmt", "yuv420p"))
    screen.until(COPIES, 2)
    server.clock.advance(60)
    played(a=1, b=1)
    assert troubles() == []


def test_a_snippet_cannot_learn_the_address_and_offline_its_image_stands_in(
    screen, server, media, sql, played
):
    sql(
        "UPDATE bids SET html = :html, tracker_url = :url WHERE name = 'a'",
        html=NOSY_AD,
        url=f"{server.url}/healthz?[random]",
    )
    server.parts.live.refresh()
    with screen.context.expect_event("request", lambda request: "/healthz?" in request.url) as pixel:
        screen.boot()
    reached, known = frame_in(screen.page).evaluate("[reached, known]")
    assert (reached, SECRET in f"{known}{pixel.value.headers}") == ([], False)
    screen.until(COPIES, 5)
    played(a=1)
    server.stop()
    screen.pass_offline(1, seconds=80)
    screen.shows("11")
    server.start()
    played(a=2)


def test_it_turns_for_a_screen_that_hangs_upright(screen, server, sql):
    add_zone(server.database, "upright", width=1080, height=1920)
    add_bids(server.database, "top", zone="upright", height=480, kind="house")
    sql("UPDATE screens SET zone = 'upright'")
    server.parts.live.refresh()
    for degrees, left in ((90, 960), (270, 0)):
        screen.boot(options=f"?rotate={degrees}")
        screen.shows("top")
        box = screen.page.locator("a").bounding_box()
        assert box == pytest.approx({"x": left, "y": 0, "width": 320, "height": 720}, abs=0.01)


def test_after_a_forced_reload_it_uses_its_copies(screen, server, media):
    screen.boot()
    screen.until(COPIES, 5)
    with screen.page.expect_navigation():
        screen.context.new_cdp_session(screen.page).send("Page.reload", {"ignoreCache": True})
    expect(screen.page.locator("img")).to_have_attribute("src", re.compile("/copy"))
    server.stop()
    media.clear()
    screen.pass_offline(1)
    screen.shows("22")


@pytest.mark.parametrize(
    ("event", "detail"),
    [("obsSourceActiveChanged", {"active": False}), ("obsSourceVisibleChanged", {"visible": True})],
)
def test_a_source_that_is_only_in_the_preview_of_obs_plays_nothing(screen, server, played, event, detail):
    tell = "([name, detail]) => dispatchEvent(new CustomEvent(name, {detail}))"
    screen.context.add_init_script("window.obsstudio = {}")
    screen.boot()
    played(a=1)
    screen.page.evaluate(tell, [event, detail])
    server.clock.advance(20)
    screen.shows("b")
    screen.page.reload()
    screen.shows("b")
    server.clock.advance(20)
    screen.shows("c")
    screen.page.evaluate(tell, ["obsSourceActiveChanged", {"active": True}])
    played(a=1, c=1)


def test_it_plays_if_indexeddb_never_opens_and_takes_the_wake_lock_at_a_tap(screen, server, played):
    screen.context.add_init_script("""indexedDB.open = () => ({});
        navigator.wakeLock.request = async () => { if (!window.tapped) throw 0; return window.held = {} };
        addEventListener("pointerdown", () => window.tapped = true)""")
    screen.page = screen.context.new_page()
    screen.page.goto(screen.url)
    played(a=1)
    screen.page.mouse.click(9, 9)
    screen.until("!!window.held", True)


def test_it_updates_itself(screen, server, monkeypatch):
    screen.boot()
    screen.until("!!navigator.serviceWorker.controller", True)
    monkeypatch.setattr(routes, "TAG", f"{routes.TAG}\ndocument.title = 'Newer';")
    server.start()
    expect(screen.page).to_have_title("Newer")
    screen.shows("a")
    server.stop()
    screen.boot()
    expect(screen.page).to_have_title("Newer")


def test_in_chromium_79_it_plays_offline_and_logs(server, media, played, tmp_path):
    def until(expression, value):
        wait_for(lambda: tab.evaluate(expression) == value, 30)

    with old_chromium(tmp_path / "profile") as tab:
        tab.call("Page.enable")
        tab.call("Page.addScriptToEvaluateOnNewDocument", source=DEVICE % 0)
        tab.goto(f"{server.url}/v1/screens/{SECRET}")
        until(COPIES, 5)
        played(a=1)
        server.stop()
        media.clear()
        tab.evaluate("window.before = true")
        tab.call("Page.reload")
        until(f"window.before || {SHOWN}", "11")
        for width in ("22", "64"):
            server.clock.advance(20)
            tab.evaluate("pass(20)")
            until(SHOWN, width)
        server.start()
        played(a=1, b=1, c=1)
