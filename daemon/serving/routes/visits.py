"""The routes at which views and clicks arrive."""

from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, HTTPException, Path, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse

from bannerd.daemon.airing import load_ad, macros
from bannerd.daemon.serving.counting.reports import MOST_TOKENS, Reported, read_token
from bannerd.daemon.serving.counting.tokens import Showing, verify
from bannerd.daemon.serving.counting.visitors import is_a_visitor
from bannerd.daemon.serving.media.sandbox import cache_busters
from bannerd.daemon.serving.routes.common import PROBLEMS, UNCACHED, Serving, readable
from bannerd.db import DatabaseError

router = APIRouter(prefix="/v1", responses=PROBLEMS)

Nonce = Annotated[str, Query(max_length=64, description="A random number. Repeats of it count once.")]
Exit = Annotated[str, Query(alias="exit", description="Leads to this one of a snippet's own addresses.")]
Tokens = Annotated[str, Path(description=f"One token, or up to {MOST_TOKENS} with commas between them.")]

_NOT_OURS = "This address is incomplete, or was not made by this server."


@router.post("/views/{token}", status_code=204, operation_id="view")
async def view(request: Request, server: Serving, token: Tokens, n: Nonce = "") -> Response:
    """Counts a view of each ad. The address is an ad's `view_url`; a body is not read."""
    server.require_ready()
    if token.count(",") >= MOST_TOKENS:
        raise HTTPException(422, f"There are over {MOST_TOKENS} tokens, the limit. Send them in parts.")
    if (counts := server.views.read(token, server.now())) is None:
        raise HTTPException(404, _NOT_OURS)
    if is_a_visitor(request.method, request.headers.raw):
        server.tally.note_visit(counts, n.encode())
    return Response(status_code=204, headers=UNCACHED)


@readable(router, "/clicks/{token}", status_code=302, response_class=RedirectResponse)
async def click(
    request: Request, server: Serving, token: str, n: Nonce = "", exit_number: Exit = ""
) -> Response:
    """Counts a click, and redirects to the design's `click_url`. The address is an ad's `link`."""
    server.require_ready()
    if (reported := read_token(server.live, "click", token, server.now())) is None:
        raise HTTPException(404, _NOT_OURS)
    if reported.click_url is None and (showing := verify(server.live.key, "click", token)):
        reported = await run_in_threadpool(_read_ended_ad, server, showing)
    if reported.click_url is None:
        raise HTTPException(404, "This ad has been withdrawn.")
    if is_a_visitor(request.method, request.headers.raw):
        server.tally.note_visit(reported.counts, n.encode())
    exits = {f"{number}": url for number, url in enumerate(macros.exits(exit_number and reported.html))}
    url = macros.fill_address(exits.get(exit_number, reported.click_url), *cache_busters(server.clock()))
    return RedirectResponse(url, 302, UNCACHED | {"x-robots-tag": "noindex, nofollow"})


def _read_ended_ad(server: Serving, showing: Showing) -> Reported:
    """Reads a link's target from the database. The snapshot drops an ad once its flight is over."""
    with suppress(DatabaseError):
        if server.live.database_readable and not server.live.find_ad(showing.bid_id):
            with server.database.read() as connection:
                if ad := load_ad(connection, showing.bid_id):
                    design = ad.design(showing.design_id)
                    return Reported([], design.click_url, design.html)
    return Reported([])
