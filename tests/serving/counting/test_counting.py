from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from bannerd.daemon.serving.counting import outbox, tally
from bannerd.daemon.serving.counting.tokens import GRACE_SECONDS
from support.serving import add_bids, add_plan, add_zone, site

PHONE = "Mozilla/5.0 (Linux; Android 13; CUBOT_X30) AppleWebKit/537.36 Chrome/120.0 Mobile Safari/537.36"


@pytest.fixture
def ad(web):
    return next(ad for ad in web.slot()["ads"] if ad["name"] == "a")


@pytest.fixture
def counted(web, sql):
    def views_and_clicks():
        web.catch_up()
        return sql("SELECT sum(views), sum(clicks) FROM deliveries WHERE name = 'a'")[0]

    return views_and_clicks


@pytest.mark.slow
def test_views_and_clicks_are_counted_apart_and_repeats_once(web, ad, counted):
    for nonce in ("1", "2", "1", "3"):
        assert web.post(ad["view_url"], params={"n": nonce}, headers={"user-agent": PHONE}).status_code == 204
        web.get(ad["link"], params={"n": "1"})
        web.catch_up()
    assert counted() == (3, 1)


def test_each_click_on_a_plain_link_counts(web, ad, counted):
    for _ in range(3):
        web.get(ad["link"])
    assert counted() == (0, 3)


@pytest.mark.slow
def test_counts_add_up_across_servers_that_write_at_once(database, clock, plan, sql, every_database):
    def report(number, web):
        for round_ in range(5):
            for nonce in (f"shared-{round_}", f"{number}-{round_}"):
                web.post(url, params={"n": nonce})
            web.catch_up()

    with ExitStack() as stack, ThreadPoolExecutor() as pool:
        servers = [stack.enter_context(site(database, clock, folder)) for folder in ("one", "one", "other")]
        url = next(ad["view_url"] for ad in servers[0].slot()["ads"] if ad["name"] == "a")
        for web in servers:
            web.post(url, params={"n": "first"})
        list(pool.map(report, range(3), servers))
    assert sql("SELECT scheduled, views FROM deliveries WHERE name = 'a'") == [(1, 21)]


def test_a_link_leads_to_its_sponsor_long_after_the_snapshot_has_dropped_the_ad(web, ad, clock, sql):
    address = web.get(ad["link"]).headers["location"]
    clock.advance(30 * 86_400)
    sql("UPDATE bids SET last_day = '2027-03-02'")
    web.catch_up()
    assert not web.app.server.live.zones["side"].ads
    assert web.get(ad["link"]).headers["location"] == address

    sql("DELETE FROM bids")
    assert web.get(ad["link"]).status_code == 404


def test_a_click_goes_to_the_ad_that_was_shown(web, ad, database, clock, sql, counted):
    add_plan(database, ["c"], clock())
    sql("UPDATE bids SET paused = true WHERE name = 'a'")
    clock.advance(100)
    web.catch_up()
    reply = web.get(ad["link"], params={"url": "https://example.org/"})
    assert (reply.status_code, reply.headers["location"]) == (302, "https://example.com/a")
    assert reply.headers["cache-control"] == "no-store"
    assert counted() == (0, 1)


def test_an_address_with_any_letters_makes_a_valid_header(web, ad, sql):
    sql("UPDATE bids SET click_url = 'https://example.com/größe 1?q=a%20b&x=€#top'")
    web.catch_up()
    assert (
        web.get(ad["link"]).headers["location"]
        == "https://example.com/gr%C3%B6%C3%9Fe%201?q=a%20b&x=%E2%82%AC#top"
    )


@pytest.mark.parametrize("edit", ["DELETE FROM bids", "UPDATE bids SET click_url = NULL"])
@pytest.mark.slow
def test_a_link_without_a_stored_address_leads_nowhere(web, ad, sql, counted, edit):
    web.catch_up()
    sql(edit)
    web.catch_up()
    assert web.get(ad["link"]).status_code == 404
    assert counted() == (0, 0)


