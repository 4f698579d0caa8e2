"""The outermost ASGI app. It answers a plain /slot itself, several times faster than a FastAPI route."""

from urllib.parse import parse_qsl

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bannerd.daemon.serving.caching import is_held
from bannerd.daemon.serving.current import CurrentReply
from bannerd.daemon.serving.server import Server
from bannerd.daemon.serving.snapshot import ZoneSnapshot

_ZONES, _SLOT = "/v1/zones/", "/slot"
_ZONE_NAME = slice(len(_ZONES), -len(_SLOT))
_PUBLIC = (_ZONES, "/v1/images/", "/v1/views/", "/tag.js", "/openapi.json")
_ANY_ORIGIN = [(b"access-control-allow-origin", b"*"), (b"access-control-expose-headers", b"*")]
_PREFLIGHT = [
    (b"access-control-allow-methods", b"GET, HEAD, POST"),
    (b"access-control-allow-headers", b"*"),
    (b"access-control-max-age", b"86400"),
]


class Front:
    """Passes all else to `routes`, opens the public ones to every origin, and counts the requests."""

    def __init__(self, server: Server, routes: ASGIApp) -> None:
        self.server = server
        self._routes = routes

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._routes(scope, receive, send)
        server, zone = self.server, self._zone_of_plain_slot(scope)
        if zone is None:
            return await self._pass_on(scope, receive, send)
        now = server.clock().timestamp()
        reply = server.current.reply(zone, now)
        status, headers, body = 200, reply.headers(now), b"" if scope["method"] == "HEAD" else reply.body
        if _holds(scope, reply):
            status, body = 304, b""
            headers = [(name, value) for name, value in headers if not name.startswith(b"content-")]
        server.requests.counts["slot", status] += 1
        await send({"type": "http.response.start", "status": status, "headers": headers})
        return await send({"type": "http.response.body", "body": body})

    def _zone_of_plain_slot(self, scope: Scope) -> ZoneSnapshot | None:
        path, query = scope["path"], scope["query_string"]
        if not (path.endswith(_SLOT) and path.startswith(_ZONES) and scope["method"] in ("GET", "HEAD")):
            return None
        return None if query and _asks_for_a_time(query) else self.server.live.zones.get(path[_ZONE_NAME])

    async def _pass_on(self, scope: Scope, receive: Receive, send: Send) -> None:
        public = scope["path"].startswith(_PUBLIC)

        async def send_counted(message: Message) -> None:
            if message["type"] == "http.response.start":
                self.server.requests.counts[_route_name(scope), message["status"]] += 1
                if public:
                    message["headers"] = [*message.get("headers", ()), *_ANY_ORIGIN]
            await send(message)

        if public and scope["method"] == "OPTIONS":
            await send_counted({"type": "http.response.start", "status": 204, "headers": _PREFLIGHT})
            await send({"type": "http.response.body"})
        else:
            await self._routes(scope, receive, send_counted)


def _asks_for_a_time(query: bytes) -> bool:
    return "at" in dict(parse_qsl(query.decode("latin-1"), keep_blank_values=True))


def _holds(scope: Scope, reply: CurrentReply) -> bool:
    for name, value in scope["headers"]:
        if name == b"if-none-match":
            return is_held(reply.etag, value.decode("latin-1"))
    return False


def _route_name(scope: Scope) -> str:
    """One of a few, whatever the path: each is a time series."""
    if scope["path"].startswith(("/admin", "/v1/admin")):
        return "admin"
    return getattr(scope.get("route"), "name", "other")
