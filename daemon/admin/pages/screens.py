"""The list of screens, and the report of what they played."""

from collections import Counter
from datetime import timedelta
from typing import Any

from fastapi import Request, Response

from bannerd.daemon.actions import screens
from bannerd.daemon.actions.billing.plays import PlayReport, get_plays
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import validated
from bannerd.daemon.actions.zones import list_zones
from bannerd.daemon.admin.api.screens import NewScreens, plays_csv
from bannerd.daemon.admin.drawing.bars import draw_bars
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.paging import PageNumber, page_of
from bannerd.daemon.admin.pages.rendering import public_address, redirect, render
from bannerd.daemon.admin.parameters import InContext, Search
from bannerd.daemon.admin.routes import Route
from bannerd.daemon.sheets import parse_day

_PAGE_SIZE = 20
_ORDER = ("silent", "failing", "new", "online", "closed")


def show_screens(
    request: Request,
    context: InContext,
    zone: str = "",
    search: Search = "",
    state: str = "",
    page: PageNumber = 1,
) -> Response:
    return _screens_page(request, context, Form({"zone": zone}), search, state, page)


def add_screens(request: Request, context: InContext, form: Submitted) -> Response:
    with form.keeping_refusals():
        new = validated(NewScreens, form.given("zone", "name", "count"))
        screens.add_screens(context, new.zone, [new.name or ""], None if new.count == 1 else new.count)
        return redirect(request, "admin/screens", done="screen-added")
    return _screens_page(request, context, form)


def move_screens(request: Request, context: InContext, form: Submitted) -> Response:
    screens.move_screens(context, _ticked(form), form.values.get("zone", ""))
    return redirect(request, "admin/screens", done="screen-moved")


def delete_screens(request: Request, context: InContext, form: Submitted) -> Response:
    screens.delete_screens(context, _ticked(form))
    return redirect(request, "admin/screens", done="screen-deleted")


def show_plays(request: Request, context: InContext) -> Response:
    form = Form(dict(request.query_params))
    with form.keeping_refusals():
        asked: dict[str, Any] = form.given("zone", "screen", "advertiser")
        days = form.given("first_day", "last_day")
        asked |= {name: parse_day(day, name) for name, day in days.items() if day}
        report = get_plays(context, **asked)
        form.values = {name: value for name, value in asked.items() if value}
        form.values |= {"first_day": f"{report.first_day}", "last_day": f"{report.last_day}"}
        return render(request, "plays", form=form, report=report, **_charts(report))
    return render(request, "plays", form.status, form=form, report=None)


def _ticked(form: Form) -> list[str]:
    return [name for field, name in form.values.items() if field.startswith("screen-")]


def _screens_page(
    request: Request, context: Context, form: Form, search: str = "", state: str = "", page: int = 1
) -> Response:
    """Lists the screens whose name or zone holds `search`, those in trouble first."""
    everything = sorted(screens.list_screens(context), key=lambda one: (_ORDER.index(_state(one)), one.zone))
    wanted = search.strip().casefold()
    found = [one for one in everything if wanted in f"{one.name}\n{one.zone}".casefold()]
    return render(
        request,
        "screens",
        form.status,
        form=form,
        totals=Counter(map(_state, everything)),
        page=page_of([(one, _state(one)) for one in found if state in ("", _state(one))], page, _PAGE_SIZE),
        search=search,
        state=state,
        zones={zone["name"]: zone["title"] or zone["name"] for zone in list_zones(context)},
        base="" if context.public_url else public_address(request),
        warnings=screens.address_warnings(context.public_url or public_address(request)),
    )


def _state(screen: screens.ScreenRow) -> str:
    return "failing" if screen.cannot_show and screen.state != "silent" else screen.state


def _charts(report: PlayReport) -> dict[str, object]:
    """Returns the plays of every day and of every hour, empty ones too, and their bars."""
    by_day, by_hour = report.totals("day"), report.totals("hour")
    length = (report.last_day - report.first_day).days + 1
    dates = [report.first_day + timedelta(days=number) for number in range(length)]
    days = {day: by_day[day,] for day in dates}
    hours = {f"{hour:02}:00": by_hour[hour,] for hour in range(24)}
    day_bars, hour_bars = draw_bars([*days.values()]), draw_bars([*hours.values()])
    bars = {"day_bars": day_bars, "hour_bars": hour_bars}
    return {"days": days, "hours": hours, "played": by_day.total(), "summed": by_hour[None,], **bars}


ROUTES = (
    Route("GET", "/screens", show_screens),
    Route("POST", "/screens", add_screens),
    Route("POST", "/screens/move", move_screens),
    Route("POST", "/screens/delete", delete_screens),
    Route("GET", "/screens/plays", show_plays),
    Route("GET", "/screens/plays.csv", plays_csv),
)
