"""One run of the demo: the real daemon, on a database that is thrown away afterwards."""

import math
import os
import socket
import sys
import threading
import time
from contextlib import closing, suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from fastapi import APIRouter, Request
from fastapi.responses import HTMLResponse

from bannerd.daemon.admin import login_link
from bannerd.daemon.clock import system_clock
from bannerd.daemon.demo import deals, sample
from bannerd.daemon.demo.sample import IN_ARTICLE, LEADERBOARD, PAGE, SIDEBAR, ZONES, templates
from bannerd.daemon.process.supervisor import Supervisor
from bannerd.daemon.serving import tag_snippet
from bannerd.daemon.settings import Settings, load_settings
from bannerd.db import Database, DatabaseError, migrate
from bannerd.db.planning import plans
from bannerd.db.planning.records import Plan, rounded_up_percent
from bannerd.db.sales import zones

_QUIET_SECONDS = 5


def run_demo(host: str | None, port: int | None) -> None:
    with TemporaryDirectory(prefix="bannerd-demo-", ignore_cleanup_errors=True) as folder:
        settings = _settings(Path(folder), host, port)
        with closing(Database(settings.db)) as database:
            migrate(database)
            store_sample(database, system_clock())
            welcome = partial(_welcome, database, settings)
            Supervisor(settings, reread=None, on_ready=welcome, extra_routers=[magazine_router]).run()


def store_sample(database: Database, now: datetime) -> None:
    with database.write() as connection:
        sample.store_zones(connection)
        deals.store_sample_past(connection, now)
        deals.store_deals(connection, now.date())
        sample.store_bids(connection)
    deals.post_sample_past(database, now)


def _settings(folder: Path, host: str | None, port: int | None) -> Settings:
    """Returns the demo's settings. No settings file or variable can point it at a real installation."""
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
    threading.Thread(target=_follow_planning, args=[database], daemon=True).start()


def magazine_router() -> APIRouter:
    """Returns the route of the made-up magazine's page."""
    router = APIRouter(include_in_schema=False)
    page = templates.get_template("magazine.html")

    @router.get("/")
    async def magazine(request: Request) -> HTMLResponse:
        snippet = tag_snippet(f"{request.base_url}", SIDEBAR)
        return HTMLResponse(
            page.render(sidebar=SIDEBAR, leaderboard=LEADERBOARD, in_article=IN_ARTICLE, snippet=snippet)
        )

    return router


def _follow_planning(database: Database) -> None:
    """Waits for a quick plan, then asks for the best one, and tells the user of each."""
    with suppress(DatabaseError):  # The demo has ended, and its database is gone.
        waiting = "Compiling the solver, on the first run only. Until then the page shows house ads."
        quick = _await_plan(database, "lsmf", waiting)
        _tell(f"The sidebar is on air with a quick plan: {_summary(database, quick)}.")
        with database.write() as connection:
            for zone in ZONES:
                page = "magazine" if zone in PAGE else None
                zones.update_zone(connection, zone.name, {"algorithm": "auto", "replan": True, "page": page})
        best = _await_plan(database, "page", "Searching for a better plan. The first time takes a minute.")
        proof = (
            "proved the best possible"
            if best.optimal
            else f"within {rounded_up_percent(best.gap)} of the best possible"
        )
        _tell(f"The full search is on air: {_summary(database, best)}, {proof}.")
        _tell("The sidebar and the leaderboard are now one page: the night trains show in both at once,")
        _tell("and the two makers of boots never meet.")


def _await_plan(database: Database, algorithm: str, if_slow: str) -> Plan:
    explain_at = time.monotonic() + _QUIET_SECONDS
    while True:
        with database.read() as connection:
            in_force = plans.plans_in_force(connection, SIDEBAR.name, system_clock())
        if found := [plan for plan in in_force if plan.algorithm == algorithm]:
            return found[0]
        if time.monotonic() > explain_at:
            _tell(if_slow)
            explain_at = math.inf
        time.sleep(0.25)


def _summary(database: Database, plan: Plan) -> str:
    with database.read() as connection:
        won = [decision.won for decision in plans.read_decisions(connection, plan.id)]
    return f"{sum(won)} of {len(won)} bids won, which fill {plan.fill:.0%} of it"


def _tell(line: str) -> None:
    print(line, file=sys.stderr)
