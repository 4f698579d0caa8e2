"""Bids."""

from typing import Annotated

from fastapi import Query, Response

from bannerd.daemon.actions import bids
from bannerd.daemon.actions.uploads import MAX_IMAGE_MEGABYTES
from bannerd.daemon.admin.api import shapes
from bannerd.daemon.admin.api.versions import IfMatch, tagged
from bannerd.daemon.admin.parameters import InContext, RawBody, RowId, Search, ZoneName
from bannerd.daemon.admin.routes import BID, ZONE, Route
from bannerd.solver.model import MAX_BIDS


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


def add_bid(context: InContext, zone: ZoneName, values: shapes.NewBid, response: Response) -> shapes.SavedBid:
    return _reply(response, bids.add_bid(context, zone, values))


def get_bid(context: InContext, zone: ZoneName, bid_id: RowId, response: Response) -> shapes.BidRow:
    return tagged(response, bids.get_bid(context, zone, bid_id))


def edit_bid(
    context: InContext,
    zone: ZoneName,
    bid_id: RowId,
    changes: shapes.BidChanges,
    check: IfMatch,
    response: Response,
) -> shapes.SavedBid:
    """Changes the fields that are given; null empties one. Set `paused` to take it off the air."""
    return _reply(response, bids.edit_bid(context, zone, bid_id, changes, check))


def delete_bid(context: InContext, zone: ZoneName, bid_id: RowId, check: IfMatch) -> None:
    bids.delete_bid(context, zone, bid_id, check)


def put_image(
    context: InContext, zone: ZoneName, bid_id: RowId, content: RawBody, check: IfMatch, response: Response
) -> shapes.SavedBid:
    """The body is an image file with the bid's proportions."""
    return _reply(response, bids.edit_bid(context, zone, bid_id, {}, check, content))


def _reply(response: Response, saved: bids.BidWithWarnings) -> shapes.SavedBid:
    tagged(response, saved.bid)
    return shapes.SavedBid.model_validate(saved)


ROUTES = (
    Route("GET", ZONE + "/bids", list_bids),
    Route("POST", ZONE + "/bids", add_bid, 201),
    Route("GET", BID, get_bid),
    Route("PATCH", BID, edit_bid),
    Route("DELETE", BID, delete_bid, 204),
    Route("PUT", BID + "/image", put_image, megabytes=MAX_IMAGE_MEGABYTES),
)
