"""The list of a zone's bids, the forms that change one, and the quote form."""

from functools import partial
from typing import Annotated

from fastapi import Query, Request, Response

from bannerd.daemon.actions import bids, designs, plans, previews, zones
from bannerd.daemon.actions.billing import history
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.going_on_air import KindOfChange, kind_of_change, when_on_air
from bannerd.daemon.actions.sales import quotes
from bannerd.daemon.actions.values import Values
from bannerd.daemon.admin.pages.designs import MEDIA_MEGABYTES, keep_media
from bannerd.daemon.admin.pages.forms import Form, Submitted, as_typed
from bannerd.daemon.admin.pages.paging import PAGE_SIZE, ListPage, PageNumber, last_page, offset_of
from bannerd.daemon.admin.pages.rendering import redirect, render
from bannerd.daemon.admin.pages.wording import exact_share, side_of
from bannerd.daemon.admin.parameters import InContext, RowId, Search, ZoneName
from bannerd.daemon.admin.routes import BID, ZONE, Route
from bannerd.daemon.book import Bid

_FIELDS = [name for name in Bid.model_fields if name != "paused"]


def list_bids(
    request: Request,
    context: InContext,
    zone: ZoneName,
    search: Search = "",
    page: PageNumber = 1,
    saved: Annotated[int | None, Query(ge=0, lt=2**63)] = None,
    change: KindOfChange = "terms",
) -> Response:
    rows, total = bids.list_bids(context, zone, search.strip(), offset_of(page), PAGE_SIZE)
    if page > last_page(total):
        return list_bids(request, context, zone, search, last_page(total))
    return render(
        request,
        "zones/bids",
        zone=zone,
        size=zones.get_zone(context, zone),
        wins=plans.running_wins(context, zone, [row["id"] for row in rows]),
        page=ListPage(rows, page, total),
        search=search,
        consequence=when_on_air(context, zone, saved, change) if saved else "",
    )


def new_bid(request: Request, context: InContext, zone: ZoneName) -> Response:
    """A quote links here with its terms in the query."""
    size = zones.get_zone(context, zone)
    form = Form({side_of(size): f"{size[side_of(size)]}", **request.query_params})
    return render(request, "zones/bid", form=form, zone=zone, size=size, bid_id=None)


def add_bid(request: Request, context: InContext, zone: ZoneName, form: Submitted) -> Response:
    size = None
    with form.keeping_refusals():
        size = zones.get_zone(context, zone)
        keep_media(context, form)
        saved = bids.add_bid(context, zone, form.given(*_FIELDS))
        return _after_saving(request, context, saved, "bid-added", "new")
    return render(request, "zones/bid", form.status, form=form, zone=zone, size=size, bid_id=None)


def show_bid(request: Request, context: InContext, zone: ZoneName, bid_id: RowId) -> Response:
    bid, size = bids.get_bid(context, zone, bid_id), zones.get_zone(context, zone)
    return render(
        request,
        "zones/bid",
        form=Form.editing(_form_values(size, bid), bid["error"]),
        zone=zone,
        size=size,
        bid_id=bid_id,
        bid=bid,
        designs=designs.list_designs(context, zone, bid_id),
        preview=previews.list_previews(context, [bid_id]).get((bid_id, 0)),
        changes=history.history_of(context, "bids", f"{bid_id}"),
    )


def save_bid(
    request: Request, context: InContext, zone: ZoneName, bid_id: RowId, form: Submitted
) -> Response:
    size = None
    with form.keeping_refusals():
        size = zones.get_zone(context, zone)
        keep_media(context, form)
        changes, check = form.changed(*_FIELDS), form.conflict_check(partial(_form_values, size))
        if (form.opened_with or {}).get("deal") and changes.get("frequency"):
            changes["share"] = changes.pop("frequency")  # As in the deal's form, 25 means 25%.
        saved = bids.edit_bid(context, zone, bid_id, changes, check)
        if saved.bid["deal"] and not saved.warnings:
            return redirect(request, "admin/deal", name=saved.bid["deal"], done="saved")
        return _after_saving(request, context, saved, "bid-saved", kind_of_change(changes))
    return render(request, "zones/bid", form.status, form=form, zone=zone, size=size, bid_id=bid_id)


