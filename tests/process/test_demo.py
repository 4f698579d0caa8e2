import os
import re
import signal
import subprocess

import pytest
from fastapi.testclient import TestClient

from bannerd.daemon.book import load_book
from bannerd.daemon.demo.session import store_sample
from support.browser import chromium
from support.daemon import BANNERD, DIE_WITH_US, wait_for
from support.dashboard import BEARER, admin_app, words

SHOWN = """zone => [...zone.shadowRoot?.querySelectorAll('img') ?? []]
    .filter(image => image.naturalWidth).map(image => image.alt).join()"""


@pytest.mark.parametrize("dialect", ["sqlite"])
def test_the_sample_sidebar_is_oversubscribed_and_has_every_kind_of_bid(database, clock):
    store_sample(database, clock())
    with database.read() as connection:
        book = load_book(connection, "sidebar")
    assert {bid.kind for bid in book.bids} == {"standard", "guaranteed", "house"}
    assert (
        sum(bid.height * (bid.frequency or 0) for bid in book.bids) > 1.5 * book.zone.height * book.zone.slots
    )


@pytest.mark.parametrize("dialect", ["sqlite"])
def test_the_past_month_is_labelled_as_a_sample_and_offers_wait(database, clock):
    store_sample(database, clock())
    seller = TestClient(admin_app(database, clock), headers=BEARER)
    rows = seller.get("/v1/admin/statement?month=2027-02").json()
    assert len({row["zone"] for row in rows if row["zone"]}) > 1
    assert all((row["deal"] or row["note"]).startswith("Sample: ") for row in rows)
    assert all(0 < row["credit"] < row["sold"] / 50 for row in rows if row["sold"] > 300)
    assert "3 open offers" in words(seller.get("/admin/offers"))


def test_the_demo_turns_its_sidebar_logs_in_and_leaves_nothing_behind(tmp_path):
    home, output = tmp_path / "home", tmp_path / "output"
    home.mkdir()
    env = os.environ | {"TMPDIR": str(home), "XDG_STATE_HOME": str(home), "BANNERD_DB": "real.db"}
    with output.open("w") as stream:
        command = [*DIE_WITH_US, *BANNERD, "demo", "--port", "0"]
        demo = subprocess.Popen(command, cwd=home, env=env, stdout=stream, stderr=stream)
    try:
        wait_for(lambda: "full search is on air" in output.read_text() or demo.poll() is not None, 300)
        address, login = re.findall(r"http://\S+", output.read_text())
        with chromium() as browser:
            page, asked = browser.new_page(), []
            page.on("request", lambda request: asked.append(request.url))
            page.goto(address)
            sidebar = page.locator("aside bannerd-zone")
            first = wait_for(lambda: sidebar.evaluate(SHOWN))
            wait_for(lambda: sidebar.evaluate(SHOWN) not in (first, ""))
            page.goto(login)
            page.get_by_text("in-article").first.wait_for()
        assert all(url.startswith(address) for url in asked)
        demo.send_signal(signal.SIGINT)
        assert demo.wait(30) == 0
    finally:
        demo.kill()
    assert list(home.iterdir()) == []
