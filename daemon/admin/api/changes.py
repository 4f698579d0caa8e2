"""Correcting a price, ending early, moving and making good, for a deal or a single bid."""

from collections.abc import Iterator
from typing import Annotated, Any

from fastapi import Body
from pydantic import WithJsonSchema

from bannerd.daemon.actions.billing.bills import Changed
from bannerd.daemon.actions.billing.changes import CHANGES, SaleKey, change_sale, get_bill
from bannerd.daemon.admin.api.deals import DEAL, DealName
from bannerd.daemon.admin.parameters import InContext, RowId, ZoneName
from bannerd.daemon.admin.routes import BID, Route
from bannerd.daemon.billing import Bill


def get_bid_bill(context: InContext, zone: ZoneName, bid_id: RowId) -> Bill:
    """What the bid has billed and will bill, by month. A standard bid has only the periods that it won."""
    return get_bill(context, SaleKey(None, zone, bid_id))


def _routes_of(kind: str) -> Iterator[Route]:
    def of_deal(context: InContext, deal: DealName, values: dict[str, Any]) -> Changed:
        return change_sale(context, SaleKey(deal), kind, values)

    def of_bid(context: InContext, zone: ZoneName, bid_id: RowId, values: dict[str, Any]) -> Changed:
        return change_sale(context, SaleKey(None, zone, bid_id), kind, values)

    schema = WithJsonSchema(CHANGES[kind].model_json_schema())
    for path, handler in (DEAL, of_deal), (BID, of_bid):
        handler.__name__ = f"{kind.replace('-', '_')}_{handler.__name__}"
        handler.__doc__ = CHANGES[kind].__doc__
        handler.__annotations__["values"] = Annotated[dict[str, Any], Body(), schema]
        yield Route("POST", f"{path}/{kind}", handler)


ROUTES = (
    Route("GET", BID + "/bill", get_bid_bill),
    *(route for kind in CHANGES for route in _routes_of(kind)),
)
