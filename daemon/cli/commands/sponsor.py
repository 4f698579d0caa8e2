"""bannerd sponsor"""

from typing import Annotated

import typer

from bannerd.daemon.cli.bills import DryRun, print_change
from bannerd.daemon.cli.options import Config, Db, Json, open_context

app = typer.Typer(no_args_is_help=True, help="Rename or merge sponsors.")


@app.command()
def rename(
    advertiser: Annotated[str, typer.Argument(metavar="NAME")],
    new_name: Annotated[str, typer.Argument(metavar="NEW_NAME", help="Another sponsor's merges the two.")],
    dry_run: DryRun = False,
    as_json: Json = False,
    db: Db = None,
    config: Config = None,
) -> None:
    """Rename a sponsor in deals, bids, links, adjustments and open months."""
    from bannerd.daemon.actions.billing.sponsors import rename_sponsor

    values = {"advertiser": advertiser, "new_name": new_name, "dry_run": dry_run}
    print_change(rename_sponsor(open_context(db, config), values), as_json)
