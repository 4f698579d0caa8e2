"""The routes at a screen's secret address. They are between bannerd and its own player, and no API."""

import asyncio
import time
from base64 import b64encode
from contextlib import suppress
from hashlib import sha256
from importlib import resources

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import HTMLResponse
from jinja2 import Environment
from pydantic import ValidationError

from bannerd.daemon.serving.browser.routes import tag_script
from bannerd.daemon.serving.routes.caching import is_held
from bannerd.daemon.serving.screens.logs import Log, enter_log
from bannerd.daemon.serving.screens.playlists import Playlists
from bannerd.daemon.serving.server import Server
from bannerd.db import Database, DatabaseError
from bannerd.db.counting.screens import read_screens

TAG = tag_script(None)

_SCRIPTS = ("airing.js", "clock.js", "storage.js", "files.js", "device.js", "player.js")
_LARGEST_LOG_BYTES = 2_000_000
_FRESH_SECONDS = 1
_NO_SUCH_SCREEN = "This address belongs to no screen. See `bannerd screen list`."


class PlayerPage:
    """The player as one file, so that a screen never holds parts of two releases."""

    def __init__(self) -> None:
        files = {file.name: file for file in (resources.files(__package__) / "player").iterdir()}
        script = "\n".join([TAG, *(files[name].read_text("utf-8") for name in _SCRIPTS)])
        template, self.worker = (files[name].read_text("utf-8") for name in ("page.html", "worker.js"))
        self.version = sha256(f"{script}{template}{self.worker}".encode()).hexdigest()[:16]
        self.html = Environment().from_string(template).render(script=script, version=self.version)
        script_hash = b64encode(sha256(script.encode()).digest()).decode()
        self.policy = (
            f"default-src 'none'; script-src 'sha256-{script_hash}'; style-src 'unsafe-inline'; "
            "img-src * data:; media-src *; connect-src *; frame-src *; worker-src 'self'"
        )


class Secrets:
    """Maps screens' secrets to their zones. It reads them on demand, and keeps them through an outage."""

    def __init__(self, server: Server, database: Database) -> None:
        self._server, self._database = server, database
        self._zones: dict[str, str] = {}
        self._read_at = -float("inf")
        self._reading = asyncio.Lock()

    async def zone_of(self, secret: str) -> str | None:
        """Returns None if no screen has the secret, and raises `DatabaseError` if it cannot tell."""
        known = secret in self._zones
        needed_since = time.monotonic() - (_FRESH_SECONDS if known else 0)
        if not (known and self._reading.locked()):
            async with self._reading:  # One query answers all who waited, however many guess at secrets.
                if self._read_at < needed_since and self._server.live.database_up:
                    with suppress(DatabaseError):
                        await asyncio.to_thread(self._read)
        if secret not in self._zones and self._read_at < needed_since:
            raise DatabaseError("The database does not answer.")
        return self._zones.get(secret)

    def _read(self) -> None:
        began = time.monotonic()
        with self._database.read() as connection:
            self._zones = {screen.secret: screen.zone for screen in read_screens(connection)}
        self._read_at = began


class ScreenRoutes:
    def __init__(self, server: Server, database: Database) -> None:
        self._server, self._database = server, database
        self._page = PlayerPage()
        self._secrets = Secrets(server, database)
        self._playlists = Playlists()

    async def player(self, secret: str) -> Response:
        """Returns the player. A wrong secret gets it too, so that a screen is never stuck on an error."""
        status = 200
        with suppress(DatabaseError):
            status = 200 if await self._secrets.zone_of(secret) else 404
        private = {"referrer-policy": "no-referrer", "content-security-policy": self._page.policy}
        return HTMLResponse(self._page.html, status, self._headers() | private)

    async def player_worker(self) -> Response:
        headers = self._headers() | {"service-worker-allowed": "../"}
        return Response(self._page.worker, media_type="text/javascript", headers=headers)

    async def playlist(self, request: Request, secret: str) -> Response:
        try:
            name = await self._secrets.zone_of(secret)
        except DatabaseError:
            raise self._unavailable() from None
        if name is None:
            raise HTTPException(404, _NO_SUCH_SCREEN, self._headers())
        if (zone := self._server.live.zones.get(name)) is None:
            raise self._unavailable()
        playlist = await self._playlists.of(zone, self._server.now())
        headers = self._headers() | {"etag": playlist.etag}
        if is_held(playlist.etag, request.headers.get("if-none-match", "")):
            return Response(status_code=304, headers=headers)
        return Response(playlist.body, media_type="application/json", headers=headers)

    async def plays(self, request: Request, secret: str) -> Response:
        """Stores a log. It answers only after the commit, since the player then deletes its copy."""
        try:
            if not self._server.live.database_up:
                raise self._unavailable()
            known = await self._secrets.zone_of(secret) is not None
            if not (known and await asyncio.to_thread(self._enter, secret, await self._log_of(request))):
                raise HTTPException(404, _NO_SUCH_SCREEN, self._headers())
        except DatabaseError:
            raise self._unavailable() from None
        return Response(status_code=204, headers=self._headers())

    async def _log_of(self, request: Request) -> Log:
        body = bytearray()
        async for chunk in request.stream():
            body += chunk
            if len(body) > _LARGEST_LOG_BYTES:
                raise HTTPException(422, f"A log has {_LARGEST_LOG_BYTES:,} bytes at most.", self._headers())
        try:
            return Log.model_validate_json(body)
        except ValidationError:
            raise HTTPException(422, "This is not a player's log.", self._headers()) from None

    def _enter(self, secret: str, log: Log) -> bool:
        with self._database.write() as connection:
            return enter_log(connection, secret, log, self._server.clock())

    def _unavailable(self) -> HTTPException:
        return HTTPException(503, "Try again. If this lasts, check the database.", {"retry-after": "5"})

    def _headers(self) -> dict[str, str]:
        now = f"{self._server.now():.3f}"
        return {"cache-control": "no-store", "player-version": self._page.version, "server-time": now}


def create_router(server: Server, database: Database) -> APIRouter:
    routes = ScreenRoutes(server, database)
    router = APIRouter(prefix="/v1/screens", include_in_schema=False)
    router.add_api_route("/{secret}", routes.player, methods=["GET", "HEAD"])
    router.add_api_route("/{secret}/worker.js", routes.player_worker)
    router.add_api_route("/{secret}/playlist", routes.playlist)
    router.add_api_route("/{secret}/plays", routes.plays, methods=["POST"])
    return router
