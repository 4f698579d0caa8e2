"""Turning a template into a page. The stylesheet and the script go inline, allowed by their hashes."""

from base64 import b64encode
from hashlib import sha256
from importlib import resources
from urllib.parse import urlencode

from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from bannerd.daemon.admin.pages.wording import FILTERS
from bannerd.daemon.serving.media.sandbox import SANDBOX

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
_templates.globals.update(style=Markup(_STYLE), script=Markup(_SCRIPT), sandbox=SANDBOX)


def render(request: Request, template: str, status: int = 200, /, **context: object) -> Response:
    root = _root(request)
    lasting = {name: value for name, value in request.query_params.items() if name != "done"}
    page = _templates.get_template(f"{template}.html").render(
        root=root,
        here=f"{root}admin/zones/{request.path_params.get('zone')}",
        query=request.query_params,
        done=context.pop("done", request.query_params.get("done")),
        with_query=lambda **changes: f"?{urlencode(lasting | changes)}",
        form_key=getattr(request.state, "form_key", ""),
        currency=getattr(request.state, "currency", ""),
        **context,
    )
    return HTMLResponse(page.encode(errors="replace"), status, {"Content-Security-Policy": _POLICY})


def redirect(request: Request, path: str, **query: object) -> Response:
    """`path` starts at the daemon's root, with no slash."""
    return RedirectResponse(f"{_root(request)}{path}{'?' if query else ''}{urlencode(query)}", 303)


def public_address(request: Request) -> str:
    """Returns the address at which others reach the daemon: `public_url`, or else the one that was asked."""
    headers = request.headers
    host = headers.get("x-forwarded-host") or headers.get("host", "localhost")
    return request.state.context.public_url or f"{headers.get('x-forwarded-proto', 'http')}://{host}"


def _root(request: Request) -> str:
    return "../" * (request.scope["path"].count("/") - 1) or "./"
