"""The page of a plan."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from itertools import cycle
from typing import Annotated

from fastapi import Depends, Request, Response

from bannerd.daemon.actions import plans, zones
from bannerd.daemon.actions.billing import overview
from bannerd.daemon.admin.drawing.plays import Timetable
from bannerd.daemon.admin.drawing.stacks import Band, draw_in_order, draw_stacks
from bannerd.daemon.admin.pages.paging import ListPage, PageNumber, page_of
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import InContext, RowId, Search, ZoneName
from bannerd.daemon.admin.routes import ZONE, Route
from bannerd.daemon.airing import Airing
from bannerd.daemon.book import first_spellings
from bannerd.db.planning.records import Decision, Plan

_COLOURS = [f"c{number}" for number in range(12)]
_INTERVALS_OF_A_PAGE = 24
_PERIODS_EITHER_SIDE = 6


@dataclass(frozen=True)
class DecisionLists:
    """Which of the winners and losers to show."""

    search: Search = ""
    winners_page: PageNumber = 1
    losers_page: PageNumber = 1

    def page(self, decisions: Sequence[Decision], number: int) -> ListPage[Decision]:
        wanted = self.search.strip().casefold()
        return page_of([one for one in decisions if wanted in _findable_text(one)], number)


@dataclass(frozen=True)
class _PagePicture:
    zones: dict[str, list[Band]]
    colours: dict[int, str]
    legend: dict[str, str]
    intervals: int
    marks: list[datetime]


def current_plan(
    request: Request, context: InContext, zone: ZoneName, lists: Annotated[DecisionLists, Depends()]
) -> Response:
    """Shows the period that runs now, or else the last one that did."""
    now, former = context.clock(), zones.is_former(context, zone)
    begun = [plan for plan in plans.plans_around(context, zone, now, 1) if plan.starts_at <= now]
    if begun:
        return show_plan(request, context, zone, begun[0].id, lists)
    summary = None if former else overview.zone_summary(context, zone).value
    return render(request, "zones/unplanned", zone=zone, former=former, summary=summary)


def show_plan(
    request: Request,
    context: InContext,
    zone: ZoneName,
    plan_id: RowId,
    lists: Annotated[DecisionLists, Depends()],
) -> Response:
    whole, former = plans.get_plan(context, zone, plan_id), zones.is_former(context, zone)
    plan, schedule = whole.plan, whole.schedule
    summary = None if former else overview.zone_summary(context, zone).value
    airing = _airing_of(plan, summary)
    since = datetime.fromtimestamp(airing.starts_at, UTC) if airing else plan.starts_at
    winners = lists.page(whole.winners, lists.winners_page)
    losers = lists.page(whole.losers, lists.losers_page)
    colours = {winner.bid_id: _COLOURS[rank % len(_COLOURS)] for rank, winner in enumerate(whole.winners)}
    return render(
        request,
        "zones/plan",
        zone=zone,
        former=former,
        summary=summary,
        now=context.clock(),
        whole=whole,
        plan=plan,
        airing=airing,
        picture=draw_stacks(plan, whole.winners, schedule.placements, airing.slot if airing else None),
        colours=colours,
        timetable=Timetable(plan, schedule.rotation, since),
        on_the_page=_page_picture(plans.plans_of_page(context, plan), since, colours),
        search=lists.search,
        winners=winners,
        losers=losers,
        remaining=plans.bids_that_remain(
            context, zone, [one.bid_id for one in (*winners.rows, *losers.rows)]
        ),
        periods=plans.plans_around(context, plan.zone, plan.starts_at, _PERIODS_EITHER_SIDE),
    )


def _page_picture(
    parts: list[plans.WholePlan], since: datetime, in_this_zone: dict[int, str]
) -> _PagePicture | None:
    """Returns the zones of a page on one time axis.

    A sponsor has one colour in all zones. If this zone's own picture shows the sponsor, it is that colour.
    """
    if not any(part.schedule.placements for part in parts):
        return None
    plan, rotation = parts[0].plan, parts[0].schedule.rotation
    interval = timedelta(seconds=plan.interval_seconds)
    first = (since - plan.starts_at) // interval
    slots = [rotation[(first + step) % len(rotation)] for step in range(_INTERVALS_OF_A_PAGE)]
    zones = {
        part.plan.zone: draw_in_order(part.plan, part.winners, part.schedule.placements, slots)
        for part in parts
    }
    shown = [band.winner for bands in zones.values() for band in bands if band.winner]
    winners = [winner for part in parts for winner in part.winners]
    spellings = first_spellings(winner.advertiser or winner.name for winner in winners)
    known = {
        spellings[winner.advertiser or winner.name]: in_this_zone[winner.bid_id]
        for winner in reversed(winners)
        if winner.bid_id in in_this_zone
    }
    spare = cycle([colour for colour in _COLOURS if colour not in in_this_zone.values()] or _COLOURS)
    sponsors = dict.fromkeys(spellings[winner.advertiser or winner.name] for winner in shown)
    legend = {sponsor: known.get(sponsor) or next(spare) for sponsor in sponsors}
    colours = {winner.bid_id: legend[spellings[winner.advertiser or winner.name]] for winner in shown}
    marks = [plan.starts_at + (first + step) * interval for step in (0, len(slots) // 2, len(slots))]
    return _PagePicture(zones, colours, legend, len(slots), marks)


def _airing_of(plan: Plan, summary: overview.ZoneSummary | None) -> Airing | None:
    """Returns what is on air, or None if that does not come from this plan."""
    airing = summary.airing if summary else None
    return airing if airing and airing.plan and airing.plan.id == plan.id else None


def _findable_text(decision: Decision) -> str:
    return "\n".join(filter(None, (decision.name, decision.advertiser, decision.category))).casefold()


ROUTES = (
    Route("GET", ZONE, current_plan),
    Route("GET", ZONE + "/plans/{plan_id}", show_plan),
)
