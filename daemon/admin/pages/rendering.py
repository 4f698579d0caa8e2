"""Turning a template into a page. The stylesheet and the script go inline, allowed by their hashes."""

import re
from base64 import b64encode
from functools import partial
from hashlib import sha256
from importlib import resources
from urllib.parse import parse_qsl, quote, urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from bannerd.daemon.actions.submissions import PageFacts
from bannerd.daemon.admin.access.roles import may_use
from bannerd.daemon.admin.drawing.bars import draw_goal
from bannerd.daemon.admin.pages.forms import Form
from bannerd.daemon.admin.pages.wording import FILTERS
from bannerd.daemon.serving.media.sandbox import SANDBOX

_OUR_PAGE = re.compile(r"admin(/[A-Za-z0-9][A-Za-z0-9._-]*)*")
_STATIC = resources.files("bannerd.daemon.admin") / "static"
_STYLE, _SCRIPT = ((_STATIC / name).read_text("utf-8") for name in ("admin.css", "admin.js"))
_STYLE_HASH, _SCRIPT_HASH = (b64encode(sha256(text.encode()).digest()).decode() for text in (_STYLE, _SCRIPT))
_POLICY = (
    f"default-src 'none'; style-src 'sha256-{_STYLE_HASH}'; script-src 'sha256-{_SCRIPT_HASH}'; "
    "img-src 'self' data:; media-src 'self'; frame-src 'self'; connect-src 'self'; form-action 'self'; "
    "frame-ancestors 'none'; base-uri 'none'"
)

_templates = Environment(
    loader=PackageLoader("bannerd.daemon.admin"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters.update(FILTERS)
_templates.globals.update(draw_goal=draw_goal, style=Markup(_STYLE), script=Markup(_SCRIPT), sandbox=SANDBOX)


def render(request: Request, template: str, status: int = 200, /, **context: object) -> Response:
    root, sent = _root(request), getattr(request.state, "form", None)
    facts = getattr(request.state, "facts", PageFacts(0, "", {}))
    user = getattr(request.state, "user", None)
    lasting = {name: value for name, value in request.query_params.items() if name != "done"}
    page = _templates.get_template(f"{template}.html").render(
        root=root,
        here=f"{root}admin/zones/{request.path_params.get('zone')}",
        query=request.query_params,
        done=context.pop("done", request.query_params.get("done")),
        with_query=lambda **changes: f"?{urlencode(lasting | changes)}",
        user=user,
        may=partial(may_use, user),
        form_key=getattr(request.state, "form_key", ""),
        page_id=getattr(request.state, "page_id", ""),
        own_address=own_address(request),
        page_address=sent.values.get("page_address", "") if sent else own_address(request),
        currency=getattr(request.state, "currency", "") or facts.currency,
        title_of=lambda zone: facts.titles.get(zone, zone),
        **context,
    )
    return HTMLResponse(page.encode(errors="replace"), status, {"Content-Security-Policy": _POLICY})


def redirect(request: Request, path: str, **query: object) -> Response:
    """Returns a redirect to `path`, which is relative to the daemon's root and has no leading slash."""
    return RedirectResponse(f"{_root(request)}{path}{'?' if query else ''}{urlencode(query)}", 303)


def own_address(request: Request) -> str:
    """Returns the request's path and query, relative to the daemon's root and with no leading slash."""
    return f"{quote(request.scope['path'][1:])}?{urlencode(request.query_params)}".removesuffix("?")


def our_address(address: str) -> str:
    """Returns the address if it is a page of the dashboard, and otherwise the address of Home."""
    path, _, query = address.partition("?")
    return f"{path}?{urlencode(parse_qsl(query))}".removesuffix("?") if _OUR_PAGE.fullmatch(path) else "admin"


def way_back(request: Request, form: Form) -> str:
    """Returns a link to the page on which a form was filled in."""
    return _root(request) + our_address(form.values.get("page_address", ""))


def public_address(request: Request) -> str:
    """Returns the address at which others reach the daemon: `public_url`, or else the one that was asked."""
    headers = request.headers
    host = headers.get("x-forwarded-host") or headers.get("host", "localhost")
    return request.state.context.public_url or f"{headers.get('x-forwarded-proto', 'http')}://{host}"


def _root(request: Request) -> str:
    """Returns the relative link from this page to the daemon's root, such as "../../"."""
    return "../" * (request.scope["path"].count("/") - 1) or "./"
