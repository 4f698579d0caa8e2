"""One step off the usual path, in a real browser: reloads, old tabs, costly buttons and an ended login."""

import pytest
from playwright.sync_api import expect

from support.books import ZoneUnderTest
from support.browser import chromium, serve
from support.dashboard import TOKEN, admin_app
from support.databases import DIALECTS, stamp_edits


def press(page, name):
    page.get_by_role("button", name=name, exact=True).or_(
        page.get_by_role("link", name=name, exact=True)
    ).click()


def fill(page, **fields):
    for label, text in fields.items():
        page.get_by_label(label.replace("_", " "), exact=True).fill(text)


def shows(page, text):
    expect(page.locator("main")).to_contain_text(text, timeout=60_000)


@pytest.mark.slow
@pytest.mark.parametrize("dialect", DIALECTS)
def test_no_reload_old_tab_or_ended_login_costs_the_seller_anything(database, clock, sql):
    for name, tags in ("east", "gyms"), ("west", "gyms"), ("joe", "bars"):
        ZoneUnderTest(database, clock, name, height=600, slots=4, title=f"{name.title()} hall", tags=tags)
    with serve(admin_app(database, clock)) as address, chromium() as browser:
        tabs = browser.new_context(viewport={"width": 360, "height": 700}, base_url=address)
        tabs.set_default_timeout(60_000)
        page, old_tab = tabs.new_page(), tabs.new_page()
        page.goto("/admin/new-deal")
        page.get_by_label("Admin token").fill(TOKEN)
        press(page, "Log in")

        page.get_by_label("All gyms").check()
        expect(page.get_by_role("checkbox", name="West hall")).to_be_checked()
        fill(
            page,
            Sponsor="Fern Bikes",
            Share="50%",
            Price="400",
            First_day="2027-04-01",
            Last_day="2027-04-30",
        )
        clock.advance(15 * 86_400)
        press(page, "Offer it")
        shows(page, "Your login has ended")
        page.get_by_label("Admin token").fill(TOKEN)
        press(page, "Log in")
        press(page, "Send it now")
        shows(page, "It is an offer now")
        assert sql("SELECT zone, price FROM bids ORDER BY zone") == [("east", 200), ("west", 200)]
        stamp_edits(database, clock)

        old_tab.goto(deal := page.url)
        page.goto("/admin/offers")
        press(page, "Book 1 and decline 0")
        shows(page, "1 offer booked")
        page.reload()
        shows(page, "1 offer booked")
        press(old_tab, "Decline")
        shows(old_tab, "has changed since this page was opened")
        press(old_tab, "Back to the page")
        press(old_tab, "Cancel the deal")
        shows(old_tab, 'The deal "Fern Bikes 2027-04" is no longer booked')
        press(old_tab, "Leave it as it is")
        assert (old_tab.url, sql("SELECT state FROM deals")) == (deal, [("booked",)])
        stamp_edits(database, clock)

        page.goto("/admin/calendar?month=2027-04")
        assert page.locator(".day").first.bounding_box()["width"] >= 30
        assert page.evaluate("document.documentElement.scrollWidth") == 360

        page.goto("/admin/statement?month=2027-04")
        fill(page, Sponsor="Fern Bikes", Amount="-1234.50", Note="Goodwill")
        press(page, "Add adjustment")
        shows(page, "Fern Bikes owes 1,234.50 less for April 2027")
        page.get_by_role("button", name="Go ahead").dblclick()
        shows(page, "The adjustment is added")
        assert sql("SELECT count(*) FROM adjustments") == [(1,)]
        expect(page.locator("tr.total td").nth(2)).to_have_css("white-space", "nowrap")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.emulate_media(media="print")
        expect(page.locator("form:visible")).to_have_count(0)
