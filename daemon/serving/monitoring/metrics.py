"""The figures of /metrics. None of them is a price or reveals one."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache, partial
from itertools import islice
from zoneinfo import ZoneInfo

from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric

from bannerd.daemon.airing import Stretch, ZoneSnapshot, remembered_stretch
from bannerd.daemon.calendar import cron
from bannerd.daemon.serving.server import Server

_MOST_HORIZONS_AHEAD = 10
_OVERDUE_SECONDS = 10  # On a busy server some batch is always on its way.
_ZONE_GAUGES = {
    "zone_broken": "1 if the zone's row cannot be planned.",
    "lead_seconds": "How long before its start a horizon should be planned.",
    "planned_ahead_seconds": "Time to the next unplanned horizon.",
    "plan_missing": "1 if the zone has no plan to show.",
    "plan_stale": "1 if the plan on air is past its time.",
    "plan_age_seconds": "Time since the plan on air was made.",
    "plan_gap_ratio": "How far the plan on air may be from the best possible.",
    "plan_fill_ratio": "The share of the space that the plan on air has sold.",
    "plan_solve_seconds": "How long the plan on air took to solve.",
    "solver_failed": "1 if the solver failed on the plan on air or on a coming one.",
    "short_guaranteed_bids": "Guaranteed bids that should be on air now and are not.",
}
_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n"})


def metrics_text(server: Server) -> bytes:
    """Returns all figures in Prometheus's text format."""
    return _zones_text(server).encode(errors="replace") + generate_latest(_ServerMetrics(server))


@dataclass(frozen=True)
class _ServerMetrics:
    """A Prometheus collector of the figures that are not a zone's."""

    server: Server

    def collect(self) -> Iterator[Metric]:
        screens = GaugeMetricFamily(
            "bannerd_screen_silent", "1 after ten open minutes without contact.", labels=["zone", "screen"]
        )
        for labels, silent in sorted(self.server.screens.silent.items()):
            screens.add_metric(labels, silent)
        yield screens
        up = bool(self.server.live.database_up)
        yield GaugeMetricFamily("bannerd_database_up", "1 if the database answers and takes writes.", up)
        waiting = self.server.outbox.waiting(self.server.live.mark, _OVERDUE_SECONDS)
        yield GaugeMetricFamily(
            "bannerd_unwritten_batches", "Batches of counts overdue at the database.", waiting
        )
        requests = CounterMetricFamily(
            "bannerd_requests", "Requests to all workers.", labels=["route", "status"]
        )
        for (route, status), count in sorted(self.server.requests.totals().items()):
            requests.add_metric([route, f"{status}"], count)
        yield requests


def _zones_text(server: Server) -> str:
    """Returns the zones' figures as text. prometheus_client would take ten times as long to format them."""
    lines = {
        name: [f"# HELP bannerd_{name} {text}\n# TYPE bannerd_{name} gauge\n"]
        for name, text in _ZONE_GAUGES.items()
    }
    now = server.now()
    zones = server.live.zones
    lead_in_effect = cache(partial(_lead_in_effect, now))
    for zone in sorted(zones):
        label = zone.translate(_ESCAPES)
        for name, value in _figures(zones[zone], now, lead_in_effect).items():
            lines[name].append(f'bannerd_{name}{{zone="{label}"}} {float(value)}\n')
    return "".join(map("".join, lines.values()))


def _figures(zone: ZoneSnapshot, now: float, lead_in_effect: Callable[..., float]) -> dict[str, float]:
    stretch = remembered_stretch(zone, now)
    plan = stretch.plan
    figures = {
        "zone_broken": zone.horizon_cron is None,
        "lead_seconds": lead_in_effect(zone.horizon_cron, zone.timezone, zone.lead_seconds),
        "planned_ahead_seconds": _planned_until(zone, now) - now,
        "plan_missing": plan is None,
        "plan_stale": stretch.stale,
        "solver_failed": any(plan.failed for plan in zone.plans_from(now)),
    }
    if plan is None:
        return figures
    return figures | {
        "plan_age_seconds": now - plan.planned_at,
        "plan_gap_ratio": _rounded_up(plan.gap),
        "plan_fill_ratio": plan.fill,
        "plan_solve_seconds": plan.seconds,
        "short_guaranteed_bids": _short_guaranteed_bids(zone, stretch, now),
    }


def _lead_in_effect(now: float, horizon_cron: str | None, timezone: str, lead_seconds: int) -> float:
    """Returns how far ahead the zone is really planned: `lead_seconds`, but ten horizons at most."""
    if horizon_cron is None:
        return lead_seconds
    firings = cron.firings_after(horizon_cron, ZoneInfo(timezone), datetime.fromtimestamp(now, UTC))
    for firing in islice(firings, _MOST_HORIZONS_AHEAD):
        if (lead := firing.timestamp() - now) >= lead_seconds:
            return lead_seconds
    return lead


def _planned_until(zone: ZoneSnapshot, now: float) -> float:
    until = now
    while plan := zone.running_plan(until):
        until = plan.ends_at
    return until


def _rounded_up(gap: float) -> float:
    """Returns the gap to four decimal places. More would reveal the plan's value and bound."""
    return math.ceil(round(gap * 10_000, 6)) / 10_000


def _short_guaranteed_bids(zone: ZoneSnapshot, stretch: Stretch, now: float) -> int:
    owed = [ad for ad in zone.ads.values() if ad.kind == "guaranteed" and not (ad.paused or ad.has_goal)]
    on_air = {winner.ad.id for winner in stretch.winners if winner} if owed else ()
    return zone.unreadable_guarantees + sum(
        ad.timing.holds_at(datetime.fromtimestamp(now, UTC), stretch.plan.horizon if stretch.plan else None)
        for ad in owed
        if ad.id not in on_air
    )
