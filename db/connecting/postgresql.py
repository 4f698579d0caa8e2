"""PostgreSQL, through psycopg. No setting or lock outlasts a transaction, so it works behind a pooler."""

import time
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from sqlalchemy import URL, Connection

from bannerd.db.address import hosts_of
from bannerd.db.connecting.driver import CONNECT_SECONDS, IDLE_TRANSACTION_SECONDS, Driver, Patience
from bannerd.db.connecting.options import translate
from bannerd.db.errors import DatabaseError

_OLDEST = 13  # The first with gen_random_uuid.
_MIGRATION_LOCK = 0x62616E6E657264  # "bannerd"
_DEFAULTS = {
    "connect_timeout": CONNECT_SECONDS,
    "tcp_user_timeout": 10_000,
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "client_encoding": "utf8",
}


Result = TypeVar("Result")


class ConnectionWithReadTimeout(psycopg.Connection[Any]):
    """A connection that gives up on a server that has sent nothing for `read_timeout` seconds.

    libpq has no such timeout, and keepalives do not notice a proxy that has lost its server. psycopg has no
    public way to add one, which is why pyproject.toml caps its version.
    """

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


class Postgresql(Driver):
    def __init__(self, url: URL, patience: Patience) -> None:
        libpq_options = [option.keyword.decode() for option in psycopg.pq.Conninfo.get_defaults()]
        url, tls = translate(url, [*libpq_options, "schema"])
        options = dict(url.query)
        if tls:
            options["sslmode"] = tls
        if (schema := options.pop("schema", "public")) != "public":
            options["options"] = f"{options.get('options', '')} -c search_path={schema}".strip()
        if len(hosts := hosts_of(url)) > 1:
            options["host"] = ",".join(host for host, _ in hosts)
            options["port"] = ",".join(f"{port or options.get('port', 5432)}" for _, port in hosts)
            url = URL.create(url.drivername, url.username, url.password, database=url.database)
        super().__init__(url.set(query=options), patience)

    def connect(self, arguments: list[Any], options: dict[str, Any]) -> ConnectionWithReadTimeout:
        options = {**_DEFAULTS, **options, "autocommit": True}
        if "," in options.get("host", ""):
            options.setdefault("target_session_attrs", "read-write")
        connection = ConnectionWithReadTimeout.connect(*arguments, **options)
        connection.read_timeout = self.patience.silence_seconds
        if (version := connection.info.server_version // 10_000) < _OLDEST:
            connection.close()
            raise DatabaseError(f"The server is PostgreSQL {version}. Upgrade it to {_OLDEST} or later.")
        # A pooler gives itself away by a made-up process id. It may not support prepared statements.
        if connection.execute("SELECT pg_backend_pid()").fetchone() != (connection.info.backend_pid,):
            connection.prepare_threshold = None
        return connection

    def begin(self, writing: bool) -> str:
        return (
            f"BEGIN ISOLATION LEVEL {'READ COMMITTED' if writing else 'REPEATABLE READ'}; "
            f"SET LOCAL lock_timeout = '{self.patience.lock_seconds}s'; "
            f"SET LOCAL idle_in_transaction_session_timeout = '{IDLE_TRANSACTION_SECONDS}s'; "
            "SET LOCAL timezone = 'UTC'"
        )

    def read_only(self, connection: Connection) -> bool:
        return bool(connection.exec_driver_sql("SHOW transaction_read_only").scalar() == "on")

    def refused_as_read_only(self, error: BaseException) -> bool:
        return isinstance(error, psycopg.errors.ReadOnlySqlTransaction)

    def begin_migration(self, connection: Connection) -> None:
        connection.exec_driver_sql(self.begin(writing=True))
        connection.exec_driver_sql("SET LOCAL statement_timeout = 0")  # Providers often set one for the role.
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})")
