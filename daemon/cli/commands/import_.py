"""bannerd import"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bannerd.daemon.cli.file_options import Dates, DecimalMark, Encoding, Sheet
from bannerd.daemon.cli.options import Config, Db, Json, open_database
from bannerd.daemon.cli.output import print_json, say, warn

if TYPE_CHECKING:
    from bannerd.daemon.sheets import ImportReport


def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="CSV, TSV, XLSX or JSON; - is standard input.")
    ],
    zone: Annotated[str, typer.Option("--zone", metavar="ZONE", help="The zone that gets the bids.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the changes, and write nothing.")] = False,
    encoding: Encoding = None,
    decimal: DecimalMark = None,
    dates: Dates = None,
    sheet: Sheet = None,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Add a file's bids to a zone, and update those that it has by name. All or nothing."""
    from bannerd.daemon.clock import system_clock
    from bannerd.daemon.sheets import Hints, import_bids, read_file

    content, hints = read_file(file), Hints(encoding, decimal, dates, sheet)
    database = open_database(db, config)
    report = import_bids(database, zone, content, f"{file}", now=system_clock(), hints=hints, dry_run=dry_run)
    for warning in report.warnings:
        warn(warning)
    if as_json:
        print_json(report)
        return
    if dry_run:
        _show_changes(report)
    say(report.summary)


def _show_changes(report: "ImportReport") -> None:
    for field, title in report.columns.items():
        if title.lower() != field:
            say(f'read "{title}" as {field}')
    for name in report.added:
        say(f"add {name}")
    for update in report.updated:
        changes = (
            f"{field} {_shown(edit.old)} -> {_shown(edit.new)}" for field, edit in update.changes.items()
        )
        say(f"update {update.name}: {', '.join(changes)}")


def _shown(value: object) -> str:
    from bannerd.daemon.errors import quoted

    return "empty" if value is None else quoted(value)
