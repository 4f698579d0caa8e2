import json
import random
import shutil
import subprocess
from datetime import datetime, timedelta
from importlib import resources

import pytest

from support.books import ZoneUnderTest
from support.databases import missing
from support.serving import site

AIRING = (resources.files("bannerd.daemon.serving.screens") / "player" / "airing.js").read_text()
ASK = """
    const [playlist, moments] = JSON.parse(require("fs").readFileSync(0));
    console.log(JSON.stringify(moments.map((moment) => airingAt(playlist, moment))));
"""
HOURS = [None, None, "07:05-10:00", "Mon-Fri 16:00-21:00", "Sat-Sun", "Fri-Sun 22:00-02:35"]
FIELDS = ("name", "design", "caption", "image_url", "video_url", "left", "top", "width", "height")


def players_answers(playlist, moments):
    node = shutil.which("node") or missing("install nodejs")
    question = json.dumps([playlist, moments])
    return json.loads(subprocess.check_output([node, "--eval", AIRING + ASK], input=question, text=True))


def random_zone(database, clock, chance):
    direction = chance.choice(["column", "row"])
    zone = ZoneUnderTest(
        database,
        clock,
        width=10,
        direction=direction,
        slots=chance.randint(2, 9),
        interval_seconds=chance.choice([7, 20, 420]),
        horizon_cron=chance.choice(["0 0 * * *", "30 */12 * * *", "0 0 * * 1"]),
        timezone=chance.choice(["Europe/Berlin", "Asia/Kathmandu", "America/Havana"]),
        hours=chance.choice([None, None, "06:00-23:00"]),
    )

    def flight():
        first, last = sorted(clock().date() + timedelta(chance.randint(-3, 5)) for _ in range(2))
        return {"first_day": chance.choice([None, first]), "last_day": chance.choice([None, last])}

    for number in range(9):
        size, house = chance.randint(1, 6), number > 5
        zone.bid(
            f"bid{number}",
            10 if direction == "row" else size,
            None if house else chance.randint(1, 2),
            width=size if direction == "row" else None,
            kind="house" if house else chance.choice(["standard", "guaranteed"]),
            price=chance.randint(1, 9),
            category=chance.choice([None, "cars", "banks"]),
            hours=chance.choice(HOURS),
            image_url=f"https://example.com/{number}.png",
            **flight(),
        )
    for number in range(10):
        zone.sql(
            "INSERT INTO creatives (bid_id, caption, first_day, last_day) "
            "VALUES (:bid, :caption, :first_day, :last_day)",
            bid=chance.randint(1, 9),
            caption=f"design {number}",
            **{name: day and f"{day}" for name, day in flight().items()},
        )
    zone.sql("INSERT INTO screens (name, zone, secret) VALUES ('door', 'side', '0123456789abcdef')")
    return zone


def seconds(text):
    return datetime.fromisoformat(text).timestamp()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_the_player_answers_as_the_server_does_for_weeks_ahead(database, clock, seed):
    chance = random.Random(seed)
    clock.set(chance.choice(["2027-03-12 09:13:07", "2027-03-26 21:59:59", "2027-10-29 12:00:00"]))
    zone = random_zone(database, clock, chance)
    if seed:  # The first has no plan.
        zone.plan()
    zone.sql("UPDATE bids SET paused = true WHERE id = :bid", bid=chance.randint(1, 9))
    with site(database, clock) as web:
        playlist, start, expected = web.get("/v1/screens/0123456789abcdef/playlist").json(), clock(), []
        now = start.timestamp()
        edges = [stretch["until"] - early for stretch in playlist["stretches"][:25] for early in (0.5, 0)]
        spread = [now + chance.uniform(0, days * 86_400) for days in (2, 2, 29) for _ in range(40)]
        moments = sorted(moment for moment in edges + spread if moment < now + 29 * 86_400)
        for moment in moments:
            clock.now = start + timedelta(seconds=moment - now)
            slot = web.slot()
            times = [seconds(slot[name]) for name in ("starts_at", "ends_at", "expires_at")]
            expected.append((times, [[ad[name] for name in FIELDS] for ad in slot["ads"]]))
    answers = [
        (
            [one["starts_at"], one["ends_at"], one["until"]],
            [[ad[name] for name in FIELDS] for ad in one["ads"]],
        )
        for one in players_answers(playlist, moments)
    ]
    assert answers == expected
    assert len({json.dumps(ads) for _times, ads in expected}) > (5 if seed else 1)


def test_a_playlist_names_no_price_or_category_and_is_sent_only_when_it_has_changed(web, sql):
    sql("UPDATE bids SET category = 'bicycles', advertiser = 'Fern'")
    sql("INSERT INTO screens (name, zone, secret) VALUES ('door', 'side', '0123456789abcdef')")
    web.catch_up()
    first = web.get("/v1/screens/0123456789abcdef/playlist")
    assert [word for word in ("4321", "bicycles", "Fern") if word in first.text] == []
    held = {"if-none-match": first.headers["etag"]}
    web.app.server.clock.advance(3600)
    assert web.get(first.url, headers=held).status_code == 304
    sql("UPDATE bids SET paused = true WHERE name = 'a'")
    web.catch_up()
    assert {ad["name"] for ad in web.get(first.url, headers=held).json()["ads"]} == {"b", "c"}
