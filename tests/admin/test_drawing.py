"""The pictures are true to the plan, and light at any size."""

import random
from datetime import timedelta
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bannerd.daemon.admin.drawing.bars import draw_bars
from bannerd.daemon.admin.drawing.plays import Timetable
from bannerd.daemon.admin.drawing.stacks import draw_stacks
from bannerd.db.planning.records import Decision
from support.clock import utc


def draw(slots, placements, on_air=None, direction="column"):
    """Ad number n is 1 + n % 3 tall, and the zone holds them all."""
    winners = [
        Decision(bid_id=ad, won=True, reason="", name=f"{ad}", height=1 + ad % 3, frequency=len(held))
        for ad, held in enumerate(placements)
    ]
    plan = SimpleNamespace(slots=slots, room=3 * len(winners), direction=direction)
    return draw_stacks(plan, winners, dict(enumerate(placements)), on_air)


@given(st.lists(st.sets(st.integers(0, 7), min_size=1), min_size=1, max_size=6), st.integers(0, 7))
def test_each_ad_has_its_true_area_and_the_marker_crosses_the_ads_on_air(placements, slot):
    picture = draw(8, placements, slot)
    middle = picture.on_air.x + picture.on_air.width / 2
    for band in picture.bands:
        ad = band.winner
        area = 100 * ad.frequency / 8 * 100 * ad.height / (3 * len(placements))
        assert sum(block.width * block.height for block in band.blocks) == pytest.approx(area)
        crossed = sum(block.x < middle < block.x + block.width for block in band.blocks)
        assert crossed == (slot in placements[ad.bid_id])


def test_a_rows_ads_stand_side_by_side():
    first, second = (band.blocks[0] for band in draw(4, [range(4), range(2)], direction="row").bands)
    assert (first.x, first.height, second.height) == pytest.approx((0, 100, 50))
    assert (second.x, second.width) == pytest.approx((first.width, 2 * first.width))


def test_equal_slots_merge_however_they_are_scattered():
    picture = draw(4320, [range(4320), range(0, 4320, 2), range(1, 4320, 2)])
    assert [[block.width for block in band.blocks] for band in picture.bands] == [[100], [50], [50]]


@pytest.mark.parametrize(("ads", "frequency"), [(200, 200), (5000, 10)])
def test_a_plan_in_which_no_two_slots_are_alike_is_sampled(ads, frequency):
    chance = random.Random(0)
    picture = draw(4320, [chance.sample(range(4320), frequency) for _ in range(ads)])
    assert 100 < picture.columns <= 360
    assert sum(len(band.blocks) for band in picture.bands) < 3000


def test_the_timetable_follows_the_rotation_from_now_and_around_the_cycle():
    start = utc("2027-03-01 00:00")
    plan = SimpleNamespace(starts_at=start, ends_at=start + timedelta(seconds=220), interval_seconds=20)
    plays = Timetable(plan, [2, 0, 4, 1, 3], since=start + timedelta(seconds=20)).plays([2, 4])
    assert (plays.next_at, plays.longest_wait_seconds) == (start + timedelta(seconds=40), 40)
    assert [block.x for block in plays.blocks] == [10, 40, 60, 90]


@given(st.lists(st.integers(0, 10**9), min_size=1, max_size=5))
def test_bars_are_in_proportion_under_a_round_top(counts):
    chart = draw_bars(counts)
    assert max(counts) <= chart.top <= max(2, 2 * max(counts))
    assert [bar.height * chart.top / 100 for bar in chart.bars] == pytest.approx(counts)
