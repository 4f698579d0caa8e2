"""Import and export, of one zone or of all."""

from typing import Annotated, Literal

from fastapi import Depends, Query, Response

from bannerd.daemon.actions import sheets
from bannerd.daemon.actions.sheets import ImportReport
from bannerd.daemon.admin.downloads import attachment
from bannerd.daemon.admin.parameters import InContext, RawBody, ZoneName
from bannerd.daemon.admin.routes import FILE_MEGABYTES, ZONE, Route
from bannerd.daemon.book import PricePer
from bannerd.daemon.sheets import Hints, SheetFormat

_Filename = Annotated[str, Query(max_length=255, description="What messages call the file.")]
_Format = Annotated[SheetFormat, Query(alias="format")]


def _hints(
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    dates: Literal["dmy", "mdy"] | None = None,
    sheet: str | None = None,
    column: Annotated[list[str] | None, Query(description="TITLE=FIELD. May be repeated.")] = None,
    ignore: Annotated[list[str] | None, Query(description="A column's title. May be repeated.")] = None,
    price_per: PricePer | None = None,
    hidden_rows: Literal["read", "skip"] | None = None,
    fill: Annotated[list[str] | None, Query(description="FIELD=VALUE, for rows that give none.")] = None,
) -> Hints:
    return Hints(
        encoding, decimal, dates, sheet, column or (), ignore or (), price_per, hidden_rows, fill or ()
    )


_Hints = Annotated[Hints, Depends(_hints)]


def import_bids(
    context: InContext,
    zone: ZoneName,
    content: RawBody,
    hints: _Hints,
    filename: _Filename = "upload",
    dry_run: bool = False,
) -> ImportReport:
    """The body is a CSV, TSV, XLSX, XLS, ODS or JSON file. All or nothing; bids are updated by name."""
    return sheets.import_sheet(context, zone, content, filename, hints, dry_run)


def import_all_zones(
    context: InContext, content: RawBody, hints: _Hints, filename: _Filename = "upload", dry_run: bool = False
) -> ImportReport:
    """The same, but each row goes to the zone that it names."""
    return sheets.import_sheet(context, None, content, filename, hints, dry_run)


def export_bids(context: InContext, zone: ZoneName, sheet_format: _Format = "csv") -> Response:
    """A file that imports to the same bids."""
    return attachment(sheets.export_sheet(context, zone, sheet_format)[0], f"{zone}-bids", sheet_format)


def export_all_zones(context: InContext, sheet_format: _Format = "csv") -> Response:
    """The same, with the bids of all zones."""
    return attachment(sheets.export_sheet(context, None, sheet_format)[0], "bids", sheet_format)


def template(context: InContext, sheet_format: _Format = "xlsx") -> Response:
    """A blank sheet to fill in and import."""
    return attachment(sheets.template_sheet(context, sheet_format), "orders", sheet_format)


EXPORTS = (
    Route("GET", "/import/template", template, is_file=True),
    Route("GET", ZONE + "/export", export_bids, is_file=True),
    Route("GET", "/export", export_all_zones, is_file=True),
)
ROUTES = (
    Route("POST", ZONE + "/import", import_bids, megabytes=FILE_MEGABYTES),
    Route("POST", "/import", import_all_zones, megabytes=FILE_MEGABYTES),
    *EXPORTS,
)
