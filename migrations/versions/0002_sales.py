"""Hours, prices per unit, deals, creatives, screens, and the log of edits."""

from alembic import context, op

from bannerd.migrations.schema_0002 import (
    book,
    booking,
    counting,
    edit_log,
    players,
    screen_triggers,
    sponsors,
    sqlite_shell,
    triggers,
    views,
)

revision = "0002"
down_revision = "0001"

_AREAS = {
    book: "Adding hours, prices, deals and creatives",
    counting: "Converting the counts",
    players: "Adding screens",
    booking: "Adding bookings",
    sponsors: "Adding sponsors' links",
}


def upgrade() -> None:
    # MariaDB cannot roll DDL back, so each step can be repeated after an interruption.
    connection, on_step = op.get_bind(), context.config.attributes["on_step"]
    on_step("Waiting for open transactions to end")
    triggers.drop_released(connection)
    for area, step in _AREAS.items():
        on_step(step)
        area.upgrade(connection)
    tables = [table for area in _AREAS for table in area.metadata.tables.values()]
    for index in (index for table in tables for index in table.indexes):
        index.create(connection, checkfirst=True)  # An interruption may have left a table without it.
    on_step("Replacing the triggers and views")
    if connection.dialect.name == "sqlite":
        sqlite_shell.enforce_foreign_keys(
            connection, sorted({table.name for table in tables} - {"decisions"})
        )
    triggers.create(connection, screen_triggers.triggers(connection.dialect.name))
    if connection.dialect.name == "postgresql":  # So that the right to insert a row is enough to get its id.
        sequences = ", ".join(f"{table}_id_seq" for table in ("bids", "creatives", "screens", "adjustments"))
        op.execute(f"GRANT USAGE ON {sequences} TO PUBLIC")
    views.create(connection)
    on_step("Starting the log of edits")
    edit_log.start(connection)
