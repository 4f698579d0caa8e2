"""A zone's traffic and its forecast, as charts."""

from calendar import day_abbr
from datetime import date

from fastapi import Request, Response

from bannerd.daemon.actions.forecasts import Traffic, get_traffic
from bannerd.daemon.admin.drawing.bars import draw_two_tones
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import InContext, ZoneName
from bannerd.daemon.admin.routes import ZONE, Route
from bannerd.daemon.audience import ENOUGH_DAYS
from bannerd.daemon.calendar import days_from


def traffic_page(request: Request, context: InContext, zone: ZoneName) -> Response:
    traffic = get_traffic(context, zone)
    known = [*traffic.past, *traffic.coming] or [traffic.today]
    days = list(days_from(min(known), max(known)))
    hours = [
        (views, 0, f"{day_abbr[hour // 24]} {hour % 24:02}:00: {views:,}")
        for hour, views in enumerate(traffic.hours_of_week)
    ]
    return render(
        request,
        "zones/traffic",
        zone=zone,
        traffic=traffic,
        days=days,
        by_day=draw_two_tones([_column(traffic, day) for day in days]),
        by_hour=draw_two_tones(hours) if hours else None,
        enough_days=ENOUGH_DAYS,
    )


def _column(traffic: Traffic, day: date) -> tuple[int, int, str]:
    if day in traffic.coming:
        views, safe = map(round, traffic.coming[day])
        return safe, views, f"{day}: {views:,} expected, {safe:,} safe"
    counted = traffic.past.get(day)
    return counted or 0, 0, f"{day}: {'not known' if counted is None else f'{counted:,}'}"


ROUTES = (Route("GET", ZONE + "/traffic", traffic_page),)
