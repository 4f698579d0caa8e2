"""The calendar of what is sold, and the answer to "what is free on these days?"."""

from dataclasses import dataclass
from datetime import timedelta
from itertools import groupby

from fastapi import Request, Response

from bannerd.daemon.actions import local_time, zones
from bannerd.daemon.actions.billing import overview
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales import availability
from bannerd.daemon.admin.drawing.lanes import draw_lanes
from bannerd.daemon.admin.pages.forms import Form
from bannerd.daemon.admin.pages.paging import AskedMonth, PageNumber, months_around, page_of
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.pages.wording import exact_share, side_of
from bannerd.daemon.admin.parameters import InContext
from bannerd.daemon.admin.routes import Route
from bannerd.daemon.calendar import last_of_month
from bannerd.daemon.errors import Refusal, bad_fields
from bannerd.daemon.selling import FreeDay

_TERMS = ("first_day", "last_day", "hours", "category", "advertiser")


@dataclass(frozen=True)
class _FreeShare:
    """What is free on some days. `share` can be guaranteed on all of them, and `price` is its list price.

    `stretches` groups consecutive days on which the same share is free.
    """

    stretches: list[list[FreeDay]]
    tightest: FreeDay | None
    share: str | None
    price: availability.ListPrice | None

    @property
    def views(self) -> int:
        """The views that `share` is expected to give, or 0 without a forecast."""
        days, least = (day for stretch in self.stretches for day in stretch), self.tightest
        return round(sum(day.views * least.share / day.share for day in days if least and day.views))


def calendar(request: Request, context: InContext, month: AskedMonth, page: PageNumber = 1) -> Response:
    today = local_time.today(context)
    first_day = max(month, today)
    coming = {"first_day": f"{first_day}", "last_day": f"{last_of_month(first_day)}"}
    form, free = Form({**coming, **request.query_params}), None
    if form.values.get("zone") and form.values["last_day"]:
        with form.keeping_refusals():
            free = _what_is_free(context, form)
    if free and "month" not in request.query_params:
        month = free.stretches[0][0].day.replace(day=1)
    figures, last_day = overview.calendar(context, month), last_of_month(month)
    shown = page_of(figures.value or [], page)
    return render(
        request,
        "sales/calendar",
        form.status,
        figures=figures,
        page=shown,
        lanes={one.zone["name"]: draw_lanes(one.flights, month, last_day) for one in shown.rows},
        month=month,
        around=months_around(month),
        days=[month + timedelta(days=number) for number in range(last_day.day)],
        today=today,
        form=form,
        free=free,
    )


def _what_is_free(context: Context, form: Form) -> _FreeShare:
    zone = zones.get_zone(context, form.values["zone"].replace("\0", ""))
    side = side_of(zone)
    terms = form.given(*_TERMS) | {side: form.given("size").get("size") or f"{zone[side]}"}
    try:
        days = availability.get_availability(context, zone["name"], terms)
    except Refusal as refusal:
        raise bad_fields({"size": refusal.fields[side]}) if side in refusal.fields else refusal from None
    stretches = [list(alike) for _, alike in groupby(days, key=lambda day: (day.runs, day.frequency))]
    tightest = min((day for day in days if day.runs), key=lambda day: day.frequency, default=None)
    if tightest is None or not tightest.frequency:
        return _FreeShare(stretches, tightest, None, None)
    price = availability.list_price(context, zone["name"], {**terms, "frequency": tightest.frequency})
    return _FreeShare(stretches, tightest, exact_share(tightest.frequency, zone["slots"]), price)


ROUTES = (Route("GET", "/calendar", calendar),)
