"""PostgreSQL, through psycopg. Nothing outlasts a transaction, so a pooler may stand in between."""

from typing import Any

import psycopg
from sqlalchemy import URL, Connection

from bannerd.db.address import hosts_of
from bannerd.db.connecting.driver import CONNECT_SECONDS, IDLE_TRANSACTION_SECONDS, Driver, Patience
from bannerd.db.connecting.options import translate
from bannerd.db.connecting.read_timeout import ConnectionWithReadTimeout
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


class Postgresql(Driver):
    def __init__(self, url: URL, patience: Patience) -> None:
        of_libpq = [option.keyword.decode() for option in psycopg.pq.Conninfo.get_defaults()]
        url, tls = translate(url, [*of_libpq, "schema"])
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
        # A pooler greets with a process id of its own making, and may not follow prepared statements.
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
