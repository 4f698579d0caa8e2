"""Forecasts and pacing on replayed traffic, beside a fixed share and last-hour forecasting.

    python benchmarks/views.py [FOLDER]

Without a folder the traffic is generated. A folder holds CSV files of `day` and `views`, with `hour` if
there is one. Each flight lasts 28 days, and its goal is a quarter of the safe forecast, whoever paces it.
"""

import argparse
import csv
import math
import tempfile
import time
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from functools import cache
from pathlib import Path

import numpy as np
from common import show

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.forecasts import get_forecasts
from bannerd.daemon.audience import PaceInputs, PastTraffic, forecast_from, pace
from bannerd.daemon.calendar import Span, Timing
from bannerd.db import Database, migrate
from bannerd.db.sales.zones import insert_zone
from bannerd.db.tables.audience import traffic

DAYS, SLOTS, RESERVE, HISTORY_DAYS, FLIGHTS_A_SERIES = 28, 120, 30, 784, 12
HOUR = timedelta(hours=1)
KINDS = {
    "steady": {},
    "seasons": {"season": 0.5},
    "growing": {"growth": 0.8},
    "shrinking": {"growth": -0.6},
    "spikes and outages": {"spikes": 0.02, "outages": 0.01},
    "all, and wandering": {"season": 0.4, "growth": 0.3, "spikes": 0.02, "outages": 0.01, "drift": 0.03},
}


def generated(seed, season=0.0, growth=0.0, spikes=0.0, outages=0.0, drift=0.005):
    """Returns a first day and three years of hours. `season` and `growth` are logarithms, by the year."""
    random, days = np.random.default_rng(seed), np.arange(3 * 365)
    years = days / 365.25
    wander = np.cumsum(random.normal(0, drift, len(days))) + random.normal(0, 0.1, len(days))
    level = np.exp(season * np.sin(2 * np.pi * (years + random.random())) + growth * years + wander)
    bursts = (random.random(len(days)) < spikes) * random.lognormal(1, 0.8, len(days))
    level *= 1 + np.convolve(bursts, [1, 0.3, 0.1])[: len(days)]
    level *= np.where(days % 7 < 5, 1, 0.6) * (random.random(len(days)) >= outages)
    hours = 1 - 0.8 * np.cos(2 * np.pi * (np.arange(24) - 3) / 24)
    return date(2024, 1, 1), random.poisson(500 * np.outer(level, hours)).astype(float)


def from_file(path):
    """Returns the same from a CSV file. A daily figure is spread evenly over its hours."""
    with path.open() as file:
        rows = [(date.fromisoformat(row["day"]), row) for row in csv.DictReader(file)]
    first_day, last_day = min(day for day, _ in rows), max(day for day, _ in rows)
    views = np.zeros(((last_day - first_day).days + 1, 24))
    for day, row in rows:
        hours, parts = (int(row["hour"]), 1) if "hour" in row else (slice(None), 24)
        views[(day - first_day).days, hours] += int(row["views"]) / parts
    return first_day, views


@dataclass(eq=False)
class Flight:
    """The 28 days of a series from its row `start`."""

    series_day: date
    series: np.ndarray
    start: int

    def __post_init__(self):
        first_day = self.series_day + timedelta(self.start)
        self.timing = Timing("UTC", first_day, first_day + timedelta(DAYS - 1))
        self.span = Span.of_unix(*self.timing.flight())
        self.hours = self.series[self.start : self.start + DAYS].ravel()
        self.forecast_on = cache(self._forecast_on)
        self.estimate = self.forecast_on(0).estimate(self.timing, self.span)
        self.goal = max(1, int(self.estimate.safe * RESERVE / SLOTS))

    def _forecast_on(self, day):
        first = max(0, self.start + day - HISTORY_DAYS)
        known = self.series[first : self.start + day]
        return forecast_from(PastTraffic(self.series_day + timedelta(first), known))

    def hour_before(self, hour):
        return self.series.ravel()[24 * self.start + hour - 1]


