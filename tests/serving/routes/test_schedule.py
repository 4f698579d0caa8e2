import random
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from support.serving import add_bids, add_plan, add_zone, site


def play(schedule, moment):
    """A player that knows the documentation and the JSON, and nothing of the server's code."""
    plan = [plan for plan in schedule["plans"] if datetime.fromisoformat(plan["starts_at"]) <= moment][-1]
    elapsed = (moment - datetime.fromisoformat(plan["starts_at"])).total_seconds()
    slot = plan["rotation"][int(elapsed // plan["interval_seconds"]) % len(plan["rotation"])]
    today = moment.astimezone(ZoneInfo(plan["timezone"])).date().isoformat()
    names = {ad["name"] for ad in plan["ads"] if slot in ad["slots"] and today <= (ad["last_day"] or today)}
    return plan["plan"], slot, names


@pytest.mark.slow
def test_an_offline_player_agrees_with_the_server(database, clock, sql):
    chance = random.Random(1)
    add_zone(database, timezone="America/New_York", interval_seconds=7, horizon_cron="0 6 * * *")
    add_bids(database, *"abcde")
    add_bids(database, "f", last_day=date(2027, 3, 1))
    add_bids(database, "own", kind="house")
    for days, size in enumerate([13, 40]):
        slots = [chance.sample("abcdef", chance.randint(0, 3)) for _ in range(size)]
        add_plan(database, slots, clock() + timedelta(days), rotation=chance.sample(range(size), size))
    sql("UPDATE bids SET paused = true WHERE name = 'e'")
    with site(database, clock) as web:
        schedule = web.get("/v1/zones/side/schedule").json()
        for _ in range(200):  # The last third is past both plans.
            slot = web.slot()
            sold = {ad["name"] for ad in slot["ads"] if not ad["house"]}
            assert play(schedule, clock()) == (slot["plan"], slot["slot"], sold)
            clock.advance(chance.uniform(0, 2600))
        assert slot["stale"]
    assert [ad["name"] for ad in schedule["plans"][0]["house_ads"]] == ["own"]


def test_the_schedule_follows_edits_and_drops_horizons_that_are_over(web, database, clock, plan):
    def plans():
        return [one["plan"] for one in web.get("/v1/zones/side/schedule").json()["plans"]]

    assert plans() == [plan.id]
    tomorrow = add_plan(database, ["a"], clock() + timedelta(days=1))
    web.catch_up()
    assert plans() == [plan.id, tomorrow.id]
    clock.advance(86_400)
    assert plans() == [tomorrow.id]
