"""Uploads are judged by their bytes, and against the bid's size."""

from hashlib import sha256
from io import BytesIO

import pytest
from PIL import Image

from support.dashboard import error_beside, picture, value_of
from support.databases import DIALECTS

BID = "/v1/admin/zones/side/bids/1"


@pytest.fixture(autouse=True)
def _bid(zone):
    zone.bid("sale", 250, 1)


def upload(owner, content):
    return owner.put(f"{BID}/image", content=content, headers={"Content-Type": "image/png"})


def test_each_format_is_kept_by_its_hash_under_its_true_type(owner):
    for kind, size in {
        "PNG": (300, 250),
        "JPEG": (600, 500),
        "GIF": (250, 250),
        "WEBP": (1000, 833),
        "AVIF": (150, 125),
    }.items():
        content = picture(*size, kind)
        assert upload(owner, content).json()["bid"]["image_hash"] == sha256(content).hexdigest()
        served = owner.get(f"/admin/images/{sha256(content).hexdigest()}")
        assert (served.content, served.headers["content-type"]) == (content, f"image/{kind.lower()}")


@pytest.mark.parametrize("dialect", DIALECTS)
def test_five_megabytes_fit_and_no_more(owner):
    largest = picture(300, 250).ljust(5 * 2**20, b"\0")
    assert upload(owner, largest).status_code == 200
    assert upload(owner, largest + b"\0").status_code == 413


def test_a_photo_has_the_size_at_which_a_browser_shows_it(owner):
    sideways = Image.Exif()
    sideways[0x0112] = 6
    assert upload(owner, picture(250, 300, "JPEG", exif=sideways)).status_code == 200


@pytest.mark.parametrize("kind", ["PNG", "WEBP"])
def test_an_image_that_not_every_browser_would_turn_is_stored_upright(owner, kind):
    sideways = Image.Exif()
    sideways[0x0112] = 6
    assert upload(owner, picture(300, 250, kind, exif=sideways)).status_code == 422
    image_hash = upload(owner, picture(250, 300, kind, exif=sideways)).json()["bid"]["image_hash"]
    stored = Image.open(BytesIO(owner.get(f"/v1/admin/uploads/{image_hash}").content))
    assert (stored.size, stored.getexif().get(0x0112)) == ((300, 250), None)


@pytest.mark.parametrize("kind", ["GIF", "PNG", "WEBP", "AVIF"])
def test_an_animation_that_is_cut_short_anywhere_is_refused(owner, kind):
    frames = [Image.new("RGB", (60, 50), colour) for colour in ("red", "blue", "white")]
    whole = picture(60, 50, kind, save_all=True, append_images=frames)
    assert upload(owner, whole).status_code == 200
    for length in range(len(whole) // 3, len(whole) - 4, len(whole) // 20):
        assert upload(owner, whole[:length]).status_code == 422


def test_anything_else_is_refused_and_not_kept(owner, zone):
    faults = {
        b"": "not a PNG",
        b"<svg xmlns='http://www.w3.org/2000/svg'/>": "states no size",
        picture(300, 250, "BMP"): "not a PNG",
        picture(300, 250)[:200]: "cut short",
        picture(300, 251): "is 300 × 251, but this bid takes 300 × 250",
        picture(301, 250): "those proportions",
        picture(900, 700): "600 × 500",
        b"GIF89a\xff\xff\xff\xff" + picture(1, 1, "GIF")[10:]: "pixels, the limit",
    }
    for content, said in faults.items():
        assert said in upload(owner, content).json()["fields"]["image"]
    assert zone.sql("SELECT hash FROM images") == []


def test_a_bid_cannot_outgrow_its_image(owner):
    upload(owner, picture(300, 250))
    assert "300 × 100" in owner.patch(BID, json={"height": 100}).json()["detail"]
    assert owner.patch(BID, json={"height": 100, "image_hash": None}).status_code == 200


def test_the_form_keeps_its_text_when_the_image_is_too_heavy(owner):
    files = {"image": ("huge.png", bytes(6 * 2**20))}
    page = owner.post("/admin/zones/side/bids/1", data={"caption": "Spring!"}, files=files)
    assert "larger than 5 MB" in error_beside(page, "image")
    assert value_of(page, "caption") == "Spring!"
