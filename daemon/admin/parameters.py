"""The parameters that pages and the API share. Their limits keep out values that a database would reject."""

from datetime import date
from typing import Annotated

from fastapi import Depends, Path, Query, Request

from bannerd.daemon.actions.billing.delivery import DeliveryReport, get_delivery
from bannerd.daemon.actions.context import Context
from bannerd.daemon.errors import Refusal

_LARGEST_ID = 2**63 - 1


async def _context(request: Request) -> Context:
    context: Context = request.state.context
    return context


InContext = Annotated[Context, Depends(_context)]
ZoneName = Annotated[str, Path(pattern=r"^[A-Za-z0-9._-]{1,64}$")]
RowId = Annotated[int, Path(ge=0, le=_LARGEST_ID)]
ImageHash = Annotated[str, Path(pattern=r"^[0-9a-f]{64}$")]
Search = Annotated[
    str, Query(max_length=200, pattern=r"^[^\x00]*$", description="Part of a name, advertiser or category.")
]


def _delivery(
    context: InContext,
    zone: ZoneName,
    first_day: Annotated[date | None, Query(description="Default: 30 days before the last.")] = None,
    last_day: Annotated[date | None, Query(description="Default: today.")] = None,
    advertiser: str | None = None,
    bid_id: int | None = None,
) -> DeliveryReport:
    return get_delivery(context, zone, first_day, last_day, advertiser, bid_id)


AskedDelivery = Annotated[DeliveryReport, Depends(_delivery)]


async def _raw_body(request: Request) -> bytes:
    if request.headers.get("content-type", "").startswith("multipart/"):
        raise Refusal(415, "The body is a form. Send the file itself, as with: curl --data-binary @FILE.")
    return await request.body()


RawBody = Annotated[bytes, Depends(_raw_body)]
