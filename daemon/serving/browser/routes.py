"""The routes that a browser loads: the tag and the frame."""

import re
from html import escape
from importlib import resources
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment

from bannerd.daemon.book import Zone
from bannerd.daemon.serving.routes.caching import cached_for, cached_until, conditional
from bannerd.daemon.serving.routes.common import PROBLEMS, Serving, readable

router = APIRouter()

Switch = Literal["on", "off"]

_ASSETS = resources.files("bannerd.daemon.serving.browser")
# Without its comments and its indentation, which every visitor would download.
TAG = re.sub(r"(?m)^ *(//.*\n|\n)?", "", (_ASSETS / "tag.js").read_text("utf-8"))
_FRAME = Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True).from_string(
    (_ASSETS / "frame.html").read_text("utf-8")
)
_FRAME_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'; img-src *; media-src *; connect-src *"
)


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
async def tag(request: Request) -> Response:
    """The script that defines the element `bannerd-zone`."""
    headers = cached_for(3600) | {"cross-origin-resource-policy": "cross-origin"}
    return conditional(request, TAG.encode(), "text/javascript", headers)


@readable(router, "/v1/zones/{zone}/frame", response_class=HTMLResponse, responses=PROBLEMS)
async def frame(
    request: Request,
    server: Serving,
    zone: str,
    theme: Literal["light", "dark"] | None = None,
    refresh: Annotated[str | None, Query(pattern=r"^(off|[0-9]{1,8})$")] = None,
    count: Switch = "on",
    fit: Switch = "off",
    label: Annotated[str | None, Query(max_length=40, description='In place of "Ad", or `off`.')] = None,
) -> Response:
    """The zone as a page, for an iframe, a screen or a stream overlay."""
    now = server.now()
    reply = server.current.reply(server.zone(zone), now)
    options = {"theme": theme, "refresh": refresh, "count": count, "fit": fit, "label": label}
    page = _FRAME.render(slot=reply.slot, from_here=_from_the_frame, **options)
    headers = cached_until(reply.until, now) | {"content-security-policy": _FRAME_POLICY}
    return conditional(request, page.encode(), "text/html", headers)


def _from_the_frame(url: str) -> str:
    """Returns an address that holds behind a proxy too, which may put the daemon's root at any path."""
    return f"../../..{url}" if url.startswith("/") else url
