"""Flags that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from bannerd.db import Database

Db = Annotated[
    str | None,
    typer.Option("--db", metavar="URL", help="The database. Default: the file bannerd.db, in this folder."),
]
Config = Annotated[
    Path | None,
    typer.Option("--config", envvar="BANNERD_CONFIG", metavar="FILE", help="A TOML file of settings."),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def open_database(db: str | None, config: Path | None, *, create: bool = False) -> "Database":
    """The database that the flags and settings name, with its schema checked."""
    from bannerd.daemon.settings import load_settings
    from bannerd.db import Database, require_schema

    database = Database(load_settings(config, db=db).db)
    require_schema(database, create=create)
    return database
