"""Flags that several commands share."""

import atexit
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

if TYPE_CHECKING:
    from bannerd.daemon.actions.context import Context
    from bannerd.db import Connection, Database

Db = Annotated[
    str | None,
    typer.Option("--db", metavar="URL", help="The database. Default: the file bannerd.db, in this folder."),
]
Config = Annotated[
    Path | None,
    typer.Option("--config", envvar="BANNERD_CONFIG", metavar="FILE", help="A TOML file of settings."),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Csv = Annotated[bool, typer.Option("--csv", help="Print CSV.")]
Zones = Annotated[
    list[str] | None, typer.Option("--zone", metavar="ZONE", help="Only this zone. May be repeated.")
]


# These flags answer what a file leaves open.
_PANEL = "When a file is ambiguous"

Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="Its code page, such as cp1250.", rich_help_panel=_PANEL),
]
DecimalMark = Annotated[
    Literal["point", "comma"] | None,
    typer.Option("--decimal", help="Its decimal mark: with point, 1,250 is 1250.", rich_help_panel=_PANEL),
]
Dates = Annotated[
    Literal["dmy", "mdy"] | None,
    typer.Option("--dates", help="Its dates: with dmy, 03/04/2027 is in April.", rich_help_panel=_PANEL),
]
Sheet = Annotated[
    str | None,
    typer.Option("--sheet", metavar="NAME", help="The workbook's sheet to read.", rich_help_panel=_PANEL),
]
Column = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="TITLE=FIELD",
        help="Read a column as this field. May be repeated.",
        rich_help_panel=_PANEL,
    ),
]
Ignore = Annotated[
    list[str] | None,
    typer.Option(
        "--ignore", metavar="TITLE", help="Leave a column out. May be repeated.", rich_help_panel=_PANEL
    ),
]
HiddenRows = Annotated[
    Literal["read", "skip"] | None,
    typer.Option("--hidden-rows", help="What to do with a workbook's hidden rows.", rich_help_panel=_PANEL),
]


def parse_day(text: str) -> date:
    try:
        return date.fromisoformat(text.strip())
    except ValueError:
        raise typer.BadParameter(f"{text[:40]!r} is not a date. Write it as 2027-03-01.") from None


def hand_flags_down(context: typer.Context) -> None:
    """Makes the flags that stand before a subcommand, as in `zone --json list`, count as its own."""
    given = {name: value for name, value in context.params.items() if value}
    context.default_map = {f"{context.invoked_subcommand}": given}


def require_one_format(as_csv: bool, as_json: bool) -> None:
    from bannerd.daemon.errors import UserError

    if as_csv and as_json:
        raise UserError("--csv and --json are both given. Choose one.")


def chosen_zones(connection: "Connection", wanted: list[str] | None) -> list[str]:
    from bannerd.daemon.book import UnknownZone
    from bannerd.db.sales.zones import zone_names

    names = zone_names(connection)
    for name in wanted or []:
        if name not in names:
            raise UnknownZone(name)
    return [name for name in names if not wanted or name in wanted]


def open_database(db: str | None, config: Path | None, *, create: bool = False) -> "Database":
    """Returns the database that the flags and settings name, with its schema checked."""
    from bannerd.daemon.settings import load_settings
    from bannerd.db import Database, require_schema
    from bannerd.db.billing.ledger import share_currency

    settings = load_settings(config, db=db)
    database = Database(settings.db)
    atexit.register(database.close)  # SQLite then leaves one file, which can be copied.
    require_schema(database, create=create)
    if settings.currency:
        share_currency(database, settings.currency)
    return database


def open_context(db: str | None, config: Path | None, *, create: bool = False) -> "Context":
    """Returns the context that actions need, for the database that the flags and settings name."""
    from bannerd.daemon.actions.context import Context
    from bannerd.daemon.clock import system_clock
    from bannerd.daemon.settings import load_settings

    public_url = load_settings(config, db=db).public_url
    context = Context(open_database(db, config, create=create), system_clock, public_url)
    atexit.register(context.solver.close)
    return context