# Each way of pacing returns a frequency, and the hour of the flight at which it looks again.
def by_bannerd(flight, hour, delivered, most):
    progress = PaceInputs(flight.goal, int(delivered), SLOTS, RESERVE, most)
    start = flight.span.starts_at
    decided = pace(progress, flight.forecast_on(hour // 24), flight.timing, start + hour * HOUR)
    return decided.frequency, math.ceil((decided.look_again_at - start) / HOUR)


def by_fixed_share(flight, _hour, _delivered, most):
    """The share that meets the goal if the expected views come."""
    return min(most, math.ceil(SLOTS * flight.goal / max(1, flight.estimate.views))), 24 * DAYS


def by_last_hour(flight, hour, delivered, most):
    """Spreads what is missing over the hours that are left, and expects this hour to be like the last."""
    wanted = (flight.goal - delivered) / (24 * DAYS - hour)
    return min(most, math.ceil(SLOTS * wanted / max(1, flight.hour_before(hour)))), hour + 1


def fly(flight, way, most):
    """Returns the part of the goal that is delivered by each day's end. Every way stops at the goal."""
    totals, delivered, look_at = [], 0, 0
    for hour, views in enumerate(flight.hours):
        if hour >= look_at and delivered < flight.goal:
            frequency, look_at = way(flight, hour, delivered, most)
        delivered = min(flight.goal, delivered + views * frequency / SLOTS)
        totals.append(delivered / flight.goal)
    return np.array(totals[23::24])


def flights_of(first_day, views):
    starts = np.linspace(2 * DAYS, len(views) - DAYS - 1, FLIGHTS_A_SERIES).astype(int).tolist()
    return [Flight(first_day, views, start) for start in starts if views[start : start + DAYS].any()]


def percent(values, digits=1):
    return f"{100 * np.mean(values):.{digits}f}%"


def forecast_row(name, flights):
    true = np.array([flight.hours.sum() for flight in flights])
    views, safe = np.array([flight.estimate for flight in flights]).T
    last_days = [flight.series[flight.start - DAYS : flight.start].sum() for flight in flights]
    last_hour = [flight.hour_before(12) * 24 * DAYS for flight in flights]
    errors = (percent(abs(guess / true - 1)) for guess in (views, last_days, last_hour))
    return [name, *errors, percent(safe <= true), percent(np.minimum(1, safe / true))]


def pacing_row(name, way, flights):
    roomy, sold_out = (np.array([fly(flight, way, most) for flight in flights]) for most in (SLOTS, RESERVE))
    near_the_line = abs(np.vstack([roomy, sold_out]) - np.arange(1, DAYS + 1) / DAYS) <= 0.12
    short = (percent(1 - totals[:, -1], 2) for totals in (roomy, sold_out))
    return [name, *short, percent(roomy[:, -1] >= 0.99), percent(near_the_line.mean(axis=1) >= 0.8)]


def time_a_year():
    """Returns the milliseconds of CPU for a year's forecast, with reading three years' table from SQLite."""
    first_day, views = generated(0, season=0.5)
    today = first_day + timedelta(len(views))
    rows = [
        {"zone": "side", "day": first_day + timedelta(day), "hour": hour, "views": int(count)}
        for (day, hour), count in np.ndenumerate(views)
    ]
    with tempfile.TemporaryDirectory() as folder, closing(Database(f"{folder}/views.db")) as database:
        migrate(database)
        with database.write() as connection:
            insert_zone(connection, {"name": "side", "height": 250, "slots": SLOTS})
            connection.execute(traffic.insert(), rows)
        context, times = Context(database, lambda: datetime(*today.timetuple()[:3], tzinfo=UTC), None), []
        for _ in range(9):
            started = time.process_time()
            get_forecasts(context, ["side"], today, today + timedelta(364), "Mon-Fri 07:00-19:00")
            times.append(1000 * (time.process_time() - started))
    return [f"{times[0]:.0f}", f"{np.median(times):.0f}", 50]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?")
    if folder := parser.parse_args().folder:
        series = {path.stem: [from_file(path)] for path in sorted(folder.glob("*.csv"))}
        if not series:
            parser.error(f"{folder} holds no CSV file.")
    else:
        series = {name: [generated([k, n], **KINDS[name]) for n in range(3)] for k, name in enumerate(KINDS)}
    flights = {name: [flight for one in some for flight in flights_of(*one)] for name, some in series.items()}
    flights["all"] = [flight for some in flights.values() for flight in some]
    show(
        f"The error of {len(flights['all'])} forecasts of {DAYS} days",
        ["traffic", "bannerd", "the last 28 days", "the last hour, at noon", "safe is met", "safe sells"],
        [forecast_row(name, some) for name, some in flights.items()],
    )
    ways = {"bannerd": by_bannerd, "a fixed share": by_fixed_share, "last-hour forecasting": by_last_hour}
    show(
        "Pacing",
        ["paced by", "short, with room", "short, sold out", "within 1%, with room", "evenly paced"],
        [pacing_row(name, way, flights["all"]) for name, way in ways.items()],
    )
    show("A year's forecast for one zone, in ms", ["first", "median", "target"], [time_a_year()])


if __name__ == "__main__":
    main()
