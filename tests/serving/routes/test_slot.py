from datetime import timedelta
from urllib.parse import urljoin

import pytest

from support.clock import ManualClock, utc
from support.serving import add_bids, add_plan, add_zone, site

SLOT = "/v1/zones/side/slot"


def test_the_slots_go_on_air_in_the_order_of_the_rotation(web, every_database):
    assert [sorted(names) for names in web.watch(5)] == [["a", "b"], ["c"], ["a"], [], ["a", "b"]]


def test_a_reply_describes_the_interval_and_stacks_its_ads(web, clock, plan):
    clock.advance(7)
    reply = web.slot()
    assert (reply["zone"], reply["plan"], reply["slot"], reply["stale"]) == ("side", plan.id, 1, False)
    assert (reply["starts_at"], reply["ends_at"]) == ("2027-03-01T12:00:00Z", "2027-03-01T12:00:20Z")
    assert (reply["width"], reply["height"]) == (300, 600)
    assert [(ad["top"], ad["height"], ad["house"]) for ad in reply["ads"]] == [
        (0, 200, False),
        (200, 200, False),
    ]


def test_a_reply_names_the_images_of_the_next_interval(web, sql):
    sql("UPDATE bids SET image_url = 'https://example.com/' || name || '.png'")
    web.catch_up()
    assert web.slot()["next_images"] == ["https://example.com/c.png"]


@pytest.mark.parametrize(("elapsed", "max_age"), [(0, 20), (7.2, 12), (19.9, 0)])
@pytest.mark.slow
def test_a_reply_may_be_cached_until_its_interval_ends(web, clock, elapsed, max_age):
    web.get(SLOT)
    clock.advance(elapsed)
    headers = web.get(SLOT).headers
    assert headers["cache-control"] == f"public, max-age={max_age}"
    assert float(headers["server-time"]) == pytest.approx(clock().timestamp(), abs=0.001)


def test_an_etag_holds_for_one_interval(web, clock):
    etag = web.get(SLOT).headers["etag"]
    for held in (etag, f"W/{etag}", f'"other", {etag}', "*"):
        reply = web.get(SLOT, headers={"if-none-match": held})
        assert (reply.status_code, reply.content, reply.headers["etag"]) == (304, b"", etag)
    clock.advance(20)
    assert web.get(SLOT, headers={"if-none-match": etag}).status_code == 200


@pytest.mark.parametrize("path", [SLOT, "/v1/zones/side/schedule", "/v1/zones/side/frame", "/tag.js"])
@pytest.mark.slow
def test_public_routes_answer_head_and_any_origin(web, path):
    got, head = web.get(path), web.head(path)
    assert (head.status_code, head.content, head.headers["etag"]) == (200, b"", got.headers["etag"])
    assert got.headers["access-control-allow-origin"] == "*"
    assert "GET" in web.options(path).headers["access-control-allow-methods"]
    assert web.get(path, headers={"if-none-match": got.headers["etag"]}).status_code == 304
    assert web.post(path).status_code == 405
    assert "set-cookie" not in got.headers


@pytest.mark.parametrize("route", ["slot", "schedule", "frame"])
@pytest.mark.slow
def test_an_unknown_zone_is_a_404(web, route):
    reply = web.get(f"/v1/zones/nowhere/{route}")
    assert (reply.status_code, reply.json()) == (404, {"detail": 'There is no zone "nowhere".'})


@pytest.mark.parametrize("path", ["/v1/zones/new/slot", f"{SLOT}?at=4e9", f"/v1/images/{'0' * 64}"])
@pytest.mark.slow
def test_no_cache_keeps_a_404_for_what_may_exist_in_a_moment(web, path):
    reply = web.get(path)
    assert (reply.status_code, reply.headers.get_list("cache-control")) == (404, ["no-store"])


@pytest.mark.parametrize(
    "at",
    [
        "1803902420",
        "1803902439.9",
        "2027-03-01T12:00:20Z",
        "2027-03-01t12:00:20z",
        "2027-03-01T13:00:25+01:00",
    ],
)
@pytest.mark.slow
def test_at_gives_the_reply_of_that_time(web, clock, at):
    ahead = web.get(f"{SLOT}?at={at}").content
    clock.advance(20)
    assert ahead == web.get(SLOT).content


