import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import httpx
import pytest

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.uploads import keep_upload
from bannerd.daemon.clock import system_clock
from bannerd.daemon.serving import create_app
from bannerd.daemon.settings import Settings
from support.browser import serve
from support.nginx import deployed_cache
from support.serving import add_bids, add_plan, add_zone
from support.videos import film

SLOT = "/v1/zones/side/slot"


@pytest.fixture
def app(database):
    add_zone(database, interval_seconds=1, horizon_cron="@yearly")
    add_bids(database, "a", "b")
    add_plan(database, "ab", system_clock())
    return create_app(database, Settings(state_dir="state"))


@pytest.fixture
def visitor(app, tmp_path):
    with (
        serve(app) as daemon,
        deployed_cache(tmp_path, daemon) as cache,
        httpx.Client(base_url=cache, trust_env=False, verify=False) as client,
    ):
        yield client


@pytest.mark.slow
def test_the_daemon_is_asked_about_once_an_interval_and_no_visitor_gets_an_old_slot(app, visitor):
    intervals = Counter()

    def keep_asking(_):
        while len(intervals) < 4 or intervals.total() < 200:
            asked_at = time.time()
            reply = visitor.get(SLOT, params={"cachebuster": asked_at})
            assert datetime.fromisoformat(reply.json()["ends_at"]).timestamp() > asked_at
            assert float(reply.headers["server-time"]) >= asked_at - 0.001
            assert reply.headers["cache-control"] == "no-cache"
            intervals[reply.json()["ends_at"]] += 1

    with ThreadPoolExecutor() as pool:
        list(pool.map(keep_asking, range(4)))
    assert app.server.requests.counts["slot", 200] <= 2 * len(intervals)


def test_each_route_passes_through_as_it_should(app, visitor):
    now = visitor.get(SLOT).json()
    assert visitor.get(SLOT, params={"at": int(time.time()) - 9}).json()["ends_at"] < now["ends_at"]
    for _ in range(2):
        assert visitor.get(now["ads"][0]["link"]).status_code == 302
        assert visitor.post(now["ads"][0]["view_url"]).status_code == 204
        assert visitor.get("/tag.js").headers["content-encoding"] == "gzip"
    counts = app.server.requests.counts
    assert (counts["click", 302], counts["view", 204], counts["tag", 200]) == (2, 2, 1)
    assert visitor.get("/v1/zones/side/frame").headers["cache-control"] == "no-cache"
    assert visitor.get("/metrics").status_code == 404
    assert visitor.post(now["ads"][0]["view_url"], content=b"x" * 2000).status_code == 413


def test_a_misspelt_address_does_not_spoil_the_right_one(visitor):
    """nginx tidies the doubled slash away, but the daemon gets it and finds no such route."""
    for _ in range(3):
        assert visitor.get("/v1/zones//side/frame").status_code == 404
        assert visitor.get("/v1/zones/side/frame").status_code == 200
        assert visitor.get("/v1/zones//side/slot?cachebuster=1").status_code == 404
        assert visitor.get(SLOT, params={"cachebuster": 2}).status_code == 200


def test_a_refusal_is_not_kept_beyond_the_cache(visitor):
    assert visitor.get("/v1/zones/nowhere/slot").headers["cache-control"] == "no-cache"


def test_the_ranges_of_a_video_are_cut_from_one_copy(app, visitor, database, sql):
    video = keep_upload(Context(database, system_clock, None), film()).hash
    sql("UPDATE bids SET video_hash = :video", video=video)
    app.server.live.refresh()
    for start in (100, 0, 500):
        reply = visitor.get(f"/v1/videos/{video}", headers={"range": f"bytes={start}-"})
        assert (reply.status_code, reply.content) == (206, film()[start:])
    assert app.server.requests.counts["video", 200] == 1


def test_no_secret_is_logged_while_the_daemon_is_away(app, tmp_path, capfd):
    with serve(app) as daemon:
        pass
    with deployed_cache(tmp_path, daemon) as cache:
        for path in ("sponsor/hush", "v1/screens/hush/playlist", "v1/admin/sponsor-links/hush", "healthz"):
            assert httpx.get(f"{cache}/{path}", trust_env=False, verify=False).status_code == 502
    log = capfd.readouterr().err
    assert "healthz" in log
    assert "hush" not in log
