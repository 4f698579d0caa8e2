"""A plain /slot or view report, answered from ready-made messages, several times faster than by FastAPI."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from urllib.parse import parse_qsl

from starlette.types import Message, Scope

from bannerd.daemon.serving.counting.visitors import is_a_visitor
from bannerd.daemon.serving.routes.caching import cached_until, is_held
from bannerd.daemon.serving.routes.current import CurrentReply
from bannerd.daemon.serving.server import Server

ANY_ORIGIN = [(b"access-control-allow-origin", b"*"), (b"access-control-expose-headers", b"*")]

_ZONES, _SLOT = "/v1/zones/", "/slot"
_VIEWS = "/v1/views/"
_PLAIN_NONCE = re.compile(rb"(n=[\w.-]{0,64})?")
# This divides a second, so no interval can end while prepared answers are in use.
_ANSWERS_LAST = timedelta(milliseconds=10)
_NO_BODY: dict[str, object] = {"type": "http.response.body"}

Answer = tuple[tuple[str, int], Message, Message]
"""The label to count it under, and its two ASGI messages."""

_VIEW_TAKEN: Answer = (
    ("view", 204),
    {"type": "http.response.start", "status": 204, "headers": [(b"cache-control", b"no-store"), *ANY_ORIGIN]},
    _NO_BODY,
)


@dataclass(frozen=True, slots=True)
class _Answers:
    """A zone's prepared answers. They hold the server's time, so they are valid for only 10 ms."""

    since: datetime
    until: datetime
    etag: str
    by_method: dict[str, Answer]
    not_modified: Answer


class FastPath:
    def __init__(self, server: Server) -> None:
        self._server, self._live, self._clock = server, server.live, server.clock
        self._zones = server.live.zones
        self._by_path: dict[str, _Answers] = {}

    def answer(self, scope: Scope) -> Answer | None:
        """Returns the answer, or None to leave the request to FastAPI, which also makes all refusals."""
        if scope["method"] == "POST":
            return self._take_views(scope)
        now = self._clock()
        answers = self._by_path.get(scope["path"])
        if answers is None or self._zones is not self._live.zones or not answers.since <= now < answers.until:
            answers = self._prepare(scope["path"], now)
        if answers is None or (scope["query_string"] and _asks_for_a_time(scope["query_string"])):
            return None
        answer = answers.by_method.get(scope["method"])
        for name, value in scope["headers"]:
            if name == b"if-none-match" and answer and is_held(answers.etag, value.decode("latin-1")):
                return answers.not_modified
        return answer

    def _take_views(self, scope: Scope) -> Answer | None:
        path, query, server = scope["path"], scope["query_string"], self._server
        if not (path.startswith(_VIEWS) and self._live.ready and _PLAIN_NONCE.fullmatch(query)):
            return None
        if (counts := server.views.read(path[len(_VIEWS) :], self._clock().timestamp())) is None:
            return None
        if is_a_visitor("POST", scope["headers"]):
            server.tally.note_visit(counts, query[2:])
        return _VIEW_TAKEN

    def _prepare(self, path: str, now: datetime) -> _Answers | None:
        zones = self._live.zones
        name = path[len(_ZONES) : -len(_SLOT)]
        if name not in zones or path != _ZONES + name + _SLOT:
            return None
        if zones is not self._zones:
            self._zones, self._by_path = zones, {}
        reply = self._server.current.reply(zones[name], now.timestamp())
        headers = _headers(reply, now.timestamp())
        content = [(b"content-type", b"application/json"), (b"content-length", b"%d" % len(reply.body))]
        start = {"type": "http.response.start", "status": 200, "headers": content + headers}
        since = now - timedelta(microseconds=now.microsecond) % _ANSWERS_LAST
        self._by_path[path] = _Answers(
            since,
            since + _ANSWERS_LAST,
            reply.etag,
            by_method={
                "GET": (("slot", 200), start, _NO_BODY | {"body": reply.body}),
                "HEAD": (("slot", 200), start, _NO_BODY),
            },
            not_modified=(("slot", 304), start | {"status": 304, "headers": headers}, _NO_BODY),
        )
        return self._by_path[path]


def _headers(reply: CurrentReply, now: float) -> list[tuple[bytes, bytes]]:
    """Returns the headers of /slot. The tag sets its clock by Server-Time, since Date is too coarse."""
    headers = {"etag": reply.etag, "server-time": f"{now:.3f}", **cached_until(reply.until, now)}
    return [*((name.encode(), value.encode()) for name, value in headers.items()), *ANY_ORIGIN]


def _asks_for_a_time(query: bytes) -> bool:
    return "at" in dict(parse_qsl(query.decode("latin-1"), keep_blank_values=True))
