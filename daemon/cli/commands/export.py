"""bannerd export"""

import sys
from pathlib import Path
from typing import Annotated, Literal, get_args

import typer

from bannerd.daemon.cli.options import Config, Db, open_database
from bannerd.daemon.cli.output import warn

Format = Literal["csv", "tsv", "xlsx", "json"]


def command(
    zone: Annotated[str, typer.Option("--zone", metavar="ZONE", help="The zone whose bids to write.")],
    file: Annotated[Path, typer.Argument(metavar="[FILE]", help="By default, standard output.")] = Path("-"),
    form: Annotated[Format | None, typer.Option("--format", help="By default FILE's ending, or csv.")] = None,
    db: Db = None,
    config: Config = None,
) -> None:
    """Write a zone's bids as a file that imports to the same bids."""
    from bannerd.daemon.book import bids_as_typed, load_zone
    from bannerd.daemon.errors import UserError, quoted
    from bannerd.daemon.sheets import export_bids

    form = form or _format_of(file)
    with open_database(db, config).read() as connection:
        load_zone(connection, zone)
        bids, unreadable = bids_as_typed(connection, zone)
    for bid in unreadable:
        warn(f"Left out {quoted(bid.name)}: {bid.reason}")
    content = export_bids(bids, form)
    if file == Path("-"):
        sys.stdout.buffer.write(content)
        return
    try:
        file.write_bytes(content)
    except OSError as error:
        raise UserError(f"Cannot write {file}: {f'{error.strerror}'.lower()}. Check the path.") from None


def _format_of(file: Path) -> Format:
    ending = file.suffix.lower().removeprefix(".") or "csv"
    formats: tuple[Format, ...] = get_args(Format)
    for form in formats:
        if form == ending:
            return form
    raise typer.BadParameter(f"{file} ends in none of {', '.join(formats)}. Rename it, or give --format.")
