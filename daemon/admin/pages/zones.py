"""The list of zones, and the forms that add, edit, copy, pause and delete one."""

from typing import NamedTuple, get_args
from zoneinfo import available_timezones

from fastapi import Request, Response

from bannerd.daemon.actions import local_time, plans, zones
from bannerd.daemon.actions.billing import overview
from bannerd.daemon.actions.context import Context
from bannerd.daemon.admin.pages.forms import Form, Submitted, as_typed
from bannerd.daemon.admin.pages.paging import PageNumber, page_of
from bannerd.daemon.admin.pages.rendering import public_address, redirect, render
from bannerd.daemon.admin.pages.sending import add_consequence
from bannerd.daemon.admin.parameters import InContext, ZoneName
from bannerd.daemon.admin.routes import ZONE, Route
from bannerd.daemon.book import Zone
from bannerd.daemon.selling import listed
from bannerd.daemon.serving import tag_snippet
from bannerd.solver import Algorithm


class _Size(NamedTuple):
    title: str
    width: int
    height: int
    direction: str = "column"


_USUAL_SIZES = {
    "sidebar": _Size("Sidebar", 300, 600),
    "rectangle": _Size("Rectangle", 300, 250),
    "leaderboard": _Size("Leaderboard", 728, 90),
    "billboard": _Size("Billboard", 970, 250),
    "phone": _Size("Phone banner", 320, 50),
    "screen": _Size("Screen", 1920, 1080),
    "upright-screen": _Size("Upright screen", 1080, 1920),
    "logos": _Size("Row of logos", 1920, 120, "row"),
}
_FIELDS = [name for name in Zone.model_fields if name not in ("replan", "paused")]
_DEFAULTS = {name: field.default for name, field in Zone.model_fields.items() if not field.is_required()}
_NEW_ZONE = {
    "size": "sidebar",
    "width": None,
    "direction": None,
    "loop_minutes": 2,
    "interval_seconds": 10,
    "match_page": "on",
}
_TIMEZONES = sorted(available_timezones())


def list_zones(request: Request, context: InContext, page: PageNumber = 1) -> Response:
    figures = overview.zone_summaries(context)
    former = zones.list_former_zones(context)
    return render(
        request, "zones/list", figures=figures, page=page_of(figures.value or [], page), former=former
    )


def new_zone(request: Request, context: InContext) -> Response:
    timezone = local_time.usual_timezone(context)
    form = Form.showing(_DEFAULTS | _NEW_ZONE | {"timezone": timezone or "UTC"})
    return _form_page(request, "zones/new", form, guesses_timezone=timezone is None)


def add_zone(request: Request, context: InContext, form: Submitted) -> Response:
    """A width, height or direction that is given wins over that of the chosen size."""
    size = _USUAL_SIZES.get(form.values.get("size", ""))
    usual = {"width": size.width, "height": size.height, "direction": size.direction} if size else {}
    typed = {name: text for name, text in form.given(*_FIELDS, "loop_minutes", "match_page").items() if text}
    with form.keeping_refusals():
        zone = zones.add_zone(context, usual | typed)
        return redirect(request, f"admin/zones/{zone['name']}/bids", done="zone-added")
    return _form_page(request, "zones/new", form, guesses_timezone=False)


def settings(request: Request, context: InContext, zone: ZoneName) -> Response:
    row = zones.get_zone(context, zone)
    tag = tag_snippet(public_address(request), Zone.model_construct(**row))
    form = Form.editing(as_typed(row) | {"keep_shares": "on", "match_page": "on"}, row["error"])
    return _form_page(request, "zones/settings", form, zone, row=row, tag=tag, guessed=not context.public_url)


def save_settings(request: Request, context: InContext, zone: ZoneName, form: Submitted) -> Response:
    changes = {name: text or _DEFAULTS.get(name) for name, text in form.changed(*_FIELDS).items()}
    changes["keep_shares"] = form.values.get("keep_shares", "on") == "on"
    changes["match_page"] = form.values.get("match_page") == "on"
    with form.keeping_refusals():
        saved = zones.edit_zone(context, zone, changes, form.conflict_check(as_typed))
        return _after_saving(request, saved, "settings", "zone-saved")
    return _form_page(request, "zones/settings", form, zone, row=None)


def copy_form(request: Request, context: InContext, zone: ZoneName) -> Response:
    zones.get_zone(context, zone)
    return render(request, "zones/copy", zone=zone, form=Form({"name": f"{zone[:62]}-2"}))


def copy_zone(request: Request, context: InContext, zone: ZoneName, form: Submitted) -> Response:
    with form.keeping_refusals():
        saved = zones.copy_zone(context, zone, form.given("name", "title", "keep_prices"))
        return _after_saving(request, saved, "bids", "zone-copied")
    return render(request, "zones/copy", form.status, zone=zone, form=form)


def replan(request: Request, context: InContext, zone: ZoneName) -> Response:
    with_space = plans.standard_winners(context, zone)
    at_risk = f" These may lose their place: {listed(with_space)}." if with_space else ""
    add_consequence(request, f"All bids in {zone} compete again, from now on.{at_risk}")
    zones.edit_zone(context, zone, {"replan": True})
    return redirect(request, f"admin/zones/{zone}", done="replanning")


def pause_zone(request: Request, context: InContext, zone: ZoneName) -> Response:
    return _set_paused(request, context, zone, True)


def resume_zone(request: Request, context: InContext, zone: ZoneName) -> Response:
    return _set_paused(request, context, zone, False)


def delete_zone(request: Request, context: InContext, zone: ZoneName) -> Response:
    zones.delete_zone(context, zone)
    return redirect(request, "admin/zones", done="zone-deleted")


def _set_paused(request: Request, context: Context, zone: str, paused: bool) -> Response:
    saved = zones.edit_zone(context, zone, {"paused": paused})
    return _after_saving(request, saved, "settings", "zone-paused" if paused else "zone-resumed")


def _after_saving(request: Request, saved: zones.SavedZone, page: str, done: str) -> Response:
    zone = saved.zone["name"]
    if saved.warnings:
        return render(request, "zones/saved", zone=zone, name=zone, warnings=saved.warnings, edit="settings")
    return redirect(request, f"admin/zones/{zone}/{page}", done=done)


def _form_page(
    request: Request, template: str, form: Form, zone: str | None = None, **more: object
) -> Response:
    algorithms = {name: name for name in get_args(Algorithm)}
    choices = {"algorithms": algorithms, "timezones": _TIMEZONES, "sizes": _USUAL_SIZES}
    pages = zones.list_pages(request.state.context)
    return render(request, template, form.status, form=form, zone=zone, pages=pages, **choices, **more)


ROUTES = (
    Route("GET", "/zones", list_zones),
    Route("GET", "/new-zone", new_zone),
    Route("POST", "/new-zone", add_zone),
    Route("GET", ZONE + "/settings", settings),
    Route("POST", ZONE + "/settings", save_settings),
    Route("GET", ZONE + "/copy", copy_form),
    Route("POST", ZONE + "/copy", copy_zone),
    Route("POST", ZONE + "/replan", replan),
    Route("POST", ZONE + "/pause", pause_zone),
    Route("POST", ZONE + "/resume", resume_zone),
    Route("POST", ZONE + "/delete", delete_zone),
)
