"""bannerd close"""

from typing import Annotated

import typer

from bannerd.daemon.cli.options import Config, Db, Json, open_context
from bannerd.daemon.cli.output import print_json, say


def command(
    month: Annotated[str, typer.Option(metavar="YYYY-MM", help="The last month to close.")],
    as_json: Json = False,
    db: Db = None,
    config: Config = None,
) -> None:
    """Close a month and all earlier ones, so that their statements never change again."""
    from bannerd.daemon.actions.billing.statements import close_month

    closed_through = close_month(open_context(db, config), month)
    if as_json:
        print_json({"closed_through": closed_through})
    else:
        say(f"{closed_through:%B %Y} and all earlier months are closed.")
