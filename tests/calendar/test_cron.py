from datetime import timedelta
from itertools import islice
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bannerd.daemon.book import Zone
from bannerd.daemon.calendar import cron
from support.clock import utc

BERLIN = ZoneInfo("Europe/Berlin")
NIGHTS = [
    ("Europe/Berlin", "2027-03-28 01:00"),
    ("Europe/Berlin", "2027-10-31 01:00"),
    ("America/Santiago", "2027-04-04 03:00"),
    ("America/Santiago", "2027-09-05 04:00"),
    ("Australia/Lord_Howe", "2027-04-03 15:00"),
]


def firings(expression, after, count):
    return [
        f"{moment:%m-%d %H:%M}"
        for moment in islice(cron.firings_after(expression, BERLIN, utc(after)), count)
    ]


def test_a_skipped_time_fires_when_the_clock_jumps_and_a_repeated_one_once():
    assert firings("30 2 * * *", "2027-03-27 12:00", 2) == ["03-28 01:00", "03-29 00:30"]
    assert firings("30 2 * * *", "2027-10-30 12:00", 2) == ["10-31 00:30", "11-01 01:30"]


def test_weekday_0_is_sunday_and_either_day_field_may_match():
    assert firings("0 12 3 * 0", "2027-03-01", 2) == ["03-03 11:00", "03-07 11:00"]


@given(
    night=st.sampled_from(NIGHTS),
    expression=st.sampled_from(
        ["@daily", "@hourly", "30 2 * * *", "*/20 * * * *", "0 0 * * 0", "15 1-3 * * *"]
    ),
    seconds=st.integers(-4 * 3600, 4 * 3600),
)
def test_every_moment_of_a_horizon_finds_that_horizon(night, expression, seconds):
    zone = Zone(name="side", height=1, slots=1, horizon_cron=expression, timezone=night[0])
    moment = utc(night[1]) + timedelta(seconds=seconds)
    horizon = zone.horizon_at(moment)
    assert horizon.starts_at <= moment < horizon.ends_at
    assert zone.horizon_at(horizon.starts_at) == horizon
    assert zone.horizon_at(horizon.ends_at - timedelta(seconds=1)) == horizon
    assert zone.horizon_at(horizon.ends_at).starts_at == horizon.ends_at


@pytest.mark.parametrize("expression", ["", "daily", "61 * * * *", "0 0 30 2 *", "* * * *", "*/0 * * * *"])
def test_a_bad_expression_is_refused_with_an_example(expression):
    with pytest.raises(ValueError, match="such as"):
        cron.check(expression)


def test_one_long_enough_horizon_makes_a_zone_acceptable():
    Zone(name="side", height=1, slots=4000, horizon_cron="0 9,10 * * *")
    with pytest.raises(ValueError, match="holds only 4140 intervals"):
        Zone(name="side", height=1, slots=4320, horizon_cron="0 9,10 * * *")
