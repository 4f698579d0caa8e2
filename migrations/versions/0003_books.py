"""The ledger, closed months, and zones' identities."""

from alembic import context, op

from bannerd.migrations.schema_0003 import (
    additions,
    audience,
    books,
    designs,
    identities,
    people,
    sql,
    submissions,
    triggers,
    views,
)

revision = "0003"
down_revision = "0002"

_AREAS = {
    books: "Adding the ledger",
    designs: "Adding HTML5 ads",
    additions: "Adding columns",
    audience: "Adding the table of traffic",
    submissions: "Adding the table of sent forms",
    people: "Adding the tables of users",
}


def upgrade() -> None:
    # MariaDB cannot roll DDL back, so each step can be repeated after an interruption.
    connection, on_step = op.get_bind(), context.config.attributes["on_step"]
    for area, step in _AREAS.items():
        on_step(step)
        area.upgrade(connection)
    for table in (table for area in _AREAS for table in area.metadata.tables.values()):
        for index in table.indexes:
            index.create(connection, checkfirst=True)
    on_step("Giving the zones their identities")
    identities.give_identities(connection)
    if connection.execute(books.zone_identities.select().limit(1)).first():
        from bannerd.migrations.schema_0003 import opening  # A new database need not load the replay.

        opening.post_past_days(connection, context.config.attributes["now"], on_step)
    on_step("Replacing the triggers and views")
    sql.replace_all(connection, triggers.all_triggers(connection.dialect.name))
    views.create(connection)
