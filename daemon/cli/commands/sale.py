"""bannerd sale"""

from typing import TYPE_CHECKING, Annotated

import typer

from bannerd.daemon.cli.bills import DryRun, print_bill, print_change
from bannerd.daemon.cli.options import Config, Db, Json, open_context
from bannerd.daemon.cli.output import print_json

if TYPE_CHECKING:
    from bannerd.daemon.actions.billing.changes import SaleKey
    from bannerd.daemon.actions.context import Context
    from bannerd.daemon.actions.values import Values

app = typer.Typer(no_args_is_help=True, help="Show or change what a deal or a single bid bills.")

Deal = Annotated[str | None, typer.Argument(metavar="[DEAL]", help="Or give --zone and --bid.")]
Zone = Annotated[str | None, typer.Option("--zone", metavar="ZONE", help="The zone of a single bid.")]
Bid = Annotated[str | None, typer.Option("--bid", metavar="NAME", help="The name of a single bid.")]
Oversell = Annotated[bool, typer.Option("--oversell", help="Go ahead even if it does not fit.")]
Named = tuple[str | None, str | None, str | None]


@app.command()
def bill(
    deal: Deal = None,
    zone: Zone = None,
    bid: Bid = None,
    as_json: Json = False,
    db: Db = None,
    config: Config = None,
) -> None:
    """Show what it has billed and will bill, month by month."""
    from bannerd.daemon.actions.billing.changes import get_bill

    context = open_context(db, config)
    found = get_bill(context, _target(context, (deal, zone, bid)))
    if as_json:
        print_json(found)
    else:
        print_bill(found)


@app.command()
def correct_price(
    price: Annotated[str, typer.Option(help="For all lines together.")],
    price_per: Annotated[
        str | None, typer.Option(help="day, week, month or flight. Default: as it is.")
    ] = None,
    deal: Deal = None,
    zone: Zone = None,
    bid: Bid = None,
    dry_run: DryRun = False,
    as_json: Json = False,
    db: Db = None,
    config: Config = None,
) -> None:
    """Set the price, and make the bill what it would have been at that price from the start."""
    values = {"price": price, "price_per": price_per, "dry_run": dry_run}
    _change(open_context(db, config), (deal, zone, bid), "correct-price", values, as_json)


@app.command()
def end_early(
    last_day: Annotated[str | None, typer.Option(metavar="DATE", help="Default: today.")] = None,
    price: Annotated[str | None, typer.Option(help="For the shortened flight. Default: its part.")] = None,
    deal: Deal = None,
    zone: Zone = None,
    bid: Bid = None,
    dry_run: DryRun = False,
    as_json: Json = False,
    db: Db = None,
    config: Config = None,
) -> None:
    """Set an earlier last day. A price for the whole flight becomes its part until then."""
    values = {"last_day": last_day, "price": price, "dry_run": dry_run}
    _change(open_context(db, config), (deal, zone, bid), "end-early", values, as_json)


@app.command()
def move(
    first_day: Annotated[str, typer.Option(metavar="DATE")],
    last_day: Annotated[
        str | None, typer.Option(metavar="DATE", help="Default: as many days as remain.")
    ] = None,
    oversell: Oversell = False,
    deal: Deal = None,
    zone: Zone = None,
    bid: Bid = None,
    dry_run: DryRun = False,
    as_json: Json = False,
    db: Db = None,
    config: Config = None,
) -> None:
    """Give the rest of the flight new days, with the same total."""
    values = {"first_day": first_day, "last_day": last_day, "oversell": oversell, "dry_run": dry_run}
    _change(open_context(db, config), (deal, zone, bid), "move", values, as_json)


@app.command()
def make_good(
    month: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="Only this month's credit.")] = None,
    first_day: Annotated[
        str | None, typer.Option(metavar="DATE", help="Default: the day after it ends.")
    ] = None,
    oversell: Oversell = False,
    deal: Deal = None,
    zone: Zone = None,
    bid: Bid = None,
    dry_run: DryRun = False,
    as_json: Json = False,
    db: Db = None,
    config: Config = None,
) -> None:
    """Waive the credit, and book as much free airtime as was missed."""
    values = {"month": month, "first_day": first_day, "oversell": oversell, "dry_run": dry_run}
    _change(open_context(db, config), (deal, zone, bid), "make-good", values, as_json)


def _change(context: "Context", named: Named, kind: str, values: "Values", as_json: bool) -> None:
    from bannerd.daemon.actions.billing.changes import change_sale

    print_change(change_sale(context, _target(context, named), kind, values), as_json)


def _target(context: "Context", named: Named) -> "SaleKey":
    from bannerd.daemon.actions.billing.changes import SaleKey, bid_named

    match named:
        case str(deal), None, None:
            return SaleKey(deal)
        case None, str(zone), str(bid):
            return bid_named(context, zone, bid)
    raise typer.BadParameter("Name a deal, or else give both --zone and --bid.")
