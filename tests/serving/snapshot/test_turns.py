import random
from collections import Counter
from datetime import date, timedelta

import pytest

from bannerd.daemon.airing.cycle import Cycle
from support.serving import add_bids, add_plan, add_zone, site


@pytest.fixture
def watch(database, clock):
    """Plans these slots, and returns what goes on air in so many intervals."""
    add_zone(database)

    def run(slots, intervals):
        add_plan(database, slots, clock())
        with site(database, clock) as web:
            return web.watch(intervals)

    return run


@pytest.mark.parametrize("slots", [["abc"], ["abc", "", ""], ["abc", "", ""] * 1440])
@pytest.mark.slow
def test_ads_that_share_slots_take_turns_at_the_top(database, watch, slots):
    add_bids(database, "a", "b", "c")
    tops = Counter(names[0] for names in watch(slots, 36) if names)
    assert tops["a"] == tops["b"] == tops["c"] > 0


def test_each_ad_is_at_the_top_for_its_share_of_a_single_cycle():
    chance = random.Random(1)
    stacks = [chance.sample(range(30), chance.randint(1, 6)) for _ in range(4320)]
    slots_of = [[slot for slot, stack in enumerate(stacks) if ad in stack] for ad in range(30)]
    cycle = Cycle.pack(range(4320), slots_of, [1] * 30)
    tops = Counter(cycle.stack(position)[0] for position in range(4320))
    for ad, slots in enumerate(slots_of):
        assert tops[ad] == pytest.approx(sum(1 / len(stacks[slot]) for slot in slots), abs=2)


def test_turns_go_on_from_one_horizon_to_the_next(database, clock):
    add_zone(database, slots=1, interval_seconds=86_400)
    add_bids(database, "a", "b")
    for days in (0, 1):
        add_plan(database, ["ab"], clock() + timedelta(days))
    with site(database, clock) as web:
        assert sorted(web.watch(2, 86_400)) == [["a", "b"], ["b", "a"]]


@pytest.mark.parametrize("repeats", [1, 2160])
@pytest.mark.slow
def test_house_ads_take_turns_in_a_gap_that_comes_at_a_steady_beat(database, watch, repeats):
    add_bids(database, "a", height=400)
    add_bids(database, "b")
    add_bids(database, "x", "y", kind="house")
    add_bids(database, "tall", kind="house", height=201)
    shown = Counter(name for names in watch(["a", "ab"] * repeats, 20) for name in names)
    assert (shown["x"], shown["y"], shown["tall"]) == (5, 5, 0)


def test_house_ads_keep_away_from_rivals(database, watch):
    add_bids(database, "a", category="cars")
    add_bids(database, "x", "y", kind="house", category="cars")
    add_bids(database, "z", kind="house")
    shown = watch(["a", ""], 12)
    assert {"".join(sorted(names)) for names in shown} == {"az", "xz", "yz"}


def test_house_ads_follow_their_own_flights_dayparts_and_pauses(database, watch):
    house = {"kind": "house", "height": 10}
    add_bids(database, "today", first_day=date(2027, 3, 1), last_day=date(2027, 3, 1), **house)
    add_bids(database, "mondays", daypart="* * * * 1", **house)
    add_bids(database, "tuesdays", daypart="* * * * 2", **house)
    add_bids(database, "over", last_day=date(2027, 2, 28), **house)
    add_bids(database, "coming", first_day=date(2027, 3, 2), **house)
    add_bids(database, "paused", paused=True, **house)
    assert sorted(watch([""], 1)[0]) == ["mondays", "today"]
