"""bannerd demo"""

from typing import Annotated

import typer


def command(
    host: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Where to listen. Default: 127.0.0.1.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(metavar="NUMBER", help="Default: 8080, or a free one if that is taken.")
    ] = None,
) -> None:
    """Serve a made-up site with sample deals and offers. Nothing is kept."""
    from bannerd.daemon.process import require_linux

    require_linux()
    from bannerd.daemon.demo import run_demo

    run_demo(host, port)
