"""The application that a worker serves."""

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.routing import Route
from starlette.types import ASGIApp

from bannerd.daemon.admin import create_router
from bannerd.daemon.clock import system_clock
from bannerd.daemon.process.messages import Orders
from bannerd.daemon.serving import create_app
from bannerd.db import Database


def build_app(orders: Orders) -> ASGIApp:
    if orders.settings.role == "planner":
        # Not the whole application, which would count intervals as delivered.
        return Starlette(routes=[Route("/healthz", _alive), Route("/readyz", _alive)])
    database = Database(orders.settings.db)
    routers = [create_router(database, orders.settings, clock=system_clock)]
    routers += [create() for create in orders.extra_routers]
    return create_app(database, orders.settings, clock=system_clock, routers=routers)


async def _alive(_: Request) -> JSONResponse:
    return JSONResponse({"status": "ok"})
