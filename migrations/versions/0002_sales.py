"""Hours, prices per unit, deals, creatives, screens, and the log of edits."""

from alembic import op

from bannerd.migrations.schema_0002 import (
    book,
    booking,
    counting,
    edit_log,
    players,
    sponsors,
    sqlite_shell,
    triggers,
)

revision = "0002"
down_revision = "0001"

_AREAS = (book, counting, players, booking, sponsors)


def upgrade() -> None:
    # MariaDB cannot roll DDL back, so each step can be repeated after an interruption.
    connection = op.get_bind()
    triggers.drop_released(connection)
    for area in _AREAS:
        area.upgrade(connection)
    if connection.dialect.name == "sqlite":
        tables = {table for area in _AREAS for table in area.metadata.tables}
        sqlite_shell.enforce_foreign_keys(connection, sorted(tables - {"decisions"}))
    triggers.create(connection)
    edit_log.start(connection)
