"""Deals and booking."""

from datetime import date
from typing import Annotated, Any

from fastapi import Body, Path, Query, Response
from pydantic import BaseModel, ConfigDict, Field

from bannerd.daemon.actions.sales import booking, deal_copies, deals, quotes
from bannerd.daemon.actions.sales.deals import DealCheck, DealView, SavedDeal
from bannerd.daemon.admin.api.versions import IfMatch, tagged
from bannerd.daemon.admin.parameters import InContext, RowId, Search
from bannerd.daemon.admin.routes import Route
from bannerd.daemon.book import DealState
from bannerd.daemon.selling import Booking, DealQuote

# A name may hold a slash.
DEAL = "/deals/{deal:path}"

_LONGEST_SEARCH_SECONDS = 120
_EXAMPLE = {
    "name": "fern-spring",
    "advertiser": "Fern Bikes",
    "first_day": "2027-01-01",
    "last_day": "2027-03-31",
    "share": "25%",
    "price": 400,
    "price_per": "month",
    "lines": [{"zone": "sidebar", "height": 250}, {"zone": "top", "height": 90}],
}

DealName = Annotated[str, Path(min_length=1, max_length=200, pattern=r"^[^\x00]*$")]
DealValues = Annotated[
    dict[str, Any],
    Body(
        description="The columns of `deals`, and `lines`: bids with their `zone` and `creatives`. "
        "A bid's column at the top holds for every line, and a `price` or `views_goal` there is split.",
        examples=[_EXAMPLE],
    ),
]
NewName = Annotated[str | None, Query(description="Default: the deal's name with a number.")]


class DealList(BaseModel):
    deals: list[DealView]
    total: int


class BookingRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    deals: list[str] | None = Field(None, description="The offers to decide. Default: all.")
    dry_run: bool = False
    time_limit: float = Field(booking.TIME_LIMIT, ge=0, le=_LONGEST_SEARCH_SECONDS)


def list_deals(
    context: InContext,
    state: DealState | None = None,
    search: Search = "",
    offset: Annotated[int, Query(ge=0, le=10**9)] = 0,
    limit: Annotated[int, Query(ge=1, le=10_000)] = 1000,
    since: Annotated[date | None, Query(description="Only deals that run on this day or later.")] = None,
) -> DealList:
    """By name. `total` counts all that match."""
    found, total = deals.list_deals(context, state, search, offset, limit, since)
    return DealList(deals=found, total=total)


def add_deal(context: InContext, values: DealValues, response: Response) -> SavedDeal:
    return _reply(response, deals.add_deal(context, values))


def check_deal(context: InContext, values: DealValues, replacing: str | None = None) -> DealCheck:
    """Whether a deal would fit beside the guarantees, perhaps in place of a stored one. Stores nothing."""
    return deals.check_with_bill(context, values, replacing)


def get_deal(context: InContext, deal: DealName, response: Response) -> DealView:
    return tagged(response, deals.get_deal(context, deal))


def edit_deal(
    context: InContext, deal: DealName, changes: DealValues, check: IfMatch, response: Response
) -> SavedDeal:
    """Changes what is given, such as `state`. In `lines`, one without `id` is new, and one left out goes."""
    return _reply(response, deals.edit_deal(context, deal, changes, check))


def delete_deal(context: InContext, deal: DealName, check: IfMatch) -> None:
    deals.delete_deal(context, deal, check)


def copy_deal(context: InContext, deal: DealName, name: NewName = None) -> SavedDeal:
    """A draft with the same lines and designs."""
    return deal_copies.copy_deal(context, deal, name)


def renew_deal(context: InContext, deal: DealName, name: NewName = None) -> SavedDeal:
    """A draft that starts when the deal ends, and lasts as long."""
    return deal_copies.renew_deal(context, deal, name)


def quote_deal(context: InContext, deal: DealName) -> DealQuote:
    """The price at which the deal would be booked. Changes nothing."""
    return quotes.quote_deal(context, deal)


def book(context: InContext, request: Annotated[BookingRequest | None, Body()] = None) -> Booking:
    """Weighs all open offers, and decides them or those named. A dry run has an `id` to commit it by."""
    asked = request or BookingRequest.model_validate({})
    action = booking.propose_booking if asked.dry_run else booking.book_offers
    return action(context, asked.deals, asked.time_limit)


def commit_booking(context: InContext, dry_run_id: RowId) -> Booking:
    """Stores the choice of a dry run. It is refused with 409 if anything that it read has changed."""
    return booking.commit_booking(context, dry_run_id)


def _reply(response: Response, saved: SavedDeal) -> SavedDeal:
    tagged(response, saved.deal)
    return saved


ROUTES = (
    Route("GET", "/deals", list_deals),
    Route("POST", "/deals", add_deal, 201),
    Route("POST", "/deals/check", check_deal),
    Route("POST", DEAL + "/copy", copy_deal, 201),
    Route("POST", DEAL + "/renew", renew_deal, 201),
    Route("POST", DEAL + "/quote", quote_deal),
    Route("GET", DEAL, get_deal),
    Route("PATCH", DEAL, edit_deal),
    Route("DELETE", DEAL, delete_deal, 204),
    Route("POST", "/book", book),
    Route("POST", "/book/{dry_run_id}", commit_booking),
)
