"""Quotes and availability."""

from datetime import date
from typing import Annotated

from fastapi import Query

from bannerd.daemon.actions.sales import availability, quotes
from bannerd.daemon.admin.api import shapes
from bannerd.daemon.admin.parameters import InContext, RowId, ZoneName
from bannerd.daemon.admin.routes import BID, ZONE, Route
from bannerd.daemon.selling import FreeDay, Quote, SoldDay


def quote_sale(context: InContext, zone: ZoneName, terms: shapes.Terms) -> Quote:
    """Whether a new sale fits, and at what price: up to `last_day`, or in one horizon. Changes nothing."""
    return quotes.quote_sale(context, zone, terms)


def quote_bid(context: InContext, zone: ZoneName, bid_id: RowId) -> Quote:
    """The price at which this bid would win. Changes nothing."""
    return quotes.quote_bid(context, zone, bid_id)


def get_availability(
    context: InContext,
    zone: ZoneName,
    height: str | None = None,
    width: Annotated[str | None, Query(description="In place of height, in a row.")] = None,
    first_day: Annotated[str | None, Query(description="Default: today.")] = None,
    last_day: Annotated[str | None, Query(description="Default: a month from the first.")] = None,
    hours: str | None = None,
    category: str | None = None,
    advertiser: Annotated[str | None, Query(description="Its ads in other zones are no rivals.")] = None,
) -> list[FreeDay]:
    """For each day, the most that can still be guaranteed to an ad of this size."""
    terms = {"height": height, "width": width, "first_day": first_day, "last_day": last_day}
    terms |= {"hours": hours, "category": category, "advertiser": advertiser}
    return availability.get_availability(context, zone, terms)


def get_sold(context: InContext, zone: ZoneName, first_day: date, last_day: date) -> list[SoldDay]:
    """For each day, the parts of the zone that are guaranteed, offered, pencilled in and bid for."""
    return availability.sold_by_day(context, first_day, last_day, [zone])[zone]


ROUTES = (
    Route("POST", BID + "/quote", quote_bid),
    Route("POST", ZONE + "/quote", quote_sale),
    Route("GET", ZONE + "/availability", get_availability),
    Route("GET", ZONE + "/sold", get_sold),
)
