"""The quote form."""

from fastapi import Request, Response

from bannerd.daemon.actions import bids, zones
from bannerd.daemon.actions.sales import quotes
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import InContext, RowId, ZoneName
from bannerd.daemon.admin.routes import BID, ZONE, Route


def quote_form(request: Request, context: InContext, zone: ZoneName) -> Response:
    return render(
        request, "zones/quote", zone=zone, form=Form(), quote=None, size=zones.get_zone(context, zone)
    )


def quote_sale(request: Request, context: InContext, zone: ZoneName, form: Submitted) -> Response:
    size, quote = zones.get_zone(context, zone), None
    with form.keeping_refusals():
        terms = {name: text for name, text in form.given(*quotes.TERMS).items() if text}
        quote = quotes.quote_sale(context, zone, terms)
    return render(request, "zones/quote", form.status, zone=zone, form=form, quote=quote, size=size)


def quote_bid(request: Request, context: InContext, zone: ZoneName, bid_id: RowId) -> Response:
    bid, size = bids.get_bid(context, zone, bid_id), zones.get_zone(context, zone)
    quote = quotes.quote_bid(context, zone, bid_id)
    return render(request, "zones/quote", zone=zone, form=Form.showing(bid), quote=quote, size=size, bid=bid)


ROUTES = (
    Route("POST", BID + "/quote", quote_bid, reads_only=True),
    Route("GET", ZONE + "/quote", quote_form),
    Route("POST", ZONE + "/quote", quote_sale, reads_only=True),
)
