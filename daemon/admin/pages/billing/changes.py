"""The forms that change a sale or rename a sponsor. Each shows the bill that it gives before it can save."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Literal

from fastapi import Depends, Query, Request, Response

from bannerd.daemon.actions import bids
from bannerd.daemon.actions.billing import changes, sponsors
from bannerd.daemon.actions.billing.bills import Changed
from bannerd.daemon.actions.billing.changes import SaleKey
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales import deals
from bannerd.daemon.actions.values import Values
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.rendering import redirect, render
from bannerd.daemon.admin.parameters import InContext
from bannerd.daemon.admin.routes import Route

Kind = Literal["correct-price", "end-early", "move", "make-good"]
_Name = Annotated[str, Query(max_length=200, pattern=r"^[^\x00]*$")]


def _target(name: _Name = "", zone: _Name = "", bid_id: Annotated[int, Query(ge=0, lt=2**63)] = 0) -> SaleKey:
    return SaleKey(None, zone, bid_id) if zone else SaleKey(name)


_Asked = Annotated[SaleKey, Depends(_target)]


def show_bill(request: Request, context: InContext, target: _Asked, kind: Kind | None = None) -> Response:
    return _sale_page(request, context, target, kind, Form(), None)


def change_sale(
    request: Request, context: InContext, target: _Asked, kind: Kind, form: Submitted
) -> Response:
    typed = form.given(*changes.CHANGES[kind].model_fields.keys() - {"dry_run", "basis"})
    changed = _saved_or_previewed(form, partial(changes.change_sale, context, target, kind), typed)
    if changed and not changed.dry_run:
        whose = {"zone": target.zone, "bid_id": target.bid_id} if target.zone else {"name": target.deal}
        return redirect(request, "admin/bill", **whose, done=kind)
    return _sale_page(request, context, target, kind, form, changed)


def rename_form(request: Request, context: InContext, advertiser: _Name) -> Response:
    return _rename_page(request, context, advertiser, Form(), None)


def rename_sponsor(request: Request, context: InContext, advertiser: _Name, form: Submitted) -> Response:
    typed = {"advertiser": advertiser, "new_name": form.values.get("new_name", "")}
    changed = _saved_or_previewed(form, partial(sponsors.rename_sponsor, context), typed)
    if changed and not changed.dry_run:
        return redirect(request, "admin/sponsors", done="renamed")
    return _rename_page(request, context, advertiser, form, changed)


def _saved_or_previewed(form: Form, act: Callable[[Values], Changed], typed: Values) -> Changed | None:
    """Saves the change if the form confirms a bill that the seller has seen, and otherwise previews it.

    If saving is refused, it returns a fresh preview. It returns None if the preview is refused too.
    """
    if basis := form.values.get("save"):
        with form.keeping_refusals():
            return act({**typed, "basis": basis})
    with form.keeping_refusals():
        return act({**typed, "dry_run": True})
    return None


def _sale_page(
    request: Request,
    context: Context,
    target: SaleKey,
    kind: Kind | None,
    form: Form,
    changed: Changed | None,
) -> Response:
    if target.deal is None:
        lines = [bids.get_bid(context, target.zone, target.bid_id)]
        name, bill = lines[0]["name"], changes.get_bill(context, target)
    else:
        deal = deals.get_deal(context, target.deal)
        name, bill, lines = deal.name, deal.bill or changes.get_bill(context, target), deal.lines
    units = {line["price_per"] for line in lines}
    form.values.setdefault("price_per", next(iter(units)) if len(units) == 1 else "")
    shown = {"target": target, "name": name, "bill": bill, "units": units, "kind": kind}
    return render(request, "billing/change", form.status, form=form, changed=changed, **shown)


def _rename_page(
    request: Request, context: Context, advertiser: str, form: Form, changed: Changed | None
) -> Response:
    shown = {"advertiser": advertiser, "sponsors": sponsors.list_sponsors(context)}
    return render(request, "billing/rename", form.status, form=form, changed=changed, **shown)


ROUTES = (
    Route("GET", "/bill", show_bill),
    Route("POST", "/bill", change_sale, has_preview=True),
    Route("GET", "/rename-sponsor", rename_form),
    Route("POST", "/rename-sponsor", rename_sponsor, has_preview=True),
)
