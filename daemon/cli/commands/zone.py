"""bannerd zone"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from bannerd.daemon.cli.options import Config, Db, Json, hand_flags_down, open_context
from bannerd.daemon.cli.output import print_json, print_table, say, warn

if TYPE_CHECKING:
    from bannerd.daemon.actions.zones import SavedZone

app = typer.Typer(help="List, add, change, copy and delete zones.")

Name = Annotated[str, typer.Argument(metavar="ZONE", help="Letters, digits, dots, dashes and underscores.")]
Height = Annotated[int | None, typer.Option(help="In pixels.")]
Slots = Annotated[int | None, typer.Option(help="How many stacks of ads take turns.")]
Width = Annotated[int | None, typer.Option(help="In pixels.")]
Direction = Annotated[str | None, typer.Option(help="column stacks the ads; row puts them side by side.")]
Loop = Annotated[
    float | None, typer.Option(help="For a new zone, in place of --slots: the length of a loop.")
]
KeepShares = Annotated[
    bool,
    typer.Option("--keep-shares", help="With --slots: scale the bids' frequencies, so that shares stay."),
]
Page = Annotated[str | None, typer.Option(help='Zones on one page keep rivals apart. "" is none.')]
MatchPage = Annotated[
    bool, typer.Option("--match-page", help="Give the zones of its page one clock, and keep the shares.")
]
DryRun = Annotated[
    bool, typer.Option("--dry-run", help="With set: only warn, as of guarantees that would clash.")
]
Hours = Annotated[
    str | None, typer.Option(help='Opening hours, such as "Mon-Fri 06:00-22:00". "" is always.')
]
Rate = Annotated[str | None, typer.Option(help='The list price of the whole zone for a month. "" is none.')]
Floor = Annotated[str | None, typer.Option(help="The least that booking accepts for the same.")]
Title = Annotated[str | None, typer.Option(help='What people call it, such as "Joe\'s Bar".')]
Tags = Annotated[
    str | None, typer.Option(help='The groups that it is in, such as "gyms, north". "" is none.')
]
Interval = Annotated[int | None, typer.Option(help="How long a slot is on air.")]
Cron = Annotated[str | None, typer.Option(help='When a horizon starts, such as "0 0 * * *".')]
Timezone = Annotated[str | None, typer.Option(help="An IANA name, such as Europe/Berlin.")]
Lead = Annotated[int | None, typer.Option(help="How long before its start a horizon is planned.")]
Algorithm = Annotated[str | None, typer.Option(help="auto, or one of those of `bannerd solve`.")]
Solve = Annotated[float | None, typer.Option(help="The search's time limit.")]
Setup = Annotated[int | None, typer.Option(help="How long after the first plan any change replans whole.")]
Paused = Annotated[bool | None, typer.Option("--paused/--no-paused", help="Take all its ads off the air.")]

_LISTED = ["name", "width", "height", "slots", "interval_seconds", "horizon_cron", "timezone", "algorithm"]
_LISTED_IF_USED = ["title", "tags", "page", "hours", "monthly_rate", "paused"]
_NO_VALUES = ("db", "config", "as_json")


@app.callback(invoke_without_command=True)
def _zone(context: typer.Context, db: Db = None, config: Config = None, as_json: Json = False) -> None:
    if context.invoked_subcommand is None:
        list_zones(db, config, as_json)
    else:
        hand_flags_down(context)


@app.command("list")
def list_zones(db: Db = None, config: Config = None, as_json: Json = False) -> None:
    """Show every zone's settings."""
    from bannerd.daemon.actions import zones

    rows = zones.list_zones(open_context(db, config))
    if as_json:
        print_json(rows)
        return
    listed = _LISTED + [column for column in _LISTED_IF_USED if any(row[column] for row in rows)]
    print_table(listed, [[row[column] for column in listed] for row in rows])


@app.command(
    "add",
    help="Add a zone. It needs --height, and --slots or --loop-minutes. An empty database gets its tables.",
)
@app.command("set", help="Change a zone. Its size and clock count from its next horizon.")
def save_zone(
    context: typer.Context,
    name: Name,
    height: Height = None,
    slots: Slots = None,
    loop_minutes: Loop = None,
    keep_shares: KeepShares = False,
    width: Width = None,
    direction: Direction = None,
    title: Title = None,
    tags: Tags = None,
    page: Page = None,
    match_page: MatchPage = False,
    dry_run: DryRun = False,
    hours: Hours = None,
    monthly_rate: Rate = None,
    monthly_floor: Floor = None,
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
    from bannerd.daemon.actions import zones

    values = {
        key: value for key, value in context.params.items() if key not in _NO_VALUES and value is not None
    }
    with _naming(name):
        if context.info_name == "add":
            # A mistake is refused before it can leave an empty database behind. A page may give the slots.
            zones.new_zone({"slots": 1, **values} if page and not loop_minutes else values)
            saved = zones.SavedZone(zones.add_zone(open_context(db, config, create=True), values))
        else:
            del values["name"]
            saved = zones.edit_zone(open_context(db, config), name, values)
    _report(saved, as_json)
    if dry_run:
        warn("Nothing was changed.")


@app.command()
def copy(
    source: Name,
    name: Annotated[str, typer.Argument(metavar="NEW_ZONE", help="The copy's name.")],
    keep_prices: Annotated[
        bool, typer.Option("--keep-prices", help="Charge sponsors for the copy as well.")
    ] = False,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Copy a zone with its bids and their designs."""
    from bannerd.daemon.actions.zones import copy_zone

    with _naming(name):
        saved = copy_zone(open_context(db, config), source, {"name": name, "keep_prices": keep_prices})
    _report(saved, as_json)


@app.command()
def delete(
    name: Name,
    yes: Annotated[bool, typer.Option("--yes", help="Delete its bids too, if it has any.")] = False,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Delete a zone. Its plans, delivery and history stay."""
    from bannerd.daemon.actions import zones
    from bannerd.daemon.errors import UserError
    from bannerd.daemon.status import count

    context = open_context(db, config)
    number = zones.count_bids(context, name)
    if number and not yes:
        raise UserError(f'Zone "{name}" has {count(number, "bid")}. To delete it all the same, add --yes.')
    zones.delete_zone(context, name)
    if as_json:
        print_json({"zone": name, "deleted_bids": number})
    else:
        say(f"Deleted {name} and {count(number, 'bid')}.")


@contextmanager
def _naming(zone: str) -> Iterator[None]:
    """Puts the zone's name before a refusal of its values."""
    from bannerd.daemon.errors import Refusal, UserError, quoted

    try:
        yield
    except Refusal as refusal:
        raise UserError(f"Zone {quoted(zone)}: {refusal}") from None


def _report(saved: "SavedZone", as_json: bool) -> None:
    from bannerd.daemon.book import Zone
    from bannerd.daemon.status import schedule_of

    row = saved.zone
    for warning in filter(None, [row["error"], *saved.warnings]):
        warn(warning)
    if as_json:
        print_json(row)
    elif row["error"]:
        say(f"{row['name']}: {'paused' if row['paused'] else 'resumed'}.")
    else:
        say(f"{row['name']}: {schedule_of(Zone.model_construct(**row))}")
