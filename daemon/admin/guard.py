"""What surrounds every admin route: the check of the caller, the limit on the body, errors and headers.

A FastAPI dependency could not do this, since FastAPI reads the body before it runs one.
"""

import asyncio
from collections.abc import Awaitable, Callable, Coroutine, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from fastapi import Request, Response
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException
from starlette.types import Message

from bannerd.daemon.admin.refusals import FORESEEN, as_refusal
from bannerd.daemon.errors import Refusal

MEGABYTE = 1024 * 1024

_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex, nofollow",
}

Handler = Callable[[Request], Coroutine[Any, Any, Response]]


@dataclass(frozen=True)
class Guard:
    """Wraps a group of routes.

    `admit` checks the caller, and `refuse` turns a refusal into a reply. `state` is what the routes find in
    `request.state`. `headers` replace the usual ones. `around` runs the handler of an admitted request.
    """

    admit: Callable[[Request], Awaitable[None]]
    refuse: Callable[[Request, Refusal], Awaitable[Response]]
    state: Mapping[str, object]
    headers: Mapping[str, str] = field(default_factory=dict)
    around: Callable[[Handler, Request], Awaitable[Response]] | None = None

    def route_class(self, megabytes: int) -> type[APIRoute]:
        answer = self._answer

        class GuardedRoute(APIRoute):
            def get_route_handler(self) -> Handler:
                return partial(answer, super().get_route_handler(), megabytes)

        return GuardedRoute

    async def _answer(self, handler: Handler, megabytes: int, request: Request) -> Response:
        request.scope["state"] = {**request.scope.get("state", {}), **self.state}
        request = _bounded(request, megabytes)
        try:
            await self.admit(request)
            response = await (self.around(handler, request) if self.around else handler(request))
        except FORESEEN as error:
            refusal = as_refusal(error)
            response = await self.refuse(request, refusal)
            response.headers.update(refusal.headers)
        finally:
            await request.close()
        for name, value in {**_HEADERS, **self.headers}.items():
            response.headers.setdefault(name, value)
        return response


def _bounded(request: Request, megabytes: int) -> Request:
    """Returns the request with a body that cannot be read past the limit, whatever length it declares."""
    limit = megabytes * MEGABYTE + 65_536  # A form's other fields do not count against its file.
    declared, received = request.headers.get("content-length", ""), 0

    async def receive() -> Message:
        nonlocal received
        if not (declared.isdecimal() and int(declared) > limit):
            message = await request.receive()
            received += len(message.get("body", b""))
            if received <= limit:
                return message
        # FastAPI lets only this kind of error out of its reading of a body.
        raise HTTPException(413, f"It is larger than {megabytes} MB, the limit here. Send less.")

    return Request(request.scope, receive)


class ReadQueue:
    """Limits how many GET requests run at once, so that edits and serving keep connections and threads.

    A request that waits here holds neither a thread nor a connection.
    """

    def __init__(self, at_once: int) -> None:
        self._places = asyncio.Semaphore(at_once)
        self._waiting: dict[str, asyncio.Task[Response]] = {}

    async def answer(self, handler: Handler, request: Request) -> Response:
        """Runs the handler when its turn comes. An edit, such as a pause, does not wait."""
        if request.method != "GET":
            return await handler(request)
        async with self._places:
            return await handler(request)

    async def answer_together(self, handler: Handler, request: Request) -> Response:
        """Gives one shared answer to all who wait for the same address. Use it only for a page with no login.

        Work on that answer begins after they have all arrived, so it is as fresh as their own would be.
        """
        address = f"{request.url}"

        async def in_turn() -> Response:
            async with self._places:
                del self._waiting[address]
                return await handler(request)

        if address not in self._waiting:
            self._waiting[address] = asyncio.create_task(in_turn())
        return await asyncio.shield(self._waiting[address])
