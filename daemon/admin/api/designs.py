"""A bid's further designs: its rows of `creatives`."""

from typing import Annotated, Any, BinaryIO

from fastapi import Body, Response
from pydantic import BaseModel, ConfigDict, WithJsonSchema

from bannerd.daemon.actions import designs, uploads
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.uploads import MAX_IMAGE_MEGABYTES, MAX_VIDEO_MEGABYTES, MAX_ZIP_MEGABYTES
from bannerd.daemon.admin.api.uploads import BodyOnDisk
from bannerd.daemon.admin.api.versions import IfMatch, tagged
from bannerd.daemon.admin.parameters import InContext, RawBody, RowId, ZoneName
from bannerd.daemon.admin.routes import BID, Route
from bannerd.daemon.book import Creative, StoredCreative

_DESIGNS = BID + "/creatives"
_DESIGN = _DESIGNS + "/{design_id}"
_ERROR = {
    "error": {"type": ["string", "null"], "description": "Why a row that was typed in SQL is set aside."}
}

DesignValues = Annotated[dict[str, Any], Body(), WithJsonSchema(Creative.model_json_schema())]
DesignRow = Annotated[
    dict[str, Any],
    WithJsonSchema(
        {"type": "object", "properties": StoredCreative.model_json_schema()["properties"] | _ERROR}
    ),
]


class SavedDesign(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    design: DesignRow
    warnings: list[str]


def list_designs(context: InContext, zone: ZoneName, bid_id: RowId) -> list[DesignRow]:
    """In the order of their turns, which follow that of the bid's own design."""
    return designs.list_designs(context, zone, bid_id)


def add_design(
    context: InContext, zone: ZoneName, bid_id: RowId, values: DesignValues, response: Response
) -> SavedDesign:
    return _reply(response, designs.add_design(context, zone, bid_id, values))


def get_design(
    context: InContext, zone: ZoneName, bid_id: RowId, design_id: RowId, response: Response
) -> DesignRow:
    return tagged(response, designs.get_design(context, zone, bid_id, design_id))


def edit_design(
    context: InContext,
    zone: ZoneName,
    bid_id: RowId,
    design_id: RowId,
    changes: DesignValues,
    check: IfMatch,
    response: Response,
) -> SavedDesign:
    """Changes the fields that are given; null empties one."""
    return _reply(response, designs.edit_design(context, zone, bid_id, design_id, changes, check))


def delete_design(
    context: InContext, zone: ZoneName, bid_id: RowId, design_id: RowId, check: IfMatch
) -> None:
    designs.delete_design(context, zone, bid_id, design_id, check)


def put_design_image(
    context: InContext, zone: ZoneName, bid_id: RowId, design_id: RowId, content: RawBody
) -> SavedDesign:
    """The body is an image file with the bid's proportions."""
    return _put(context, zone, bid_id, design_id, "image", content)


def put_design_narrow_image(
    context: InContext, zone: ZoneName, bid_id: RowId, design_id: RowId, content: RawBody
) -> SavedDesign:
    """The body is the image for pages that are narrower than the zone, of any proportions."""
    return _put(context, zone, bid_id, design_id, "narrow_image", content)


def put_design_video(
    context: InContext, zone: ZoneName, bid_id: RowId, design_id: RowId, file: BodyOnDisk
) -> SavedDesign:
    """The body is an MP4, MOV or WebM file."""
    return _put(context, zone, bid_id, design_id, "video", file)


def put_design_zip(
    context: InContext, zone: ZoneName, bid_id: RowId, design_id: RowId, file: BodyOnDisk
) -> SavedDesign:
    """The body is an HTML5 zip: a page with its scripts and pictures."""
    return _put(context, zone, bid_id, design_id, "zip", file)


def _put(
    context: Context, zone: str, bid_id: int, design_id: int, medium: str, file: bytes | BinaryIO
) -> SavedDesign:
    changes = {f"{medium}_hash": uploads.keep_upload(context, file, medium).hash}
    return SavedDesign.model_validate(designs.edit_design(context, zone, bid_id, design_id, changes))


def _reply(response: Response, saved: designs.DesignWithWarnings) -> SavedDesign:
    tagged(response, saved.design)
    return SavedDesign.model_validate(saved)


ROUTES = (
    Route("GET", _DESIGNS, list_designs),
    Route("POST", _DESIGNS, add_design, 201),
    Route("GET", _DESIGN, get_design),
    Route("PATCH", _DESIGN, edit_design),
    Route("DELETE", _DESIGN, delete_design, 204),
    Route("PUT", _DESIGN + "/image", put_design_image, megabytes=MAX_IMAGE_MEGABYTES),
    Route("PUT", _DESIGN + "/narrow-image", put_design_narrow_image, megabytes=MAX_IMAGE_MEGABYTES),
    Route("PUT", _DESIGN + "/video", put_design_video, megabytes=MAX_VIDEO_MEGABYTES),
    Route("PUT", _DESIGN + "/zip", put_design_zip, megabytes=MAX_ZIP_MEGABYTES),
)
