"""MariaDB, through PyMySQL."""

import inspect
import re
import ssl
from typing import Any

import pymysql  # type: ignore[import-untyped]
from sqlalchemy import URL, Connection, exc

from bannerd.db.address import hosts_of
from bannerd.db.connecting.driver import CONNECT_SECONDS, IDLE_TRANSACTION_SECONDS, Driver, Patience
from bannerd.db.connecting.options import translate
from bannerd.db.errors import DatabaseError

_OLDEST = (10, 6)  # The first with JSON_TABLE.
_SQLALCHEMY_OPTIONS = ("ssl_capath", "ssl_cipher", "ssl_check_hostname")
_READ_ONLY_ERRORS = (1036, 1290, 1792, 1836)
_TRIGGERS_NEED_SUPER = 1419


class Mariadb(Driver):
    def __init__(self, url: URL, patience: Patience) -> None:
        if len(hosts_of(url)) > 1:
            raise DatabaseError("The database URL names several MariaDB hosts. Name one, or their proxy.")
        url, self._tls = translate(
            url, [*inspect.signature(pymysql.connect).parameters, *_SQLALCHEMY_OPTIONS]
        )
        super().__init__(url, patience)

    def connect(self, arguments: list[Any], options: dict[str, Any]) -> Any:
        timeouts = dict.fromkeys(("read_timeout", "write_timeout"), self.patience.silence_seconds)
        options = {"connect_timeout": CONNECT_SECONDS, "charset": "utf8mb4", **timeouts, **options}
        if self.url.password and not self.url.password.isascii():
            options.pop("passwd", None)
            options["password"] = self.url.password.encode()  # As MariaDB's own client sends it.
        if self._tls == "disable":
            options["ssl_disabled"] = True
        elif self._tls not in (None, "allow", "prefer"):
            options["ssl"] = self._tls_context(options.get("ssl", {}))
        connection = pymysql.connect(*arguments, **{**options, "defer_connect": True})
        try:
            _log_in(connection)
            self._set_up(connection.cursor())
        except BaseException:
            if connection.open:
                connection.close()
            raise
        return connection

    def begin(self, writing: bool) -> str:
        return f"SET TRANSACTION ISOLATION LEVEL {'READ COMMITTED' if writing else 'REPEATABLE READ'}"

    def read_only(self, connection: Connection) -> bool:
        flags = "SHOW VARIABLES WHERE Variable_name IN ('read_only', 'tx_read_only', 'innodb_read_only')"
        if any(value != "OFF" for _, value in connection.exec_driver_sql(flags)):
            # An administrator may still write. For any other user, this statement raises a read-only error.
            connection.exec_driver_sql("DELETE FROM leases WHERE 1 = 0")
        return False

    def refused_as_read_only(self, error: BaseException) -> bool:
        return bool(error.args) and error.args[0] in _READ_ONLY_ERRORS

    def begin_migration(self, connection: Connection) -> None:
        """Checks first that triggers may be created, because MariaDB cannot roll back half a migration."""
        _require_triggers(connection)
        connection.exec_driver_sql("SET max_statement_time = 0")
        take = f"SELECT GET_LOCK(CONCAT('bannerd.', MD5(DATABASE())), {self.patience.lock_seconds})"
        if connection.exec_driver_sql(take).scalar() == 0:  # On a timeout, MariaDB returns 0.
            raise DatabaseError("Another process is migrating the database. Try again when it has finished.")

    def _tls_context(self, files: dict[str, str]) -> ssl.SSLContext:
        """Returns the TLS settings for the URL's mode and files.

        As in MariaDB's own client, the server's certificate is checked whenever the URL names an authority,
        even if the mode asks only for encryption.
        """
        context = ssl.create_default_context(cafile=files.get("ca"), capath=files.get("capath"))
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT  # The server's own certificates don't pass it.
        context.check_hostname = self._tls == "verify-full"
        if self._tls == "require" and not {"ca", "capath"} & files.keys():
            context.verify_mode = ssl.CERT_NONE
        if "cert" in files:
            context.load_cert_chain(files["cert"], files.get("key"))
        return context

    def _set_up(self, cursor: Any) -> None:
        cursor.execute("SELECT VERSION(), @@log_bin AND @@binlog_format = 'STATEMENT'")
        version, logs_statements = cursor.fetchone()
        _require_version(version)
        if logs_statements:
            raise DatabaseError(
                "The server has binlog_format=STATEMENT, which cannot log bannerd's transactions. "
                "Set it to MIXED or ROW."
            )
        wait = self.patience.lock_seconds
        cursor.execute(
            f"SET innodb_lock_wait_timeout = {wait}, lock_wait_timeout = {wait}, time_zone = '+00:00', "
            f"idle_write_transaction_timeout = {IDLE_TRANSACTION_SECONDS}, group_concat_max_len = 1048576"
        )


def _log_in(connection: Any) -> None:
    """Connects, and explains a login method that PyMySQL needs another package for.

    MySQL 8 without TLS uses such a method. It is refused as an unsupported server.
    """
    try:
        connection.connect()
    except RuntimeError as error:
        _require_version(connection.get_server_info().removeprefix("5.5.5-"))  # MariaDB 10 greets with that.
        raise DatabaseError(f"Cannot log in to MariaDB: {error}. Install it with pip.") from None


def _require_version(version: str) -> None:
    numbers = tuple(int(number) for number in re.findall(r"\d+", version)[:3])
    product = "MariaDB" if "mariadb" in version.lower() or numbers >= (10,) else "MySQL"
    if product == "MySQL" or numbers < _OLDEST:
        raise DatabaseError(
            f"The server is {product} {'.'.join(map(str, numbers))}, which is not supported. "
            f"Use MariaDB {_OLDEST[0]}.{_OLDEST[1]} or later, PostgreSQL or SQLite."
        )


def _require_triggers(connection: Connection) -> None:
    try:
        connection.exec_driver_sql("DROP TRIGGER IF EXISTS no_such_trigger")
    except exc.DBAPIError as error:
        if not error.orig or error.orig.args[0] != _TRIGGERS_NEED_SUPER:
            raise
        raise DatabaseError(
            "The server has binary logging on, so this user may not create triggers. Nothing was changed. "
            "Have an administrator run SET GLOBAL log_bin_trust_function_creators = 1, and try again."
        ) from None
