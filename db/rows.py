"""Rows that operators typed, and that may therefore hold anything."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

Row = Mapping[str, Any]


def select_untyped(table: sa.Table) -> sa.Select[*tuple[Any, ...]]:
    """Leaves conversion to the caller, so that one bad value spoils its row and not the whole query."""
    return sa.select(*(sa.type_coerce(column, sa.types.NullType()).label(column.name) for column in table.c))
