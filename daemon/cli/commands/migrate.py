"""bannerd migrate"""

import sys
from contextlib import closing

from bannerd.daemon.cli.options import Config, Db
from bannerd.daemon.cli.output import say
from bannerd.daemon.cli.steps import steps


def command(db: Db = None, config: Config = None) -> None:
    """Create the tables, upgrade them to this release, or make a restored backup ready for use."""
    from bannerd.daemon.clock import system_clock
    from bannerd.daemon.settings import load_settings
    from bannerd.db import Database, migrate, schema
    from bannerd.db.billing.ledger import share_currency
    from bannerd.db.moving.ids import skip_lost_ids
    from bannerd.db.moving.triggers import restore_triggers

    settings = load_settings(config, db=db)
    with closing(Database(settings.db)) as database, steps(sys.stdout) as on_step:
        migrate(database, on_step=on_step)
        on_step("Checking the triggers")
        with database.write() as connection:
            skip_lost_ids(connection, system_clock())
        logged = restore_triggers(database)
        share_currency(database, settings.currency)
    if logged is not None:
        say(f"The triggers are back. Rows that differed from the log, and count from now: {logged:,}.")
    say(f"{database.name} is at schema {schema.latest_revision()}.")
