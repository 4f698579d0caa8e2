"""The routes that a browser loads: the tag and the frame."""

import json
import re
from html import escape
from importlib import resources
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment

from bannerd.daemon.book import Zone
from bannerd.daemon.serving.browser import read_script
from bannerd.daemon.serving.routes.caching import cached_for, cached_until, conditional
from bannerd.daemon.serving.routes.common import PROBLEMS, Serving, readable

router = APIRouter()

Switch = Literal["on", "off"]

_ASSETS = resources.files("bannerd.daemon.serving.browser")
_TAG = read_script("content.js") + read_script("tag.js")
_HOST = re.compile(r"([A-Za-z0-9._-]{1,253}|\[[0-9A-Fa-f:.]{2,45}\])(:[0-9]{1,5})?")
_FRAME = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True).from_string(
    (_ASSETS / "frame.html").read_text("utf-8")
)
_FRAME_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'; img-src *; media-src *; "
    "connect-src *; frame-src *"
)


def tag_script(daemon: str | None) -> str:
    """Returns the tag. A copy of it on another site finds the daemon at the given address."""
    once = 'if (customElements.get("bannerd-zone")) return;'
    return f"((daemon) => {{\n{once}\n{_TAG}}})({json.dumps(daemon)});\n"


def tag_snippet(base_url: str, zone: Zone) -> str:
    """Returns the two lines that a publisher pastes into a page.

    The style asks for the zone's width with a grid track, since a plain width would not let a flex or grid
    parent shrink on a phone until the script had arrived.
    """
    track = f"grid-template-columns:minmax(0,{zone.width}px)"
    size = f"display:grid;{track};max-width:{zone.width}px;height:{zone.height}px"
    return (
        f'<script async src="{escape(base_url.rstrip("/"))}/tag.js"></script>\n'
        f'<bannerd-zone zone="{zone.name}" style="{size}"></bannerd-zone>'
    )


@readable(router, "/tag.js", response_class=Response, responses={200: {"content": {"text/javascript": {}}}})
async def tag(request: Request, server: Serving) -> Response:
    """The script that defines the element `bannerd-zone`."""
    headers = cached_for(3600) | {"cross-origin-resource-policy": "cross-origin"}
    if not (daemon := server.public_url):
        daemon = _asked_address(request)
        headers["vary"] = "Host, X-Forwarded-Proto"
    return conditional(request, tag_script(daemon and f"{daemon}/").encode(), "text/javascript", headers)


def _asked_address(request: Request) -> str | None:
    """Returns the address by which this request reached the daemon, or None if its Host is no host name."""
    host = request.headers.get("host", "")
    is_https = request.headers.get("x-forwarded-proto") == "https"
    return f"{'https:' if is_https else ''}//{host}" if _HOST.fullmatch(host) else None


@readable(router, "/v1/zones/{zone}/frame", response_class=HTMLResponse, responses=PROBLEMS)
async def frame(
    request: Request,
    server: Serving,
    zone: str,
    theme: Literal["light", "dark"] | None = None,
    refresh: Annotated[str | None, Query(pattern=r"^(off|[0-9]{1,8})$")] = None,
    count: Switch = "on",
    fit: Switch = "off",
    rotate: Annotated[Literal["90", "180", "270"] | None, Query(description="Clockwise, with `fit`.")] = None,
    label: Annotated[str | None, Query(max_length=40, description='In place of "Ad", or `off`.')] = None,
) -> Response:
    """The zone as a page, for an iframe, a screen or a stream overlay."""
    now = server.now()
    reply = server.current.reply(server.zone(zone), now)
    options = {"theme": theme, "refresh": refresh, "count": count, "fit": fit, "label": label}
    page = _FRAME.render(slot=reply.slot, rotate=rotate, from_here=_from_the_frame, **options)
    headers = cached_until(reply.until, now) | {"content-security-policy": _FRAME_POLICY}
    return conditional(request, page.encode(), "text/html", headers)


def _from_the_frame(url: str) -> str:
    """Makes a path relative to the frame, so that it works behind a proxy that adds a prefix."""
    return f"../../..{url}" if url.startswith("/") else url
