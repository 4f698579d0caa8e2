"""The form that imports a spreadsheet."""

from fastapi import Request, Response

from bannerd.daemon.admin.operations import sheets, zones
from bannerd.daemon.admin.operations.values import validated
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import AtDesk, ZoneName
from bannerd.daemon.admin.refusals import bad_fields
from bannerd.daemon.files import Hints


def import_form(request: Request, desk: AtDesk, zone: ZoneName) -> Response:
    zones.get_zone(desk, zone)
    return render(request, "import", zone=zone, form=Form(), report=None)


def import_sheet(request: Request, desk: AtDesk, zone: ZoneName, form: Submitted) -> Response:
    report = None
    with form.keeping_refusals():
        if form.upload is None:
            raise bad_fields({"file": "No file is chosen. Choose a CSV, TSV, XLSX or JSON file."})
        hints = validated(Hints, form.given("encoding", "decimal", "dates", "sheet"))
        dry_run = "dry_run" in form.values
        report = sheets.import_sheet(desk, zone, form.upload.content, form.upload.filename, hints, dry_run)
    return render(request, "import", form.status, zone=zone, form=form, report=report)
