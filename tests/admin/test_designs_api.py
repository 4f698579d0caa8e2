"""Designs and uploads through the API."""

from dataclasses import replace
from datetime import timedelta

import pytest

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.designs import add_design
from bannerd.daemon.actions.uploads import Upload, fits
from bannerd.daemon.book import Bid, Zone, load_book
from bannerd.daemon.serving import media_warnings
from bannerd.db.media.uploads import delete_unused_uploads
from bannerd.db.sales.creatives import copy_creatives
from support.dashboard import picture
from support.databases import DIALECTS
from support.videos import film, padded

BID = "/v1/admin/zones/side/bids/1"
DESIGNS = f"{BID}/creatives"


@pytest.fixture(autouse=True)
def _bid(zone):
    zone.bid("sale", 250, 1)


def upload(owner, content):
    return owner.post("/v1/admin/uploads", content=content).raise_for_status().json()["hash"]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_design_is_added_changed_copied_and_deleted(owner, zone, database):
    added = owner.post(
        DESIGNS, json={"caption": "Spring", "last_day": "31 March 2027", "click_url": "tel:+1555"}
    )
    assert (added.status_code, added.json()["design"]["last_day"]) == (201, "2027-03-31")
    assert owner.put(f"{DESIGNS}/1/image", content=picture(900, 750)).json()["design"]["image_hash"]
    assert owner.put(f"{DESIGNS}/1/narrow-image", content=picture(320, 50)).status_code == 200
    assert (
        owner.patch(f"{DESIGNS}/1", json={}, headers={"if-match": added.headers["etag"]}).status_code == 412
    )
    changes = owner.get(f"{DESIGNS}/1").json() | {"image_url": "https://example.com/new.png"}
    changed = owner.patch(f"{DESIGNS}/1", json=changes).json()["design"]
    assert changed == changes | {"image_hash": None}
    with database.write() as connection:
        copy_creatives(connection, 1, 1)
    assert owner.delete(f"{DESIGNS}/1").status_code == 204
    assert owner.get(DESIGNS).json() == [changed | {"id": 2}]


def test_a_bad_design_is_refused_beside_its_field(owner, zone):
    zone.bid("other", 250, 1)
    faults = {
        "click_url": {"click_url": "javascript:alert(1)"},
        "first_day": {"first_day": "soon"},
        "last_day": {"first_day": "2027-03-02", "last_day": "2027-03-01"},
        "image": {"image_hash": upload(owner, picture(300, 600))},
        "narrow_image": {"narrow_image_hash": "0" * 64},
        "video": {"video_hash": upload(owner, picture(300, 250))},
        "colour": {"colour": "red"},
    }
    for field, values in faults.items():
        assert owner.post(DESIGNS, json=values).json()["fields"].keys() == {field}
    assert owner.get(DESIGNS).json() == []
    owner.post(DESIGNS, json={"caption": "Spring"})
    assert owner.delete("/v1/admin/zones/side/bids/2/creatives/1").status_code == 404


def test_the_seller_is_warned_of_what_will_not_show(owner, zone, database, clock):
    assert owner.put(f"{BID}/video", content=film("webm", 2)).json()["warnings"] == []
    context = Context(database, clock, "https://board.example.com")
    values = {"image_url": "http://example.com/a.png", "video_hash": upload(owner, film("mp4", 21))}
    insecure, long = add_design(context, "side", 1, values).warnings
    assert "served over https" in insecure
    assert "lasts 21 s, but the zone's interval is 20 s" in long
    assert add_design(replace(context, public_url=None), "side", 1, values | {"paused": True}).warnings == [
        long
    ]
    zone.sql("INSERT INTO creatives (bid_id, image_url) VALUES (1, 'https://')")
    with database.read() as connection:
        unreadable, *others = media_warnings(connection, load_book(connection, "side"), context.public_url)
    assert "Design 3 is set aside" in unreadable
    assert others == [f'Bid "sale", design 1: {warning}' for warning in (insecure, long)]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_video_of_fifty_megabytes_fits_and_no_more(owner):
    content = padded(film(), 50 * 2**20)
    video_hash = owner.put(f"{BID}/video", content=content).json()["bid"]["video_hash"]
    assert owner.get(f"/v1/admin/uploads/{video_hash}", headers={"range": "bytes=-7"}).content == content[-7:]
    assert owner.put(f"{BID}/video", content=content + b"\0").status_code == 413


@pytest.mark.parametrize("dialect", DIALECTS)
def test_uploads_are_deleted_after_a_week_without_use(owner, zone, database, clock):
    def deleted_on(day):
        with database.write() as connection:
            return delete_unused_uploads(connection, clock() + timedelta(day))

    _unused, _again, late = (upload(owner, picture(width, 50)) for width in (1, 2, 3))
    upload(owner, film())
    assert deleted_on(0) == deleted_on(6) == 0
    upload(owner, picture(2, 50))
    owner.post(DESIGNS, json={"narrow_image_hash": late})
    assert [deleted_on(7), deleted_on(13), deleted_on(14), deleted_on(99)] == [2, 0, 1, 0]
    assert (zone.sql("SELECT hash FROM images"), zone.sql("SELECT hash FROM video_chunks")) == ([(late,)], [])


def test_proportions_in_a_row_are_those_of_the_bids_width():
    row, logo = (
        Zone(name="row", height=90, width=900, slots=1, direction="row"),
        Bid(name="a", width=200, frequency=1),
    )
    sizes = {(200, 90): True, (1000, 450): True, (400, 120): True, (900, 90): False, (200, 91): False}
    assert {size: fits(Upload("image", "", "", *size), row, logo) for size in sizes} == sizes
