"""Every admin route, each behind a guard."""

from collections.abc import AsyncIterator, Awaitable
from contextlib import asynccontextmanager
from functools import partial
from typing import Any

from fastapi import APIRouter, Request, Response, Security
from fastapi.security import HTTPBearer

from bannerd.daemon.actions.context import Context
from bannerd.daemon.admin import api, downloads, pages
from bannerd.daemon.admin.access.gate import Gate
from bannerd.daemon.admin.access.roles import role_for
from bannerd.daemon.admin.api.shapes import Refused
from bannerd.daemon.admin.guard import Guard, Handler, ReadQueue
from bannerd.daemon.admin.pages import designs, login, sending
from bannerd.daemon.admin.pages.billing import sponsors
from bannerd.daemon.admin.refusals import refuse_as_json
from bannerd.daemon.admin.routes import Route, routes_in
from bannerd.daemon.clock import Clock, system_clock
from bannerd.daemon.settings import Settings
from bannerd.db import Database

_LOGIN = (Route("GET", "/login", login.follow_link), Route("POST", "/login", login.log_in))
_ELSEWHERE = Route("GET", "/{rest:path}", login.elsewhere)
_SELLERS_AT_ONCE, _SPONSORS_AT_ONCE = 4, 1
_FILE_AS_BODY = {"required": True, "content": {"application/octet-stream": {"schema": {"format": "binary"}}}}


def create_router(database: Database, settings: Settings, *, clock: Clock = system_clock) -> APIRouter:
    """Returns the router of the dashboard and the API. On shutdown it ends the process that runs quotes."""
    context = Context(database, clock, settings.public_url)
    gate = Gate(settings, context)
    state = {"context": context, "gate": gate, "currency": settings.currency}

    @asynccontextmanager
    async def lifespan(_app: object) -> AsyncIterator[None]:
        try:
            yield
        finally:
            context.solver.close()

    router = APIRouter(lifespan=lifespan)
    of_sellers = ReadQueue(_SELLERS_AT_ONCE)
    of_sponsors = ReadQueue(_SPONSORS_AT_ONCE)
    of_files = ReadQueue(_SPONSORS_AT_ONCE)

    def page_in_turn(route: Route, handler: Handler, request: Request) -> Awaitable[Response]:
        return of_sellers.answer(partial(sending.answer, route, handler), request)

    for route in _LOGIN:
        _add(router, "/admin", route, Guard(gate.admit_anyone, login.refuse, state), include_in_schema=False)
    for route in (*routes_in(pages), _ELSEWHERE):
        admit = partial(gate.admit_visitor, role_for(route.method, "/admin" + route.path))
        guard = Guard(admit, login.refuse, state, around=partial(page_in_turn, route))
        _add(router, "/admin", route, guard, include_in_schema=False)
    for route in sponsors.OPEN_ROUTES:
        in_turn = of_sponsors.answer_together if route.endpoint is sponsors.sponsor_page else of_files.answer
        guard = Guard(
            gate.admit_anyone, sponsors.refuse_sponsor, state, {"Referrer-Policy": "no-referrer"}, in_turn
        )
        _add(router, "/sponsor", route, guard, include_in_schema=False)
    for route in designs.OPEN_ROUTES:
        # A sandboxed page has no origin, so even its own fonts and modules come from another.
        guard = Guard(
            gate.admit_anyone,
            sponsors.refuse_sponsor,
            state,
            {"Access-Control-Allow-Origin": "*"},
            of_files.answer,
        )
        _add(router, "/sponsor/previews", route, guard, include_in_schema=False)
    for route in routes_in(api):
        admit = partial(gate.admit_bearer, role_for(route.method, "/v1/admin" + route.path))
        guard = Guard(admit, refuse_as_json, state, around=of_sellers.answer)
        _add(router, "/v1/admin", route, guard, **_description(route))
    return router


def _add(router: APIRouter, prefix: str, route: Route, guard: Guard, **options: Any) -> None:
    router.add_api_route(
        prefix + route.path,
        route.endpoint,
        methods=[route.method],
        status_code=route.status,
        route_class_override=guard.route_class(route.megabytes),
        **options,
    )


def _description(route: Route) -> dict[str, Any]:
    """Returns a route's options for /openapi.json. They only document the token, which the guard checks."""
    description: dict[str, Any] = {
        "tags": ["admin"],
        "operation_id": route.endpoint.__name__,
        "dependencies": [Security(HTTPBearer(scheme_name="admin_token", auto_error=False))],
        "responses": {status: {"model": Refused} for status in ("4XX", 503)},
        "openapi_extra": {"requestBody": _FILE_AS_BODY} if route.megabytes > 1 else None,
    }
    if route.is_file or route.endpoint is downloads.delivery_csv:
        description |= {"response_class": Response}
    return description
