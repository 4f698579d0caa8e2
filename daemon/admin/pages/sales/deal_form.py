"""The one form for a deal: it says whether the deal fits, and books it, offers it or keeps it as a draft."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Any

from fastapi import Request, Response

from bannerd.daemon.actions import local_time, uploads, zones
from bannerd.daemon.actions.billing import sponsors
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales import deals, matching
from bannerd.daemon.actions.values import Values
from bannerd.daemon.admin.pages.designs import MEDIA_MEGABYTES
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.pages.sales import deal_fields
from bannerd.daemon.admin.pages.sales.deals import after_saving
from bannerd.daemon.admin.pages.wording import side_of
from bannerd.daemon.admin.parameters import InContext
from bannerd.daemon.admin.routes import Route
from bannerd.daemon.errors import Refusal, bad_fields

_MOST_SPONSORS_SUGGESTED = 500


@dataclass
class _DealEditor:
    """The deal form during one request. `name` is the deal being edited, or None for a new deal."""

    context: Context
    form: Form
    name: str | None
    zones: deal_fields.Zones
    stored: list[dict[str, Any]] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)
    check: deals.DealCheck | None = None

    @contextmanager
    def keeping_refusals(self) -> Iterator[None]:
        with self.form.keeping_refusals():
            yield
        deal_fields.place_errors(self.form, self.values.get("lines", ()))

    def read(self, with_bill: bool = True) -> deals.DealCheck:
        """Reads the form into `values`, and returns whether the deal would fit."""
        deal = deals.get_deal(self.context, self.name) if self.name else None
        self.stored = deal.lines if deal else []
        self.values = deal_fields.deal_values(self.form, self.zones, deal)
        if not deal and "last_day" in self.values:  # A deal needs both days for a worth and a renewal.
            self.values.setdefault("first_day", f"{local_time.today(self.context)}")
        check = deals.check_with_bill if with_bill else deals.check_deal
        self.check = check(self.context, self.values, self.name)
        return self.check

    def shown(self) -> dict[str, Any]:
        """Returns the template variables that the whole form and its "does it fit" part both need."""
        learnt = {"form": self.form, "name": self.name, "zones": self.zones, "check": self.check}
        return learnt | {"today": local_time.today(self.context)}

    def values_with_designs(self) -> dict[str, Any]:
        hashes, snippet = deal_fields.design_hashes(self.form), self.form.values.get("html", "").strip()
        if not (hashes or snippet):
            return self.values
        lines = matching.with_designs(self.context, self.values["lines"], self.stored, hashes, snippet)
        return self.values | {"lines": lines}


def new_deal(request: Request, context: InContext) -> Response:
    """The calendar links here with a zone and its terms in the query."""
    editor, query = _editor(context, Form()), dict(request.query_params)
    sizes = {f"size:{name}": f"{zone[side_of(zone)]}" for name, zone in editor.zones.items()}
    zone = query.get("zone") or (next(iter(editor.zones)) if len(editor.zones) == 1 else "")
    picked = {f"zone:{zone}": "on"} | ({f"size:{zone}": query["size"]} if "size" in query else {})
    editor.form.values = {"price_per": "month"} | sizes | query | picked
    return _form_page(request, editor)


def add_deal(request: Request, context: InContext, form: Submitted) -> Response:
    editor, state = _editor(context, form), form.values.get("state", "")
    with editor.keeping_refusals():
        _keep_designs(context, form)
        editor.read(with_bill=not state)
        values = editor.values_with_designs()
        if state:
            name = values.get("name") or _suggested_name(context, values)
            saved = deals.add_deal(context, values | {"name": name, "state": state})
            return after_saving(request, context, saved, state)
    return _form_page(request, editor)


def edit_deal(request: Request, context: InContext, name: str) -> Response:
    editor = _editor(context, Form(), name)
    editor.form = Form.editing(deal_fields.form_values(editor.zones, deals.get_deal(context, name)))
    return _form_page(request, editor)


def save_deal(request: Request, context: InContext, name: str, form: Submitted) -> Response:
    editor = _editor(context, form, name)
    with editor.keeping_refusals():
        _keep_designs(context, form)
        editor.read(with_bill="only_check" in form.values)
        values = editor.values_with_designs()
        if "only_check" not in form.values:
            saved = deals.edit_deal(context, name, values, partial(_require_no_conflict, editor))
            return after_saving(request, context, saved, "saved")
    return _form_page(request, editor)


def check_deal(request: Request, context: InContext, form: Submitted, name: str | None = None) -> Response:
    """Answers with just the part of the form that says whether the deal fits."""
    editor = _editor(context, form, name)
    with editor.keeping_refusals():
        editor.read()
    return render(request, "sales/fit", **editor.shown())


def _editor(context: Context, form: Form, name: str | None = None) -> _DealEditor:
    return _DealEditor(context, form, name, zones.zones_by_name(context))


def _keep_designs(context: Context, form: Form) -> None:
    """Stores the chosen files, and adds a ticked field for each to the form, so they survive a refusal."""
    faults = []
    for chosen in form.files:
        try:
            upload = uploads.keep_upload(context, chosen.file, "designs")
            form.values[f"design:{upload.hash}"] = upload.kind
            chosen.is_stored = True
        except Refusal as refusal:
            faults.append(f'"{chosen.filename}": {refusal}')
    if faults:
        raise bad_fields({"designs": " ".join(faults)})


def _require_no_conflict(editor: _DealEditor, stored: deals.DealView) -> None:
    editor.form.conflict_check(partial(deal_fields.form_values, editor.zones))(stored)
    if [line["id"] for line in stored.lines] != [line["id"] for line in editor.stored]:
        raise Refusal(409, "Someone else changed its lines at this very moment. Save again.")


def _suggested_name(context: Context, values: Values) -> str:
    if not (sponsor := values.get("advertiser")):
        raise bad_fields({"advertiser": "advertiser is missing. Give the name that goes on their statement."})
    wanted = f"{sponsor[:180]} {(values.get('first_day') or local_time.today(context).isoformat())[:7]}"
    taken = {deal.name for deal in deals.list_deals(context, search=wanted)[0]}
    names = (wanted if number == 1 else f"{wanted} {number}" for number in count(1))
    return next(name for name in names if name not in taken)


def _form_page(request: Request, editor: _DealEditor) -> Response:
    known = sponsors.list_sponsors(editor.context)[:_MOST_SPONSORS_SUGGESTED]
    return render(
        request,
        "sales/deal_form",
        editor.form.status,
        designs=deal_fields.design_hashes(editor.form),
        sponsors=known,
        tags=deal_fields.zones_by_tag(editor.zones),
        **editor.shown(),
    )


ROUTES = (
    Route("GET", "/new-deal", new_deal),
    Route("POST", "/new-deal", add_deal, megabytes=MEDIA_MEGABYTES),
    Route("GET", "/deal/edit", edit_deal),
    Route("POST", "/deal/edit", save_deal, megabytes=MEDIA_MEGABYTES),
    Route("POST", "/deal/check", check_deal, reads_only=True),
)
