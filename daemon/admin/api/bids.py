"""Bids."""

from typing import Annotated

from fastapi import Query

from bannerd.daemon.actions import bids
from bannerd.daemon.actions.images import MAX_IMAGE_MEGABYTES
from bannerd.daemon.admin.api import shapes
from bannerd.daemon.admin.parameters import InContext, RawBody, RowId, Search, ZoneName
from bannerd.daemon.admin.routes import BID, ZONE, Route
from bannerd.solver.model.instance import MAX_BIDS


def list_bids(
    context: InContext,
    zone: ZoneName,
    search: Search = "",
    offset: Annotated[int, Query(ge=0, le=10**9)] = 0,
    limit: Annotated[int, Query(ge=1, le=MAX_BIDS)] = 1000,
) -> shapes.BidList:
    """Newest first. `total` counts all that match."""
    found, total = bids.list_bids(context, zone, search, offset, limit)
    return shapes.BidList(bids=found, total=total)


def add_bid(context: InContext, zone: ZoneName, values: shapes.NewBid) -> shapes.SavedBid:
    return shapes.SavedBid.model_validate(bids.add_bid(context, zone, values))


def get_bid(context: InContext, zone: ZoneName, bid_id: RowId) -> shapes.BidRow:
    return bids.get_bid(context, zone, bid_id)


def edit_bid(
    context: InContext, zone: ZoneName, bid_id: RowId, changes: shapes.BidChanges
) -> shapes.SavedBid:
    """Changes the fields that are given; null empties one. Set `paused` to take it off the air."""
    return shapes.SavedBid.model_validate(bids.edit_bid(context, zone, bid_id, changes))


def delete_bid(context: InContext, zone: ZoneName, bid_id: RowId) -> None:
    bids.delete_bid(context, zone, bid_id)


def put_image(context: InContext, zone: ZoneName, bid_id: RowId, content: RawBody) -> shapes.SavedBid:
    """The body is a PNG, JPEG, GIF or WebP file of the bid's size, or twice that."""
    return shapes.SavedBid.model_validate(bids.edit_bid(context, zone, bid_id, {}, content))


ROUTES = (
    Route("GET", ZONE + "/bids", list_bids),
    Route("POST", ZONE + "/bids", add_bid, 201),
    Route("GET", BID, get_bid),
    Route("PATCH", BID, edit_bid),
    Route("DELETE", BID, delete_bid, 204),
    Route("PUT", BID + "/image", put_image, megabytes=MAX_IMAGE_MEGABYTES),
)
