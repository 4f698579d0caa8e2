"""A sponsor's link shows their own delivery, and nothing else."""

import asyncio
import threading
from contextvars import ContextVar
from hashlib import sha256

import httpx
import pytest

from bannerd.daemon.serving.screens.logs import Log, enter_log
from support.dashboard import BEARER, admin_app, picture, words
from support.databases import DIALECTS

LINKS = "/v1/admin/sponsor-links"


@pytest.fixture
def link(owner, zone, clock):
    for name, sponsor in (("ours", "Acme"), ("theirs", "Rival")):
        zone.bid(name, 250, 2, kind="guaranteed", price=777, price_per="month", advertiser=sponsor)
    zone.plan()
    clock.advance(3600)
    return owner.post(LINKS, json={"advertiser": "acme"}).json()


@pytest.mark.parametrize("dialect", DIALECTS)
def test_it_needs_no_login_shows_money_only_if_told_to_and_can_be_revoked(owner, stranger, link):
    page = stranger.get(link["url"])
    assert [word in words(page) for word in ("ours", "theirs", "Rival", "Due")] == [True, False, False, False]
    assert "/admin" not in page.text
    owner.post(f"/admin/sponsor-links/{link['secret']}/money?shown=yes")
    text = words(stranger.get(link["url"]))
    assert [word in text for word in ("Due for March 2027", "theirs", "Rival")] == [True, False, False]
    assert stranger.get(link["url"].swapcase().replace("HTTP://TESTSERVER/SPONSOR", "/sponsor")).is_error
    owner.post(f"/admin/sponsor-links/{link['secret']}/revoke")
    assert stranger.get(link["url"]).status_code == 404


def test_it_is_kept_out_of_search_engines_caches_and_other_sites_logs(stranger, link):
    headers = stranger.get(link["url"]).headers
    assert (headers["cache-control"], headers["referrer-policy"]) == ("no-store", "no-referrer")
    assert "noindex" in headers["x-robots-tag"]
    assert len(link["secret"]) >= 32


def test_it_serves_only_the_sponsors_own_images(owner, stranger, link):
    images = picture(300, 250), picture(600, 500)
    for bid_id, image in enumerate(images, 1):
        owner.put(f"/v1/admin/zones/side/bids/{bid_id}/image", content=image)
    replies = [stranger.get(f"{link['url']}/{sha256(image).hexdigest()}") for image in images]
    assert [reply.status_code for reply in replies] == [200, 404]


def test_it_counts_the_sponsors_own_plays_on_screens_in_place_of_views(
    owner, stranger, link, database, clock
):
    now = int(clock().timestamp())
    log = Log(plays=[{"starts_at": now - 20, "ends_at": now, "ads": [(1, 0), (2, 0)]}])
    for screen in owner.post("/v1/admin/screens", json={"zone": "side", "names": ["door", "bar"]}).json():
        with database.write() as connection:
            enter_log(connection, screen["url"].rpartition("/")[2], log, clock())
    text = words(stranger.get(link["url"]))
    assert ("Plays 2 on 2 screens" in text, "Click rate" in text) == (True, False)


@pytest.mark.slow
def test_a_crowd_at_a_link_shares_the_work_and_holds_up_no_pause(link, database, clock):
    paused, visitor, visitors = threading.Event(), ContextVar("visitor", default=None), []

    class SlowDatabase:
        """A visitor's reading lasts until the pause has been made."""

        write = database.write

        def read(self):
            if visitor.get():
                visitors.append(visitor.get())
                assert paused.wait(30)
            return database.read()

    async def visit(client):
        visitor.set(object())
        return await client.get(link["url"])

    async def crowd():
        transport = httpx.ASGITransport(admin_app(SlowDatabase(), clock))
        async with httpx.AsyncClient(transport=transport, base_url="http://testserver") as client:
            visits = asyncio.gather(*(visit(client) for _ in range(50)))
            await asyncio.sleep(0)
            pause = await client.patch("/v1/admin/zones/side/bids/2", json={"paused": True}, headers=BEARER)
            paused.set()
            return pause, await visits

    pause, pages = asyncio.run(crowd())
    assert pause.status_code == 200
    assert all("ours" in words(page) for page in pages)
    assert 1 <= len(set(visitors)) <= 2
