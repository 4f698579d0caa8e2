"""Logging in and out, and the pages that say no."""

import re
from urllib.parse import parse_qsl, urlencode

from fastapi import Request, Response

from bannerd.daemon.admin.access.gate import Gate
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.rendering import redirect, render
from bannerd.daemon.admin.routes import Route
from bannerd.daemon.errors import Refusal

_OUR_PAGE = re.compile(r"admin(/[A-Za-z0-9][A-Za-z0-9._-]*)*")
_TITLES = {404: "Not found", 413: "Too large", 503: "Not available just now"}


def follow_link(request: Request, ticket: str = "") -> Response:
    _gate(request).check_ticket(ticket)
    return _let_in(request, "admin")


async def log_in(request: Request, form: Submitted) -> Response:
    wanted = form.values.get("next", "")
    with form.keeping_refusals():
        await _gate(request).check_token(request, form.values.get("token", ""))
        path, _, query = wanted.partition("?")
        if not _OUR_PAGE.fullmatch(path):
            return _let_in(request, "admin")
        return _let_in(request, f"{path}?{urlencode(parse_qsl(query))}" if query else path)
    return _login_page(request, form.status, form.message, wanted)


def log_out(request: Request) -> Response:
    response = redirect(request, "admin")
    response.headers["Set-Cookie"] = _gate(request).closing_cookie(request)
    return response


def elsewhere(request: Request, rest: str) -> Response:
    if rest[-1:] in ("", "/") and _OUR_PAGE.fullmatch(path := f"admin/{rest}".rstrip("/")):
        return redirect(request, path)
    raise Refusal(404, "The dashboard has no page at this address.")


def refuse(request: Request, refusal: Refusal) -> Response:
    if refusal.status == 401:
        returns = request.method == "GET" and request.scope["path"] != "/admin/login"
        wanted = f"{request.scope['path'][1:]}?{urlencode(request.query_params)}".removesuffix("?")
        return _login_page(request, 401, f"{refusal}", wanted if returns else "admin")
    title = _TITLES.get(refusal.status, "That did not work")
    return render(request, "refused", refusal.status, title=title, message=f"{refusal}")


def _login_page(request: Request, status: int, message: str, wanted: str) -> Response:
    form = Form({"next": wanted}, errors={"token": message} if message else {})
    return render(request, "login", status, form=form)


def _let_in(request: Request, path: str) -> Response:
    response = redirect(request, path)
    response.headers["Set-Cookie"] = _gate(request).opening_cookie(request)
    return response


def _gate(request: Request) -> Gate:
    gate: Gate = request.state.gate
    return gate


ROUTES = (Route("POST", "/logout", log_out),)
