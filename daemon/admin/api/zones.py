"""Zones, with their status, forecasts and plans."""

from datetime import date
from typing import Annotated

from fastapi import Query, Response

from bannerd.daemon.actions import forecasts, plans, zones
from bannerd.daemon.admin.api import shapes
from bannerd.daemon.admin.api.versions import IfMatch, tagged
from bannerd.daemon.admin.parameters import InContext, RowId, ZoneName
from bannerd.daemon.admin.routes import ZONE, Route
from bannerd.daemon.status import PlanSummary, ZoneStatus


def list_zones(context: InContext) -> list[shapes.ZoneRow]:
    return zones.list_zones(context)


def add_zone(context: InContext, values: shapes.NewZone, response: Response) -> shapes.ZoneRow:
    return tagged(response, zones.add_zone(context, values))


def get_zone(context: InContext, zone: ZoneName, response: Response) -> shapes.ZoneRow:
    return tagged(response, zones.get_zone(context, zone))


def edit_zone(
    context: InContext, zone: ZoneName, changes: shapes.ZoneChanges, check: IfMatch, response: Response
) -> shapes.SavedZone:
    """Changes the fields that are given. Set `replan` to have the running horizon planned afresh."""
    return _reply(response, zones.edit_zone(context, zone, changes, check))


def delete_zone(context: InContext, zone: ZoneName, check: IfMatch) -> None:
    """Its bids go with it. Its plans, delivery and history stay."""
    zones.delete_zone(context, zone, check)


def copy_zone(
    context: InContext, zone: ZoneName, values: shapes.ZoneCopy, response: Response
) -> shapes.SavedZone:
    """Makes a new zone with this one's settings, bids and designs."""
    return _reply(response, zones.copy_zone(context, zone, values))


def get_status(context: InContext, zone: ZoneName) -> ZoneStatus:
    return zones.get_status(context, zone)


def _reply(response: Response, saved: zones.SavedZone) -> shapes.SavedZone:
    return tagged(response, saved.zone) | ({"warnings": saved.warnings} if saved.warnings else {})


def get_forecast(
    context: InContext, zone: ZoneName, first_day: date, last_day: date, hours: str | None = None
) -> forecasts.ZoneForecast:
    """The views that a share of 100% is expected to have, and those that it has 19 times in 20."""
    return forecasts.get_forecasts(context, [zone], first_day, last_day, hours)[0][0]


def list_plans(
    context: InContext,
    zone: ZoneName,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 20,
) -> list[PlanSummary]:
    """The plans in force for the latest periods, latest first."""
    return [PlanSummary.model_validate(plan) for plan in plans.list_plans(context, zone, limit)]


def get_plan(context: InContext, zone: ZoneName, plan_id: RowId) -> shapes.PlanDetail:
    whole = plans.get_plan(context, zone, plan_id)
    placements = whole.schedule.placements
    decisions = [
        shapes.BidDecision(**vars(decision), slots=list(placements.get(decision.bid_id, ())))
        for decision in whole.schedule.decisions
    ]
    summary = PlanSummary.model_validate(whole.plan)
    return shapes.PlanDetail(plan=summary, rotation=list(whole.schedule.rotation), decisions=decisions)


ROUTES = (
    Route("GET", "/zones", list_zones),
    Route("POST", "/zones", add_zone, 201),
    Route("GET", ZONE, get_zone),
    Route("PATCH", ZONE, edit_zone),
    Route("DELETE", ZONE, delete_zone, 204),
    Route("POST", ZONE + "/copy", copy_zone, 201),
    Route("GET", ZONE + "/status", get_status),
    Route("GET", ZONE + "/forecast", get_forecast),
    Route("GET", ZONE + "/plans", list_plans),
    Route("GET", ZONE + "/plans/{plan_id}", get_plan),
)
