"""bannerd zone"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bannerd.daemon.cli.options import Config, Db, Json, open_database
from bannerd.daemon.cli.output import print_json, print_table, say

if TYPE_CHECKING:
    from bannerd.daemon.book import Zone

app = typer.Typer(help="List, add, change and delete zones.")

Name = Annotated[str, typer.Argument(metavar="ZONE", help="Letters, digits, dots, dashes and underscores.")]
Height = Annotated[int | None, typer.Option(help="The column's height, in pixels.")]
Slots = Annotated[int | None, typer.Option(help="How many stacks of ads take turns.")]
Width = Annotated[int | None, typer.Option(help="In pixels.")]
Interval = Annotated[int | None, typer.Option(help="How long a slot is on air.")]
Cron = Annotated[str | None, typer.Option(help='When a horizon starts, such as "0 0 * * *".')]
Timezone = Annotated[str | None, typer.Option(help="An IANA name, such as Europe/Berlin.")]
Lead = Annotated[int | None, typer.Option(help="How long before its start a horizon is planned.")]
Algorithm = Annotated[str | None, typer.Option(help="auto, or one of those of `bannerd solve`.")]
Solve = Annotated[float | None, typer.Option(help="The search's time limit.")]
Setup = Annotated[int | None, typer.Option(help="How long after the first plan any change replans whole.")]
Paused = Annotated[bool | None, typer.Option("--paused/--no-paused", help="Take all its ads off the air.")]

_LISTED = ["name", "width", "height", "slots", "interval_seconds", "horizon_cron", "timezone", "algorithm"]


@app.callback(invoke_without_command=True)
def _zone(context: typer.Context, db: Db = None, config: Config = None, as_json: Json = False) -> None:
    if context.invoked_subcommand is None:
        list_zones(db, config, as_json)
    else:  # Flags before the subcommand count as its own.
        given = {name: value for name, value in context.params.items() if value}
        context.default_map = {context.invoked_subcommand: given}


@app.command("list")
def list_zones(db: Db = None, config: Config = None, as_json: Json = False) -> None:
    """Show every zone's settings."""
    from bannerd.db.zones import read_zone, zone_names

    with open_database(db, config).read() as connection:
        rows = [row for name in zone_names(connection) if (row := read_zone(connection, name))]
    if as_json:
        print_json([{**row, "replan": bool(row["replan"]), "paused": bool(row["paused"])} for row in rows])
    else:
        print_table(_LISTED, [[row[column] for column in _LISTED] for row in rows])


@app.command("add", help="Add a zone. It needs --height and --slots. An empty database gets its tables.")
@app.command("set", help="Change a zone. A pause counts at once, and all else from its next horizon.")
def save_zone(
    context: typer.Context,
    name: Name,
    height: Height = None,
    slots: Slots = None,
    width: Width = None,
    interval_seconds: Interval = None,
    horizon_cron: Cron = None,
    timezone: Timezone = None,
    lead_seconds: Lead = None,
    algorithm: Algorithm = None,
    solve_seconds: Solve = None,
    setup_seconds: Setup = None,
    paused: Paused = None,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    from bannerd.daemon.book import Zone
    from bannerd.daemon.status.english import schedule_of

    given = {
        key: value for key, value in context.params.items() if key in Zone.model_fields and value is not None
    }
    zone = (_add if context.info_name == "add" else _change)(name, given, db, config)
    if as_json:
        print_json(zone)
    else:
        say(f"{zone.name}: {schedule_of(zone)}")


@app.command()
def delete(
    name: Name,
    yes: Annotated[bool, typer.Option("--yes", help="Delete its bids too, if it has any.")] = False,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Delete a zone. Its plans and delivery totals stay."""
    from bannerd.daemon.book import UnknownZone
    from bannerd.daemon.errors import UserError
    from bannerd.daemon.status.english import count
    from bannerd.db import bids, zones

    with open_database(db, config).write() as connection:
        if zones.read_zone(connection, name) is None:
            raise UnknownZone(name)
        number = len(bids.read_bids(connection, name))
        if number and not yes:
            raise UserError(
                f'Zone "{name}" has {count(number, "bid")}. To delete it all the same, add --yes.'
            )
        zones.delete_zone(connection, name)
    if as_json:
        print_json({"zone": name, "deleted_bids": number})
    else:
        say(f"Deleted {name} and {count(number, 'bid')}.")


def _add(name: str, given: Mapping[str, Any], *where: Any) -> "Zone":
    from bannerd.daemon.errors import UserError
    from bannerd.db import zones

    zone = _validated(given)
    with open_database(*where, create=True).write() as connection:
        if zones.read_zone(connection, zone.name):
            raise UserError(
                f'Zone "{name}" exists. Change it with `bannerd zone set`, or choose another name.'
            )
        zones.insert_zone(connection, zone.model_dump())
    return zone


def _change(name: str, given: Mapping[str, Any], *where: Any) -> "Zone":
    from bannerd.daemon.book import UnknownZone
    from bannerd.db import zones

    with open_database(*where).write() as connection:
        if (row := zones.read_zone(connection, name)) is None:
            raise UnknownZone(name)
        zone = _validated({**row, **given})
        zones.update_zone(connection, name, zone.model_dump(include=set(given)))
    return zone


def _validated(values: Mapping[str, Any]) -> "Zone":
    from pydantic import ValidationError

    from bannerd.daemon.book import Zone
    from bannerd.daemon.errors import UserError, explain, quoted

    try:
        return Zone.model_validate(values)
    except ValidationError as error:
        raise UserError(f"Zone {quoted(values['name'])}: {explain(error)}") from None
