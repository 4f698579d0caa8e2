"""How many views a zone will have, and how often a bid must air to deliver a number of them."""

from bannerd.daemon.audience.forecast import (
    ENOUGH_DAYS,
    MOST_DAYS_AHEAD,
    Audience,
    Estimate,
    Forecast,
    forecast_from,
)
from bannerd.daemon.audience.history import History, load_history
from bannerd.daemon.audience.pacing import Pace, Progress, pace, reserve_for, view_rate

__all__ = [
    "ENOUGH_DAYS",
    "MOST_DAYS_AHEAD",
    "Audience",
    "Estimate",
    "Forecast",
    "History",
    "Pace",
    "Progress",
    "forecast_from",
    "load_history",
    "pace",
    "reserve_for",
    "view_rate",
]
