"""The zones of one page in a browser. Each second, the rivals "ford" and "kia" change places."""

import pytest
from playwright.sync_api import expect

from bannerd.daemon.clock import system_clock
from bannerd.daemon.planning import plan_zone
from support.browser import RunningServer
from support.daemon import wait_for
from support.serving import add_bids, add_zone

# Notes what the page shows after every change, before the browser could draw it.
WATCH = """() => {
    const zones = [...document.querySelectorAll("bannerd-zone")];
    const names = (zone) => [...zone.shadowRoot.querySelectorAll("p")].map((text) => text.textContent).join();
    const note = () => seen.push(zones.map(names).join(" "));
    window.seen = [];
    const observer = new MutationObserver(note);
    for (const zone of zones) observer.observe(zone.shadowRoot, {childList: true, subtree: true});
    note();
}"""
DELAY_TOP = """window.delay = 0; fetch = ((ask) => async (url, options) => {
    const reply = await ask(url, options);
    if (url.includes("/top/")) await new Promise((resolve) => setTimeout(resolve, delay));
    return reply;
})(fetch);"""
FORD, KIA = "ford ford", "kia kia"


@pytest.fixture
def ads(database):
    for zone in ("side", "top"):
        add_zone(database, zone, interval_seconds=1, height=200, slots=2, horizon_cron="@yearly", page="home")
        for sponsor in ("ford", "kia"):
            add_bids(database, sponsor, zone=zone, advertiser=sponsor, category="cars", kind="guaranteed")
    plan_zone(database, "side")
    with RunningServer(database, system_clock) as server:
        yield server


@pytest.fixture
def open_page(page, publisher):
    def open_page(options="", gap=0):
        side, top = (f'<bannerd-zone zone="{name}" width="300" height="200"' for name in ("side", "top"))
        page.add_init_script(DELAY_TOP)
        page.goto(publisher(f"{side} {options}></bannerd-zone>{'<br>' * gap}{top}></bannerd-zone>"))
        expect(page.locator("bannerd-zone a")).to_have_count(1 if gap else 2)
        page.evaluate(WATCH)

    return open_page


def changes(page):
    """Returns each state of the page so far, and fails if one had both rivals."""
    seen = page.evaluate("seen")
    assert not any("ford" in state and "kia" in state for state in seen), seen
    return seen


def asked(ads):
    return ads.parts.requests.counts["slot", 200]


def test_zones_change_together_wait_under_the_pointer_and_part_rivals_when_a_reply_is_slow(
    ads, page, open_page
):
    open_page()
    page.evaluate("delay = 200")
    wait_for(lambda: {FORD, KIA} <= set(changes(page)))

    page.locator("bannerd-zone a").first.hover()
    held, before = changes(page), asked(ads)
    wait_for(lambda: asked(ads) >= before + 6)
    assert changes(page) == held
    page.mouse.move(900, 20)

    page.evaluate("delay = 2500")
    wait_for(lambda: {"ford ", "kia ", " ford", " kia"} & set(changes(page)))
    page.evaluate("delay = 0; seen.length = 0")
    wait_for(lambda: {FORD, KIA} <= set(changes(page)))


def test_a_zone_that_is_scrolled_to_late_joins_a_page_that_does_not_refresh(page, open_page):
    open_page('refresh="off"', gap=60)
    [first] = changes(page)
    page.wait_for_function(
        """() => Date.now() - Date.parse(document.querySelector("bannerd-zone").current.starts_at) > 1000"""
    )
    page.set_viewport_size({"width": 1000, "height": 2000})
    expect(page.locator("bannerd-zone a")).to_have_count(2)
    page.wait_for_timeout(1500)
    assert changes(page) == [first, f"{first}{first.strip()}"]
