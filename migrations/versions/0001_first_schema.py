"""The first schema."""

import secrets

from alembic import op

from bannerd.migrations.schema_0001 import tables, triggers, views

revision = "0001"
down_revision = None


def upgrade() -> None:
    # MariaDB cannot roll DDL back, so each step can be repeated after an interruption.
    connection = op.get_bind()
    tables.metadata.create_all(connection)
    if connection.scalar(tables.signing_keys.select()) is None:
        connection.execute(tables.signing_keys.insert().values(id=1, secret=secrets.token_hex(32)))
    for statement in (
        *triggers.statements(connection.dialect.name),
        *views.statements(connection.dialect.name),
    ):
        op.execute(statement)
