"""Forecasting a zone's views.

An hour's views are the zone's present level (`level.py`), times that hour's part of the week (`week.py`),
times the change that past years had by that day. The safe figure is lower, by the zone's past errors.
"""

import math
from dataclasses import dataclass
from datetime import UTC, date, datetime
from statistics import NormalDist
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from bannerd.daemon.audience.level import Levels, daily_levels
from bannerd.daemon.audience.traffic import Floats, Integers, PastTraffic, load_traffic
from bannerd.daemon.audience.week import Week, divide, usual_week
from bannerd.daemon.book import Zone
from bannerd.daemon.calendar import DAY_SECONDS, Run, Span, Timing, wall_midnight
from bannerd.db import Connection

ENOUGH_DAYS = 7
"""Nothing is sold from a forecast that knows fewer days than this."""
MOST_DAYS_AHEAD = 5 * 366

_YEAR = 364  # Whole weeks, so that weekdays meet.
_MONDAY = wall_midnight(date(2001, 1, 1))
_NINETEEN_IN_TWENTY = NormalDist().inv_cdf(0.95)

# Changes and errors are natural logarithms of ratios, so 0.1 is about 10%.
# Beyond these limits a past event says no more about the future, so that a long outage or a launch is not
# expected again. A fall counts for more than a rise, since selling too much is the worse mistake.
_DEEPEST_FALL, _HIGHEST_RISE = -1.0, 0.4
# Until a zone has errors of its own, its level is taken to drift by 6% in a day, 12% in 8 days and 24% in
# 64, and a day to stray from the level by 15%. That assumption weighs as much as three past forecasts.
_DRIFT = 0.06
_DAY_NOISE = 0.15
_ASSUMED_FORECASTS = 3


class Estimate(NamedTuple):
    """The expected `views`, and the number that is reached 19 times in 20."""

    views: float
    safe: float


@dataclass(frozen=True)
class Forecast:
    """The coming views of a zone. All figures are for an ad with a share of 100%."""

    known_days: int
    week: Week
    levels: Levels
    yearly_change: Floats
    """The change from the present level that is expected on each of the 364 days after the last known one."""
    best_past_change: Floats
    """The change on the same days in the better of the past years, or NaN. `safe` expects no more."""

    @property
    def hours_of_week(self) -> Floats:
        """The views at the present level: a row for each weekday from Monday, and a column for each hour."""
        return self.levels.present * self.week.hours

    def estimate(self, timing: Timing, within: Span) -> Estimate:
        """Returns the views in that part of the time `within` in which `timing` runs."""
        return self._estimate(self._stretches(timing, within))

    def by_day(self, timing: Timing, within: Span) -> dict[date, Estimate]:
        """Returns an estimate for each day on which `timing` runs.

        The days' `safe` figures add up to less than the `safe` of the whole time, because over a longer time
        good days make up for bad days.
        """
        stretches = self._stretches(timing, within)
        days = np.unique(stretches[0])
        return {date.fromordinal(int(d)): self._estimate(stretches[:, stretches[0] == d]) for d in days}

    def _stretches(self, timing: Timing, within: Span) -> Floats:
        """Returns a column for each run: its day's ordinal, and its start and end in hours from a Monday."""
        timezone = ZoneInfo(timing.timezone)
        runs = [(run.day.toordinal(), *_on_the_wall(run, timezone)) for run in timing.runs(*within.unix)]
        return np.array(runs, dtype=float).reshape(-1, 3).T

    def _estimate(self, stretches: Floats) -> Estimate:
        ordinals, starts, ends = stretches
        shares = _between(self.week.hours, starts, ends)
        if not shares.sum() * self.levels.present > 0:
            return Estimate(0, 0)
        ahead = np.maximum(1, ordinals.astype(int) - self.levels.last_day.toordinal())
        of_year = (ahead - 1) % _YEAR
        views = self.levels.present * float(shares @ np.exp(self.yearly_change[of_year]))

        # A forecast is less certain if it is for few views, or for only a small part of each day.
        days = len(set(ahead))
        left_out = max(0, 1 - (ends - starts).sum() / (24 * days))
        variance = _variance(self.levels, ahead, shares)
        variance += 1 / views + left_out * self.week.hour_noise**2 / days
        safe = views * math.exp(-_NINETEEN_IN_TWENTY * math.sqrt(variance))
        safe = float(np.fmin(safe, self.levels.present * shares @ np.exp(self.best_past_change[of_year])))
        seen = _between(self.week.hours * self.week.seen, starts, ends).sum() / shares.sum()
        return Estimate(views, safe * float(seen) * self.levels.proven)


