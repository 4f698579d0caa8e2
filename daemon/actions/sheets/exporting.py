"""Exports bids and their deals, or a blank template, as a spreadsheet."""

from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sheets.deals import DEAL_COLUMNS
from bannerd.daemon.book import Bid, UnknownZone, bids_as_typed, lenient_deal
from bannerd.daemon.errors import quoted
from bannerd.daemon.sheets import SheetFormat, write_sheet, write_template
from bannerd.db.sales import deals
from bannerd.db.sales.zones import zone_names


def export_sheet(context: Context, zone: str | None, sheet_format: SheetFormat) -> tuple[bytes, list[str]]:
    """Returns one zone's bids or all zones' as a file, and a warning for each unreadable bid that it lacks.

    Every column is written, so that importing the file also undoes later edits. One zone's file names no
    zone, so that it can be imported into another.
    """
    fields = [*Bid.model_fields] if zone else ["zone", *Bid.model_fields]
    rows, warnings = [], []
    with context.database.read() as connection:
        names = zone_names(connection)
        if zone is not None and zone not in names:
            raise UnknownZone(zone)
        by_name = {row["name"]: lenient_deal(row) for row in deals.read_deals(connection)}
        for name in [zone] if zone else names:
            bids, unreadable = bids_as_typed(connection, name)
            warnings += [f"Left out {quoted(bid.name)}: {bid.reason}" for bid in unreadable]
            for bid in bids:
                of_deal = [getattr(by_name.get(bid.deal), field, None) for field in DEAL_COLUMNS.values()]
                rows.append([getattr(bid, field) for field in fields] + of_deal)
    return write_sheet([*fields, *DEAL_COLUMNS], rows, sheet_format), warnings


def template_sheet(context: Context, sheet_format: SheetFormat) -> bytes:
    """Returns a sheet for a seller to fill in, whose titles need no explaining to the import."""
    with context.database.read() as connection:
        return write_template(zone_names(connection), sheet_format)
