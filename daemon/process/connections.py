"""Closing connections whose request has stalled. uvicorn times out only those that are between requests."""

import resource
from collections.abc import Collection
from contextlib import suppress

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

_PATIENT_LOOKS, _HURRIED_LOOKS = 10, 2
_LEAST_BODY_BYTES = 4096


class Connection(HttpToolsProtocol):
    """It adds nothing to the work for a request without a body."""

    _body_bytes = 0
    _last_progress: object = None
    _stalled_looks = 0

    def on_body(self, body: bytes) -> None:
        self._body_bytes += len(body)
        super().on_body(body)

    def close_if_stalled(self, most_looks: int) -> None:
        """Progress is a whole head, or 4 kB of a body. So a byte now and then keeps no connection open."""
        progress = (self.cycle, self._body_bytes // _LEAST_BODY_BYTES) if self._awaits_the_client() else None
        self._stalled_looks = self._stalled_looks + 1 if progress and progress == self._last_progress else 0
        self._last_progress = progress
        if self._stalled_looks >= most_looks:
            self.transport.close()

    def _awaits_the_client(self) -> bool:
        if self.timeout_keep_alive_task or self.flow.read_paused:
            return False
        return self.cycle is None or self.cycle.response_complete or self.cycle.more_body


def allow_many_connections() -> None:
    """A shell's usual limit is 1,024 open files, which a process may raise by itself."""
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    with suppress(OSError, ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


def close_stalled(connections: Collection[object]) -> None:
    """Is called once a second. It waits less long when the process is about to run out of files."""
    is_crowded = len(connections) > 0.8 * resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    for connection in list(connections):
        if isinstance(connection, Connection):
            connection.close_if_stalled(_HURRIED_LOOKS if is_crowded else _PATIENT_LOOKS)
