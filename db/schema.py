"""Creating, upgrading and checking the schema."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import resources

import sqlalchemy as sa

from bannerd.db.database import Database
from bannerd.db.errors import DatabaseError, SchemaError

_MIGRATION_LOCK = 0x62616E6E657264  # "bannerd"
_TURN_SECONDS = 9  # Within the read timeout.


def latest_revision() -> str:
    """Read from the file names, so that a check needs no Alembic. Revisions count up from 0001."""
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


def migrate(database: Database) -> None:
    """Creates the schema or upgrades it. Processes that do so at once take turns."""
    from alembic import command
    from alembic.config import Config

    stored = stored_revision(database)
    if stored is not None and stored > latest_revision():
        raise _mismatch(database, stored)
    config = Config()
    config.set_main_option("script_location", "bannerd:migrations")
    with _migrating(database) as connection:
        config.attributes["connection"] = connection
        _refuse_foreign_tables(database, connection)
        command.upgrade(config, "head")


@contextmanager
def _migrating(database: Database) -> Iterator[sa.Connection]:
    with database.connect() as connection:
        connection.detach()  # Closing it then ends its lock and its settings.
        if database.dialect == "sqlite":
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
            # Rebuilding a table would otherwise delete the rows that refer to it.
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        elif database.dialect == "postgresql":
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        else:
            _take_mariadb_lock(database, connection)
        yield connection
        connection.commit()


def _take_mariadb_lock(database: Database, connection: sa.Connection) -> None:
    """A wait that runs out is no error to MariaDB: it returns 0."""
    take = f"SELECT GET_LOCK(CONCAT('bannerd.', MD5(DATABASE())), {_TURN_SECONDS})"
    if connection.exec_driver_sql(take).scalar() == 0:
        raise DatabaseError(f"Another process is migrating {database.name}. Try again when it has finished.")


def _refuse_foreign_tables(database: Database, connection: sa.Connection) -> None:
    from bannerd.db.tables import metadata

    present = set(sa.inspect(connection).get_table_names())
    if "alembic_version" not in present and (taken := sorted(present & metadata.tables.keys())):
        raise SchemaError(
            f'The database {database.name} has a table "{taken[0]}" that bannerd did not make. '
            "Give bannerd a database of its own."
        )


def _mismatch(database: Database, stored: str | None) -> SchemaError:
    where, latest = f"The database {database.name}", latest_revision()
    if stored is None:
        return SchemaError(f"{where} has no tables yet. Create them with: bannerd migrate")
    if stored < latest:
        return SchemaError(
            f"{where} has schema {stored}, older than {latest}. Upgrade it with: bannerd migrate"
        )
    return SchemaError(
        f"{where} has schema {stored}, newer than {latest}. "
        "Install the release that wrote it, with: pip install --upgrade . (in an updated clone)"
    )
