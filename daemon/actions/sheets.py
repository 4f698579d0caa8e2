"""A zone's bids, in from a spreadsheet and out to one."""

from typing import Literal

from bannerd.daemon import sheets
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.zones import get_zone, zone_row
from bannerd.daemon.book import bids_as_typed

SheetFormat = Literal["csv", "tsv", "xlsx", "json"]


def import_sheet(
    context: Context, zone: str, content: bytes, filename: str, hints: sheets.Hints, dry_run: bool
) -> sheets.ImportReport:
    get_zone(context, zone)
    now = context.clock()
    return sheets.import_bids(
        context.database, zone, content, filename, now=now, hints=hints, dry_run=dry_run
    )


def export_sheet(context: Context, zone: str, sheet_format: SheetFormat) -> bytes:
    with context.database.read() as connection:
        zone_row(connection, zone)
        bids, _unreadable = bids_as_typed(connection, zone)
    return sheets.export_bids(bids, sheet_format)
