"""A seller's first days, in a real browser, against a real daemon."""

import re
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

from playwright.sync_api import expect

from support.browser import chromium
from support.daemon import Daemon, wait_for
from support.dashboard import BEARER, TOKEN, picture

SHEET = "Campaign;Height;Share;Price\nboots;250px;100%;120,50 €\ncoffee;100;100%;40 €\ntents;350;100%;30 €\n"


def fill(page, **fields):
    for label, text in fields.items():
        page.get_by_label(label.replace("_", " "), exact=True).fill(text)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).or_(
        page.get_by_role("link", name=name, exact=True)
    ).click()


def choose(page, label, name, *contents):
    files = [{"name": name, "mimeType": "", "buffer": content} for content in contents]
    page.get_by_label(label, exact=True).set_input_files(files)


def go_to(page, section):
    page.get_by_role("navigation", name="Main").get_by_role("link", name=section).click()


def fits_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    return page.evaluate("document.documentElement.scrollWidth") == 360


@contextmanager
def logged_in(db_url, tmp_path):
    """Yields a daemon on an empty database and the seller's page, which must log no error."""
    with Daemon(db_url, tmp_path, env={"BANNERD_ADMIN_TOKEN": TOKEN}) as daemon, chromium() as browser:
        page, complaints, addresses = browser.new_page(), [], []
        page.set_default_timeout(60_000)
        expect.set_options(timeout=60_000)
        page.on(
            "console", lambda message: re.search("401|409", message.text) or complaints.append(message.text)
        )
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("request", lambda request: addresses.append(request.url))
        page.goto(f"{daemon.url}/admin")
        expect(page.get_by_label("Admin token")).to_be_focused()
        page.keyboard.insert_text(TOKEN)
        page.keyboard.press("Enter")
        yield daemon, page
        assert complaints == []
        assert all(address.startswith(daemon.url) for address in addresses)
        assert "horse" not in daemon.log + "".join(addresses)


def test_a_seller_books_a_deal_in_two_zones_gives_out_its_link_and_reads_its_statement(db_url, tmp_path):
    first_day = (datetime.now(UTC).date() + timedelta(days=62)).replace(day=1)
    last_day = (first_day + timedelta(days=93)).replace(day=1) - timedelta(days=1)
    with logged_in(db_url, tmp_path) as (_, page):
        for name, size in (("sidebar", "Sidebar"), ("top", "Leaderboard")):
            press(page, "New zone")
            fill(page, Name=name, List_price="1200")
            page.get_by_role("radio", name=size).check()
            press(page, "Create zone")
            go_to(page, "Zones")

        go_to(page, "Home")
        press(page, "New deal")
        for zone in ("sidebar", "top"):
            page.get_by_role("checkbox", name=zone).check()
        fill(page, Sponsor="Fern Bikes", Height_in_sidebar="250", Share="12.5%", Price="400")
        fill(page, First_day=f"{first_day}", Last_day=f"{last_day}", Hours="weekdays 7-10am")
        designs = [picture(300, 250), picture(600, 500), picture(728, 90)]
        choose(page, "Add images, videos or HTML5 zips", "fern.png", *designs)
        for said in ("It fits", "Monday to Friday", "1,200.00"):
            expect(page.get_by_label("Whether it fits")).to_contain_text(said)
        assert fits_a_phone(page)
        press(page, "Book it")
        expect(page.get_by_role("status")).to_contain_text("Booked. It goes on air on")
        expect(page.locator(".gallery img")).to_have_count(3)
        assert fits_a_phone(page)

        press(page, "Their statement")
        expect(page.locator("tr.total")).to_contain_text("400.00")
        expect(page.locator("tr.part th")).to_contain_text(["sidebar", "top"])
        with page.expect_download() as download:
            press(page, "Download CSV")
        assert download.value.path().read_text("utf-8-sig").count("\nFern Bikes,") == 2

        go_to(page, "Sponsors")
        press(page, "Make a link for Fern Bikes")
        sponsor = page.context.browser.new_page()
        sponsor.goto(f"{page.locator('code').inner_text()}?month={first_day:%Y-%m}")
        expect(sponsor.get_by_role("heading", level=1)).to_have_text("Fern Bikes")
        expect(sponsor.locator("main")).not_to_contain_text("400")
        press(page, "Show money for Fern Bikes")
        expect(page.get_by_role("status")).to_contain_text("shows their statement")
        sponsor.reload()
        expect(sponsor.locator("tr.total")).to_contain_text("400.00")

        for section in ("Home", "Calendar", "Deals", "Offers", "Statement", "Sponsors", "Zones"):
            go_to(page, section)
            assert fits_a_phone(page), section


def test_a_seller_imports_bids_prices_a_sale_and_pauses_a_bid(db_url, tmp_path):
    with logged_in(db_url, tmp_path) as (daemon, page):

        def on_air():
            return {ad["name"]: ad for ad in daemon.get("/v1/zones/side/slot").json().get("ads", [])}

        press(page, "New zone")
        for folded in ("Another size", "Planning"):
            page.get_by_text(folded, exact=True).click()
        fill(page, Name="side", Height="350", Spots="4", **{"Spot length, in seconds": "1"})
        press(page, "Create zone")

        press(page, "Import a spreadsheet")
        choose(page, "File", "sales.csv", SHEET.encode("cp1252"))
        press(page, "Import")
        press(page, "See the bids")
        press(page, "Edit boots")
        choose(page, "Upload an image", "boots.png", image := picture(600, 500))
        press(page, "Save")
        image_url = wait_for(lambda: on_air().get("boots", {}).get("image_url"))
        assert daemon.get(image_url).content == image

        press(page, "Plan")
        expect(page.locator(".plot text")).to_have_text(["On air", "boots", "coffee"])
        expect(page.locator(".figures")).to_contain_text("160.50")
        expect(page.locator("#losers")).to_contain_text("tents")
        press(page, "Price to win for tents")
        expect(page.get_by_label("The quote")).to_contain_text("160.51")
        fill(page, Height="100", Share="50%")
        press(page, "Get a quote")
        expect(page.get_by_label("The quote")).to_contain_text("40.01")
        terms = {"height": 100, "share": "50%"}
        reply = page.request.post(f"{daemon.url}/v1/admin/zones/side/quote", data=terms, headers=BEARER)
        assert reply.json()["price"] == 40.01
        assert ["llvmlite" in Path(f"/proc/{pid}/maps").read_text() for pid in daemon.workers()] == [False]

        press(page, "Bids")
        press(page, "Pause boots")
        press(page, "Go ahead")
        wait_for(lambda: on_air().keys() == {"coffee"})
        press(page, "Plan")
        expect(page.locator(".chip")).to_have_text(["coffee"])

        press(page, "Settings")
        press(page, "Copy")
        expect(page.get_by_role("button", name="Copied")).to_be_visible()
        for tab in ("Plan", "Bids", "Quote", "Delivery", "History", "Settings"):
            press(page, tab)
            assert fits_a_phone(page), tab
