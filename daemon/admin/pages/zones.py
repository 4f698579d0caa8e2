"""The overview, and the forms that add, edit, pause and delete a zone."""

from typing import get_args
from zoneinfo import available_timezones

from fastapi import Request, Response

from bannerd.daemon.actions import zones
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.rendering import public_address, redirect, render
from bannerd.daemon.admin.parameters import InContext, ZoneName
from bannerd.daemon.admin.routes import ZONE, Route
from bannerd.daemon.book import Zone
from bannerd.daemon.serving import tag_snippet
from bannerd.solver.model.settings import Algorithm

_FIELDS = [name for name in Zone.model_fields if name not in ("replan", "paused")]
_DEFAULTS = {name: field.default for name, field in Zone.model_fields.items() if not field.is_required()}
_TIMEZONES = sorted(available_timezones())


def overview(request: Request, context: InContext) -> Response:
    return render(request, "overview", glances=zones.glances(context), now=context.clock())


def new_zone(request: Request) -> Response:
    return _zone_form(request, Form.showing(_DEFAULTS | {"slots": 180}), None)


def add_zone(request: Request, context: InContext, form: Submitted) -> Response:
    with form.keeping_refusals():
        zone = zones.add_zone(context, _values(form))
        return redirect(request, f"admin/zones/{zone['name']}/bids", done="zone-added")
    return _zone_form(request, form, None)


def settings(request: Request, context: InContext, zone: ZoneName) -> Response:
    row = zones.get_zone(context, zone)
    form = Form.showing(row)
    form.message = row["error"] or ""
    tag = tag_snippet(public_address(request), Zone.model_construct(**row))
    return _zone_form(
        request, form, zone, tag=tag, paused=row["paused"], address_is_guessed=not context.public_url
    )


def save_settings(request: Request, context: InContext, zone: ZoneName, form: Submitted) -> Response:
    with form.keeping_refusals():
        zones.edit_zone(context, zone, _values(form))
        return redirect(request, f"admin/zones/{zone}/settings", done="zone-saved")
    return _zone_form(request, form, zone)


def replan(request: Request, context: InContext, zone: ZoneName) -> Response:
    zones.edit_zone(context, zone, {"replan": True})
    return redirect(request, f"admin/zones/{zone}", done="replanning")


def pause_zone(request: Request, context: InContext, zone: ZoneName) -> Response:
    zones.edit_zone(context, zone, {"paused": True})
    return redirect(request, f"admin/zones/{zone}/settings", done="zone-paused")


def resume_zone(request: Request, context: InContext, zone: ZoneName) -> Response:
    zones.edit_zone(context, zone, {"paused": False})
    return redirect(request, f"admin/zones/{zone}/settings", done="zone-resumed")


def delete_zone(request: Request, context: InContext, zone: ZoneName) -> Response:
    zones.delete_zone(context, zone)
    return redirect(request, "admin", done="zone-deleted")


def _values(form: Form) -> dict[str, object]:
    return {name: value or _DEFAULTS.get(name) for name, value in form.given(*_FIELDS).items()}


def _zone_form(request: Request, form: Form, zone: str | None, **context: object) -> Response:
    choices = {"algorithms": {name: name for name in get_args(Algorithm)}, "timezones": _TIMEZONES}
    template = "settings" if zone else "new_zone"
    return render(request, template, form.status, form=form, zone=zone, **choices, **context)


ROUTES = (
    Route("GET", "", overview),
    Route("GET", "/zones", overview),
    Route("GET", "/new-zone", new_zone),
    Route("POST", "/new-zone", add_zone),
    Route("GET", ZONE + "/settings", settings),
    Route("POST", ZONE + "/settings", save_settings),
    Route("POST", ZONE + "/replan", replan),
    Route("POST", ZONE + "/pause", pause_zone),
    Route("POST", ZONE + "/resume", resume_zone),
    Route("POST", ZONE + "/delete", delete_zone),
)
