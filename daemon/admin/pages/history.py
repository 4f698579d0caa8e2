"""The edits of a zone, and the latest edits of anything."""

from typing import Annotated

from fastapi import Query, Request, Response

from bannerd.daemon.actions import local_time, zones
from bannerd.daemon.actions.billing import history
from bannerd.daemon.admin.pages.paging import PAGE_SIZE
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import InContext, ZoneName
from bannerd.daemon.admin.routes import ZONE, Route


def latest_edits(
    request: Request, context: InContext, before: Annotated[int | None, Query(ge=0, lt=2**63)] = None
) -> Response:
    changes = history.recent_history(context, before, PAGE_SIZE + 1)
    timezone = local_time.usual_timezone(context) or "UTC"
    older = changes[PAGE_SIZE - 1].id if len(changes) > PAGE_SIZE else None
    return render(request, "history", changes=changes[:PAGE_SIZE], older=older, timezone=timezone)


def zone_history(request: Request, context: InContext, zone: ZoneName) -> Response:
    return render(
        request,
        "zones/history",
        zone=zone,
        former=zones.is_former(context, zone),
        changes=history.history_of(context, "zones", zone),
        timezone=local_time.usual_timezone(context) or "UTC",
    )


ROUTES = (Route("GET", "/history", latest_edits), Route("GET", ZONE + "/history", zone_history))
