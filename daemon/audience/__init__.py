"""How many views a zone will have, and how often a bid must air to deliver a number of them."""

from bannerd.daemon.audience.forecast import (
    ENOUGH_DAYS,
    MOST_DAYS_AHEAD,
    Audience,
    Estimate,
    Forecast,
    forecast_from,
)
from bannerd.daemon.audience.pacing import Pace, PaceInputs, pace, recent_view_rate, reserve_for, view_rate
from bannerd.daemon.audience.traffic import PastTraffic, load_traffic

__all__ = [
    "ENOUGH_DAYS",
    "MOST_DAYS_AHEAD",
    "Audience",
    "Estimate",
    "Forecast",
    "Pace",
    "PaceInputs",
    "PastTraffic",
    "forecast_from",
    "load_traffic",
    "pace",
    "recent_view_rate",
    "reserve_for",
    "view_rate",
]
