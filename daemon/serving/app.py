"""Putting the app together."""

from collections.abc import Iterable
from importlib import metadata

from fastapi import APIRouter, FastAPI
from fastapi.exceptions import RequestValidationError

from bannerd.daemon.clock import Clock, system_clock
from bannerd.daemon.serving import screens
from bannerd.daemon.serving.browser import routes as browser
from bannerd.daemon.serving.monitoring import routes as monitoring
from bannerd.daemon.serving.routes import media, visits, zones
from bannerd.daemon.serving.routes.common import refuse_parameters
from bannerd.daemon.serving.routes.front import Front
from bannerd.daemon.serving.server import Server
from bannerd.daemon.settings import Settings
from bannerd.db import Database


def create_app(
    database: Database, settings: Settings, *, clock: Clock = system_clock, routers: Iterable[APIRouter] = ()
) -> Front:
    """Returns the ASGI app. While it runs, it keeps the snapshots up to date and writes the counts."""
    server = Server(database, settings, clock)
    # FastAPI's documentation pages would load scripts from other hosts.
    routes = FastAPI(
        title="bannerd",
        version=metadata.version("bannerd"),
        lifespan=server.running,
        docs_url=None,
        redoc_url=None,
        exception_handlers={RequestValidationError: refuse_parameters},
    )
    routes.state.server = server
    public = (visits.router, zones.router, media.router, browser.router, monitoring.router)
    for router in (*public, screens.create_router(server, database), *routers):
        routes.include_router(router)
    return Front(server, routes)
