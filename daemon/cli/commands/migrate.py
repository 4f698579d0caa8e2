"""bannerd migrate"""

from bannerd.daemon.cli.options import Config, Db
from bannerd.daemon.cli.output import say


def command(db: Db = None, config: Config = None) -> None:
    """Create the tables, or upgrade them to this release."""
    from bannerd.daemon.settings import load_settings
    from bannerd.db import Database, migrate, schema

    database = Database(load_settings(config, db=db).db)
    migrate(database)
    database.close()
    say(f"{database.name} is at schema {schema.latest_revision()}.")
