"""A seller changes a sale in each of the five ways, in a real browser, and sees each bill before saving."""

import pytest
from playwright.sync_api import expect

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales import deals
from bannerd.db.counting.deliveries import Uptime, replace_uptimes
from support.books import ZoneUnderTest
from support.browser import chromium
from support.clock import utc
from support.dashboard import BEARER
from support.databases import DIALECTS, stamp_edits


@pytest.mark.slow
@pytest.mark.parametrize("dialect", DIALECTS)
def test_each_change_shows_its_bill_and_then_saves_it(owner, database, clock, sql):
    clock.set("2027-02-28 12:00")
    zone = ZoneUnderTest(database, clock, horizon_cron="@monthly")
    days = {"first_day": "2027-03-01", "last_day": "2027-04-30", "price": 610, "price_per": "flight"}
    deal = {"name": "fern", "advertiser": "Fern", "state": "booked", "height": 5, "frequency": 2}
    deals.add_deal(Context(database, clock, None), deal | days | {"lines": [{"zone": "side"}]})
    stamp_edits(database, clock)
    clock.set("2027-03-01")
    zone.plan()
    with database.write() as connection:  # No server was up on the first two days.
        replace_uptimes(connection, set(), {Uptime("side", utc("2027-03-03"), utc("2027-03-11"))})
    clock.set("2027-03-11")

    def relay(route):
        """The dashboard runs in this process, on the test's clock."""
        sent = route.request
        headers = {**sent.headers, **BEARER}
        reply = owner.request(sent.method, sent.url, content=sent.post_data_buffer, headers=headers)
        route.fulfill(status=reply.status_code, headers=dict(reply.headers), body=reply.content)

    with chromium() as browser:
        page = browser.new_page(viewport={"width": 360, "height": 700})
        page.route("**/*", relay)

        def preview(action, total, **fields):
            page.get_by_role("link", name=action).click()
            for label, text in fields.items():
                page.get_by_label(label.replace("_", " "), exact=True).fill(text)
            page.get_by_role("button", name="Show the bill").click()
            expect(page.get_by_label("Preview").get_by_role("row", name="In all")).to_contain_text(total)
            assert page.evaluate("document.documentElement.scrollWidth") == 360

        def save(confirmation):
            page.get_by_role("button", name="Save").click()
            expect(page.get_by_text(confirmation)).to_be_visible()
            stamp_edits(database, clock)

        page.goto("http://localhost/admin/deal?name=fern")
        preview("Correct the price", "118.00", Price="122")
        page.get_by_label("Price", exact=True).fill("1220")
        save("nothing was saved")
        assert sql("SELECT price FROM bids") == [(610,)]
        save("The price is corrected")
        preview("Make good", "1,220.00", First_day="2027-08-01")
        save("The credit is waived")
        preview("Move", "1,220.00", First_day="2027-06-01")
        save("It is moved")
        preview("End early", "400.00", Last_day="2027-06-10")
        save("It ends early")
        page.get_by_role("link", name="Sponsors").click()
        preview("Rename or merge", "400.00", New_name="Fern Cycles")
        save("The sponsor has the new name")
    rows = owner.get("/v1/admin/statement?month=2027-03").json()
    assert {row["advertiser"] for row in rows} == {"Fern Cycles"}
    again = owner.post("/v1/admin/deals/fern/correct-price", json={"price": 200, "dry_run": True}).json()
    assert (again["before"]["total"], again["bill"]["total"]) == (400, 200)
