"""A zone's bids, in from a spreadsheet and out to one."""

from typing import Literal

from bannerd.daemon import files
from bannerd.daemon.admin.operations.desk import Desk
from bannerd.daemon.admin.operations.zones import get_zone, zone_row
from bannerd.daemon.book import bids_as_typed

SheetFormat = Literal["csv", "tsv", "xlsx", "json"]


def import_sheet(
    desk: Desk, zone: str, content: bytes, filename: str, hints: files.Hints, dry_run: bool
) -> files.ImportReport:
    get_zone(desk, zone)
    now = desk.clock()
    return files.import_bids(desk.database, zone, content, filename, now=now, hints=hints, dry_run=dry_run)


def export_sheet(desk: Desk, zone: str, sheet_format: SheetFormat) -> bytes:
    with desk.database.read() as connection:
        zone_row(connection, zone)
        bids, _unreadable = bids_as_typed(connection, zone)
    return files.export_bids(bids, sheet_format)
