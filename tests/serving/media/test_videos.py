from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from random import Random

import pytest

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.uploads import keep_upload
from bannerd.daemon.errors import UserError
from bannerd.daemon.serving.media.videos import Video, read_video
from bannerd.db.media.uploads import CHUNK_BYTES
from support.serving import site
from support.videos import film, padded


@pytest.mark.parametrize(
    ("recipe", "video"),
    [
        (("mp4", 2), Video("video/mp4", 60, 50, 2, "H.264")),
        (("mp4", 3, "-movflags", "faststart"), Video("video/mp4", 60, 50, 3, "H.264")),
        (("mp4", 2, "-movflags", "frag_keyframe+empty_moov"), Video("video/mp4", 60, 50, 2, "H.264")),
        (("mp4", 5, "-g", "2", "-movflags", "frag_keyframe"), Video("video/mp4", 60, 50, 5, "H.264")),
        (("mov", 2), Video("video/mp4", 60, 50, 2, "H.264")),
        (("mov", 2, "-c:v", "prores"), Video("video/mp4", 60, 50, 2, "ProRes")),
        (("mp4", 2, "-c:v", "libx265"), Video("video/mp4", 60, 50, 2, "HEVC (H.265)")),
        (("webm", 2), Video("video/webm", 60, 50, 2, "VP9")),
        (("webm", 40, "-live", "1"), Video("video/webm", 60, 50, 39, "VP9")),  # Its last frame starts then.
    ],
)
@pytest.mark.slow
def test_a_video_tells_its_size_length_and_codec(recipe, video):
    assert read_video(BytesIO(film(*recipe))) == video


def test_other_files_are_refused():
    for content in (b"", b"hello", film("mkv"), film("mp4", source="sine")):
        with pytest.raises(UserError, match="not an MP4, MOV or WebM"):
            read_video(BytesIO(content))


@pytest.mark.parametrize("recipe", [("mp4", 2), ("mp4", 3, "-movflags", "faststart"), ("webm", 2)])
def test_a_video_that_is_cut_short_is_refused_and_no_damage_is_a_crash(recipe):
    whole, random = film(*recipe), Random(0)
    for length in range(12, len(whole), 7):
        with pytest.raises(UserError, match="cut short"):
            read_video(BytesIO(whole[:length]))
    for _ in range(500):
        damaged = bytearray(whole)
        damaged[random.randrange(len(whole))] = random.choice([0, 1, 255, random.randrange(256)])
        with suppress(UserError):
            assert 0 <= read_video(BytesIO(damaged)).width <= 2**16


@pytest.fixture
def content(database, clock, plan, sql):
    content = padded(film(), 2 * CHUNK_BYTES + 5)
    sql("UPDATE bids SET video_hash = :hash", hash=keep_upload(Context(database, clock, None), content).hash)
    return content


@pytest.mark.parametrize("disk", ["works", "is full"])
def test_a_video_is_served_whole_and_in_ranges(database, clock, content, disk, every_database):
    if disk == "is full":
        Path("state").mkdir()
        Path("state/videos").touch()
    with site(database, clock) as web:
        web.app.server.copy_videos_and_zips()
        url = web.slot()["ads"][0]["video_url"]
        whole = web.get(url)
        assert (whole.content, whole.headers["content-type"]) == (content, "video/mp4")
        assert (whole.headers["accept-ranges"], whole.headers["access-control-allow-origin"]) == (
            "bytes",
            "*",
        )
        ranges = {"0-1": content[:2], "1048570-2097153": content[1048570:2097154], "-9": content[-9:]}
        for asked, part in (ranges | {"2097152-": content[2097152:]}).items():
            reply = web.get(url, headers={"range": f"bytes={asked}"})
            assert (reply.status_code, reply.content) == (206, part)
        assert web.get(url, headers={"range": "bytes=9999999-"}).status_code == 416
        assert web.get(url, headers={"if-none-match": whole.headers["etag"]}).status_code == 304
        assert web.head(url).headers["content-length"] == f"{len(content)}"
        assert [web.get(f"/v1/videos/{name}").status_code for name in ("0" * 64, "key")] == [404, 404]


def test_a_video_is_served_without_the_database(database, clock, content, sql):
    with site(database, clock) as web:
        web.app.server.copy_videos_and_zips()
    sql("ALTER TABLE changes RENAME TO away")
    with site(database, clock) as web:
        assert web.get(web.slot()["ads"][0]["video_url"]).content == content


def test_a_form_that_is_sent_twice_at_once_stores_its_file_once(database, clock, sql, row_locks):
    context, content = Context(database, clock, None), padded(film(), 3 * CHUNK_BYTES)
    with ThreadPoolExecutor() as pool:
        assert len(set(pool.map(keep_upload, [context] * 2, [content] * 2))) == 1
    assert sql("SELECT count(*) FROM video_chunks") == [(3,)]