def pause_bid(request: Request, context: InContext, zone: ZoneName, bid_id: RowId) -> Response:
    bids.edit_bid(context, zone, bid_id, {"paused": True})
    return _back_to_the_list(request, zone, done="bid-paused")


def resume_bid(request: Request, context: InContext, zone: ZoneName, bid_id: RowId) -> Response:
    saved = bids.edit_bid(context, zone, bid_id, {"paused": False})
    return _after_saving(request, context, saved, "bid-resumed", "looks")


def delete_bid(request: Request, context: InContext, zone: ZoneName, bid_id: RowId) -> Response:
    bids.delete_bid(context, zone, bid_id)
    return _back_to_the_list(request, zone, done="bid-deleted")


def _form_values(zone: Values, bid: Values) -> dict[str, str]:
    frequency = bid["frequency"]
    is_share = isinstance(frequency, int) and 0 < frequency <= zone["slots"]
    return as_typed({**bid, "frequency": exact_share(frequency, zone["slots"]) if is_share else frequency})


def _after_saving(
    request: Request, context: Context, saved: bids.BidWithWarnings, done: str, change: KindOfChange
) -> Response:
    zone, bid_id = saved.bid["zone"], saved.bid["id"]
    if not saved.warnings:
        return _back_to_the_list(request, zone, done=done, saved=bid_id, change=change)
    return render(
        request,
        "zones/saved",
        zone=zone,
        name=saved.bid["name"],
        warnings=saved.warnings,
        edit=f"bids/{bid_id}",
        consequence=when_on_air(context, zone, bid_id, change),
    )


def _back_to_the_list(request: Request, zone: str, **query: object) -> Response:
    place = {name: request.query_params[name] for name in ("search", "page") if name in request.query_params}
    return redirect(request, f"admin/zones/{zone}/bids", **place, **query)


def quote_form(request: Request, context: InContext, zone: ZoneName) -> Response:
    return render(
        request, "zones/quote", zone=zone, form=Form(), quote=None, size=zones.get_zone(context, zone)
    )


def quote_sale(request: Request, context: InContext, zone: ZoneName, form: Submitted) -> Response:
    size, quote = zones.get_zone(context, zone), None
    with form.keeping_refusals():
        terms = {name: text for name, text in form.given(*quotes.TERMS).items() if text}
        quote = quotes.quote_sale(context, zone, terms)
    return render(request, "zones/quote", form.status, zone=zone, form=form, quote=quote, size=size)


def quote_bid(request: Request, context: InContext, zone: ZoneName, bid_id: RowId) -> Response:
    bid, size = bids.get_bid(context, zone, bid_id), zones.get_zone(context, zone)
    quote = quotes.quote_bid(context, zone, bid_id)
    return render(request, "zones/quote", zone=zone, form=Form.showing(bid), quote=quote, size=size, bid=bid)


ROUTES = (
    Route("GET", ZONE + "/bids", list_bids),
    Route("GET", ZONE + "/new-bid", new_bid),
    Route("POST", ZONE + "/new-bid", add_bid, megabytes=MEDIA_MEGABYTES),
    Route("GET", BID, show_bid),
    Route("POST", BID, save_bid, megabytes=MEDIA_MEGABYTES),
    Route("POST", BID + "/pause", pause_bid),
    Route("POST", BID + "/resume", resume_bid),
    Route("POST", BID + "/delete", delete_bid),
    Route("POST", BID + "/quote", quote_bid, reads_only=True),
    Route("GET", ZONE + "/quote", quote_form),
    Route("POST", ZONE + "/quote", quote_sale, reads_only=True),
)
