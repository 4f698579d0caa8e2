"""A read timeout for PostgreSQL. libpq has none, and keepalives miss a proxy that has lost its server."""

import time
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen

Result = TypeVar("Result")

_SILENCE_SECONDS = 10


class ImpatientConnection(psycopg.Connection[Any]):
    def wait(self, gen: PQGen[Result], *arguments: Any, **options: Any) -> Result:
        return super().wait(self._until_silent(gen), *arguments, **options)

    def _until_silent(self, steps: PQGen[Result]) -> PQGen[Result]:
        """Limits silence, not the whole exchange: storing a large plan may take long."""
        heard_at = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                if ready := (yield wanted):
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > _SILENCE_SECONDS:
                    self.pgconn.finish()
                    raise psycopg.OperationalError(f"no answer in {_SILENCE_SECONDS} s")
                wanted = steps.send(ready)
        except StopIteration as end:
            return end.value  # type: ignore[no-any-return]


def connect_impatiently(
    _dialect: object, _record: object, arguments: Any, options: Any
) -> ImpatientConnection:
    """For SQLAlchemy's `do_connect` event."""
    return ImpatientConnection.connect(*arguments, **options)
