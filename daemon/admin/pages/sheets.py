"""The form that imports a spreadsheet."""

from fastapi import Request, Response

from bannerd.daemon.actions import sheets, zones
from bannerd.daemon.actions.values import validated
from bannerd.daemon.admin import downloads
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import InContext, ZoneName
from bannerd.daemon.admin.routes import FILE_MEGABYTES, ZONE, Route
from bannerd.daemon.errors import bad_fields
from bannerd.daemon.sheets import Hints


def import_form(request: Request, context: InContext, zone: ZoneName) -> Response:
    zones.get_zone(context, zone)
    return render(request, "import", zone=zone, form=Form(), report=None)


def import_sheet(request: Request, context: InContext, zone: ZoneName, form: Submitted) -> Response:
    report = None
    with form.keeping_refusals():
        if form.upload is None:
            raise bad_fields({"file": "No file is chosen. Choose a CSV, TSV, XLSX or JSON file."})
        hints = validated(Hints, form.given("encoding", "decimal", "dates", "sheet"))
        dry_run = "dry_run" in form.values
        report = sheets.import_sheet(context, zone, form.upload.content, form.upload.filename, hints, dry_run)
    return render(request, "import", form.status, zone=zone, form=form, report=report)


ROUTES = (
    Route("GET", ZONE + "/import", import_form),
    Route("POST", ZONE + "/import", import_sheet, megabytes=FILE_MEGABYTES),
    Route("GET", ZONE + "/export", downloads.export_bids),
)
