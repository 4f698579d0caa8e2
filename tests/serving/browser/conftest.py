from contextlib import ExitStack

import pytest
from playwright.sync_api import expect
from starlette.responses import HTMLResponse

from bannerd.daemon.clock import system_clock
from support.browser import RunningServer, chromium, serve, site_of
from support.serving import add_bids, add_plan, add_zone

OBSERVER = """
    window.shifts = 0; window.violations = [];
    new PerformanceObserver((list) => shifts += list.getEntries().length).observe({type: "layout-shift"});
    addEventListener("securitypolicyviolation", (event) => violations.push(event.violatedDirective));
"""
PAGE = """<!doctype html><meta name="viewport" content="width=device-width"><h1>News</h1>
    <script async src="{url}/tag.js"></script>{body}<p>Below</p>"""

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
    with RunningServer(database, system_clock) as server:
        yield server


@pytest.fixture
def publisher(ads):
    """Returns the address of a page of another origin with this body, under a strict policy.

    Style attributes are allowed only if the body has one.
    """
    with ExitStack() as running:

        def address_of(body, images_from=""):
            ads.parts.live.refresh()
            html = PAGE.format(url=ads.url, body=body)
            if "style=" not in body:  # Nothing else reserves the space.
                html = html.replace("async ", "")
            policy = [
                "default-src 'none'; require-trusted-types-for 'script'",
                *(f"{kind}-src {ads.url}" for kind in ("script", "connect")),
                *(f"{kind}-src {ads.url} {images_from}" for kind in ("img", "media")),
                *["style-src-attr 'unsafe-inline'"] * ("style=" in body),
            ]
            reply = HTMLResponse(html, headers={"content-security-policy": "; ".join(policy)})
            return running.enter_context(serve(site_of(lambda _request: reply)))

        yield address_of


@pytest.fixture
def publish(page, publisher):
    """Opens a page that holds the zone "side", and returns its ads."""

    def open_page(options="", page_of="{zone}", images_from=""):
        zone = f'<bannerd-zone zone="side" width="300" height="200" {options}></bannerd-zone>'
        page.goto(publisher(page_of.format(zone=zone), images_from))
        return page.locator("bannerd-zone a")

    return open_page
