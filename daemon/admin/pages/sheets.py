"""The form that imports a spreadsheet, and the preview in which its columns and cells can be mended."""

import base64
import re
import zlib
from collections import defaultdict
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

from fastapi import Request, Response

from bannerd.daemon.actions import sheets, zones
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.submissions import NotAgreed
from bannerd.daemon.actions.values import validated
from bannerd.daemon.admin.api.sheets import EXPORTS
from bannerd.daemon.admin.pages.forms import ChosenFile, Form, Submitted
from bannerd.daemon.admin.pages.labels import in_labels, label_of
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import InContext, ZoneName
from bannerd.daemon.admin.routes import FILE_MEGABYTES, ZONE, Route
from bannerd.daemon.errors import bad_fields
from bannerd.daemon.sheets import FIELDS, FILLABLE, MAX_FILE_BYTES, Fault, Hints, Reading, SheetRefused

# A browser does not send a file twice, and the next request may reach another machine. So the preview
# carries the file along, in hidden fields that each stay under the form parser's limit of 1 MB.
_PIECE = 1_000_000
_MOST_PIECES = 48
_HINTS = ("encoding", "decimal", "dates", "sheet", "price_per", "hidden_rows")
# The fields for one row: "cell-7-3" is the third cell of line 7, beside "kind-7" and "skip-7".
_OF_A_ROW = re.compile(r"(cell|kind|skip)-([0-9]{1,9})(?:-([0-9]{1,3}))?")
_MOST_ROWS_TO_MEND = 50


_FIELD_LABELS = {
    "height": "Size",
    "frequency": "Spots in the loop",
    "price_per": "What the price is for",
    "flight": "First and last day",
    "length": "Length, such as 6 months",
    "daypart": "Hours as a cron expression",
    "html": "HTML snippet",
    "deal_advertiser": "Deal’s sponsor",
    "deal_state": "Deal’s state",
    "deal_reason": "Deal’s reason",
    "deal_together": "Deal is a roadblock",
    "deal_takeover": "Deal is a takeover",
}
FIELD_LABELS = {field: _FIELD_LABELS.get(field) or label_of(field) for field in FIELDS}

# A sentence that names one of these flags is a remedy for the command line. The page has its own.
_REMEDIES = {
    "price-per": "Choose under “Prices are for”.",
    "fill": "Give one under “For rows that give none”.",
    "zone": "Choose one under “For rows that give none”.",
    "column": "Under “Columns”, choose what it holds, or leave it out.",
    "ignore": "Under “Columns”, you can leave that column out.",
    "dates": "Choose the order under “Dates”.",
    "decimal": "Choose under “Decimal mark”.",
    "hidden-rows": "Choose under “Hidden rows”.",
    "sheet": "Choose one under “Sheet”.",
    "encoding": "If letters look wrong, choose under “Alphabet”.",
}
# Users' text stands in double quotes, and is never reworded.
_SENTENCE = re.compile(r'(?:"[^"]*"|.)+?(?:[.?] +|$)', re.DOTALL)
_QUOTATION = re.compile(r'"[^"]*"')
_FLAG = re.compile(rf"(?<= )--({'|'.join(_REMEDIES)})\b")


def flags_in(message: str) -> list[str]:
    """Returns the flags that the message names, without their dashes."""
    return _FLAG.findall(_QUOTATION.sub("", message))


def for_sellers(message: str) -> str:
    """Returns a message of the import with the page's labels and controls in place of fields and flags."""
    sentences = []
    for sentence in _SENTENCE.findall(message):
        flags = flags_in(sentence)
        remedy = next((remedy for flag, remedy in _REMEDIES.items() if flag in flags), None)
        sentences.append(remedy or sentence.strip())
    return in_labels(" ".join(sentences), "height", "Size")


@dataclass
class RowToMend:
    """A row that was refused, mended or left out. `cells` has the column numbers of the cells to show."""

    name: str = ""
    faults: list[str] = field(default_factory=list)
    cells: set[int] = field(default_factory=set)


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
    upload = form.upload or _carried_file(form)
    report, reading, faults = None, None, list[Fault]()
    _keep_only_choices(form)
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
            reading, faults = refusal.reading, refusal.faults
            raise
        except NotAgreed:  # The page that asks carries the file along, as the preview does.
            pieces = {f"piece {number}": piece for number, piece in enumerate(_pieces(upload.content))}
            form.values |= pieces | {"filename": upload.filename}
            upload.is_stored = bool(pieces)
            raise
    shown: dict[str, Any] = {"report": report, "reading": reading}
    if report or faults:
        shown["zones"] = zones.zones_by_name(context)
    is_past_mending = form.status == 413 or (reading and not reading.columns and not flags_in(form.message))
    if upload and not is_past_mending and not (report and not report.dry_run):
        shown |= {"filename": upload.filename, "pieces": _pieces(upload.content)}
        shown |= _place_faults(form, faults, reading or Reading())
    return _page(request, zone, form, **shown)


