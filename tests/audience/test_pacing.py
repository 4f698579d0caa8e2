from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from bannerd.daemon.audience import Pace, PaceInputs, PastTraffic, forecast_from, pace, reserve_for, view_rate
from bannerd.daemon.calendar import Timing
from support.clock import utc

FIRST_DAY, START = date(2027, 3, 1), utc("2027-03-01")
FLIGHT = Timing("UTC", FIRST_DAY, date(2027, 3, 28))
# The zone has 24,000 views a day, so this goal needs 20 of its 100 slots.
SALE = PaceInputs(goal=134_400, delivered=0, slots=100, reserve=26, most=100)


def steady(days=56):
    return forecast_from(PastTraffic(FIRST_DAY - timedelta(days), np.full((days, 24), 1000.0)), least_days=1)


def fly(sale, views_an_hour, timing=FLIGHT):
    """Follows the rule with a forecast that never learns. Returns each look's time, views so far and pace."""
    now, looks, forecast = START, [], steady()
    while True:
        decided = pace(sale, forecast, timing, now)
        looks.append((now, sale.delivered, decided))
        if not (until := decided.look_again_at):
            return looks
        hours = sum(end - start for start, end in timing.ranges(int(now.timestamp()), int(until.timestamp())))
        views = round(views_an_hour(now) * hours / 3600 * decided.frequency / sale.slots)
        sale, now = replace(sale, delivered=min(sale.goal, sale.delivered + views)), until


def test_a_bid_takes_less_than_its_reserve_and_finishes_a_little_early():
    looks = fly(SALE, lambda now: 1000)
    assert {decided.frequency for _, _, decided in looks[:25]} <= {20, 21}
    finished_at, delivered, last = looks[-1]
    assert (delivered, last) == (SALE.goal, Pace(0, None))
    assert utc("2027-03-27") < finished_at < utc("2027-03-28 12:00")


def test_it_catches_up_after_an_outage_with_more_than_its_reserve():
    looks = fly(SALE, lambda now: 0 if 10 <= now.day < 18 else 1000)
    assert looks[-1][1] == SALE.goal
    assert max(decided.frequency for _, _, decided in looks) > SALE.reserve


def test_in_a_sold_out_zone_it_builds_a_lead_and_never_takes_more_than_it_may():
    looks = fly(replace(SALE, reserve=24, most=24), lambda now: 1000 if now.day < 15 else 800)
    assert looks[0][2].frequency == max(decided.frequency for _, _, decided in looks) == 24
    assert looks[-1][1] == SALE.goal


def test_it_builds_a_lead_before_days_that_are_sold_out():
    assert pace(replace(SALE, most_later=24), steady(), FLIGHT, START).frequency > 26


def test_it_looks_again_each_midnight_and_more_often_near_the_end():
    times = [now for now, _, _ in fly(replace(SALE, most=26), lambda now: 100)]
    waits = np.diff(times)
    assert times[:20] == [START + timedelta(k) for k in range(20)]
    assert max(waits[-10:]) < timedelta(hours=3)
    assert min(waits[:-1]) >= timedelta(minutes=15)


def test_midnight_is_the_zones_own():
    in_tokyo = replace(FLIGHT, timezone="Asia/Tokyo")
    assert pace(SALE, steady(), in_tokyo, START).look_again_at == utc("2027-03-01 15:00")


def test_a_bid_with_hours_delivers_within_them():
    looks = fly(replace(SALE, goal=12_000), lambda now: 1000, replace(FLIGHT, hours="Mon-Fri 07:00-10:00"))
    assert looks[0][2].frequency == 21
    assert looks[-1][1] == 12_000


def test_a_shortfall_is_seen_as_soon_as_the_most_would_not_do():
    halfway = utc("2027-03-15")
    behind = pace(replace(SALE, most=26, delivered=40_000), steady(), FLIGHT, halfway)
    assert (behind.frequency, behind.shortfall, behind.shortfall_likely) == (26, 7040, True)
    assert not pace(replace(SALE, delivered=40_000), steady(), FLIGHT, halfway).shortfall_likely


def test_a_flight_that_is_over_stops_and_says_what_is_missing():
    assert pace(replace(SALE, delivered=134_000), steady(), FLIGHT, utc("2027-03-29")) == Pace(0, None, 400)


def test_with_too_little_history_it_starts_at_its_reserve_and_learns():
    assert (
        pace(SALE, None, FLIGHT, START) == pace(SALE, steady(2), FLIGHT, START) == Pace(26, utc("2027-03-02"))
    )
    assert pace(replace(SALE, delivered=6240), steady(2), FLIGHT, utc("2027-03-02")).frequency == 21


def test_where_no_views_are_expected_it_takes_all_that_it_may():
    empty = forecast_from(PastTraffic(FIRST_DAY - timedelta(14), np.zeros((14, 24))))
    assert pace(SALE, empty, FLIGHT, START) == Pace(100, utc("2027-03-02"), SALE.goal)


def test_an_ad_that_is_seen_half_as_often_airs_twice_as_often():
    assert pace(replace(SALE, view_rate=view_rate(50_000, 100_000)), steady(), FLIGHT, START).frequency == 42
    assert view_rate(0, 5) > 0.95


def test_a_flight_without_an_end_is_still_paced():
    assert pace(SALE, steady(), replace(FLIGHT, last_day=date.max), START).frequency == 1


@pytest.mark.parametrize(("goal", "safe", "reserve"), [(250, 1000, 25), (251, 1000, 26), (1001, 1000, None)])
def test_the_reserve_is_the_goals_share_of_the_safe_views_rounded_up(goal, safe, reserve):
    assert reserve_for(goal, safe, 100) == reserve
