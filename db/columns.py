"""Column types and table options that behave alike on SQLite, PostgreSQL and MariaDB.

Migrations import these, so what they create must never change.
"""

from datetime import UTC, datetime
from typing import Any

from sqlalchemy import BigInteger, DateTime, Dialect, Integer, LargeBinary, Text, TypeDecorator
from sqlalchemy.dialects import mysql, sqlite
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.compiler import SQLCompiler
from sqlalchemy.sql.expression import FunctionElement
from sqlalchemy.types import TypeEngine

# Only an INTEGER key counts up by itself in SQLite, where it has 64 bits anyway.
Id = BigInteger().with_variant(Integer(), "sqlite")
LongText = Text().with_variant(mysql.MEDIUMTEXT(), "mysql")
LongBytes = LargeBinary().with_variant(mysql.MEDIUMBLOB(), "mysql")

# MariaDB's default collation would take "Sale", "sale" and "sale " for one name.
EXACT_TEXT: dict[str, Any] = {
    "mysql_engine": "InnoDB",
    "mysql_charset": "utf8mb4",
    "mysql_collate": "utf8mb4_nopad_bin",
}

# PostgreSQL's now() is the start of the transaction, which an operator may have left open for an hour.
UTC_NOW = {
    "sqlite": "datetime('now')",
    "postgresql": "date_trunc('second', statement_timestamp())",
    "mysql": "UTC_TIMESTAMP()",
}


class Instant(TypeDecorator[datetime]):
    """An instant in UTC, to the second, stored as an operator would type it."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def load_dialect_impl(self, dialect: Dialect) -> TypeEngine[Any]:
        if dialect.name == "sqlite":
            return sqlite.DATETIME(truncate_microseconds=True)  # type: ignore[no-untyped-call]
        return DateTime(timezone=True)

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        instant = value.astimezone(UTC).replace(microsecond=0)
        return instant if dialect.name == "postgresql" else instant.replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


class UtcNow(FunctionElement[datetime]):
    """The database's time as an `Instant` holds it, whatever the session's time zone."""

    inherit_cache = True


@compiles(UtcNow)
def _utc_now(_element: UtcNow, compiler: SQLCompiler, **_options: Any) -> str:
    return UTC_NOW[compiler.dialect.name]