def test_bots_prefetches_and_head_are_redirected_but_not_counted(web, ad, counted):
    bots = [
        "Mozilla/5.0 (compatible; Googlebot/2.1)",
        "facebookexternalhit/1.1",
        "Slackbot-LinkExpanding 1.0",
    ]
    for headers in [
        *({"user-agent": bot} for bot in bots),
        {"sec-purpose": "prefetch"},
        {"x-moz": "prefetch"},
    ]:
        assert web.get(ad["link"], headers=headers).status_code == 302
        web.post(ad["view_url"], headers=headers)
    assert web.head(ad["link"]).status_code == 302
    assert counted() == (0, 0)


def test_expired_and_early_reports_are_not_counted(web, ad, clock, counted):
    early = next(ad for ad in web.slot(at="2027-03-01T20:00:00Z")["ads"] if ad["name"] == "a")
    clock.advance(20 + GRACE_SECONDS)
    for one in (ad, early):
        assert web.get(one["link"]).status_code == 302
        web.post(one["view_url"])
    assert counted() == (0, 0)


def test_a_token_works_only_as_it_was_issued(web, ad, counted):
    assert web.get(ad["link"].replace("/A", "/B")).status_code == 404
    assert web.get(ad["view_url"].replace("views", "clicks")).status_code == 404
    assert web.post(ad["view_url"], params={"n": "9" * 65}).status_code == 422
    assert counted() == (0, 0)


def test_old_receipts_are_pruned(web, ad, clock, sql, every_database):
    web.post(ad["view_url"])
    web.catch_up()
    clock.advance(3 * 3600)
    web.post(web.slot()["ads"][0]["view_url"])
    web.catch_up()
    assert sql("SELECT count(*) FROM receipt_blocks") == [(1,)]


def test_a_flood_of_reports_takes_bounded_memory(web, ad, sql, monkeypatch, caplog):
    server = web.app.server
    monkeypatch.setattr(tally, "MOST_VISITS", 3)
    for _ in range(30):
        web.post(ad["view_url"])
    batch = server.tally.take()
    assert len(batch.visits) <= 3

    monkeypatch.setattr(outbox, "MOST_BYTES_IN_MEMORY", 1000)
    monkeypatch.setattr(outbox, "SPARE_DISK_BYTES", 2**62)
    web.post(ad["view_url"])
    batch.visits += server.tally.take().visits
    for _ in range(100):
        server.outbox.put(batch, server.live.mark)
    assert server.outbox.waiting(server.live.mark, 0) < 20
    assert server.outbox.waiting(server.live.mark, 3600) == 0
    assert "Counts are being lost" in caplog.text


def test_intervals_count_once_however_many_servers_are_up(database, clock, plan, sql, every_database):
    with site(database, clock, "one") as one, site(database, clock, "other") as other:
        for _ in range(8):
            other.watch(1, 0)
            one.watch(1)
        clock.advance(-1)
    assert sql("SELECT name, scheduled FROM deliveries ORDER BY name") == [("a", 4), ("b", 2), ("c", 2)]
    assert sql("SELECT count(*) FROM uptimes") == [(1,)]


@pytest.mark.slow
def test_each_zone_keeps_its_own_uptime(web, database, clock, sql, every_database):
    add_zone(database, "slow", interval_seconds=60)
    add_bids(database, "own", zone="slow", kind="house")
    web.catch_up()
    for _ in range(6):
        clock.advance(20)
        web.catch_up()
    assert sql("SELECT scheduled FROM deliveries WHERE zone = 'slow'") == [(3,)]
    assert sql("SELECT zone FROM uptimes ORDER BY zone") == [("side",), ("slow",)]


def test_time_that_a_jumping_clock_skips_or_repeats_is_not_delivery(web, clock, sql):
    for moment in ("12:00:00", "18:00:00", "12:00:00", "15:00:00"):
        clock.set(f"2027-03-01 {moment}")
        web.catch_up()
    assert sql("SELECT scheduled FROM deliveries WHERE name = 'b'") == [(3,)]
