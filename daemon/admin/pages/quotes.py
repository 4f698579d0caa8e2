"""The quote form."""

from fastapi import Request, Response

from bannerd.daemon.admin.operations import bids, quotes, zones
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import AtDesk, RowId, ZoneName


def quote_form(request: Request, desk: AtDesk, zone: ZoneName) -> Response:
    zones.get_zone(desk, zone)
    return render(request, "quote", zone=zone, form=Form(), quote=None)


def quote_sale(request: Request, desk: AtDesk, zone: ZoneName, form: Submitted) -> Response:
    with form.keeping_refusals():
        quote = quotes.quote_sale(desk, zone, form.given(*quotes.TERMS))
        return render(request, "quote", zone=zone, form=form, quote=quote, size=zones.get_zone(desk, zone))
    return render(request, "quote", form.status, zone=zone, form=form, quote=None)


def quote_bid(request: Request, desk: AtDesk, zone: ZoneName, bid_id: RowId) -> Response:
    bid, size = bids.get_bid(desk, zone, bid_id), zones.get_zone(desk, zone)
    quote = quotes.quote_bid(desk, zone, bid_id)
    return render(request, "quote", zone=zone, form=Form.showing(bid), quote=quote, size=size, bid=bid)
