"""uvicorn, with a pulse for the main process and a shutdown that drops no request."""

import os
import signal
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

import uvicorn
from starlette.types import ASGIApp, Message

from bannerd.daemon.errors import UserError
from bannerd.daemon.process.apps import build_app
from bannerd.daemon.process.logs import configure_logs
from bannerd.daemon.process.messages import LOADING, READY, RETIRE, STOP, Dismissal, Orders

_TICKS_A_SECOND = 10
_LAST_REQUEST_SECONDS = 0.5


def serve(orders: Orders, listeners: list[socket.socket], pulse: int) -> None:
    configure_logs(orders.settings)
    os.set_blocking(pulse, False)
    try:
        app = build_app(orders)
    except UserError as error:
        os.write(pulse, f"{error}".encode(errors="replace"))
    else:
        _Server(app, pulse).run(listeners)


class _Server(uvicorn.Server):
    def __init__(self, app: ASGIApp, pulse: int) -> None:
        config = uvicorn.Config(
            app,
            loop="uvloop",
            http="httptools",
            ws="none",
            lifespan="on",
            log_config=None,
            log_level="error",  # Its warnings are about visitors' malformed requests.
            access_log=False,  # It would hold visitors' addresses and the login link.
            proxy_headers=False,
            server_header=False,
            timeout_keep_alive=65,  # Longer than nginx's 60 s, so that the proxy is the one to close.
        )
        super().__init__(config)
        self._app, self._pulse, self._ready = app, pulse, False

    async def on_tick(self, counter: int) -> bool:
        was_ready = self._ready
        self._ready = was_ready or await _status_of(self._app, "/readyz") == 200
        if counter % _TICKS_A_SECOND == 0 or self._ready != was_ready:
            with suppress(OSError):
                os.write(self._pulse, READY if self._ready else LOADING)
        return await super().on_tick(counter)

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Unlike uvicorn's own, this leaves Ctrl-C to the main process and raises no signal again."""
        for dismissal in (STOP, RETIRE):
            signal.signal(dismissal.signal, partial(self._dismiss, dismissal))
        yield

    def _dismiss(self, dismissal: Dismissal, *_: object) -> None:
        self.config.timeout_graceful_shutdown = dismissal.drain_seconds
        self.should_exit = True

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """uvicorn closes idle connections at once, under any request that is on its way.

        Its lame duck ends each with a reply that says `Connection: close`, but goes on accepting new ones,
        which are better left to the next worker.
        """
        for server in self.servers:
            server.close()
        if self.server_state.connections:
            self.config.timeout_lame_duck = _LAST_REQUEST_SECONDS  # type: ignore[assignment]
        await super().shutdown()


async def _status_of(app: ASGIApp, path: str) -> int:
    """Asks in this process, since another worker might answer on the socket."""
    sent: list[Message] = []

    async def receive() -> Message:
        return {"type": "http.request"}

    async def send(message: Message) -> None:
        sent.append(message)

    request = {"method": "GET", "path": path, "raw_path": path.encode(), "query_string": b"", "headers": []}
    await app({"type": "http", "http_version": "1.1", **request}, receive, send)
    return int(sent[0]["status"])
