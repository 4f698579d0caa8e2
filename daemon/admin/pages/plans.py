"""The page of a plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated

from fastapi import Depends, Request, Response

from bannerd.daemon.actions import plans, zones
from bannerd.daemon.actions.context import Context
from bannerd.daemon.admin.drawing.plays import Timetable
from bannerd.daemon.admin.drawing.stacks import draw_stacks
from bannerd.daemon.admin.pages.paging import Page, PageNumber, page_of
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import InContext, RowId, Search, ZoneName
from bannerd.daemon.admin.routes import ZONE, Route
from bannerd.db.records import Decision

_COLOURS = 12
_HORIZONS_EITHER_SIDE = 4


@dataclass(frozen=True)
class Lists:
    """Which of the winners and losers to show."""

    search: Search = ""
    winners_page: PageNumber = 1
    losers_page: PageNumber = 1

    def page(self, decisions: Sequence[Decision], number: int) -> Page[Decision]:
        wanted = self.search.strip().casefold()
        return page_of([one for one in decisions if wanted in _findable_text(one)], number)


def current_plan(
    request: Request, context: InContext, zone: ZoneName, lists: Annotated[Lists, Depends()]
) -> Response:
    glance = zones.glance(context, zone)
    if glance.airing.plan is None:
        return render(request, "unplanned", zone=zone, glance=glance)
    return _plan_page(request, context, glance, plans.get_plan(context, zone, glance.airing.plan.id), lists)


def show_plan(
    request: Request, context: InContext, zone: ZoneName, plan_id: RowId, lists: Annotated[Lists, Depends()]
) -> Response:
    return _plan_page(
        request, context, zones.glance(context, zone), plans.get_plan(context, zone, plan_id), lists
    )


def _plan_page(
    request: Request, context: Context, glance: zones.Glance, whole: plans.WholePlan, lists: Lists
) -> Response:
    plan, schedule, airing = whole.plan, whole.schedule, glance.airing
    on_air = airing.plan is not None and airing.plan.id == plan.id
    since = datetime.fromtimestamp(airing.starts_at, UTC) if on_air else plan.starts_at
    return render(
        request,
        "plan",
        zone=plan.zone,
        glance=glance,
        now=context.clock(),
        whole=whole,
        plan=plan,
        on_air=on_air,
        picture=draw_stacks(plan, whole.winners, schedule.placements, airing.slot if on_air else None),
        colours={winner.bid_id: f"c{rank % _COLOURS}" for rank, winner in enumerate(whole.winners)},
        timetable=Timetable(plan, schedule.rotation, since),
        search=lists.search,
        winners=lists.page(whole.winners, lists.winners_page),
        losers=lists.page(whole.losers, lists.losers_page),
        horizons=plans.plans_around(context, plan.zone, plan.starts_at, _HORIZONS_EITHER_SIDE),
    )


def _findable_text(decision: Decision) -> str:
    return "\n".join(filter(None, (decision.name, decision.advertiser, decision.category))).casefold()


ROUTES = (
    Route("GET", ZONE, current_plan),
    Route("GET", ZONE + "/plans/{plan_id}", show_plan),
)
