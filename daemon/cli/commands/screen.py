"""bannerd screen"""

import socket
import sys
from collections import Counter
from collections.abc import Sequence
from datetime import date
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bannerd.daemon.cli.options import (
    Config,
    Csv,
    Db,
    Json,
    hand_flags_down,
    open_context,
    parse_day,
    require_one_format,
)
from bannerd.daemon.cli.output import print_json, print_table, say

if TYPE_CHECKING:
    from bannerd.daemon.actions.screens import ScreenRow

app = typer.Typer(help="List, add, move and delete screens, and show what they played.")

Names = Annotated[list[str], typer.Argument(metavar="NAME...", show_default=False)]
ShownZone = Annotated[str, typer.Option("--zone", metavar="ZONE", help="The zone that they show.")]
OnlyZone = Annotated[str | None, typer.Option("--zone", metavar="ZONE", help="Only this zone.")]

_STATES = {"new": "not connected yet", "online": "online", "closed": "off, zone closed", "silent": "SILENT"}


@app.callback(invoke_without_command=True)
def _screen(context: typer.Context, db: Db = None, config: Config = None, as_json: Json = False) -> None:
    if context.invoked_subcommand is None:
        list_screens(None, db, config, as_json)
    else:
        hand_flags_down(context)


@app.command("list")
def list_screens(zone: OnlyZone = None, db: Db = None, config: Config = None, as_json: Json = False) -> None:
    """Show each screen's secret address, and when it was last heard from."""
    from bannerd.daemon.actions import screens

    rows = screens.list_screens(open_context(db, config), zone)
    if as_json:
        print_json(rows)
    elif rows:
        _print_screens(rows, db, config)
    else:
        say("There are no screens. Add one with: bannerd screen add NAME --zone ZONE")


@app.command()
def add(
    names: Names,
    zone: ShownZone,
    count: Annotated[int | None, typer.Option(metavar="N", help="Add NAME 1 to NAME N.")] = None,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Add screens. Open each one's address in the browser on that screen."""
    from bannerd.daemon.actions import screens

    rows = screens.add_screens(open_context(db, config), zone, names, count)
    if as_json:
        print_json(rows[0] if len(names) == 1 and count is None else rows)
    else:
        _print_screens(rows, db, config)


@app.command()
def move(names: Names, zone: ShownZone, db: Db = None, config: Config = None, as_json: Json = False) -> None:
    """Make screens show another zone. They keep their addresses."""
    from bannerd.daemon.actions import screens

    rows = screens.move_screens(open_context(db, config), names, zone)
    if as_json:
        print_json(rows[0] if len(names) == 1 else rows)
    else:
        say(f"Moved {', '.join(row.name for row in rows)} to {zone}.")


@app.command()
def delete(names: Names, db: Db = None, config: Config = None, as_json: Json = False) -> None:
    """Delete screens. Their addresses stop working, and what they played stays in the reports."""
    from bannerd.daemon.actions import screens

    rows = screens.delete_screens(open_context(db, config), names)
    if as_json:
        print_json(rows[0] if len(names) == 1 else rows)
    else:
        say(f"Deleted {', '.join(row.name for row in rows)}.")


@app.command()
def plays(
    zone: OnlyZone = None,
    screen: Annotated[str | None, typer.Option(metavar="NAME", help="Only this screen.")] = None,
    advertiser: Annotated[str | None, typer.Option(metavar="NAME", help="One advertiser's bids.")] = None,
    first_day: Annotated[
        date | None, typer.Option(parser=parse_day, metavar="DATE", help="Default: six days before the last.")
    ] = None,
    last_day: Annotated[
        date | None, typer.Option(parser=parse_day, metavar="DATE", help="Default: today.")
    ] = None,
    by: Annotated[Literal["hour", "day"], typer.Option(help="What one row covers.")] = "hour",
    as_csv: Csv = False,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Show what was played, by screen, day and hour."""
    from bannerd.daemon.actions.billing.plays import get_plays

    require_one_format(as_csv, as_json)
    report = get_plays(
        open_context(db, config),
        zone=zone,
        screen=screen,
        advertiser=advertiser,
        first_day=first_day,
        last_day=last_day,
        by=by,
    )
    if as_json or as_csv:
        sys.stdout.writelines(report.as_csv() if as_csv else chain(report.as_json(), "\n"))
        return
    totals = Counter[tuple[object, ...]]()
    for day, hour, *names, _bid_id, _creative_id, count in chain.from_iterable(report.pieces()):
        totals[day, *([hour] if by == "hour" else []), *names] += count
    if totals:
        columns = ["day", *(["hour"] if by == "hour" else []), "zone", "screen", "name", "advertiser"]
        print_table([*columns, "plays"], ([*key, total] for key, total in totals.items()))
    else:
        say(f"Nothing was played from {report.first_day} to {report.last_day}.")


def _print_screens(rows: "Sequence[ScreenRow]", db: str | None, config: Path | None) -> None:
    """Prints two lines for each screen. A table would fold the address, so that it could not be copied."""
    from bannerd.daemon.actions.screens import address_warnings
    from bannerd.daemon.settings import load_settings
    from bannerd.daemon.status import local

    settings = load_settings(config, db=db)
    host = socket.gethostname() if settings.host in ("0.0.0.0", "::") else settings.host
    base = "" if settings.public_url else f"http://{f'[{host}]' if ':' in host else host}:{settings.port}"
    for row in rows:
        seen = f", last seen {local(row.last_seen_at, row.timezone)}" if row.last_seen_at else ""
        say(f"{row.name} ({row.zone}): {_STATES[row.state]}{seen}")
        say(f"  {base}{row.url}")
    for warning in address_warnings(settings.public_url or base):
        say(warning)
