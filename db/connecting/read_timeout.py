"""A read timeout for PostgreSQL. libpq has none, and keepalives miss a proxy that has lost its server.

psycopg has no public way to add one, which is why pyproject.toml caps its version.
"""

import time
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen

Result = TypeVar("Result")


class ConnectionWithReadTimeout(psycopg.Connection[Any]):
    read_timeout: float | None = None

    def wait(self, gen: PQGen[Result], *arguments: Any, **options: Any) -> Result:
        steps = gen if self.read_timeout is None else self._until_silent(gen, self.read_timeout)
        return super().wait(steps, *arguments, **options)

    def _until_silent(self, steps: PQGen[Result], seconds: float) -> PQGen[Result]:
        """Limits silence, not the whole exchange: storing a large plan may take long."""
        heard_at = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                if ready := (yield wanted):
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > seconds:
                    self.close()
                    raise psycopg.OperationalError(f"no answer in {seconds} s")
                wanted = steps.send(ready)
        except StopIteration as end:
            return end.value  # type: ignore[no-any-return]
