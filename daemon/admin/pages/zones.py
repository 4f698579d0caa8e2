"""The overview, and the forms that add, edit, pause and delete a zone."""

from typing import get_args
from zoneinfo import available_timezones

from fastapi import Request, Response

from bannerd.daemon.admin.operations import zones
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.rendering import redirect, render
from bannerd.daemon.admin.parameters import AtDesk, ZoneName
from bannerd.daemon.book import Zone
from bannerd.daemon.serving import tag_snippet
from bannerd.solver.settings import Algorithm

_FIELDS = [name for name in Zone.model_fields if name not in ("replan", "paused")]
_DEFAULTS = {name: field.default for name, field in Zone.model_fields.items() if not field.is_required()}
_TIMEZONES = sorted(available_timezones())


def overview(request: Request, desk: AtDesk) -> Response:
    return render(request, "overview", glances=zones.glances(desk), now=desk.clock())


def new_zone(request: Request) -> Response:
    return _zone_form(request, Form.showing(_DEFAULTS | {"slots": 180}), None)


def add_zone(request: Request, desk: AtDesk, form: Submitted) -> Response:
    with form.keeping_refusals():
        zone = zones.add_zone(desk, _values(form))
        return redirect(request, f"admin/zones/{zone['name']}/bids", done="zone-added")
    return _zone_form(request, form, None)


def settings(request: Request, desk: AtDesk, zone: ZoneName) -> Response:
    row = zones.get_zone(desk, zone)
    form = Form.showing(row)
    form.message = row["error"] or ""
    base_url = desk.public_url or f"{request.headers.get('x-forwarded-proto', 'http')}://{_host(request)}"
    tag = tag_snippet(base_url, Zone.model_construct(**row))
    return _zone_form(
        request, form, zone, tag=tag, paused=row["paused"], address_is_guessed=not desk.public_url
    )


def save_settings(request: Request, desk: AtDesk, zone: ZoneName, form: Submitted) -> Response:
    with form.keeping_refusals():
        zones.edit_zone(desk, zone, _values(form))
        return redirect(request, f"admin/zones/{zone}/settings", done="zone-saved")
    return _zone_form(request, form, zone)


def replan(request: Request, desk: AtDesk, zone: ZoneName) -> Response:
    zones.edit_zone(desk, zone, {"replan": True})
    return redirect(request, f"admin/zones/{zone}", done="replanning")


def pause_zone(request: Request, desk: AtDesk, zone: ZoneName) -> Response:
    zones.edit_zone(desk, zone, {"paused": True})
    return redirect(request, f"admin/zones/{zone}/settings", done="zone-paused")


def resume_zone(request: Request, desk: AtDesk, zone: ZoneName) -> Response:
    zones.edit_zone(desk, zone, {"paused": False})
    return redirect(request, f"admin/zones/{zone}/settings", done="zone-resumed")


def delete_zone(request: Request, desk: AtDesk, zone: ZoneName) -> Response:
    zones.delete_zone(desk, zone)
    return redirect(request, "admin", done="zone-deleted")


def _values(form: Form) -> dict[str, object]:
    return {name: value or _DEFAULTS.get(name) for name, value in form.given(*_FIELDS).items()}


def _host(request: Request) -> str:
    return request.headers.get("x-forwarded-host") or request.headers.get("host", "localhost")


def _zone_form(request: Request, form: Form, zone: str | None, **context: object) -> Response:
    choices = {"algorithms": {name: name for name in get_args(Algorithm)}, "timezones": _TIMEZONES}
    template = "settings" if zone else "new_zone"
    return render(request, template, form.status, form=form, zone=zone, **choices, **context)
