"""The registry that every table joins."""

import sqlalchemy as sa
from sqlalchemy.engine.default import DefaultExecutionContext

metadata = sa.MetaData()


def author_of_transaction(context: DefaultExecutionContext) -> str | None:
    """Returns the default of an `author` column: the name that `history/authors.py` gave the transaction."""
    author: str | None = context.execution_options.get("author")
    return author
