"""Creating, upgrading and checking the schema."""

from collections.abc import Callable
from datetime import UTC, datetime
from importlib import resources

import sqlalchemy as sa

from bannerd.db.database import Database
from bannerd.db.errors import SchemaError

UNFINISHED_COPY = "unfinished copy"
"""The stored revision while `copy-db` runs. It sorts after every real one, so all releases refuse it."""

_STATEMENT_COLUMNS = {"month", "advertiser", "deal", "zone", "name", "sold", "credit", "due", "closed"}


def latest_revision() -> str:
    """Returns this release's revision, such as "0003". It reads file names, to avoid importing Alembic."""
    files = (resources.files("bannerd.migrations") / "versions").iterdir()
    return max(file.name[:4] for file in files if file.name[:4].isdigit())


def stored_revision(database: Database) -> str | None:
    if database.file and not database.file.exists():
        return None  # Connecting would leave an empty file at a mistyped path.
    with database.read() as connection:
        if not sa.inspect(connection).has_table("alembic_version"):
            return None
        return connection.scalar(sa.text("SELECT version_num FROM alembic_version"))  # type: ignore[no-any-return]


def require_schema(database: Database, *, create: bool = False) -> None:
    """Refuses a schema of another release. With `create`, an empty database gets this release's."""
    stored = stored_revision(database)
    if stored is None and create:
        migrate(database)
    elif stored != latest_revision():
        raise _mismatch(database, stored)


def migrate(
    database: Database, *, on_step: Callable[[str], None] = lambda _: None, now: datetime | None = None
) -> None:
    """Creates the schema or upgrades it, and tells `on_step` what it is about to do.

    An upgrade posts the days that are over by `now`. Processes that migrate at the same time take turns, and
    an interrupted migration can be run again.
    """
    from alembic import command
    from alembic.config import Config

    stored = stored_revision(database)
    if stored is not None and stored > latest_revision():
        raise _mismatch(database, stored)
    if stored == latest_revision() and not database.file:  # A restored SQLite file needs its log turned on.
        return
    config = Config()
    config.set_main_option("script_location", "bannerd:migrations")
    on_step("Waiting for other users of the database")
    with database.migration() as connection:
        config.attributes.update(connection=connection, on_step=on_step, now=now or datetime.now(UTC))
        if stored != latest_revision():
            _refuse_foreign_tables(database, connection)
        command.upgrade(config, "head")


def _refuse_foreign_tables(database: Database, connection: sa.Connection) -> None:
    """Refuses a database with a table that has one of bannerd's names but another origin.

    For example, a seller may have made a table `deals` before bannerd had one.
    """
    from bannerd.db.tables import metadata
    from bannerd.migrations.schema_0001 import tables as first
    from bannerd.migrations.schema_0003.additions import metadata as extended

    inspector = sa.inspect(connection)
    present = {*inspector.get_table_names(), *inspector.get_view_names()}
    ours = "alembic_version" in present
    for name in sorted(present & {*metadata.tables, "statements"}):
        columns = {column["name"] for column in inspector.get_columns(name)}
        expected = set(metadata.tables[name].c.keys()) if name in metadata.tables else _STATEMENT_COLUMNS
        later = set(extended.tables[name].c.keys()) if name in extended.tables else set()
        # An interrupted migration may have made the table already.
        if not ours or not (name in first.metadata.tables or columns >= expected - later):
            remedy = "Rename it, and try again." if ours else "Give bannerd a database of its own."
            raise SchemaError(
                f'The database {database.name} has a table "{name}" that bannerd did not make. {remedy}'
            )


def _mismatch(database: Database, stored: str | None) -> SchemaError:
    where, latest = f"The database {database.name}", latest_revision()
    if stored is None:
        return SchemaError(f"{where} has no tables yet. Create them with: bannerd migrate")
    if stored == UNFINISHED_COPY:
        return SchemaError(f"{where} holds an unfinished copy. Run bannerd copy-db again.")
    if stored < latest:
        return SchemaError(
            f"{where} has schema {stored}, older than {latest}. "
            "Back it up, then upgrade it with: bannerd migrate"
        )
    return SchemaError(
        f"{where} has schema {stored}, newer than {latest}. "
        "Install the release that wrote it, with: pip install --upgrade . (in an updated clone)"
    )
