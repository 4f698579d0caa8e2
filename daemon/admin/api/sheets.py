"""Import and export."""

from typing import Annotated, Literal

from fastapi import Query

from bannerd.daemon.actions import sheets
from bannerd.daemon.admin import downloads
from bannerd.daemon.admin.parameters import InContext, RawBody, ZoneName
from bannerd.daemon.admin.routes import FILE_MEGABYTES, ZONE, Route
from bannerd.daemon.sheets import Hints, ImportReport


def import_bids(
    context: InContext,
    zone: ZoneName,
    content: RawBody,
    filename: Annotated[str, Query(max_length=255, description="What messages call the file.")] = "upload",
    dry_run: bool = False,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    dates: Literal["dmy", "mdy"] | None = None,
    sheet: str | None = None,
) -> ImportReport:
    """The body is a CSV, TSV, XLSX or JSON file. All or nothing; bids are updated by name."""
    return sheets.import_sheet(
        context, zone, content, filename, Hints(encoding, decimal, dates, sheet), dry_run
    )


ROUTES = (
    Route("POST", ZONE + "/import", import_bids, megabytes=FILE_MEGABYTES),
    Route("GET", ZONE + "/export", downloads.export_bids),
)
