"""The open offers, and the best choice among them, which is shown before anything is booked."""

from typing import Annotated

from fastapi import Query, Request, Response

from bannerd.daemon.actions import local_time, zones
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales import booking, deals
from bannerd.daemon.admin.pages.forms import Form
from bannerd.daemon.admin.pages.paging import PAGE_SIZE, ListPage, PageNumber, offset_of
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import InContext
from bannerd.daemon.admin.routes import Route


def offers(request: Request, context: InContext, page: PageNumber = 1) -> Response:
    return _offers_page(request, context, Form(), page)


def weigh(request: Request, context: InContext, part: bool = False) -> Response:
    """With `part`, answers with just the choice, for a page that is open already."""
    form, choice = Form(), None
    with form.keeping_refusals():
        choice = booking.propose_booking(context)
    if part:
        return render(request, "sales/choice", form=form, choice=choice)
    return _offers_page(request, context, form, choice=choice)


def book(request: Request, context: InContext, choice: Annotated[int, Query(ge=0, lt=2**63)]) -> Response:
    form, decided = Form(), None
    with form.keeping_refusals():
        decided = booking.commit_booking(context, choice)
    return _offers_page(request, context, form, decided=decided)


def _offers_page(
    request: Request,
    context: Context,
    form: Form,
    page: int = 1,
    choice: object = None,
    decided: object = None,
) -> Response:
    found, total = deals.list_deals(context, "offered", offset=offset_of(page), limit=PAGE_SIZE)
    return render(
        request,
        "sales/offers",
        form.status,
        form=form,
        page=ListPage(found, page, total),
        zones=zones.zones_by_name(context),
        choice=choice,
        decided=decided,
        timezone=local_time.usual_timezone(context) or "UTC",
        now=context.clock(),
    )


ROUTES = (
    Route("GET", "/offers", offers),
    Route("POST", "/offers", weigh, reads_only=True),
    Route("POST", "/book-offers", book, has_preview=True),
)
