"""Requests that read take turns, so that a crowd leaves connections and threads for edits and serving."""

import asyncio

from fastapi import Request, Response

from bannerd.daemon.admin.guard import Handler


class Turns:
    """A queue in which a request holds neither a thread nor a connection."""

    def __init__(self, at_once: int) -> None:
        self._places = asyncio.Semaphore(at_once)
        self._waiting: dict[str, asyncio.Task[Response]] = {}

    async def answer(self, handler: Handler, request: Request) -> Response:
        """An edit, such as a pause, does not queue."""
        if request.method != "GET":
            return await handler(request)
        async with self._places:
            return await handler(request)

    async def answer_together(self, handler: Handler, request: Request) -> Response:
        """For a page that is the same for everyone: all who wait for one address get one answer.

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
