from contextlib import suppress
from pathlib import Path
from random import Random
from zipfile import ZIP_BZIP2, ZipInfo

import pytest

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.uploads import keep_upload
from bannerd.daemon.errors import UserError
from bannerd.daemon.serving.media.zips import Zip, check_zip
from support.serving import site
from support.zips import banner, zip_of

LINK = ZipInfo("logo.png")
LINK.external_attr = 0o120777 << 16


@pytest.mark.parametrize(
    ("names", "page"),
    [
        (["index.html", "other.html", "a/index.html"], "index.html"),
        (["ad/", "ad/Spring Sale.HTM", "ad/parts/end.html"], "Spring Sale.HTM"),
        (["html\\index.html", "img\\a.png"], "html/index.html"),
    ],
)
def test_the_page_is_found(names, page):
    assert check_zip(zip_of(dict.fromkeys(names, ""))) == Zip(page, None, None)


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({}, "no HTML page"),
        ({"a.zip": "", "b.zip": ""}, "upload one of the zips inside"),
        ({"wide/index.html": "", "tall/index.html": ""}, "several pages"),
        *(
            ({"index.html": "", path: ""}, "leads out")
            for path in ("../a", "a/../../b", "/a", "..\\a", "C:a", LINK)
        ),
        ({f"{number}.html": "" for number in range(501)}, "501 files, and the limit is 500"),
        ({"index.html": " " * (20 * 2**20 + 1)}, "more than 20 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_zip_is_refused_with_the_reason(files, fault):
    with pytest.raises(UserError, match=fault):
        check_zip(zip_of(files))


def test_a_zip_that_browsers_could_not_be_sent_is_refused_and_no_damage_is_a_crash():
    whole, random = banner(), Random(0)
    assert check_zip(whole) == Zip("index.html", 300, 200)
    for content, fault in (
        (whole[:-30], "cut short"),
        (b"<p>", "not a zip"),
        (zip_of({"a.html": ""}, ZIP_BZIP2), "rare"),
    ):
        with pytest.raises(UserError, match=fault):
            check_zip(content)
    for _ in range(1500):
        damaged = bytearray(whole)
        damaged[random.randrange(len(whole))] = random.choice([0, 1, 255, random.randrange(256)])
        with suppress(UserError):
            assert check_zip(bytes(damaged)).page.endswith("html")


@pytest.fixture
def upload(database, clock, plan, sql):
    def give_to_all(content):
        sql(
            "UPDATE bids SET zip_hash = :hash", hash=keep_upload(Context(database, clock, None), content).hash
        )

    return give_to_all


@pytest.mark.parametrize("disk", ["works", "is full"])
def test_every_file_of_a_zip_is_served_in_the_sandbox(database, clock, upload, disk, every_database):
    if disk == "is full":
        Path("state").mkdir()
        Path("state/zips").touch()
    upload(banner())
    with site(database, clock) as web:
        ad = web.slot()["ads"][0]
        folder = ad["frame_url"].partition("index.html")[0]
        assert (ad["frame_width"], ad["frame_height"], "300x200" in folder) == (300, 200, False)
        for path, kind in {"index.html": "html", "main.js": "javascript", "IMG/Logo.svg": "svg"}.items():
            headers = web.get(folder + path).headers
            assert (kind in headers["content-type"], headers["x-content-type-options"]) == (True, "nosniff")
            assert headers["content-security-policy"].startswith("sandbox allow-scripts allow-popups")
        assert web.get(ad["frame_url"]).text.startswith("<!doctype html><script>")
        assert web.get(f"{folder}main.js", headers={"range": "bytes=0-5"}).text == "window"
        for address in (f"{folder}nothing", f"{folder}%2e%2e/key", f"/v1/zips/{'0' * 64}/index.html"):
            assert web.get(address).status_code == 404


def test_a_page_in_an_old_encoding_is_served_without_the_database(database, clock, upload, sql):
    upload(zip_of({"été 1.html": '<meta charset="iso-8859-2">Łódź'.encode("iso-8859-2")}))
    with site(database, clock) as web:
        web.app.server.copy_videos_and_zips()
    sql("ALTER TABLE changes RENAME TO away")
    with site(database, clock) as web:
        assert web.get(web.slot()["ads"][0]["frame_url"]).text.endswith("Łódź")