def test_at_answers_for_the_running_and_planned_horizons_only(web, database, clock):
    for days in (-1, 1):
        add_plan(database, ["b"], clock() + timedelta(days))
    web.catch_up()
    times = ["2027-02-28T23:59:59Z", "2027-03-01T00:00:00Z", "2027-03-02T23:59:59Z", "2027-03-03T00:00:00Z"]
    statuses = [web.get(SLOT, params={"at": at}).status_code for at in [*times, "1e300", "-1"]]
    assert statuses == [404, 200, 200, 404, 404, 404]


@pytest.mark.parametrize("at", ["", "noon", "nan", "inf", "2027-03-01T12:00:00", "2027-03-01", "9" * 400])
@pytest.mark.slow
def test_a_time_that_cannot_be_read_is_refused_with_an_example(web, at):
    reply = web.get(SLOT, params={"at": at})
    assert reply.status_code == 422
    assert "such as 2027-03-01T12:00:00Z" in reply.json()["detail"]


def test_a_bad_parameter_is_refused_in_the_shape_that_openapi_promises(web):
    assert web.get("/v1/zones/side/frame?theme=pink").json()["detail"].startswith('theme is "pink". ')
    described = web.get("/openapi.json").json()
    for path in "/v1/zones/{zone}/slot", "/v1/zones/{zone}/frame":
        refusal = described["paths"][path]["get"]["responses"]["422"]["content"]["application/json"]
        assert refusal["schema"]["properties"]["detail"]["type"] == "string"


def test_the_next_plan_takes_over_on_the_boundary_and_cuts_the_interval_short(database, clock):
    add_zone(database, interval_seconds=7, horizon_cron="* * * * *")
    add_bids(database, "a", "b")
    add_plan(database, "aaaa", clock())
    add_plan(database, "bbbb", clock() + timedelta(minutes=1))
    with site(database, clock) as web:
        clock.advance(59.9)
        assert (web.names(), web.slot()["ends_at"]) == (["a"], "2027-03-01T12:01:00Z")
        clock.advance(0.1)
        assert (web.names(), web.slot()["slot"]) == (["b"], 0)


@pytest.mark.parametrize(("day", "intervals"), [("2027-03-28", 4140), ("2027-10-31", 4500)])
def test_intervals_are_elapsed_time_when_the_clocks_change(database, clock, day, intervals):
    clock.set(f"{day} 12:00:00")
    add_zone(database, timezone="Europe/Berlin")
    plan = add_plan(database, [""] * 4320, clock())
    with site(database, clock) as web:
        assert web.slot(at=plan.ends_at.timestamp() - 1)["slot"] == (intervals - 1) % 4320


def test_the_last_plan_goes_on_cycling_less_expired_bids(web, sql, clock, plan):
    sql("UPDATE bids SET last_day = '2027-03-01' WHERE name = 'b'")
    web.catch_up()
    clock.set("2027-03-04 00:00:00")
    assert (web.slot()["stale"], web.slot()["plan"]) == (True, plan.id)
    assert web.watch(4) == [["a"], ["c"], ["a"], []]


def test_servers_agree_after_the_clock_jumps_forwards_and_back(database, clock, plan):
    for days in (1, 2):
        add_plan(database, ["b", "c"], clock() + timedelta(days))
    jumping = ManualClock("2027-03-03 12:00:00")
    with site(database, clock, "one") as steady, site(database, jumping, "other") as jumped:
        for moment in ("2027-03-01 12:00:05", "2027-03-05 01:00:00", "2027-03-02 00:00:20"):
            clock.now = jumping.now = utc(moment)
            jumped.catch_up()
            assert jumped.slot() == steady.slot()
            assert jumped.slot()["ads"]


def test_links_are_absolute_under_the_public_url(database, clock, plan, web):
    assert web.slot()["ads"][0]["link"].startswith("/v1/clicks/")
    with site(database, clock, public_url="https://example.com/ads/") as public:
        assert public.slot()["ads"][0]["link"].startswith("https://example.com/ads/v1/clicks/")


def test_a_trailing_slash_redirects_within_a_proxys_prefix(web):
    reply = web.get("/v1/zones/side/frame/?theme=dark")
    behind_a_proxy = urljoin("https://example.com/ads/v1/zones/side/frame/", reply.headers["location"])
    assert (reply.status_code, behind_a_proxy) == (
        307,
        "https://example.com/ads/v1/zones/side/frame?theme=dark",
    )
