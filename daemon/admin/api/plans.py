"""Plans."""

from typing import Annotated

from fastapi import Query

from bannerd.daemon.actions import plans
from bannerd.daemon.admin.api import shapes
from bannerd.daemon.admin.parameters import InContext, RowId, ZoneName
from bannerd.daemon.admin.routes import ZONE, Route
from bannerd.daemon.status import PlanSummary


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
    Route("GET", ZONE + "/plans", list_plans),
    Route("GET", ZONE + "/plans/{plan_id}", get_plan),
)
