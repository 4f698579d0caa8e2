"""The routes that give a zone as JSON."""

import math
import re
from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Request, Response

from bannerd.daemon.airing import airing_at
from bannerd.daemon.errors import quoted
from bannerd.daemon.serving.routes import replies
from bannerd.daemon.serving.routes.caching import cached_for, conditional
from bannerd.daemon.serving.routes.common import PROBLEMS, Serving, readable

router = APIRouter(prefix="/v1/zones/{zone}", responses=PROBLEMS)

# These replies change with any edit, and not at a time that is known ahead.
_BRIEFLY = cached_for(1)


@readable(router, "/slot", response_model=replies.Slot)
async def slot(
    request: Request,
    server: Serving,
    zone: str,
    at: Annotated[str | None, Query(description="Unix seconds or RFC 3339. Default: now.")] = None,
) -> Response:
    """The ads on air now, or at another time of the running horizon or of a planned one."""
    snapshot = server.zone(zone)
    now = server.now()
    instant = now if at is None else _parse_time(at)
    plan = snapshot.running_plan(instant)
    if at is not None and (plan is None or plan.horizon_ends_at <= now):
        raise HTTPException(404, f"at is {quoted(at)}, which is in no running or planned horizon.")
    reply = server.current.publisher().slot(snapshot, airing_at(snapshot, instant))
    return conditional(request, reply.model_dump_json().encode(), "application/json", _BRIEFLY)


@readable(router, "/schedule", response_model=replies.Schedule)
async def schedule(request: Request, server: Serving, zone: str) -> Response:
    """The running and the planned periods whole, for a player that works offline."""
    body = await server.schedules.body(server.zone(zone), server.now(), server.current.publisher())
    return conditional(request, body, "application/json", _BRIEFLY)


def _parse_time(text: str) -> float:
    try:
        if math.isfinite(seconds := float(text)):
            return seconds
    except ValueError:
        pass
    try:
        # The + of an offset arrives as a space unless it was escaped.
        instant = datetime.fromisoformat(re.sub(r"(:[\d.]+) (\d\d:?\d\d)$", r"\1+\2", text[:64].upper()))
        if instant.tzinfo:
            return instant.timestamp()
    except ValueError:
        pass
    raise HTTPException(
        422, f"at is {quoted(text)}, but should be Unix seconds or a time such as 2027-03-01T12:00:00Z."
    )
