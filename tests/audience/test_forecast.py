from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bannerd.daemon.audience import PastTraffic, forecast_from
from bannerd.daemon.calendar import Span, Timing

MONDAY = date(2027, 3, 1)
DAY = np.array([20.0] * 8 + [200] * 10 + [140] * 6)
WEEK = np.outer([1, 1, 1, 1, 1, 0.5, 0.5], DAY)
FOUR_WEEKS = 4 * WEEK.sum()


def weeks(count):
    return np.tile(WEEK, (count, 1))


def forecast(views, intervals=None):
    return forecast_from(PastTraffic(MONDAY - timedelta(len(views)), views, intervals))


def question(days=28, ahead=0, hours=None, timezone="UTC"):
    first_day = MONDAY + timedelta(ahead)
    timing = Timing(timezone, first_day, first_day + timedelta(days - 1), hours)
    return timing, Span.of_unix(*timing.flight_with_last_night())


def estimate(views, intervals=None, **asked):
    return forecast(views, intervals).estimate(*question(**asked))


@pytest.mark.parametrize("count", [1, 2, 8, 110])
def test_steady_traffic_goes_on(count):
    views, safe = estimate(weeks(count))
    assert views == pytest.approx(FOUR_WEEKS)
    assert 0.75 * views < safe < views
    assert forecast(weeks(count)).hours_of_week == pytest.approx(WEEK)


def test_less_than_a_week_gives_no_forecast():
    assert forecast(WEEK[1:]) is None
    assert forecast(np.full((30, 24), np.nan)) is None


def test_a_days_total_in_a_single_hour_is_not_taken_for_every_hour():
    views = np.full((56, 24), np.nan)
    views[:, 0] = 3000
    assert forecast(views) is None


def test_a_zone_that_nobody_sees_has_no_views():
    assert estimate(0 * weeks(4)) == (0, 0)


@pytest.mark.parametrize(
    ("hours", "views"),
    [("Mon-Fri 07:00-09:30", 5 * 320), ("Sat 22:00-02:00", 160), ("Sun 23:00-01:00", 90), ("2027-04-01", 0)],
)
def test_hours_get_their_own_part_of_the_week(hours, views):
    assert estimate(weeks(8), days=7, hours=hours, timezone="Asia/Kolkata").views == pytest.approx(views)


def test_hours_follow_the_wall_clock_when_it_is_put_forward():
    sunday = {"days": 1, "ahead": 27, "timezone": "Europe/Berlin"}
    assert estimate(weeks(8), **sunday).views == pytest.approx(1500 - 10)
    assert estimate(weeks(8), **sunday, hours="08:00-09:00").views == pytest.approx(100)


def test_the_days_add_up_and_each_alone_is_less_certain():
    days, whole = forecast(weeks(8)).by_day(*question(7)), estimate(weeks(8), days=7)
    assert list(days) == [MONDAY + timedelta(k) for k in range(7)]
    assert [day.views for day in days.values()] == pytest.approx(WEEK.sum(axis=1))
    assert sum(day.safe for day in days.values()) < whole.safe


def test_unknown_hours_are_not_zero():
    views = weeks(8)
    views[np.random.default_rng(0).random(views.shape) < 0.4] = np.nan
    views[-1, 9:] = np.nan
    assert estimate(views).views == pytest.approx(FOUR_WEEKS, rel=0.01)


def test_an_hour_that_was_never_known_is_expected_but_not_safe():
    views = weeks(8)
    views[:, 10:14] = np.nan
    assert estimate(views, hours="10:00-14:00") == (pytest.approx(24 * 800), 0)


@pytest.mark.parametrize("count", [2, 3, 8, 60])
@pytest.mark.parametrize(
    ("days", "factor"),
    [(slice(-1, None), 30), (slice(-4, -3), 30), (slice(-3, None), 0), (slice(-5, None), np.nan)],
    ids=["viral yesterday", "viral last week", "outage", "no data"],
)
def test_a_few_odd_days_change_little(count, days, factor):
    views = weeks(count)
    views[days] *= factor
    assert estimate(views).views == pytest.approx(FOUR_WEEKS, rel=0.08)


def test_a_viral_hour_does_not_shape_its_weekday():
    views = weeks(8)
    views[-7, 3] = 1e6
    assert estimate(views, hours="Mon 08:00-18:00").views == pytest.approx(4 * 2000, rel=0.15)


