"""bannerd import"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from bannerd.daemon.cli.options import (
    Column,
    Config,
    Dates,
    Db,
    DecimalMark,
    Encoding,
    HiddenRows,
    Ignore,
    Json,
    Sheet,
    open_context,
)
from bannerd.daemon.cli.output import print_json, say, warn

if TYPE_CHECKING:
    from bannerd.daemon.actions.sheets import ImportReport, Update
    from bannerd.daemon.sheets import Reading

_MOST_SKIPPED = 100


def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="CSV, TSV, XLSX, XLS, ODS or JSON; - is standard input.")
    ],
    zone: Annotated[
        str | None,
        typer.Option("--zone", metavar="ZONE", help="Where the bids go. Default: as each row says."),
    ] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the changes, and write nothing.")] = False,
    price_per: Annotated[
        Literal["horizon", "day", "week", "month", "flight", "thousand"] | None,
        typer.Option("--price-per", help="What the prices are for, unless their rows say."),
    ] = None,
    fill: Annotated[
        list[str] | None,
        typer.Option(
            "--fill", metavar="FIELD=VALUE", help="For rows that give none, as in share=25% or kind=standard."
        ),
    ] = None,
    column: Column = None,
    ignore: Ignore = None,
    encoding: Encoding = None,
    decimal: DecimalMark = None,
    dates: Dates = None,
    sheet: Sheet = None,
    hidden_rows: HiddenRows = None,
    db: Db = None,
    config: Config = None,
    as_json: Json = False,
) -> None:
    """Add a file's bids and deals, and update those that are known by name. All or nothing."""
    from bannerd.daemon.actions.sheets import import_sheet
    from bannerd.daemon.sheets import Hints, SheetRefused, read_file

    content = read_file(file)
    hints = Hints(
        encoding, decimal, dates, sheet, column or (), ignore or (), price_per, hidden_rows, fill or ()
    )
    context = open_context(db, config)
    try:
        report = import_sheet(context, zone, content, f"{file}", hints, dry_run)
    except SheetRefused as refusal:
        if refusal.reading.columns and not as_json:
            _show_reading(refusal.reading)
        raise
    if not as_json:
        _show_reading(report.reading)
        for text, words in report.hours_in_words.items():
            say(f'hours "{text}" are {words}')
    for warning in report.warnings:
        warn(warning)
    if as_json:
        print_json(report)
        return
    if dry_run:
        _show_changes(report)
    say(report.summary)


def _show_reading(reading: "Reading") -> None:
    from bannerd.daemon.errors import quoted

    if reading.header:
        sheet = "" if reading.sheet is None else f"sheet {quoted(reading.sheet)}, "
        say(f"{sheet}header in {'row' if sheet else 'line'} {' and '.join(map(str, reading.header))}")
    for column in reading.columns:
        if column.field:
            say(f"read {quoted(column.title)} as {column.field} {column.unit_in_words}".rstrip())
        else:
            say(f"ignore {quoted(column.title)}")
    for note in reading.notes:
        say(note)
    for row in reading.skipped[:_MOST_SKIPPED]:
        say(f"skip {'line' if reading.sheet is None else 'row'} {row.line}, {quoted(row.text)}: {row.reason}")
    if more := reading.skipped[_MOST_SKIPPED:]:
        say(f"skip {len(more):,} more, which --json lists")


def _show_changes(report: "ImportReport") -> None:
    _show("deal ", report.deals_added, report.deals_updated)
    for changes in report.zones:
        _show(f"{changes.zone}/", changes.added, changes.updated)
    if report.zone:
        _show("", report.added, report.updated)


def _show(prefix: str, added: list[str], updated: "list[Update]") -> None:
    for name in added:
        say(f"add {prefix}{name}")
    for update in updated:
        changes = (
            f"{field} {_shown(edit.old)} -> {_shown(edit.new)}" for field, edit in update.changes.items()
        )
        say(f"update {prefix}{update.name}: {', '.join(changes)}")


def _shown(value: object) -> str:
    from bannerd.daemon.errors import quoted

    return "empty" if value is None else quoted(value)
