"""bannerd copy-db"""

import shutil
import sys
from contextlib import closing
from typing import TYPE_CHECKING, Annotated

import typer

from bannerd.daemon.cli.options import Config, Db, Json
from bannerd.daemon.cli.output import print_json, say, warn
from bannerd.daemon.cli.steps import steps

if TYPE_CHECKING:
    from bannerd.daemon.settings import Settings
    from bannerd.db import Database


def command(
    to: Annotated[str, typer.Option(metavar="URL", help="An empty database of any supported kind.")],
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Copy everything into an empty database. Stop the daemons first."""
    from bannerd.daemon.clock import system_clock
    from bannerd.daemon.settings import load_settings
    from bannerd.db import Database, require_schema
    from bannerd.db.history.edits import latest_edit_id
    from bannerd.db.moving.copying import copy_database

    settings = load_settings(config, db=db)
    with closing(Database(settings.db)) as source, closing(Database(to)) as target:
        require_schema(source)
        with steps(sys.stderr) as on_step:
            counts = copy_database(source, target, system_clock(), on_step)
            on_step("Writing the counts that wait in the state folder")
            _hand_over_state(source, settings, target, settings.model_copy(update={"db": to}))
        with source.read() as old, target.read() as new:
            if latest_edit_id(old) != latest_edit_id(new):
                warn(
                    f"{source.name} was edited meanwhile, and the copy lacks that. Copy into a new database."
                )
    if as_json:
        print_json({"to": target.name, "rows": counts})
    else:
        say(f"Copied {sum(counts.values()):,} rows to {target.name}. All {len(counts)} tables' counts match.")
        say("Set db to the new address, and start the daemons.")


def _hand_over_state(source: "Database", old: "Settings", target: "Database", new: "Settings") -> None:
    """Copies the admin token and the waiting counts, since each database has its own state folder."""
    from bannerd.daemon.admin.access.token import TOKEN_FILE
    from bannerd.daemon.clock import system_clock
    from bannerd.daemon.errors import UserError
    from bannerd.daemon.serving.counting.outbox import Outbox
    from bannerd.daemon.serving.counting.writer import CountWriter
    from bannerd.daemon.serving.folder import Folder
    from bannerd.db.counting.deliveries import read_database_mark

    with target.read() as connection:
        mark = read_database_mark(connection) or ""
    try:
        Outbox(Folder.of(source, old, "counts")).deliver(mark, CountWriter(target, system_clock))
        token = old.state_folder() / TOKEN_FILE
        if token.exists() and new.state_folder() != token.parent:
            shutil.copy(token, new.state_folder())
    except (OSError, UserError) as error:
        warn(f"The admin token and the waiting counts were not taken along. {error}")
