"""Queries on `submissions`, by which all servers act on a form only once."""

from datetime import datetime

import sqlalchemy as sa

from bannerd.db.rows import Row, insert_unless_there
from bannerd.db.tables.history import submissions


def read_submission(connection: sa.Connection, digest: str) -> Row | None:
    row = connection.execute(submissions.select().filter_by(digest=digest)).mappings().first()
    return None if row is None else dict(row)


def claim_submission(connection: sa.Connection, digest: str, now: datetime) -> bool:
    """Claims a form, or returns False if another request has. It waits for a claim that is not committed."""
    insert = insert_unless_there(submissions, connection).values(digest=digest, made_at=now)
    return connection.execute(insert, execution_options={"preserve_rowcount": True}).rowcount > 0


def store_reply(connection: sa.Connection, digest: str, reply: bytes) -> None:
    connection.execute(submissions.update().filter_by(digest=digest).values(reply=reply))


def delete_submission(connection: sa.Connection, digest: str) -> None:
    connection.execute(submissions.delete().filter_by(digest=digest))


def delete_submissions_before(connection: sa.Connection, instant: datetime) -> None:
    connection.execute(submissions.delete().where(submissions.c.made_at < instant))
