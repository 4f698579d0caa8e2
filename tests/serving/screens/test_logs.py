import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.serving import site

PLAYS = "/v1/screens/0123456789abcdef/plays"


@pytest.fixture(autouse=True)
def _screen(plan, sql):
    sql("INSERT INTO screens (name, zone, secret) VALUES ('door', 'side', '0123456789abcdef')")


@pytest.fixture
def log(clock):
    """Returns a log in which bid 1 played in these intervals, counted from noon."""
    noon = int(clock().timestamp())
    return lambda intervals, ads=((1, 0),): {
        "plays": [{"starts_at": noon + 20 * k, "ends_at": noon + 20 * k + 20, "ads": ads} for k in intervals]
    }


@pytest.fixture
def report(cli, db_url):
    def rows(*columns):
        days = ("--first-day", "2027-02-28", "--last-day", "2027-03-02")
        found = json.loads(cli("screen", "plays", *days, "--db", db_url, "--json").out)
        return [tuple(row[column] for column in columns) for row in found]

    return rows


def test_an_interval_counts_once_whichever_servers_get_it_and_however_often(
    every_database, database, clock, web, log, report, sql
):
    logs = [log(range(start, start + 60)) for start in (0, 120, 30, 90, 0, 60)]
    clock.advance(3600)
    with site(database, clock, "other") as other, ThreadPoolExecutor(4) as pool:
        replies = pool.map(lambda server, sent: server.post(PLAYS, json=sent), [web, other] * 3, logs)
        assert [reply.status_code for reply in replies] == [204] * 6
    assert report("screen", "hour", "name", "plays") == [("door", 12, "a", 180)]
    assert sql("SELECT count(*) FROM screen_uptimes") == sql("SELECT count(*) FROM screen_history") == [(1,)]


def test_plays_fall_on_the_zones_day_and_hour_and_outlive_their_bid_and_screen(web, clock, log, report, sql):
    sql("UPDATE zones SET timezone = 'Australia/Adelaide'")  # Noon in UTC is 22:30 there.
    sql("UPDATE bids SET advertiser = 'Fern'")
    sql("DELETE FROM bids WHERE name = 'a'")
    sent = log([0, 269, 270], ads=[(1, 0), (2, 7), (99, 0)])
    clock.advance(7200)
    web.post(PLAYS, json=sent)
    sql("DELETE FROM screens")
    assert report("day", "hour", "name", "advertiser", "creative_id") == [
        (day, hour, name, "Fern", design)
        for day, hour in [("2027-03-01", 22), ("2027-03-01", 23), ("2027-03-02", 0)]
        for name, design in [("a", 0), ("b", 7)]
    ]
    assert web.post(PLAYS, json=sent).status_code == 404


def test_a_play_from_the_future_does_not_displace_the_real_one(web, clock, log, report):
    early, real = log([90], ads=[(2, 0)]), log([90])
    web.post(PLAYS, json=early)
    clock.advance(1800)
    web.post(PLAYS, json=real)
    assert report("name", "plays") == [("a", 1)]


def test_a_log_is_a_contact_and_a_look_at_the_page_is_not(web, clock, cli, db_url):
    def seen():
        (screen,) = json.loads(cli("screen", "list", "--db", db_url, "--json").out)
        return screen["first_seen_at"], screen["last_seen_at"]

    assert web.get(PLAYS.removesuffix("/plays")).headers["referrer-policy"] == "no-referrer"
    assert seen() == (None, None)
    for _ in range(2):
        web.post(PLAYS, json={"plays": []})
        clock.advance(30)
    assert seen() == ("2027-03-01T12:00:00Z", "2027-03-01T12:00:30Z")


def test_what_is_no_log_or_comes_from_no_screen_is_refused(web, log, report):
    assert web.post(PLAYS.replace("0123", "3210"), json=log([0])).status_code == 404
    for body in (b"\xff", b'{"plays": [{"starts_at": 1e99}]}', b" " * 3_000_000):
        assert web.post(PLAYS, content=body).status_code == 422
    backwards = {"plays": [log([0])["plays"][0] | {"ends_at": 0}]}
    assert web.post(PLAYS, json=backwards).status_code == 204
    assert report("name") == []


def test_without_the_database_a_known_screen_gets_its_playlist_and_keeps_its_log(web, database, log):
    playlist = PLAYS.replace("plays", "playlist")
    web.get(playlist)
    database.close()
    database.file.rename("away.db")
    web.app.server.live.refresh()
    replies = [web.get(playlist), web.post(PLAYS, json=log([0])), web.get(playlist.replace("0123", "3210"))]
    assert [reply.status_code for reply in replies] == [200, 503, 503]