def _page(request: Request, zone: str | None, form: Form, **shown: Any) -> Response:
    nothing: dict[str, Any] = {"report": None, "reading": None, "filename": None, "zones": {}}
    shown = nothing | {"complaints": [*map(for_sellers, form.message.splitlines())]} | shown
    return render(
        request,
        "import",
        form.status,
        zone=zone,
        form=form,
        labels=FIELD_LABELS,
        for_sellers=for_sellers,
        **shown,
    )


def _keep_only_choices(form: Form) -> None:
    """Drops the cells that were not changed, and all choices for a sheet once another one is chosen.

    `opened_with` has the sheet that the page showed, and the file's own text for each name and cell on it.
    """
    opened = form.opened_with = form.opened_with or {}
    is_other_sheet = form.values.get("sheet", "") != opened.get("sheet", "")
    mended = form.changed(*form.values)
    for name in [name for name in form.values if _OF_A_ROW.fullmatch(name) or name.startswith("column ")]:
        if is_other_sheet or name not in mended:
            del form.values[name]
    form.opened_with = {} if is_other_sheet else opened


def _hints(form: Form) -> Hints:
    """Returns the seller's choices as the import's hints.

    The field "column 3" holds the choice for the third column, and "fill-share" the share of all rows.
    """
    chosen = {name: field for name, field in form.values.items() if name.startswith("column ")}
    fills = form.given(*(f"fill-{field}" for field in FILLABLE))
    cells, kinds, left_out = defaultdict[int, dict[int, str]](dict), {}, []
    for what, line, number, text in _choices_for_rows(form):
        if what == "cell":
            cells[line][number] = text
        elif what == "kind":
            kinds[line] = text
        else:
            left_out.append(line)
    given = {
        **form.given(*_HINTS),
        "column": [f"{name}={field}" for name, field in chosen.items() if field != "ignore"],
        "ignore": [name for name, field in chosen.items() if field == "ignore"],
        "fill": [f"{name.removeprefix('fill-')}={text}" for name, text in fills.items() if text],
    }
    return validated(Hints, given | {"cells": cells, "kinds": kinds, "left_out": left_out})


def _choices_for_rows(form: Form) -> list[tuple[str, int, int, str]]:
    """Returns each field about a row as ("cell", "kind" or "skip", line, column number or 0, text)."""
    named = ((_OF_A_ROW.fullmatch(name), text) for name, text in form.values.items())
    return [(name[1], int(name[2]), int(name[3] or 0), text) for name, text in named if name]


def _place_faults(form: Form, faults: list[Fault], reading: Reading) -> dict[str, Any]:
    """Puts each fault beside the control that mends it. Returns the rows to show, and the other faults."""
    rows: defaultdict[int, RowToMend] = defaultdict(RowToMend)
    complaints = []
    opened = dict(form.opened_with or {})
    for what, line, number, _ in _choices_for_rows(form):
        if what != "kind":
            rows[line].cells |= {number} - {0}
    refused = [*dict.fromkeys(fault.line for fault in faults if fault.row is not None)]
    not_shown = {*refused[_MOST_ROWS_TO_MEND:]}
    for fault in (fault for fault in faults if fault.line not in not_shown):
        said = for_sellers(fault.sentence)
        if fault.lacking:
            form.errors[f"fill-{fault.lacking.replace('frequency', 'share')}"] = said
        if fault.row is not None:
            rows[fault.line].name = fault.row[:200]
        if fault.row is not None and fault.column:
            name = f"cell-{fault.line}-{fault.column}"
            rows[fault.line].cells.add(fault.column)
            form.values[name], opened[name] = fault.cell, opened.get(name, fault.cell)
            form.errors[name] = f"{form.errors.get(name, '')} {said}".strip()
        elif fault.column:
            form.errors[f"column {fault.column}"] = said
        elif fault.row is not None or (reading.columns and fault.line > max(reading.header, default=0)):
            rows[fault.line].faults.append(said)
        elif not fault.lacking:
            complaints.append(said)
    form.opened_with = {name: text for name, text in opened.items() if name in form.values}
    form.opened_with["sheet"] = form.values.get("sheet", "")
    for line, row in rows.items():
        row.name = form.opened_with[f"name-{line}"] = row.name or opened.get(f"name-{line}", "")
    shown = {"to_mend": dict(sorted(rows.items())), "more_to_mend": len(not_shown)}
    return shown | {"complaints": complaints} if faults else shown


def _pieces(content: bytes) -> list[str]:
    """Returns the file compressed and cut into hidden fields, or no pieces if it is too large for that."""
    packed, step = zlib.compress(content, 1), _PIECE // 4 * 3
    starts = range(0, len(packed), step)
    return [base64.b64encode(packed[at : at + step]).decode() for at in starts if len(starts) <= _MOST_PIECES]


def _carried_file(form: Form) -> ChosenFile | None:
    """Returns the file that the form's hidden fields carry, or None if they hold no whole file."""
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
