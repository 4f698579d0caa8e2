"""A seller's first day, in a real browser, against a real daemon."""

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


def choose(page, label, name, content):
    page.get_by_label(label, exact=True).set_input_files({"name": name, "mimeType": "", "buffer": content})


def test_a_seller_sets_up_a_zone_prices_a_sale_and_pauses_a_bid(db_url, tmp_path):
    with Daemon(db_url, tmp_path, env={"BANNERD_ADMIN_TOKEN": TOKEN}) as daemon, chromium() as browser:
        page, complaints, addresses = browser.new_page(), [], []
        page.set_default_timeout(60_000)
        expect.set_options(timeout=30_000)
        page.on("console", lambda message: "401" in message.text or complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("request", lambda request: addresses.append(request.url))

        def on_air():
            return {ad["name"]: ad for ad in daemon.get("/v1/zones/side/slot").json().get("ads", [])}

        page.goto(f"{daemon.url}/admin")
        expect(page.get_by_label("Admin token")).to_be_focused()
        page.keyboard.insert_text(TOKEN)
        page.keyboard.press("Enter")
        press(page, "New zone")
        fill(page, Name="side", Height="350", Slots="4", Interval="1")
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
        fill(page, Height="100", Share_or_slots="50%")
        press(page, "Get a quote")
        expect(page.get_by_label("The quote")).to_contain_text("40.01")
        terms = {"height": 100, "share": "50%"}
        reply = page.request.post(f"{daemon.url}/v1/admin/zones/side/quote", data=terms, headers=BEARER)
        assert reply.json()["price"] == 40.01
        assert ["llvmlite" in Path(f"/proc/{pid}/maps").read_text() for pid in daemon.workers()] == [False]

        press(page, "Bids")
        press(page, "Pause boots")
        wait_for(lambda: on_air().keys() == {"coffee"})
        press(page, "Plan")
        expect(page.locator(".chip")).to_have_text(["coffee"])

        press(page, "Settings")
        press(page, "Copy")
        expect(page.get_by_role("button", name="Copied")).to_be_visible()
        page.set_viewport_size({"width": 360, "height": 700})
        for tab in ("Plan", "Bids", "Quote", "Delivery", "Settings"):
            press(page, tab)
            assert page.evaluate("document.documentElement.scrollWidth") == 360, tab

        assert complaints == []
        assert all(address.startswith(daemon.url) for address in addresses)
        assert "horse" not in daemon.log + "".join(addresses)
