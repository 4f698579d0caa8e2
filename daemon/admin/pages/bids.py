"""The list of a zone's bids, and the forms that change one."""

from fastapi import Request, Response

from bannerd.daemon.actions import bids, images, plans, zones
from bannerd.daemon.actions.values import Values
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.paging import PAGE_SIZE, Page, PageNumber, last_page, offset_of
from bannerd.daemon.admin.pages.rendering import redirect, render
from bannerd.daemon.admin.parameters import ImageHash, InContext, RowId, Search, ZoneName
from bannerd.daemon.admin.routes import BID, FILE_MEGABYTES, ZONE, Route
from bannerd.daemon.book import Bid

_TEXT_FIELDS = [name for name in Bid.model_fields if name not in ("image_hash", "paused")]


def list_bids(
    request: Request, context: InContext, zone: ZoneName, search: Search = "", page: PageNumber = 1
) -> Response:
    rows, total = bids.list_bids(context, zone, search.strip(), offset_of(page), PAGE_SIZE)
    if page > last_page(total):
        return list_bids(request, context, zone, search, last_page(total))
    slots = zones.get_zone(context, zone)["slots"]
    wins = plans.running_wins(context, zone, [row["id"] for row in rows])
    return render(
        request, "bids", zone=zone, slots=slots, wins=wins, page=Page(rows, page, total), search=search
    )


def new_bid(request: Request, context: InContext, zone: ZoneName) -> Response:
    """A quote links here with its terms in the query."""
    return _bid_form(request, Form(dict(request.query_params)), zone, size=zones.get_zone(context, zone))


def add_bid(request: Request, context: InContext, zone: ZoneName, form: Submitted) -> Response:
    with form.keeping_refusals():
        saved = bids.add_bid(context, zone, _values(form), _image(form))
        return _after_saving(request, saved, "bid-added")
    return _bid_form(request, form, zone)


def show_bid(request: Request, context: InContext, zone: ZoneName, bid_id: RowId) -> Response:
    bid, size = bids.get_bid(context, zone, bid_id), zones.get_zone(context, zone)
    form = Form.showing({**bid, "frequency": _share_or_slots(bid["frequency"], size["slots"])})
    form.message = bid["error"] or ""
    return _bid_form(request, form, zone, bid_id, size=size)


def save_bid(
    request: Request, context: InContext, zone: ZoneName, bid_id: RowId, form: Submitted
) -> Response:
    with form.keeping_refusals():
        saved = bids.edit_bid(context, zone, bid_id, _values(form), _image(form))
        return _after_saving(request, saved, "bid-saved")
    return _bid_form(request, form, zone, bid_id)


def pause_bid(request: Request, context: InContext, zone: ZoneName, bid_id: RowId) -> Response:
    return _after_saving(request, bids.edit_bid(context, zone, bid_id, {"paused": True}), "bid-paused")


def resume_bid(request: Request, context: InContext, zone: ZoneName, bid_id: RowId) -> Response:
    return _after_saving(request, bids.edit_bid(context, zone, bid_id, {"paused": False}), "bid-resumed")


def delete_bid(request: Request, context: InContext, zone: ZoneName, bid_id: RowId) -> Response:
    bids.delete_bid(context, zone, bid_id)
    return redirect(request, f"admin/zones/{zone}/bids", done="bid-deleted")


def image(context: InContext, image_hash: ImageHash) -> Response:
    """The public route has an image only once the snapshot does, which is too late for a preview."""
    stored = images.get_image(context, image_hash)
    return Response(stored.content, media_type=stored.media_type)


def _values(form: Form) -> Values:
    return form.given(*_TEXT_FIELDS) | ({"image_hash": None} if form.values.get("remove_image") else {})


def _image(form: Form) -> bytes | None:
    return form.upload.content if form.upload else None


def _share_or_slots(frequency: int | None, slots: int) -> object:
    exact = frequency and frequency <= slots and 100 * frequency % slots == 0
    return f"{100 * frequency // slots}%" if frequency and exact else frequency


def _after_saving(request: Request, saved: bids.Saved, done: str) -> Response:
    zone = saved.bid["zone"]
    if saved.warnings:
        return render(request, "saved", zone=zone, saved=saved)
    place = {name: request.query_params[name] for name in ("search", "page") if name in request.query_params}
    return redirect(request, f"admin/zones/{zone}/bids", **place, done=done)


def _bid_form(
    request: Request, form: Form, zone: str, bid_id: int | None = None, size: Values | None = None
) -> Response:
    return render(request, "bid", form.status, form=form, zone=zone, bid_id=bid_id, size=size)


ROUTES = (
    Route("GET", ZONE + "/bids", list_bids),
    Route("GET", ZONE + "/new-bid", new_bid),
    Route("POST", ZONE + "/new-bid", add_bid, megabytes=FILE_MEGABYTES),
    Route("GET", BID, show_bid),
    Route("POST", BID, save_bid, megabytes=FILE_MEGABYTES),
    Route("POST", BID + "/pause", pause_bid),
    Route("POST", BID + "/resume", resume_bid),
    Route("POST", BID + "/delete", delete_bid),
    Route("GET", "/images/{image_hash}", image),
)
