"""A file into a zone's bids: all or nothing, and by name."""

import gc
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import datetime

from bannerd.daemon.book import load_zone
from bannerd.daemon.selling import flight_warnings, oversold_warnings
from bannerd.daemon.sheets.fields import Target
from bannerd.daemon.sheets.merging import FIELDS, Merge
from bannerd.daemon.sheets.orders import open_sheet
from bannerd.daemon.sheets.report import ImportReport
from bannerd.daemon.sheets.source import NO_HINTS, Hints
from bannerd.db import Connection, Database
from bannerd.db.bids import read_bids
from bannerd.db.bulk_bids import insert_many, update_many
from bannerd.db.images import image_hashes
from bannerd.db.rows import Row


@contextmanager
def _collector_paused() -> Iterator[None]:
    """An import makes a million objects and no cycles. Searching them for cycles only costs time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_collector_paused()
def import_bids(
    database: Database,
    zone: str,
    content: bytes,
    filename: str,
    *,
    now: datetime,
    hints: Hints = NO_HINTS,
    dry_run: bool = False,
) -> ImportReport:
    """Bids and columns that the file lacks stay as they are. An empty cell empties its field."""
    with database.read() as connection:
        target = load_zone(connection, zone)
    sheet = open_sheet(content, filename, hints)
    orders = sheet.orders(Target(target.slots, target.width, zone), FIELDS)
    # The slow part comes before the write, which on SQLite locks everyone else out.
    with database.read() as connection:
        rows, images = read_bids(connection, zone), image_hashes(connection)
    merge = Merge(target, rows, images, sheet.findings)
    if any(map(merge.is_new, orders)):
        sheet.require_terms()
    merge.take(orders)
    book, names = merge.book, merge.names
    warnings = (
        sheet.findings.warnings + oversold_warnings(book, now, names) + flight_warnings(book, now, names)
    )
    if not dry_run and (merge.added or merge.updated):
        with database.write() as connection:
            _write(connection, merge, sheet.columns)
    return ImportReport(
        zone=zone,
        dry_run=dry_run,
        columns=sheet.titles,
        added=[bid.name for bid in merge.added],
        updated=list(merge.updated.values()),
        unchanged=len(orders) - len(merge.added) - len(merge.updated),
        warnings=warnings,
    )


def _write(connection: Connection, merge: Merge, columns: Collection[str]) -> None:
    """Only changed fields are written, so that an edit made meanwhile to another field is kept."""
    by_fields: defaultdict[tuple[str, ...], dict[int, Row]] = defaultdict(dict)
    for bid_id, update in merge.updated.items():
        by_fields[tuple(update.changes)][bid_id] = {
            field: change.new for field, change in update.changes.items()
        }
    for rows in by_fields.values():
        update_many(connection, rows)
    given = [field for field in FIELDS if field in columns or field == "frequency"]
    insert_many(
        connection, merge.zone.name, [{field: getattr(bid, field) for field in given} for bid in merge.added]
    )
