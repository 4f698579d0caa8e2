"""Closing connections whose request has stalled. uvicorn times out only those that are between requests."""

import resource
from collections.abc import Collection
from contextlib import suppress

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

# The checks in a row, a second apart, that may find no progress: usually, and when files run out.
_PATIENT_LOOKS, _HURRIED_LOOKS = 10, 2
_LEAST_BODY_BYTES = 4096


class Connection(HttpToolsProtocol):
    """A uvicorn connection that tracks its progress, at no cost to a request without a body."""

    _body_bytes = 0
    _last_progress: object = None
    _stalled_looks = 0

    def on_body(self, body: bytes) -> None:
        self._body_bytes += len(body)
        super().on_body(body)

    def close_if_stalled(self, most_looks: int) -> None:
        """Closes the connection once `most_looks` calls in a row have found no progress.

        Progress is a request's complete headers, or 4 kB of its body. So a client cannot keep a connection
        open by sending a byte now and then.
        """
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
    """Raises the limit of open files as far as is allowed. A shell's usual limit is only 1,024."""
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    with suppress(OSError, ValueError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


def close_stalled(connections: Collection[object]) -> None:
    """Closes stalled connections, sooner if the process is short of files. Call it once a second."""
    is_crowded = len(connections) > 0.8 * resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    for connection in list(connections):
        if isinstance(connection, Connection):
            connection.close_if_stalled(_HURRIED_LOOKS if is_crowded else _PATIENT_LOOKS)
