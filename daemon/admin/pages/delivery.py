"""The delivery charts, and the report for a sponsor."""

from datetime import date

from fastapi import Request, Response

from bannerd.daemon.actions.delivery import Delivery, get_delivery
from bannerd.daemon.actions.zones import get_zone
from bannerd.daemon.admin import downloads
from bannerd.daemon.admin.drawing.bars import draw_bars
from bannerd.daemon.admin.pages.forms import Form
from bannerd.daemon.admin.pages.paging import PageNumber, page_of
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import AskedDelivery, InContext, ZoneName
from bannerd.daemon.admin.routes import ZONE, Route
from bannerd.daemon.sheets import parse_day


def charts(request: Request, context: InContext, zone: ZoneName, page: PageNumber = 1) -> Response:
    form = Form(dict(request.query_params))
    with form.keeping_refusals():
        delivery = get_delivery(context, zone, _day(form, "first_day"), _day(form, "last_day"), None, None)
        bids = page_of(delivery.by_bid(), page)
        form.values = {"first_day": f"{delivery.first_day}", "last_day": f"{delivery.last_day}"}
        return _show(request, "delivery", zone, delivery, form=form, bids=bids)
    return render(request, "delivery", form.status, zone=zone, form=form, delivery=None)


def report(request: Request, context: InContext, zone: ZoneName, delivery: AskedDelivery) -> Response:
    """Made to be handed over, so it names no price."""
    return _show(request, "report", zone, delivery, size=get_zone(context, zone), now=context.clock())


def _day(form: Form, field: str) -> date | None:
    text = form.given(field).get(field)
    return parse_day(text, field) if text else None


def _show(request: Request, template: str, zone: str, delivery: Delivery, **context: object) -> Response:
    days = delivery.by_day()
    views = draw_bars([totals.views for totals in days.values()])
    clicks = draw_bars([totals.clicks for totals in days.values()])
    return render(
        request, template, zone=zone, delivery=delivery, days=days, views=views, clicks=clicks, **context
    )


ROUTES = (
    Route("GET", ZONE + "/delivery", charts),
    Route("GET", ZONE + "/delivery.csv", downloads.delivery_csv),
    Route("GET", ZONE + "/report", report),
)