class Audience:
    """The forecasts of any zones from one instant on. Each is made once, when it is first needed."""

    def __init__(self, connection: Connection, now: datetime) -> None:
        self._connection, self._now = connection, now
        self._forecasts: dict[str, Forecast | None] = {}

    def forecast(self, zone: Zone) -> Forecast | None:
        if zone.name not in self._forecasts:
            self._forecasts[zone.name] = forecast_from(load_traffic(self._connection, zone, self._now))
        return self._forecasts[zone.name]

    def estimate(self, zone: Zone, timing: Timing) -> Estimate | None:
        """Returns the views of a share of 100% in what is left of a flight, or None without a forecast."""
        forecast = self.forecast(zone)
        return forecast.estimate(timing, self._rest_of(timing)) if forecast else None

    def by_day(self, zone: Zone, timing: Timing) -> dict[date, Estimate]:
        forecast = self.forecast(zone)
        return forecast.by_day(timing, self._rest_of(timing)) if forecast else {}

    def _rest_of(self, timing: Timing) -> Span:
        (start, end), now = timing.flight_with_last_night(), int(self._now.timestamp())
        end = max(now, min(end, now + MOST_DAYS_AHEAD * DAY_SECONDS))
        return Span.of_unix(min(max(start, now), end), end)


def forecast_from(traffic: PastTraffic, least_days: int = ENOUGH_DAYS) -> Forecast | None:
    """Returns the forecast, or None if fewer than `least_days` are known."""
    if traffic.known_days < least_days:
        return None
    week = usual_week(traffic)
    if not (levels := daily_levels(traffic, week)):
        return None
    last, before = (_changes_in_year(levels, years_ago) for years_ago in (1, 2))
    best_past_change = np.maximum(np.fmax(last, before), _DEEPEST_FALL)
    return Forecast(traffic.known_days, week, levels, _yearly_change(last, before), best_past_change)


def _changes_in_year(levels: Levels, years_ago: int) -> Floats:
    """Returns how the level changed over the 364 days that followed this day of that year, or NaN."""
    then = len(levels.level) - 1 - years_ago * _YEAR
    if then < 0 or not levels.level[then] > 0:
        return np.full(_YEAR, np.nan)
    changes: Floats = np.log((levels.smooth[then + 1 : then + 1 + _YEAR] + 1) / (levels.level[then] + 1))
    return changes


def _yearly_change(last: Floats, before: Floats) -> Floats:
    """Returns the change that both past years agree on, and half of what is left of their mean change.

    A change that only one year shows may as well have been a launch or a lucky link as a season.
    """
    both = np.nan_to_num([last, before])
    agreed = np.median([*both, np.zeros(_YEAR)], axis=0)
    rest = np.clip(both - agreed, _DEEPEST_FALL, _HIGHEST_RISE).sum(axis=0)
    change: Floats = agreed + divide(rest, np.isfinite([last, before]).sum(axis=0)) / 2
    return change


def _variance(levels: Levels, ahead: Integers, shares: Floats) -> float:
    """Returns the mean squared error of a forecast of these days ahead, each with its share of the views."""
    first = int(ahead.min())
    weights = np.bincount(ahead - first, shares) / shares.sum()
    distance = first + weights @ np.arange(len(weights))
    assumed = (_DRIFT * math.cbrt(distance)) ** 2 + _DAY_NOISE**2 * (weights @ weights)
    errors = _past_errors(levels, first, weights)
    overlap = first + len(weights) - 1  # Forecasts within this many days of each other err alike.
    squares = _ASSUMED_FORECASTS * assumed + errors @ errors / overlap
    return float(squares / (_ASSUMED_FORECASTS + len(errors) / overlap))


def _past_errors(levels: Levels, first: int, weights: Floats) -> Floats:
    """Returns how far each past day's level was from the traffic that began `first` days later."""
    later = levels.actual[first:]
    if len(later) < len(weights):
        return np.empty(0)
    known = np.correlate(np.isfinite(later).astype(float), weights)
    came = divide(np.correlate(np.nan_to_num(later), weights), known)
    errors = np.log((came + 1) / (levels.level[: len(came)] + 1))
    clipped: Floats = np.clip(errors[(known > 0.5) & np.isfinite(errors)], _DEEPEST_FALL, _HIGHEST_RISE)
    return clipped


def _on_the_wall(run: Run, timezone: ZoneInfo) -> tuple[float, float]:
    """Returns the run's start and end by the wall clock, in hours from a Monday."""
    clock = datetime.fromtimestamp(run.start, timezone).replace(tzinfo=UTC)
    start = (clock.timestamp() - _MONDAY) / 3600
    return start, start + (run.end - run.start) / 3600


def _between(hours: Floats, starts: Floats, ends: Floats) -> Floats:
    """Returns the sum of a weekly pattern from each start to its end."""
    totals = np.concatenate([[0], np.cumsum(hours)])
    weeks, rests = np.divmod([starts, ends], hours.size)
    before, after = np.interp(rests, np.arange(len(totals)), totals)
    sums: Floats = (weeks[1] - weeks[0]) * totals[-1] + after - before
    return sums
