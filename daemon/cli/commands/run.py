"""bannerd run"""

import logging
import sys
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from bannerd.daemon.cli.options import Config, Db
from bannerd.daemon.cli.output import say
from bannerd.daemon.process import require_linux

if TYPE_CHECKING:
    from bannerd.daemon.settings import Settings


def _flag(metavar: str, purpose: str) -> object:
    return typer.Option(metavar=metavar, help=purpose, show_default=False)


def command(
    db: Db = None,
    host: Annotated[str | None, _flag("ADDRESS", "Where to listen. Default: 127.0.0.1.")] = None,
    port: Annotated[int | None, _flag("NUMBER", "0 picks a free one. Default: 8080.")] = None,
    workers: Annotated[int | None, _flag("K", "Processes that serve HTTP. Default: 1.")] = None,
    public_url: Annotated[str | None, _flag("URL", "The address that visitors see, for links.")] = None,
    role: Annotated[str | None, _flag("all|planner|server", "The work to do. Default: all.")] = None,
    solvers: Annotated[int | None, _flag("K", "Zones solved at once. Default: 2.")] = None,
    state_dir: Annotated[str | None, _flag("FOLDER", "Where the snapshot and the token are kept.")] = None,
    retention_days: Annotated[int | None, _flag("DAYS", "How long assignments stay. Default: 90.")] = None,
    log_format: Annotated[str | None, _flag("text|json", "Default: text.")] = None,
    log_level: Annotated[str | None, _flag("LEVEL", "debug, info (the default), warning or error.")] = None,
    config: Config = None,
) -> None:
    """Plan every zone ahead of time, and serve its ads."""
    require_linux()
    from bannerd.daemon.process.supervisor import Supervisor
    from bannerd.daemon.settings import load_settings

    read = partial(
        load_settings,
        config,
        db=db,
        host=host,
        port=port,
        workers=workers,
        public_url=public_url,
        role=role,
        solvers=solvers,
        state_dir=state_dir,
        retention_days=retention_days,
        log_format=log_format,
        log_level=log_level,
    )
    settings = read()
    Supervisor(settings, reread=read, on_ready=partial(_offer_login, settings)).run()


def _offer_login(settings: "Settings", url: str) -> None:
    """Says where the token is. The login link lets anyone in, so it is printed only at a terminal."""
    if not settings.admin_token:
        logging.getLogger(__name__).info(
            "The token for /admin is in %s/admin-token.", settings.state_folder()
        )
    if sys.stdout.isatty():
        from bannerd.daemon.admin import login_link

        say(f"Dashboard: {login_link(settings.public_url or url, settings)}")
