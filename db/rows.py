"""Rows that operators typed, and that may therefore hold anything."""

from collections.abc import Collection, Iterator, Mapping
from functools import cache
from typing import Any, TypeVar

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

Row = Mapping[str, Any]
Value = TypeVar("Value")

_VALUES_PER_QUERY = 900


@cache
def select_untyped(table: sa.Table) -> sa.Select[*tuple[Any, ...]]:
    """Leaves conversion to the caller, so that one bad value spoils its row and not the whole query."""
    return sa.select(*(sa.type_coerce(column, sa.types.NullType()).label(column.name) for column in table.c))


def in_chunks(values: Collection[Value]) -> Iterator[list[Value]]:
    """Lists that are short enough for an IN clause on every database."""
    listed = list(values)
    return (listed[start : start + _VALUES_PER_QUERY] for start in range(0, len(listed), _VALUES_PER_QUERY))


def insert_unless_there(table: sa.Table, connection: sa.Connection) -> sa.Insert:
    """Returns an insert that skips a row whose key is taken, even by a transaction that is still open."""
    if connection.dialect.name == "mysql":
        return table.insert().prefix_with("IGNORE")
    insert = sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)
    return insert.on_conflict_do_nothing()
