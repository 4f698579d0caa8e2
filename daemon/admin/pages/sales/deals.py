"""The list of deals, a deal's page, and its buttons.

A deal is named in the query and not in the path, since its name may be any text.
"""

from fastapi import Request, Response

from bannerd.daemon.actions import local_time, zones
from bannerd.daemon.actions.billing import history
from bannerd.daemon.actions.context import Context
from bannerd.daemon.actions.sales import deal_copies, deals, quotes
from bannerd.daemon.admin.pages.forms import Form, Submitted
from bannerd.daemon.admin.pages.paging import PAGE_SIZE, ListPage, PageNumber, offset_of
from bannerd.daemon.admin.pages.rendering import redirect, render
from bannerd.daemon.admin.parameters import InContext, Search
from bannerd.daemon.admin.routes import Route


def list_deals(
    request: Request, context: InContext, state: str = "", search: Search = "", page: PageNumber = 1
) -> Response:
    found, total = deals.list_deals(context, state or None, search, offset_of(page), PAGE_SIZE)
    shown, today = ListPage(found, page, total), local_time.today(context)
    return render(
        request,
        "sales/deals",
        page=shown,
        search=search,
        state=state,
        states=deals.STATES,
        today=today,
        zones=zones.zones_by_name(context),
    )


def show_deal(request: Request, context: InContext, name: str) -> Response:
    return _deal_page(request, context, deals.get_deal(context, name))


def set_state(request: Request, context: InContext, name: str, form: Submitted) -> Response:
    state = form.values.get("state", "")
    return after_saving(request, context, deals.set_state(context, name, state), state)


def renew_deal(request: Request, context: InContext, name: str) -> Response:
    return after_saving(request, context, deal_copies.renew_deal(context, name), "renewed")


def copy_deal(request: Request, context: InContext, name: str) -> Response:
    return after_saving(request, context, deal_copies.copy_deal(context, name), "copied")


def delete_deal(request: Request, context: InContext, name: str) -> Response:
    deals.delete_deal(context, name)
    return redirect(request, "admin/deals", done="deleted")


def quote_deal(request: Request, context: InContext, name: str) -> Response:
    form, quote = Form(), None
    with form.keeping_refusals():
        quote = quotes.quote_deal(context, name)
    return _deal_page(
        request, context, deals.get_deal(context, name), form.status, quote=quote, fault=form.message
    )


def after_saving(request: Request, context: Context, saved: deals.SavedDeal, done: str) -> Response:
    if saved.warnings:
        return _deal_page(request, context, saved.deal, warnings=saved.warnings, done=done)
    return redirect(request, "admin/deal", name=saved.deal.name, done=done)


def _deal_page(
    request: Request, context: Context, deal: deals.DealView, status: int = 200, **news: object
) -> Response:
    return render(
        request,
        "sales/deal",
        status,
        deal=deal,
        zones={name: zones.get_zone(context, name) for name in deal.zones},
        changes=history.history_of(context, "deals", deal.name),
        timezone=local_time.usual_timezone(context) or "UTC",
        today=local_time.today(context),
        now=context.clock(),
        **news,
    )


ROUTES = (
    Route("GET", "/deals", list_deals),
    Route("GET", "/deal", show_deal),
    Route("POST", "/deal/state", set_state),
    Route("POST", "/deal/renew", renew_deal),
    Route("POST", "/deal/copy", copy_deal),
    Route("POST", "/deal/delete", delete_deal),
    Route("POST", "/deal/quote", quote_deal, reads_only=True),
)
