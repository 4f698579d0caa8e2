"""Tables, transactions, and every query by name."""

from sqlalchemy import Connection

from bannerd.db.database import Database
from bannerd.db.errors import Conflict, DatabaseError, ReadOnly, SchemaError
from bannerd.db.schema import migrate, require_schema

__all__ = [
    "Conflict",
    "Connection",
    "Database",
    "DatabaseError",
    "ReadOnly",
    "SchemaError",
    "migrate",
    "require_schema",
]
