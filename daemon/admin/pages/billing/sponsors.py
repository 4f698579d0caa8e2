"""The list of sponsors with their links, and the page that such a link opens."""

from collections import Counter
from functools import partial

from fastapi import Request, Response

from bannerd.daemon.actions import local_time, previews
from bannerd.daemon.actions.background import Figures
from bannerd.daemon.actions.billing import goals, overview, sponsors, statements
from bannerd.daemon.actions.submissions import read_page_facts
from bannerd.daemon.admin.pages.billing.delivery import charts_of
from bannerd.daemon.admin.pages.designs import preview
from bannerd.daemon.admin.pages.paging import AskedMonth, PageNumber, months_around, page_of
from bannerd.daemon.admin.pages.rendering import public_address, redirect, render
from bannerd.daemon.admin.pages.sending import add_consequence
from bannerd.daemon.admin.parameters import ImageHash, InContext, Search
from bannerd.daemon.admin.routes import Route
from bannerd.daemon.calendar import last_of_month
from bannerd.daemon.errors import Refusal, quoted


def list_sponsors(
    request: Request, context: InContext, search: Search = "", page: PageNumber = 1
) -> Response:
    found = [
        one for one in sponsors.list_sponsors(context) if search.strip().casefold() in one.name.casefold()
    ]
    address = public_address(request)
    return render(request, "billing/sponsors", page=page_of(found, page), search=search, address=address)


def add_link(request: Request, context: InContext, advertiser: str) -> Response:
    sponsors.add_link(context, {"advertiser": advertiser})
    return _back(request, "made")


def show_money(request: Request, context: InContext, secret: str, shown: bool) -> Response:
    sponsors.edit_link(context, secret, {"shows_money": shown})
    return _back(request, "money-shown" if shown else "money-hidden")


def revoke_link(request: Request, context: InContext, secret: str) -> Response:
    name = sponsors.get_link(context, secret).advertiser
    add_consequence(
        request, f"The link of {quoted(name)} stops working for good. A new one has another address."
    )
    sponsors.revoke_link(context, secret)
    return _back(request, "revoked")


def sponsor_page(request: Request, context: InContext, secret: str, month: AskedMonth) -> Response:
    link, last_day = sponsors.get_link(context, secret), last_of_month(month)
    work_out = partial(sponsors.delivery_of_link, context, link, month, last_day)
    figures = overview.cached(context, ("sponsor", link.advertiser, month), work_out)
    by_screen: Figures[Counter[str]] = Figures(None)
    if figures.value:
        played = partial(sponsors.plays_by_screen, context, figures.value)
        by_screen = overview.cached(context, ("plays", link.advertiser, month), played)
    bid_ids = {row.bid_id for row in figures.value.rows} if figures.value else set()
    request.state.facts = read_page_facts(context)
    grouped = overview.grouped_statement(context, month) if link.shows_money else None
    everyones = [row for _sponsor, row in grouped.value.lines] if grouped and grouped.value else []
    return render(
        request,
        "billing/sponsor",
        link=link,
        figures=figures,
        by_screen=by_screen,
        grouped=grouped,
        theirs=statements.Statement(month, sponsors.statement_of_link(context, link, month, everyones)),
        goals=goals.sponsor_goals(context, link.advertiser, bid_ids),
        today=local_time.today(context),
        images=sponsors.design_images(context, link),
        previews=previews.list_previews(context, bid_ids, link.advertiser),
        month=month,
        around=months_around(month),
        now=context.clock(),
        timezone=local_time.usual_timezone(context) or "UTC",
        **charts_of(figures.value),
    )


def sponsor_image(request: Request, context: InContext, secret: str, image_hash: ImageHash) -> Response:
    if image_hash not in sponsors.design_images(context, sponsors.get_link(context, secret)).values():
        raise Refusal(404, "There is no such design.")
    return preview(request, context, image_hash)


async def refuse_sponsor(request: Request, refusal: Refusal) -> Response:
    """Shows a refusal to a sponsor. An outage gets a general message, since its own names the database."""
    message = f"{refusal}" if refusal.status in (404, 422) else "The report is not available just now."
    return render(request, "billing/no_report", refusal.status, message=message)


def _back(request: Request, done: str) -> Response:
    place = {name: request.query_params[name] for name in ("search", "page") if name in request.query_params}
    return redirect(request, "admin/sponsors", **place, done=done)


ROUTES = (
    Route("GET", "/sponsors", list_sponsors),
    Route("POST", "/sponsor-links", add_link),
    Route("POST", "/sponsor-links/{secret}/money", show_money),
    Route("POST", "/sponsor-links/{secret}/revoke", revoke_link),
)
OPEN_ROUTES = (
    Route("GET", "/{secret}", sponsor_page),
    Route("GET", "/{secret}/{image_hash}", sponsor_image),
)
"""Under /sponsor, for anyone who has the secret."""
