"""How many views each zone is expected to have."""

from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date

import numpy as np
from pydantic import BaseModel

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import validated
from bannerd.daemon.audience import MOST_DAYS_AHEAD, Estimate, PastTraffic, forecast_from, load_traffic
from bannerd.daemon.book import BrokenZone, OptionalHours, Zone, load_zone
from bannerd.daemon.calendar import DAY, Span, Timing
from bannerd.daemon.errors import bad_fields
from bannerd.db.sales.zones import zone_names

_DAYS_BACK, _DAYS_AHEAD = 56, 28


class _Question(BaseModel):
    hours: OptionalHours


class ZoneForecast(BaseModel):
    """The views of an ad with a share of 100%. Both figures are None while there is too little history."""

    zone: str
    first_day: date
    """The first day that was asked for, or today if that is past."""
    last_day: date
    views: int | None = None
    safe: int | None = None
    known_days: int


@dataclass(frozen=True)
class Traffic:
    """A zone's views in the past weeks and its forecast. Without a forecast, only `past` is filled in."""

    today: date
    known_days: int
    past: dict[date, int]
    """The sum of each day's known hours."""
    coming: dict[date, Estimate] = field(default_factory=dict)
    total: Estimate | None = None
    """The estimate for all the `days_ahead` together."""
    hours_of_week: list[int] = field(default_factory=list)
    days_ahead: int = _DAYS_AHEAD


def get_traffic(context: Context, name: str) -> Traffic:
    now = context.clock()
    with context.database.read() as connection:
        zone = load_zone(connection, name)
        history = load_traffic(connection, zone, now)
    today, forecast = zone.day_of(now), forecast_from(history)
    rows = list(enumerate(history.views))[-_DAYS_BACK - 1 :]
    past = {
        history.first_day + row * DAY: int(np.nansum(hours))
        for row, hours in rows
        if np.isfinite(hours).any()
    }
    if forecast is None:
        return Traffic(today, history.known_days, past if any(past.values()) else {})
    timing = Timing(zone.timezone, today, today + (_DAYS_AHEAD - 1) * DAY, zone_hours=zone.hours)
    ahead = Span.of_unix(*timing.flight_with_last_night())
    hours = [round(views) for views in forecast.hours_of_week.flat]
    coming, total = forecast.by_day(timing, ahead), forecast.estimate(timing, ahead)
    return Traffic(today, history.known_days, past, coming, total, hours)


def get_forecasts(
    context: Context, zones: Collection[str] | None, first_day: date, last_day: date, hours: str | None = None
) -> tuple[list[ZoneForecast], list[str]]:
    """Returns the forecasts of the zones named, or of all, and a warning for each that had to be left out."""
    if first_day > last_day:
        raise bad_fields({"last_day": f"last_day is {last_day}, before first_day {first_day}. Correct one."})
    hours, now = validated(_Question, {"hours": hours}).hours, context.clock()
    forecasts, warnings = [], []
    with context.database.read() as connection:
        for name in sorted(set(zones or zone_names(connection))):
            try:
                zone = load_zone(connection, name)
            except BrokenZone as error:
                if zones:
                    raise
                warnings.append(f"{error}")
                continue
            today = zone.day_of(now)
            limit = today + MOST_DAYS_AHEAD * DAY
            if not today <= last_day <= limit:
                fault = f"last_day is {last_day}. Give a day from today in {name}, {today}, to {limit}."
                raise bad_fields({"last_day": fault})
            history = load_traffic(connection, zone, now)
            forecasts.append(_forecast(zone, history, max(first_day, today), last_day, hours))
    return forecasts, warnings


def _forecast(
    zone: Zone, history: PastTraffic, first_day: date, last_day: date, hours: str | None
) -> ZoneForecast:
    row = ZoneForecast(zone=zone.name, first_day=first_day, last_day=last_day, known_days=history.known_days)
    if forecast := forecast_from(history):
        timing = Timing(zone.timezone, first_day, last_day, hours, zone.hours)
        views, safe = forecast.estimate(timing, Span.of_unix(*timing.flight_with_last_night()))
        row.views, row.safe = round(views), int(safe)
    return row
