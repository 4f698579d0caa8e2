"""One run of the demo: the real daemon, on a database that is thrown away afterwards."""

import os
import socket
import sys
import threading
from contextlib import closing
from datetime import datetime
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from bannerd.daemon.admin import login_link
from bannerd.daemon.clock import system_clock
from bannerd.daemon.demo import deals, magazine, sample
from bannerd.daemon.demo.planning import follow_planning
from bannerd.daemon.process.supervisor import Supervisor
from bannerd.daemon.settings import Settings, load_settings
from bannerd.db import Connection, Database, migrate


def run_demo(host: str | None, port: int | None) -> None:
    with TemporaryDirectory(prefix="bannerd-demo-", ignore_cleanup_errors=True) as folder:
        settings = _settings(Path(folder), host, port)
        with closing(Database(settings.db)) as database:
            migrate(database)
            with database.write() as connection:
                store_sample(connection, system_clock())
            welcome = partial(_welcome, database, settings)
            Supervisor(settings, reread=None, on_ready=welcome, extra_routers=[magazine.create_router]).run()


def store_sample(connection: Connection, now: datetime) -> None:
    sample.store_zones(connection)
    deals.store_sample_past(connection, now)
    deals.store_deals(connection, now.date())
    sample.store_bids(connection)


def _settings(folder: Path, host: str | None, port: int | None) -> Settings:
    """Reads no settings file, and overrules the variables that would point it at a real installation."""
    own = {"db": f"sqlite:///{folder}/demo.db", "state_dir": folder, "role": "all", "log_level": "warning"}
    settings = load_settings(Path(os.devnull), host=host, port=port, **own)
    if port is None and not _is_free(settings.host, settings.port):
        port = 0
    port = settings.port if port is None else port
    return settings.model_copy(update={"public_url": None, "notify_url": None, "currency": "$", "port": port})


def _is_free(host: str, port: int) -> bool:
    try:
        socket.create_server((host, port)).close()
    except (OSError, TypeError):
        return False
    return True


def _welcome(database: Database, settings: Settings, url: str) -> None:
    print(f"Publisher's page  {url}/")
    print(f"Dashboard         {login_link(url, settings)}")
    print(f"Database          {database.file}", flush=True)
    print("Press Ctrl-C to stop. The database is then deleted.", file=sys.stderr)
    threading.Thread(target=follow_planning, args=[database], daemon=True).start()
