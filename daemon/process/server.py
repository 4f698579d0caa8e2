"""A worker's uvicorn, with a pulse for the main process and a shutdown that drops no request."""

import asyncio
import os
import signal
import socket
from contextlib import suppress

import uvicorn
import uvloop
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.routing import Route
from starlette.types import ASGIApp, Message

from bannerd.daemon.admin import create_router
from bannerd.daemon.clock import system_clock
from bannerd.daemon.errors import UserError
from bannerd.daemon.process.connections import Connection, allow_many_connections, close_stalled
from bannerd.daemon.process.logs import configure_logs
from bannerd.daemon.process.messages import LOADING, READY, RETIRE, STOP, WorkerSetup
from bannerd.daemon.process.stalls import shorten_stalls
from bannerd.daemon.serving import create_app
from bannerd.db import Database

_LAST_REQUEST_SECONDS = 0.5
_TICKS_PER_SECOND = 10


def serve(setup: WorkerSetup, listeners: list[socket.socket], pulse: int) -> None:
    configure_logs(setup.settings)
    allow_many_connections()
    shorten_stalls(in_worker=True)
    os.set_blocking(pulse, False)
    try:
        app = _build_app(setup)
    except UserError as error:
        os.write(pulse, f"{error}".encode(errors="replace"))
    else:
        uvloop.run(_serve(app, listeners, pulse))


def _build_app(setup: WorkerSetup) -> ASGIApp:
    if setup.settings.role == "planner":
        # Not the whole application, which would count intervals as delivered.
        return Starlette(routes=[Route("/healthz", _alive), Route("/readyz", _alive)])
    # The dashboard has a pool of connections of its own, so serving and counting never wait for a page.
    routers = [create_router(Database(setup.settings.db), setup.settings, clock=system_clock)]
    routers += [create() for create in setup.extra_routers]
    return create_app(Database(setup.settings.db), setup.settings, clock=system_clock, routers=routers)


async def _alive(_: Request) -> JSONResponse:
    return JSONResponse({"status": "ok"})


async def _serve(app: ASGIApp, listeners: list[socket.socket], pulse: int) -> None:
    config = uvicorn.Config(
        app,
        http=Connection,
        ws="none",
        lifespan="on",
        log_config=None,
        log_level="error",  # Its warnings are about visitors' malformed requests.
        access_log=False,  # It would hold visitors' addresses and the login link.
        proxy_headers=False,
        server_header=False,
        timeout_keep_alive=65,  # Longer than nginx's 60 s, so that the proxy is the one to close.
        timeout_graceful_shutdown=STOP.drain_seconds,
    )
    server = _Server(config)

    def retire(*_: object) -> None:
        config.timeout_graceful_shutdown = RETIRE.drain_seconds
        signal.raise_signal(STOP.signal)

    signal.signal(RETIRE.signal, retire)
    # uvicorn takes this signal over while it serves, and raises it again afterwards.
    signal.signal(STOP.signal, lambda *_: os._exit(0))
    beating = asyncio.create_task(_beat(server, app, pulse))
    await server.serve(listeners)
    beating.cancel()


async def _beat(server: uvicorn.Server, app: ASGIApp, pulse: int) -> None:
    """Writes the worker's pulse. It runs on the requests' event loop, so it stops if that loop is stuck."""
    ready = False
    while True:
        ready = ready or (server.started and await _status_of(app, "/readyz") == 200)
        with suppress(OSError):
            os.write(pulse, READY if ready else LOADING)
        await asyncio.sleep(1 if ready else 0.05)


class _Server(uvicorn.Server):
    async def on_tick(self, counter: int) -> bool:
        if counter % _TICKS_PER_SECOND == 0:
            close_stalled(self.server_state.connections)
        return await super().on_tick(counter)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Stops accepting connections, and gives the open ones half a second for a last request.

        By default uvicorn closes idle connections at once, even if a request is on its way. Its "lame duck"
        mode ends each connection with a reply that says `Connection: close`, but goes on accepting new ones,
        which are better left to the next worker. No setting does both, so pyproject.toml caps its version.
        """
        for server in self.servers:
            server.close()
        if self.server_state.connections:
            self.config.timeout_lame_duck = _LAST_REQUEST_SECONDS  # type: ignore[assignment]
        await super().shutdown()


async def _status_of(app: ASGIApp, path: str) -> int:
    """Returns the status of a GET, made within this process: on the socket, another worker might answer."""
    sent: list[Message] = []

    async def receive() -> Message:
        return {"type": "http.request"}

    async def send(message: Message) -> None:
        sent.append(message)

    request = {"method": "GET", "path": path, "raw_path": path.encode(), "query_string": b"", "headers": []}
    await app({"type": "http", "http_version": "1.1", **request}, receive, send)
    return int(sent[0]["status"])
