"""bannerd migrate"""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from bannerd.daemon.cli.options import Config, Db
from bannerd.daemon.cli.output import say

_QUIET_SECONDS = 3


def command(db: Db = None, config: Config = None) -> None:
    """Create the tables, or upgrade them to this release."""
    from bannerd.daemon.settings import load_settings
    from bannerd.db import Database, migrate, schema
    from bannerd.db.billing.ledger import share_currency

    settings = load_settings(config, db=db)
    with closing(Database(settings.db)) as database, _progress() as on_step:
        migrate(database, on_step=on_step)
        share_currency(database, settings.currency)
    say(f"{database.name} is at schema {schema.latest_revision()}.")


@contextmanager
def _progress() -> Iterator[Callable[[str], None]]:
    """Says every few seconds which step is under way, so that a quick migration says nothing."""
    steps, done, began = ["Connecting"], threading.Event(), time.monotonic()

    def report() -> None:
        while not done.wait(_QUIET_SECONDS):
            say(f"{time.monotonic() - began:4.0f} s  {steps[-1]}...")
            sys.stdout.flush()

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield steps.append
    finally:
        done.set()
        reporter.join()
