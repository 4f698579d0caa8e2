"""Every admin route, each behind a guard."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any, NamedTuple

from fastapi import APIRouter, Response, Security
from fastapi.security import HTTPBearer

from bannerd.daemon.admin import downloads
from bannerd.daemon.admin.access.gate import Gate
from bannerd.daemon.admin.api import endpoints as api
from bannerd.daemon.admin.api.shapes import Refused
from bannerd.daemon.admin.guard import MEGABYTE, Guard
from bannerd.daemon.admin.operations.desk import Desk
from bannerd.daemon.admin.operations.images import MAX_IMAGE_MEGABYTES
from bannerd.daemon.admin.pages import bids, delivery, door, plans, quotes, sheets, zones
from bannerd.daemon.clock import Clock, system_clock
from bannerd.daemon.files import MAX_FILE_BYTES
from bannerd.daemon.settings import Settings
from bannerd.db import Database


class _Route(NamedTuple):
    method: str
    path: str
    endpoint: Callable[..., Any]
    status: int = 200
    megabytes: int = 1


_FILE = MAX_FILE_BYTES // MEGABYTE
_ZONE = "/zones/{zone}"
_BID = "/zones/{zone}/bids/{bid_id}"

_LOGIN = (_Route("GET", "/login", door.follow_link), _Route("POST", "/login", door.log_in))

# A bid's form takes more than an image may weigh, so that the refusal can stand beside the field.
_PAGES = (
    _Route("GET", "", zones.overview),
    _Route("POST", "/logout", door.log_out),
    _Route("GET", "/new-zone", zones.new_zone),
    _Route("POST", "/new-zone", zones.add_zone),
    _Route("GET", _ZONE, plans.current_plan),
    _Route("GET", _ZONE + "/plans/{plan_id}", plans.show_plan),
    _Route("GET", _ZONE + "/settings", zones.settings),
    _Route("POST", _ZONE + "/settings", zones.save_settings),
    _Route("POST", _ZONE + "/replan", zones.replan),
    _Route("POST", _ZONE + "/pause", zones.pause_zone),
    _Route("POST", _ZONE + "/resume", zones.resume_zone),
    _Route("POST", _ZONE + "/delete", zones.delete_zone),
    _Route("GET", _ZONE + "/bids", bids.list_bids),
    _Route("GET", _ZONE + "/new-bid", bids.new_bid),
    _Route("POST", _ZONE + "/new-bid", bids.add_bid, megabytes=_FILE),
    _Route("GET", _BID, bids.show_bid),
    _Route("POST", _BID, bids.save_bid, megabytes=_FILE),
    _Route("POST", _BID + "/pause", bids.pause_bid),
    _Route("POST", _BID + "/resume", bids.resume_bid),
    _Route("POST", _BID + "/delete", bids.delete_bid),
    _Route("POST", _BID + "/quote", quotes.quote_bid),
    _Route("GET", _ZONE + "/quote", quotes.quote_form),
    _Route("POST", _ZONE + "/quote", quotes.quote_sale),
    _Route("GET", _ZONE + "/import", sheets.import_form),
    _Route("POST", _ZONE + "/import", sheets.import_sheet, megabytes=_FILE),
    _Route("GET", _ZONE + "/export", downloads.export_bids),
    _Route("GET", _ZONE + "/delivery", delivery.charts),
    _Route("GET", _ZONE + "/delivery.csv", downloads.delivery_csv),
    _Route("GET", _ZONE + "/report", delivery.report),
    _Route("GET", "/images/{image_hash}", bids.image),
    _Route("GET", "/{rest:path}", door.elsewhere),
)

_API = (
    _Route("GET", "/zones", api.list_zones),
    _Route("POST", "/zones", api.add_zone, 201),
    _Route("GET", _ZONE, api.get_zone),
    _Route("PATCH", _ZONE, api.edit_zone),
    _Route("DELETE", _ZONE, api.delete_zone, 204),
    _Route("GET", _ZONE + "/status", api.get_status),
    _Route("GET", _ZONE + "/bids", api.list_bids),
    _Route("POST", _ZONE + "/bids", api.add_bid, 201),
    _Route("GET", _BID, api.get_bid),
    _Route("PATCH", _BID, api.edit_bid),
    _Route("DELETE", _BID, api.delete_bid, 204),
    _Route("PUT", _BID + "/image", api.put_image, megabytes=MAX_IMAGE_MEGABYTES),
    _Route("POST", _BID + "/quote", api.quote_bid),
    _Route("POST", _ZONE + "/quote", api.quote_sale),
    _Route("POST", _ZONE + "/import", api.import_bids, megabytes=_FILE),
    _Route("GET", _ZONE + "/export", downloads.export_bids),
    _Route("GET", _ZONE + "/plans", api.list_plans),
    _Route("GET", _ZONE + "/plans/{plan_id}", api.get_plan),
    _Route("GET", _ZONE + "/delivery", api.get_delivery),
    _Route("GET", _ZONE + "/delivery.csv", downloads.delivery_csv),
)

_FILE_AS_BODY = {"required": True, "content": {"application/octet-stream": {"schema": {"format": "binary"}}}}


def create_router(database: Database, settings: Settings, *, clock: Clock = system_clock) -> APIRouter:
    """Its lifespan ends the process that quotes run in."""
    desk, gate = Desk(database, clock, settings.public_url), Gate(settings, clock)
    state = {"desk": desk, "gate": gate}

    @asynccontextmanager
    async def lifespan(_app: object) -> AsyncIterator[None]:
        try:
            yield
        finally:
            desk.solver.close()

    router = APIRouter(lifespan=lifespan)
    for routes, admit in ((_LOGIN, gate.admit_anyone), (_PAGES, gate.admit_visitor)):
        for route in routes:
            _add(router, "/admin", route, Guard(admit, door.refuse, state), include_in_schema=False)
    for route in _API:
        _add(router, "/v1/admin", route, Guard(gate.admit_bearer, api.refuse, state), **_description(route))
    return router


def _add(router: APIRouter, prefix: str, route: _Route, guard: Guard, **options: Any) -> None:
    router.add_api_route(
        prefix + route.path,
        route.endpoint,
        methods=[route.method],
        status_code=route.status,
        route_class_override=guard.route_class(route.megabytes),
        **options,
    )


def _description(route: _Route) -> dict[str, Any]:
    """For /openapi.json alone: it is the guard that checks the token."""
    description: dict[str, Any] = {
        "tags": ["admin"],
        "operation_id": route.endpoint.__name__,
        "dependencies": [Security(HTTPBearer(scheme_name="admin_token", auto_error=False))],
        "responses": {status: {"model": Refused} for status in ("4XX", 503)},
        "openapi_extra": {"requestBody": _FILE_AS_BODY} if route.megabytes > 1 else None,
    }
    if route.endpoint in (downloads.export_bids, downloads.delivery_csv):
        description |= {"response_class": Response}
    return description
