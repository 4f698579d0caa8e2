"""Flags that several commands share."""

import atexit
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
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
Zones = Annotated[
    list[str] | None, typer.Option("--zone", metavar="ZONE", help="Only this zone. May be repeated.")
]


def chosen_zones(connection: "Connection", wanted: list[str] | None) -> list[str]:
    from bannerd.daemon.book import UnknownZone
    from bannerd.db.zones import zone_names

    names = zone_names(connection)
    for name in wanted or []:
        if name not in names:
            raise UnknownZone(name)
    return [name for name in names if not wanted or name in wanted]


def open_database(db: str | None, config: Path | None, *, create: bool = False) -> "Database":
    """The database that the flags and settings name, with its schema checked."""
    from bannerd.daemon.settings import load_settings
    from bannerd.db import Database, require_schema

    database = Database(load_settings(config, db=db).db)
    atexit.register(database.close)  # SQLite then leaves one file, which can be copied.
    require_schema(database, create=create)
    return database
