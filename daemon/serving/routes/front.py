"""The outermost ASGI app."""

from urllib.parse import quote

from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from bannerd.daemon.serving.routes.common import UNCACHED
from bannerd.daemon.serving.routes.fast_path import ANY_ORIGIN, FastPath
from bannerd.daemon.serving.server import Server

_PUBLIC = ("/v1/zones/", "/v1/images/", "/v1/videos/", "/v1/zips/", "/v1/views/", "/tag.js", "/openapi.json")
_PREFLIGHT = [
    (b"access-control-allow-methods", b"GET, HEAD, POST"),
    (b"access-control-allow-headers", b"*"),
    (b"access-control-max-age", b"86400"),
]


class Front:
    """Tries the fast path, then `routes`. It counts requests, and opens public routes to every origin."""

    def __init__(self, server: Server, routes: ASGIApp) -> None:
        self.server = server
        self._fast_path = FastPath(server)
        self._routes = routes
        self._counts = server.requests.counts

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._routes(scope, receive, send)
        elif answer := self._fast_path.answer(scope):
            label, start, body = answer
            self._counts[label] += 1
            await send(start)
            await send(body)
        else:
            await self._pass_on(scope, receive, send)

    async def _pass_on(self, scope: Scope, receive: Receive, send: Send) -> None:
        public = scope["path"].startswith(_PUBLIC)

        async def send_counted(message: Message) -> None:
            if message["type"] == "http.response.start":
                self._counts[_route_name(scope), message["status"]] += 1
                if public:
                    message["headers"] = [*message.get("headers", ()), *ANY_ORIGIN]
                if message["status"] >= 400:
                    _forbid_storing(message)
                elif message["status"] == 307 and "endpoint" not in scope:
                    MutableHeaders(scope=message)["location"] = _with_last_slash_toggled(scope)
            await send(message)

        if public and scope["method"] == "OPTIONS":
            await send_counted({"type": "http.response.start", "status": 204, "headers": _PREFLIGHT})
            await send({"type": "http.response.body"})
        else:
            await self._routes(scope, receive, send_counted)


def _forbid_storing(start: Message) -> None:
    """Marks an error as uncacheable. A cached 404 would hide a new zone or image."""
    MutableHeaders(scope=start).update(UNCACHED)


def _with_last_slash_toggled(scope: Scope) -> str:
    """Returns the address with its last slash added or taken away.

    The address is relative, because the router's absolute one would lose a proxy's prefix and its https.
    """
    path = quote(scope["path"])
    query = scope["query_string"].decode("latin-1")
    bare = path.rstrip("/")
    name = bare.rpartition("/")[2]
    slashes = len(path) - len(bare)
    return ("../" * slashes + name if slashes else f"./{name}/") + (f"?{query}" if query else "")


def _route_name(scope: Scope) -> str:
    """Returns the route's label for the metrics. There are few, since each makes a time series."""
    if scope["path"].startswith(("/admin", "/v1/admin")):
        return "admin"
    return getattr(scope.get("route"), "name", "other")
