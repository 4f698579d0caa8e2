"""Each endpoint's name and docstring appear in /openapi.json."""

import json
from typing import Annotated, Literal

from fastapi import Depends, Query, Request, Response

from bannerd.daemon.admin.api import shapes
from bannerd.daemon.admin.operations import bids, plans, quotes, sheets, zones
from bannerd.daemon.admin.parameters import AskedDelivery, AtDesk, RowId, Search, ZoneName
from bannerd.daemon.admin.refusals import Refusal
from bannerd.daemon.files import Hints, ImportReport
from bannerd.daemon.reports import DeliveryRow
from bannerd.daemon.selling import Quote
from bannerd.daemon.status import PlanSummary, ZoneStatus
from bannerd.solver.instance import MAX_BIDS


async def _raw_body(request: Request) -> bytes:
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise Refusal(415, "The body is a form. Send the file itself, as with: curl --data-binary @FILE.")
    return await request.body()


RawBody = Annotated[bytes, Depends(_raw_body)]


def refuse(_request: Request, refusal: Refusal) -> Response:
    body = json.dumps({"detail": f"{refusal}", "fields": refusal.fields})
    return Response(body, refusal.status, media_type="application/json")


def list_zones(desk: AtDesk) -> list[shapes.ZoneRow]:
    return zones.list_zones(desk)


def add_zone(desk: AtDesk, values: shapes.NewZone) -> shapes.ZoneRow:
    return zones.add_zone(desk, values)


def get_zone(desk: AtDesk, zone: ZoneName) -> shapes.ZoneRow:
    return zones.get_zone(desk, zone)


def edit_zone(desk: AtDesk, zone: ZoneName, changes: shapes.ZoneChanges) -> shapes.ZoneRow:
    """Changes the fields that are given. Set `replan` to have the running horizon planned afresh."""
    return zones.edit_zone(desk, zone, changes)


def delete_zone(desk: AtDesk, zone: ZoneName) -> None:
    """Its bids go with it. Its plans and delivery totals stay."""
    zones.delete_zone(desk, zone)


def get_status(desk: AtDesk, zone: ZoneName) -> ZoneStatus:
    return zones.get_status(desk, zone)


def list_bids(
    desk: AtDesk,
    zone: ZoneName,
    search: Search = "",
    offset: Annotated[int, Query(ge=0, le=10**9)] = 0,
    limit: Annotated[int, Query(ge=1, le=MAX_BIDS)] = 1000,
) -> shapes.BidList:
    """Newest first. `total` counts all that match."""
    found, total = bids.list_bids(desk, zone, search, offset, limit)
    return shapes.BidList(bids=found, total=total)


def add_bid(desk: AtDesk, zone: ZoneName, values: shapes.NewBid) -> shapes.SavedBid:
    return shapes.SavedBid.model_validate(bids.add_bid(desk, zone, values))


def get_bid(desk: AtDesk, zone: ZoneName, bid_id: RowId) -> shapes.BidRow:
    return bids.get_bid(desk, zone, bid_id)


def edit_bid(desk: AtDesk, zone: ZoneName, bid_id: RowId, changes: shapes.BidChanges) -> shapes.SavedBid:
    """Changes the fields that are given; null empties one. Set `paused` to take it off the air."""
    return shapes.SavedBid.model_validate(bids.edit_bid(desk, zone, bid_id, changes))


def delete_bid(desk: AtDesk, zone: ZoneName, bid_id: RowId) -> None:
    bids.delete_bid(desk, zone, bid_id)


def put_image(desk: AtDesk, zone: ZoneName, bid_id: RowId, content: RawBody) -> shapes.SavedBid:
    """The body is a PNG, JPEG, GIF or WebP file of the bid's size, or twice that."""
    return shapes.SavedBid.model_validate(bids.edit_bid(desk, zone, bid_id, {}, content))


def import_bids(
    desk: AtDesk,
    zone: ZoneName,
    content: RawBody,
    filename: Annotated[str, Query(max_length=255, description="What messages call the file.")] = "upload",
    dry_run: bool = False,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    dates: Literal["dmy", "mdy"] | None = None,
    sheet: str | None = None,
) -> ImportReport:
    """The body is a CSV, TSV, XLSX or JSON file. All or nothing; bids are updated by name."""
    return sheets.import_sheet(desk, zone, content, filename, Hints(encoding, decimal, dates, sheet), dry_run)


def quote_sale(desk: AtDesk, zone: ZoneName, terms: shapes.Terms) -> Quote:
    """Whether a new sale fits into the next horizon, and at what price. Changes nothing."""
    return quotes.quote_sale(desk, zone, terms)


def quote_bid(desk: AtDesk, zone: ZoneName, bid_id: RowId) -> Quote:
    """The price at which this bid would win. Changes nothing."""
    return quotes.quote_bid(desk, zone, bid_id)


def list_plans(
    desk: AtDesk,
    zone: ZoneName,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 20,
) -> list[PlanSummary]:
    """The plans in force for the latest horizons, latest first."""
    return [PlanSummary.model_validate(plan) for plan in plans.list_plans(desk, zone, limit)]


def get_plan(desk: AtDesk, zone: ZoneName, plan_id: RowId) -> shapes.PlanDetail:
    whole = plans.get_plan(desk, zone, plan_id)
    placements = whole.schedule.placements
    decisions = [
        shapes.BidDecision(**vars(decision), slots=list(placements.get(decision.bid_id, ())))
        for decision in whole.schedule.decisions
    ]
    summary = PlanSummary.model_validate(whole.plan)
    return shapes.PlanDetail(plan=summary, rotation=list(whole.schedule.rotation), decisions=decisions)


def get_delivery(delivery: AskedDelivery) -> list[DeliveryRow]:
    """What each bid was promised and what it got, day by day."""
    return delivery.rows
