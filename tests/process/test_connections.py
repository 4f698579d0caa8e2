import asyncio
import socket
from contextlib import suppress

import pytest
import uvicorn
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from uvicorn.server import ServerState

from bannerd.daemon.process.connections import Connection, close_stalled

GET = b"GET / HTTP/1.1\r\nHost: a\r\n\r\n"
POST = b"POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 999999\r\n\r\n"


async def app(scope, receive, send):
    with suppress(ClientDisconnect):
        await Request(scope, receive).body()
        if scope["path"] == "/slow":
            await receive()
        await Response()(scope, receive, send)


async def is_open_after_twelve_looks(first, each_second):
    config, state = uvicorn.Config(app, log_config=None, timeout_keep_alive=65), ServerState()
    ours, theirs = socket.socketpair()
    with theirs:
        transport, connection = await asyncio.get_running_loop().connect_accepted_socket(
            lambda: Connection(config, state, {}), ours
        )
        for data in (first, *[each_second] * 12):
            if data and not transport.is_closing():
                connection.data_received(data)
            await asyncio.sleep(0)
            close_stalled(state.connections)
        is_open = not transport.is_closing()
        transport.close()
    return is_open


@pytest.mark.parametrize(
    ("first", "each_second", "stays_open"),
    [
        pytest.param(b"", b"", False, id="silent"),
        pytest.param(GET[:-4], b"a", False, id="trickling head"),
        pytest.param(POST, b"a", False, id="trickling body"),
        pytest.param(GET, b"\r\n", False, id="no second request"),
        pytest.param(POST, bytes(500), True, id="slow upload"),
        pytest.param(GET, b"", True, id="kept alive"),
        pytest.param(GET, GET, True, id="busy"),
        pytest.param(GET.replace(b"/ ", b"/slow "), b"", True, id="slow answer"),
    ],
)
def test_only_a_request_that_has_stalled_is_closed(first, each_second, stays_open):
    assert asyncio.run(is_open_after_twelve_looks(first, each_second)) == stays_open