def test_an_outage_a_year_ago_is_not_expected_again():
    views = weeks(110)
    views[-357:-343] = 0
    assert estimate(views).views > 0.85 * FOUR_WEEKS


@pytest.mark.parametrize("factor", [0.4, 2])
def test_a_lasting_change_is_followed(factor):
    views = weeks(12)
    views[-21:] *= factor
    assert estimate(views).views == pytest.approx(factor * FOUR_WEEKS, rel=0.1)


def test_a_weekly_stream_has_views_only_in_its_hours():
    views = np.zeros((56, 24))
    views[4::7, 20:22] = 500
    assert estimate(views).views == pytest.approx(4000)
    assert estimate(views, hours="Sat-Thu") == (0, 0)


def test_a_view_or_two_a_day_is_not_rounded_away():
    views = np.random.default_rng(0).poisson(1.5 / 24, (84, 24)).astype(float)
    assert estimate(views).views == pytest.approx(42, rel=0.4)


def test_a_season_is_believed_in_part_after_one_year_and_in_full_after_two():
    views = weeks(110)
    views[-357:-315] *= 0.4
    once = estimate(views[-400:], ahead=14)
    assert 0.5 * FOUR_WEEKS < once.views < 0.8 * FOUR_WEEKS
    assert once.safe <= 0.41 * FOUR_WEEKS
    views[-721:-679] *= 0.4
    assert estimate(views, ahead=14).views == pytest.approx(0.4 * FOUR_WEEKS, rel=0.02)


def test_less_is_safe_further_ahead_and_after_a_long_silence():
    silent = np.vstack([weeks(8), np.nan * weeks(20)])
    assert estimate(silent) == pytest.approx(estimate(weeks(8), ahead=140))
    assert estimate(silent).safe < 0.9 * estimate(weeks(8)).safe


@pytest.mark.parametrize(
    ("drift", "days", "ahead", "least"),
    # The last case is the limit that the manual states: a level that wanders fast, asked about far ahead.
    [(0.01, 1, 0, 0.9), (0.01, 28, 56, 0.9), (0.04, 1, 0, 0.9), (0.04, 28, 0, 0.9), (0.04, 28, 56, 0.85)],
)
@pytest.mark.slow
def test_safe_is_met_about_19_times_in_20(drift, days, ahead, least):
    random, met = np.random.default_rng(0), []
    for _ in range(100):
        wander = np.cumsum(random.normal(0, drift, 336)) + random.normal(0, 0.15, 336)
        views = weeks(48) * np.exp(wander)[:, None]
        met.append(estimate(views[:252], days=days, ahead=ahead).safe <= views[252 + ahead :][:days].sum())
    assert np.mean(met) >= least


@pytest.mark.parametrize(("new_seconds", "views", "safe"), [(40, 0.5, 0.5), (10, 2, 1)])
def test_a_new_interval_changes_the_level_at_once(new_seconds, views, safe):
    before, after = estimate(weeks(8)), estimate(weeks(8), np.array([20.0] * 56 + [new_seconds]))
    assert after == pytest.approx((views * before.views, safe * before.safe), rel=0.01)


@pytest.mark.parametrize("factor", [0.5, 0.8, 1])
def test_what_a_new_interval_really_does_is_measured(factor):
    views = weeks(8)
    views[-2:] *= factor
    assert estimate(views, np.array([20.0] * 54 + [40] * 3)).views == pytest.approx(factor * FOUR_WEEKS)


@pytest.mark.slow
@settings(max_examples=150)
@pytest.mark.filterwarnings("error")
@given(
    days=st.integers(7, 800),
    scale=st.sampled_from([0.001, 0.1, 10, 1e10]),
    odds=st.tuples(*[st.sampled_from([0, 0.3, 0.95])] * 4),
    seed=st.integers(0, 99),
)
def test_any_history_gives_finite_figures_in_order(days, scale, odds, seed):
    random = np.random.default_rng(seed)
    views = np.floor(scale * random.lognormal(0, 2, (days, 24)))
    views[random.random(days) < odds[0]] = 0
    views[random.random(days) < odds[1]] = np.nan
    views[random.random((days, 24)) < odds[2]] = np.nan
    views[: int(days * odds[3])] = 0
    if made := forecast(views, np.repeat(random.choice([10.0, 20, 60], 3), days // 3 + 1)[: days + 1]):
        expected, safe = made.estimate(*question(400))
        assert 0 <= safe <= expected < np.inf
