"""One run of the demo: the real daemon, on a database that is thrown away afterwards."""

import os
import socket
import sys
import threading
import time
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from bannerd.daemon.admin import login_link
from bannerd.daemon.clock import system_clock
from bannerd.daemon.demo import magazine
from bannerd.daemon.demo.sample import SIDEBAR, store_sample
from bannerd.daemon.process.supervisor import Supervisor
from bannerd.daemon.settings import Settings, load_settings
from bannerd.db import Database, DatabaseError, migrate, plans

_QUIET_SECONDS = 3


def run_demo(host: str | None, port: int | None) -> None:
    with TemporaryDirectory(prefix="bannerd-demo-", ignore_cleanup_errors=True) as folder:
        settings = _settings(Path(folder), host, port)
        with closing(Database(settings.db)) as database:
            migrate(database)
            with database.write() as connection:
                store_sample(connection)
            welcome = partial(_welcome, database, settings)
            Supervisor(settings, reread=None, on_ready=welcome, extra_routers=[magazine.create_router]).run()


def _settings(folder: Path, host: str | None, port: int | None) -> Settings:
    """Reads no settings file, and overrules the variables that would point it at a real installation."""
    own = {"db": f"sqlite:///{folder}/demo.db", "state_dir": folder, "role": "all", "log_level": "warning"}
    settings = load_settings(Path(os.devnull), host=host, port=port, **own)
    if port is None and not _is_free(settings.host, settings.port):
        port = 0
    return settings.model_copy(update={"public_url": None, "port": settings.port if port is None else port})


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
    _tell("Press Ctrl-C to stop. The database is then deleted.")
    threading.Thread(target=_follow_first_plan, args=[database], daemon=True).start()


def _follow_first_plan(database: Database) -> None:
    if not (summary := _await_plan(database, _QUIET_SECONDS)):
        _tell("Planning the sidebar. The first run compiles the solver, which can take a minute.")
        _tell("Until then the page shows house ads. It needs no reload.")
        summary = _await_plan(database, float("inf"))
    _tell(f"The sidebar is on air: {summary}.")


def _await_plan(database: Database, seconds: float) -> str | None:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(DatabaseError), database.read() as connection:
            for plan in plans.plans_in_force(connection, SIDEBAR.name, system_clock()):
                won = [decision.won for decision in plans.read_decisions(connection, plan.id)]
                proof = "the most it can earn" if plan.optimal else f"within {plan.gap:.1%} of the best"
                return f"{sum(won)} of {len(won)} bids won, for {plan.value:,} a day, {proof}"
        time.sleep(0.25)
    return None


def _tell(line: str) -> None:
    print(line, file=sys.stderr)
