"""bannerd adjustment"""

from typing import Annotated

import typer

from bannerd.daemon.cli.options import Config, Db, Json, open_context
from bannerd.daemon.cli.output import print_json, say

app = typer.Typer(no_args_is_help=True, help="Mend a month's statement.")


@app.command()
def add(
    month: Annotated[str, typer.Option(metavar="YYYY-MM")],
    amount: Annotated[str, typer.Option(help="Added to what is due, so -25 is a discount.")],
    note: Annotated[str, typer.Option(help="Why. It stands in the statement.")],
    advertiser: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    deal: Annotated[str | None, typer.Option(metavar="NAME")] = None,
    new_sponsor: Annotated[
        bool, typer.Option("--new-sponsor", help="The name is right, though it resembles another sponsor's.")
    ] = False,
    as_json: Json = False,
    db: Db = None,
    config: Config = None,
) -> None:
    """Add a row to a sponsor's statement."""
    from bannerd.daemon.actions.billing.statements import add_adjustment

    values = {"month": month, "amount": amount, "note": note, "advertiser": advertiser, "deal": deal}
    row = add_adjustment(open_context(db, config), values | {"new_sponsor": new_sponsor})
    if as_json:
        print_json(row)
    else:
        say(f"Added adjustment {row.adjustment_id}, of {row.adjustment:,.2f}.")


@app.command()
def delete(
    adjustment_id: Annotated[int, typer.Argument(metavar="ID", min=0, max=2**63 - 1)],
    db: Db = None,
    config: Config = None,
) -> None:
    """Take an adjustment back."""
    from bannerd.daemon.actions.billing.statements import delete_adjustment

    delete_adjustment(open_context(db, config), adjustment_id)
    say(f"Deleted adjustment {adjustment_id}.")
