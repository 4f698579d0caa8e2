"""The routes at which views and clicks arrive."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request, Response
from fastapi.responses import RedirectResponse

from bannerd.daemon.serving.counting import is_a_visitor
from bannerd.daemon.serving.counting.tokens import Action, verify
from bannerd.daemon.serving.routes.common import PROBLEMS, UNCACHED, Serving, readable
from bannerd.daemon.serving.server import Server
from bannerd.daemon.serving.snapshot.model import Ad

router = APIRouter(prefix="/v1", responses=PROBLEMS)

Nonce = Annotated[str, Query(max_length=64, description="A random number. Repeats of it count once.")]


@router.post("/views/{token}", status_code=204, operation_id="view")
async def view(request: Request, server: Serving, token: str, n: Nonce = "") -> Response:
    """Counts a view. The address is an ad's `view_url`; a body is not read."""
    _count(request, server, "view", token, n)
    return Response(status_code=204, headers=UNCACHED)


@readable(router, "/clicks/{token}", status_code=302, response_class=RedirectResponse)
async def click(request: Request, server: Serving, token: str, n: Nonce = "") -> Response:
    """Counts a click, and redirects to the bid's `click_url`. The address is an ad's `link`."""
    ad = _count(request, server, "click", token, n)
    if ad is None or ad.click_url is None:
        raise HTTPException(404, "This ad has been withdrawn.")
    return RedirectResponse(ad.click_url, 302, UNCACHED | {"x-robots-tag": "noindex, nofollow"})


def _count(request: Request, server: Server, action: Action, token: str, nonce: str) -> Ad | None:
    """Returns the ad, counted or not, unless it has been deleted."""
    server.require_ready()
    showing = verify(server.live.key, action, token)
    if showing is None:
        raise HTTPException(404, "This address is incomplete, or was not made by this server.")
    found = server.live.find_ad(showing.bid_id)
    if found is None:
        return None
    (zone, ad), now = found, server.now()
    if (
        showing.counts_at(now)
        and is_a_visitor(request.method, request.headers)
        and (action == "view" or ad.click_url)
    ):
        server.tally.note_visit(action, zone, ad, showing, nonce, now)
    return ad
