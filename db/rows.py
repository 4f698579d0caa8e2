"""Rows that operators typed, and that may therefore hold anything."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import UTC, date, datetime
from functools import cache, partial
from typing import Any, TypeVar

import sqlalchemy as sa
from sqlalchemy.dialects import mysql, postgresql, sqlite

Row = Mapping[str, Any]
Value = TypeVar("Value")

_VALUES_PER_QUERY = 900


@cache
def select_untyped(table: sa.Table) -> sa.Select[*tuple[Any, ...]]:
    """Returns a query for a table's raw values. The caller converts them, so a bad value spoils one row."""
    return sa.select(*(sa.type_coerce(column, sa.types.NullType()).label(column.name) for column in table.c))


def in_chunks(values: Collection[Value]) -> Iterator[list[Value]]:
    """Splits values into lists that are short enough for an IN clause on every database."""
    listed = list(values)
    return (listed[start : start + _VALUES_PER_QUERY] for start in range(0, len(listed), _VALUES_PER_QUERY))


def insert_unless_there(table: sa.Table, connection: sa.Connection) -> sa.Insert:
    """Returns an insert that skips a row whose key is taken, even by a transaction that is still open."""
    if connection.dialect.name == "mysql":
        return table.insert().prefix_with("IGNORE")
    insert = sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)
    return insert.on_conflict_do_nothing()


def upsert(
    connection: sa.Connection, table: sa.Table, rows: Sequence[Sequence[object]], added: tuple[str, ...] = ()
) -> None:
    """Inserts or updates rows. Each has a distinct key, and a value for every column in the table's order.

    Where the key is taken, the row's values are added to the columns in `added`, and replace the others. The
    rows are sent as one JSON text, which is much faster than a statement for each. For MariaDB, PyMySQL joins
    the rows itself.
    """
    if not rows:
        return
    dialect = connection.dialect.name
    if dialect == "mysql":
        values = [dict(zip(table.c.keys(), row, strict=True)) for row in rows]
        connection.execute(_upsert(table, dialect, added), values)
    else:
        listed = json.dumps(rows, default=cache(partial(_as_text, dialect)), ensure_ascii=False)
        connection.execute(_upsert(table, dialect, added), {"rows": listed})


@cache
def _upsert(table: sa.Table, dialect: str, added: tuple[str, ...]) -> sa.Insert:
    def changes(new: Any) -> dict[str, Any]:
        others = (column for column in table.c if not column.primary_key)
        return {one.name: one + new[one.name] if one.name in added else new[one.name] for one in others}

    if dialect == "mysql":
        mysql_insert = mysql.insert(table)
        return mysql_insert.on_duplicate_key_update(changes(mysql_insert.inserted))
    values: list[sa.ColumnElement[Any]]
    if dialect == "sqlite":
        source = "json_each(:rows)"
        values = [sa.literal_column(f"json_extract(value, '$[{at}]')") for at in range(len(table.c))]
    else:
        source = "jsonb_array_elements(CAST(:rows AS jsonb))"
        values = [sa.cast(sa.literal_column(f"value ->> {at}"), one.type) for at, one in enumerate(table.c)]
    # Without a WHERE, SQLite would read ON CONFLICT as part of a join.
    given = sa.select(*values).select_from(sa.text(source)).where(sa.true())
    insert = sqlite.insert(table) if dialect == "sqlite" else postgresql.insert(table)
    return insert.from_select(table.c.keys(), given).on_conflict_do_update(
        index_elements=table.primary_key, set_=changes(insert.excluded)
    )


def _as_text(dialect: str, value: date) -> str:
    """Returns a day, or an instant as the column type `Instant` would store it."""
    if not isinstance(value, datetime):
        return value.isoformat()
    return f"{value.astimezone(UTC):%Y-%m-%d %H:%M:%S}{'' if dialect == 'sqlite' else '+00'}"
