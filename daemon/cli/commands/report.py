"""bannerd report"""

import sys
from datetime import date
from typing import Annotated

import typer

from bannerd.daemon.cli.options import (
    Config,
    Csv,
    Db,
    Json,
    Zones,
    open_context,
    parse_day,
    require_one_format,
)
from bannerd.daemon.cli.output import print_json, print_table, say


def command(
    zones: Zones = None,
    first_day: Annotated[
        date | None,
        typer.Option(parser=parse_day, metavar="DATE", help="Default: 30 days before the last day or today."),
    ] = None,
    last_day: Annotated[
        date | None, typer.Option(parser=parse_day, metavar="DATE", help="Default: today.")
    ] = None,
    advertiser: Annotated[str | None, typer.Option(metavar="NAME", help="One advertiser's bids.")] = None,
    by_design: Annotated[bool, typer.Option("--by-design", help="A row for each design of a bid.")] = False,
    as_csv: Csv = False,
    as_json: Json = False,
    db: Db = None,
    config: Config = None,
) -> None:
    """Show what each bid was promised and what it got, day by day."""
    from bannerd.daemon.actions.billing.delivery import report
    from bannerd.daemon.billing import DeliveryRow, DesignRow, to_csv

    require_one_format(as_csv, as_json)
    delivery = report(open_context(db, config), zones, first_day, last_day, advertiser)
    rows, model = (delivery.designs, DesignRow) if by_design else (delivery.rows, DeliveryRow)
    if as_json:
        print_json(rows)
    elif as_csv:
        sys.stdout.write(to_csv(rows, model))
    elif rows:
        columns = [column for column in model.model_fields if not column.endswith("_id")]
        print_table(columns, ([getattr(row, column) for column in columns] for row in rows))
    else:
        say(f"Nothing to report from {delivery.first_day} on. Counts begin when `bannerd run` serves a zone.")
