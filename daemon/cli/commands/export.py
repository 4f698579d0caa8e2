"""bannerd export"""

import sys
from pathlib import Path
from typing import Annotated, Literal, get_args

import typer

from bannerd.daemon.cli.options import Config, Db, open_context
from bannerd.daemon.cli.output import warn

Format = Literal["csv", "tsv", "xlsx", "json"]


def command(
    file: Annotated[Path, typer.Argument(metavar="[FILE]", help="By default, standard output.")] = Path("-"),
    zone: Annotated[
        str | None, typer.Option("--zone", metavar="ZONE", help="The zone whose bids to write. Default: all.")
    ] = None,
    form: Annotated[Format | None, typer.Option("--format", help="By default FILE's ending, or csv.")] = None,
    template: Annotated[bool, typer.Option("--template", help="Write a blank sheet to fill in.")] = False,
    db: Db = None,
    config: Config = None,
) -> None:
    """Write bids and their deals as a file that imports to the same rows."""
    from bannerd.daemon.actions.sheets import export_sheet, template_sheet
    from bannerd.daemon.errors import UserError

    form = form or _format_of(file)
    context = open_context(db, config)
    content, warnings = (template_sheet(context, form), []) if template else export_sheet(context, zone, form)
    for warning in warnings:
        warn(warning)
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
