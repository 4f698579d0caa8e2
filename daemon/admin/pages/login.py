"""Logging in and out, and the pages that show a refusal."""

import json
from contextlib import suppress
from io import BytesIO

from fastapi import Request, Response

from bannerd.daemon.admin.access.gate import Gate
from bannerd.daemon.admin.access.roles import RoleNeeded
from bannerd.daemon.admin.pages.forms import ChosenFile, Form, Submitted, as_typed, submitted
from bannerd.daemon.admin.pages.rendering import our_address, own_address, redirect, render, way_back
from bannerd.daemon.admin.refusals import FORESEEN
from bannerd.daemon.admin.routes import Route
from bannerd.daemon.errors import Refusal

_TITLES = {404: "Not found", 413: "Too large", 503: "Not available just now"}
# The login's own form may have a megabyte, and escaping can treble a text.
_MOST_CARRIED_CHARACTERS = 300_000


def follow_link(request: Request, ticket: str = "") -> Response:
    response = redirect(request, "admin")
    response.headers["Set-Cookie"] = _gate(request).log_in_by_ticket(request, ticket)
    return response


async def log_in(request: Request, form: Submitted) -> Response:
    """Logs in. If a form was sent after the last login ended, it arrives in `unsent` and is offered again."""
    wanted, unsent = our_address(form.values.get("next", "")), form.values.get("unsent", "")
    with form.keeping_refusals():
        cookie = await _gate(request).log_in(request, form.values.get("token", ""))
        if unsent and _gate(request).came_from_our_page(request) and (carried := _unpacked(unsent)):
            response = _offer_again(request, 200, carried, wanted)
        else:
            response = redirect(request, wanted)
        response.headers["Set-Cookie"] = cookie
        return response
    return _login_page(request, form.status, form.message, wanted, unsent)


def log_out(request: Request) -> Response:
    response = redirect(request, "admin")
    response.headers["Set-Cookie"] = _gate(request).log_out(request)
    return response


def elsewhere(request: Request, rest: str) -> Response:
    """Answers an address that no other route has: drops a trailing slash, or else refuses with 404."""
    if rest[-1:] in ("", "/") and our_address(path := f"admin/{rest}".rstrip("/")) == path:
        return redirect(request, path)
    raise Refusal(404, "The dashboard has no page at this address.")


async def refuse(request: Request, refusal: Refusal) -> Response:
    """Shows a refusal or the login page. What was typed into one of our own pages is kept."""
    form, address = await _readable_form(request, refusal), own_address(request)
    if refusal.status == 401:
        if form and len(unsent := _packed(form)) <= _MOST_CARRIED_CHARACTERS:
            return _login_page(request, 401, "", address, unsent)
        returns = request.method == "GET" and request.scope["path"] != "/admin/login"
        return _login_page(request, 401, f"{refusal}", address if returns else "admin")
    shown = {"title": _TITLES.get(refusal.status, "That did not work"), "message": f"{refusal}"}
    if isinstance(refusal, RoleNeeded):
        shown["title"] = "Not for your role"
    elif form and refusal.status == 403 and _gate(request).came_from_our_page(request):
        return _offer_again(request, 403, form, address)
    if form:
        shown["back"] = way_back(request, form)
    return render(request, "refused", refusal.status, form=form, may_retry=refusal.status == 503, **shown)


async def _readable_form(request: Request, refusal: Refusal) -> Form | None:
    if request.method != "POST" or request.scope["path"] == "/admin/login" or refusal.status in (400, 413):
        return None
    gate = _gate(request)
    is_admitted = hasattr(request.state, "user") and refusal.status != 403
    if not (is_admitted or (gate.came_from_our_page(request) and gate.may_read_body(request))):
        return None
    with suppress(*FORESEEN):
        form = await submitted(request)
        return form if "page_id" in form.values else None
    return None


def _packed(form: Form) -> str:
    """Returns the form as JSON. Only its files' names are kept, since nobody may upload without a login."""
    return json.dumps(
        [form.carried(), [[chosen.field, chosen.filename] for chosen in form.files]], ensure_ascii=False
    )


def _unpacked(unsent: str) -> Form | None:
    with suppress(ValueError, TypeError, AttributeError, RecursionError):
        values, files = json.loads(unsent)
        return Form(as_typed(values), [ChosenFile(f"{field}", f"{name}", BytesIO()) for field, name in files])
    return None


def _offer_again(request: Request, status: int, form: Form, address: str) -> Response:
    """Shows a button that sends the form again, so that logging in never acts by itself."""
    return render(request, "resend", status, form=form, target=address, back=way_back(request, form))


def _login_page(request: Request, status: int, message: str, wanted: str, unsent: str = "") -> Response:
    form = Form({"next": wanted, "unsent": unsent}, errors={"token": message} if message else {})
    return render(request, "login", status, form=form)


def _gate(request: Request) -> Gate:
    gate: Gate = request.state.gate
    return gate


ROUTES = (Route("POST", "/logout", log_out, reads_only=True),)
