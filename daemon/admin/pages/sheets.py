"""The form that imports a spreadsheet, and the preview in which its columns can be reassigned."""

import base64
import zlib
from io import BytesIO
from typing import Any

from fastapi import Request, Response

from bannerd.daemon.actions import sheets, zones
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.values import validated
from bannerd.daemon.admin.api.sheets import EXPORTS
from bannerd.daemon.admin.pages.forms import ChosenFile, Form, Submitted
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import InContext, ZoneName
from bannerd.daemon.admin.routes import FILE_MEGABYTES, ZONE, Route
from bannerd.daemon.errors import bad_fields
from bannerd.daemon.sheets import MAX_FILE_BYTES, Hints
from bannerd.daemon.sheets.findings import SheetRefused
from bannerd.daemon.sheets.vocabulary import FIELDS

# A browser does not send a file twice, and the next request may reach another machine. So the preview
# carries the file along, in hidden fields that each stay under the form parser's limit of 1 MB.
_PIECE = 1_000_000
_MOST_PIECES = 48
_HINTS = ("encoding", "decimal", "dates", "sheet", "price_per", "hidden_rows")


def import_form(request: Request, context: InContext, zone: ZoneName) -> Response:
    zones.get_zone(context, zone)
    return _page(request, zone, Form())


def import_form_for_all(request: Request) -> Response:
    return _page(request, None, Form())


def import_sheet(request: Request, context: InContext, zone: ZoneName, form: Submitted) -> Response:
    return _imported(request, context, zone, form)


def import_sheet_for_all(request: Request, context: InContext, form: Submitted) -> Response:
    return _imported(request, context, None, form)


def _imported(request: Request, context: Context, zone: str | None, form: Form) -> Response:
    upload, report, reading = form.upload or _carried_file(form), None, None
    with form.keeping_refusals():
        if upload is None:
            raise bad_fields({"file": "No file is chosen. Choose a spreadsheet or a CSV file."})
        try:
            dry_run = "dry_run" in form.values
            report = sheets.import_sheet(
                context, zone, upload.content, upload.filename, _hints(form), dry_run
            )
            reading = report.reading
        except SheetRefused as refusal:
            reading = refusal.reading
            raise
    if upload is None or (report and not report.dry_run):
        return _page(request, zone, form, report=report, reading=reading)
    pieces = _pieces(upload.content) if form.status != 413 else []
    return _page(request, zone, form, report=report, reading=reading, filename=upload.filename, pieces=pieces)


def _page(request: Request, zone: str | None, form: Form, **shown: Any) -> Response:
    defaults: dict[str, Any] = {"report": None, "reading": None, "filename": None, "pieces": []}
    return render(
        request, "import", form.status, zone=zone, form=form, field_names=FIELDS, **defaults | shown
    )


def _hints(form: Form) -> Hints:
    """The field "column 3" holds what was chosen for the third column, if anything."""
    chosen = {name: field for name, field in form.values.items() if name.startswith("column ") and field}
    column = [f"{name}={field}" for name, field in chosen.items() if field != "ignore"]
    ignore = [name for name, field in chosen.items() if field == "ignore"]
    return validated(Hints, {**form.given(*_HINTS), "column": column, "ignore": ignore})


def _pieces(content: bytes) -> list[str]:
    """Returns no pieces for a file that is too large to carry along."""
    text = base64.b64encode(zlib.compress(content, 1)).decode()
    pieces = [text[start : start + _PIECE] for start in range(0, len(text), _PIECE)]
    return pieces if len(pieces) <= _MOST_PIECES else []


def _carried_file(form: Form) -> ChosenFile | None:
    text = "".join(form.values.get(f"piece {number}", "") for number in range(_MOST_PIECES))
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(base64.b64decode(text), MAX_FILE_BYTES + 1)
    except (ValueError, zlib.error):
        return None
    return (
        ChosenFile("file", form.values.get("filename", "upload"), BytesIO(content)) if unpacker.eof else None
    )


ROUTES = (
    Route("GET", ZONE + "/import", import_form),
    Route("POST", ZONE + "/import", import_sheet, megabytes=FILE_MEGABYTES),
    Route("GET", "/import", import_form_for_all),
    Route("POST", "/import", import_sheet_for_all, megabytes=FILE_MEGABYTES),
    *EXPORTS,
)
