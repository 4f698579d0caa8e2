"""bannerd report"""

import sys
from datetime import date, timedelta
from typing import TYPE_CHECKING, Annotated

import typer

from bannerd.daemon.cli.options import Config, Db, Json, Zones, open_database
from bannerd.daemon.cli.output import print_json, print_table, say

if TYPE_CHECKING:
    from bannerd.daemon.reports import DeliveryRow
    from bannerd.db import Connection

_DEFAULT_SPAN = timedelta(days=30)


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text.strip())
    except ValueError:
        raise typer.BadParameter(f"{text[:40]!r} is not a date. Write it as 2027-03-01.") from None


def command(
    zones: Zones = None,
    first_day: Annotated[
        date | None,
        typer.Option(parser=_day, metavar="DATE", help="Default: 30 days before the last day or today."),
    ] = None,
    last_day: Annotated[
        date | None, typer.Option(parser=_day, metavar="DATE", help="Default: today.")
    ] = None,
    advertiser: Annotated[str | None, typer.Option(metavar="NAME", help="One advertiser's bids.")] = None,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    as_json: Json = False,
    db: Db = None,
    config: Config = None,
) -> None:
    """Show what each bid was promised and what it got, day by day."""
    from bannerd.daemon.clock import system_clock
    from bannerd.daemon.errors import UserError
    from bannerd.daemon.reports import delivery_rows, to_csv

    if as_csv and as_json:
        raise UserError("--csv and --json are both given. Choose one.")
    now = system_clock()
    first_day = first_day or max(last_day or now.date(), date(1970, 1, 1)) - _DEFAULT_SPAN
    with open_database(db, config).read() as connection:
        rows = [
            row
            for name in _zones(connection, zones)
            for row in delivery_rows(connection, name, first_day, last_day or date.max, now)
            if advertiser is None or (row.advertiser or "").casefold() == advertiser.strip().casefold()
        ]
    if as_json:
        print_json(rows)
    elif as_csv:
        sys.stdout.write(to_csv(rows))
    else:
        _print_rows(rows, first_day)


def _zones(connection: "Connection", wanted: list[str] | None) -> list[str]:
    """A deleted zone can be reported on too."""
    from bannerd.daemon.book import UnknownZone
    from bannerd.db.deliveries import zones_with_history
    from bannerd.db.zones import zone_names

    known = zones_with_history(connection).union(zone_names(connection))
    if unknown := set(wanted or ()) - known:
        raise UnknownZone(min(unknown))
    return sorted(set(wanted or known))


def _print_rows(rows: "list[DeliveryRow]", first_day: date) -> None:
    if not rows:
        say(f"Nothing to report from {first_day} on. Counts begin when `bannerd run` serves a zone.")
        return
    columns = ["day", "zone", "name", "advertiser", "promised", "scheduled", "views", "clicks"]
    print_table(columns, ([getattr(row, column) for column in columns] for row in rows))
