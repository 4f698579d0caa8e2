"""What can go wrong with a database. Each message is one line and holds no password."""


class DatabaseError(Exception):
    """The database cannot be reached, or refused a statement."""


class Conflict(DatabaseError):
    """A row would break a constraint."""


class ReadOnly(DatabaseError):
    """The database answers, but takes no writes, as during a failover."""


class SchemaError(DatabaseError):
    """The schema is missing, or belongs to another release."""
