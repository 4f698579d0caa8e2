"""A zone's delivery: the charts, and the report for one sponsor."""

from datetime import date, timedelta
from functools import partial
from typing import Any

from fastapi import Request, Response

from bannerd.daemon.actions import local_time, zones
from bannerd.daemon.actions.billing import overview
from bannerd.daemon.actions.billing.delivery import DeliveryReport, get_delivery
from bannerd.daemon.admin import downloads
from bannerd.daemon.admin.drawing.bars import draw_bars
from bannerd.daemon.admin.pages.forms import Form
from bannerd.daemon.admin.pages.paging import PageNumber, page_of
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import AskedDelivery, InContext, ZoneName
from bannerd.daemon.admin.routes import ZONE, Route
from bannerd.daemon.sheets import parse_day


def charts(request: Request, context: InContext, zone: ZoneName, page: PageNumber = 1) -> Response:
    former = zones.is_former(context, zone)
    form, figures = Form(dict(request.query_params)), None
    with form.keeping_refusals():
        days = _day(form, "first_day"), _day(form, "last_day")
        figures = overview.cached(
            context, ("delivery", zone, days), partial(get_delivery, context, zone, *days)
        )
    if delivery := figures.value if figures else None:
        form.values = {"first_day": f"{delivery.first_day}", "last_day": f"{delivery.last_day}"}
    return render(
        request,
        "billing/delivery",
        form.status,
        zone=zone,
        former=former,
        form=form,
        figures=figures,
        usual_days=_usual_days(local_time.today(context)),
        bids=page_of(delivery.by_bid() if delivery else [], page),
        **charts_of(delivery),
    )


def report(request: Request, context: InContext, zone: ZoneName, delivery: AskedDelivery) -> Response:
    """Shows the report that a seller hands to a sponsor. It names no price."""
    former = zones.is_former(context, zone)
    timezone = None if former else zones.get_zone(context, zone)["timezone"]
    shown = charts_of(delivery)
    return render(
        request, "billing/report", zone=zone, former=former, timezone=timezone, now=context.clock(), **shown
    )


def charts_of(delivery: DeliveryReport | None) -> dict[str, Any]:
    """Returns what the templates of delivery draw."""
    if delivery is None:
        return {"delivery": None}
    days = delivery.by_day()
    counted = ("delivered", "views", "clicks")
    bars = {name: draw_bars([getattr(totals, name) for totals in days.values()]) for name in counted}
    return {"delivery": delivery, "days": days, "bars": bars}


def _day(form: Form, field: str) -> date | None:
    text = form.given(field).get(field)
    return parse_day(text, field) if text else None


def _usual_days(today: date) -> dict[str, dict[str, str]]:
    last_month = today.replace(day=1) - timedelta(days=1)
    spans = {"This month": today, "Last month": last_month}
    return {
        title: {"first_day": f"{last.replace(day=1)}", "last_day": f"{last}"} for title, last in spans.items()
    }


ROUTES = (
    Route("GET", ZONE + "/delivery", charts),
    Route("GET", ZONE + "/delivery.csv", downloads.delivery_csv),
    Route("GET", ZONE + "/report", report),
)
