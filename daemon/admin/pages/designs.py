"""A bid's further designs, the files in a form, and their previews."""

from fastapi import Request, Response

from bannerd.daemon.actions import bids, designs, previews, uploads
from bannerd.daemon.actions.context import Context
from bannerd.daemon.admin.api.uploads import upload_response
from bannerd.daemon.admin.pages.forms import Form, Submitted, as_typed
from bannerd.daemon.admin.pages.rendering import redirect, render
from bannerd.daemon.admin.parameters import ImageHash, InContext, RowId, ZoneName
from bannerd.daemon.admin.routes import BID, Route
from bannerd.daemon.book import Creative
from bannerd.daemon.errors import Refusal, bad_fields
from bannerd.daemon.serving.media.designs import UPLOADS
from bannerd.daemon.serving.media.sandbox import snippet_response, zip_response

MEDIA_MEGABYTES = uploads.MAX_VIDEO_MEGABYTES + 2 * uploads.MAX_IMAGE_MEGABYTES + uploads.MAX_ZIP_MEGABYTES

_DESIGN = BID + "/designs/{design_id}"


def keep_media(context: Context, form: Form) -> None:
    """Stores the chosen files, and puts their hashes into the form's values, so they survive a refusal."""
    for field in UPLOADS:
        if form.values.pop(f"remove_{field}", None):
            form.values[f"{field}_hash"] = ""
    errors, status = {}, 422
    for chosen in (chosen for chosen in form.files if chosen.field in UPLOADS):
        try:
            upload = uploads.keep_upload(context, chosen.file, chosen.field)
        except Refusal as refusal:
            errors[chosen.field], status = f"{refusal}", refusal.status
            continue
        field = chosen.field if upload.kind == UPLOADS[chosen.field] else upload.kind
        form.values[f"{field}_hash"], chosen.is_stored = upload.hash, True
    if errors:
        raise bad_fields(errors, status)


def new_design(request: Request, context: InContext, zone: ZoneName, bid_id: RowId) -> Response:
    bids.get_bid(context, zone, bid_id)
    return _form_page(request, Form(), zone, bid_id, None)


def add_design(
    request: Request, context: InContext, zone: ZoneName, bid_id: RowId, form: Submitted
) -> Response:
    with form.keeping_refusals():
        keep_media(context, form)
        saved = designs.add_design(context, zone, bid_id, _with_a_flag(form.given(*Creative.model_fields)))
        return _after_saving(request, zone, bid_id, saved)
    return _form_page(request, form, zone, bid_id, None)


def show_design(
    request: Request, context: InContext, zone: ZoneName, bid_id: RowId, design_id: RowId
) -> Response:
    design = designs.get_design(context, zone, bid_id, design_id)
    form, shown = Form.editing(as_typed(design), design["error"]), previews.list_previews(context, [bid_id])
    return _form_page(request, form, zone, bid_id, design_id, shown.get((bid_id, design_id)))


def save_design(
    request: Request, context: InContext, zone: ZoneName, bid_id: RowId, design_id: RowId, form: Submitted
) -> Response:
    with form.keeping_refusals():
        keep_media(context, form)
        changes, check = _with_a_flag(form.changed(*Creative.model_fields)), form.conflict_check(as_typed)
        saved = designs.edit_design(context, zone, bid_id, design_id, changes, check)
        return _after_saving(request, zone, bid_id, saved)
    return _form_page(request, form, zone, bid_id, design_id)


def delete_design(
    request: Request, context: InContext, zone: ZoneName, bid_id: RowId, design_id: RowId
) -> Response:
    designs.delete_design(context, zone, bid_id, design_id)
    return redirect(request, f"admin/zones/{zone}/bids/{bid_id}", done="design-deleted")


def preview(request: Request, context: InContext, image_hash: ImageHash) -> Response:
    """Returns an uploaded file. The public routes serve it only once it can air, too late for a preview."""
    return upload_response(context, request, image_hash)


def preview_snippet(context: InContext, bid_id: RowId, snippet_hash: ImageHash) -> Response:
    return snippet_response(previews.get_snippet(context, bid_id, snippet_hash), context.clock())


def preview_zip(request: Request, context: InContext, zip_hash: ImageHash, path: str) -> Response:
    return zip_response(request, uploads.get_zip(context, zip_hash), path, seconds_cached=0)


def _with_a_flag(values: dict[str, str | None]) -> dict[str, object]:
    return {name: bool(text) if name == "paused" else text for name, text in values.items()}


def _after_saving(request: Request, zone: str, bid_id: int, saved: designs.DesignWithWarnings) -> Response:
    if not saved.warnings:
        return redirect(request, f"admin/zones/{zone}/bids/{bid_id}", done="design-saved")
    name, edit = saved.design["name"] or "The design", f"bids/{bid_id}/designs/{saved.design['id']}"
    return render(request, "zones/saved", zone=zone, name=name, warnings=saved.warnings, edit=edit)


def _form_page(
    request: Request,
    form: Form,
    zone: str,
    bid_id: int,
    design_id: int | None,
    shown: previews.Preview | None = None,
) -> Response:
    return render(
        request,
        "zones/design",
        form.status,
        form=form,
        zone=zone,
        bid_id=bid_id,
        design_id=design_id,
        preview=shown,
    )


ROUTES = (
    Route("GET", BID + "/new-design", new_design),
    Route("POST", BID + "/new-design", add_design, megabytes=MEDIA_MEGABYTES),
    Route("GET", _DESIGN, show_design),
    Route("POST", _DESIGN, save_design, megabytes=MEDIA_MEGABYTES),
    Route("POST", _DESIGN + "/delete", delete_design),
    Route("GET", "/images/{image_hash}", preview),
)
OPEN_ROUTES = (
    Route("GET", "/snippets/{bid_id}/{snippet_hash}", preview_snippet),
    Route("GET", "/zips/{zip_hash}/{path:path}", preview_zip),
)
"""Under /sponsor/previews, for anyone who has the hash."""
