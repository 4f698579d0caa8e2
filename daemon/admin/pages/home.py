"""The first page: trouble, then the month's money, then what waits for the seller."""

from collections import defaultdict
from collections.abc import Iterable

from fastapi import Request, Response

from bannerd.daemon.actions import local_time
from bannerd.daemon.actions.billing import overview
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import InContext
from bannerd.daemon.admin.routes import Route
from bannerd.daemon.status import OrderWithoutArtwork, ZoneStatus


def home(request: Request, context: InContext) -> Response:
    summaries = overview.zone_summaries(context)
    months = overview.this_month_and_next(local_time.today(context))
    incomes = {month: overview.grouped_statement(context, month) for month in months}
    statuses = {summary.zone["name"]: summary.status for summary in summaries.value or ()}
    return render(
        request,
        "home",
        summaries=summaries,
        incomes=incomes,
        sales=overview.sales(context),
        troubles=_zones_by_messages((zone, status.troubles) for zone, status in statuses.items()),
        warnings=_zones_by_messages((zone, status.warnings) for zone, status in statuses.items()),
        without_artwork=_orders_without_artwork(statuses),
    )


def _zones_by_messages(zones: Iterable[tuple[str, list[str]]]) -> dict[tuple[str, ...], list[str]]:
    """Groups the zones that have the same messages, so that ten dark venues take one notice."""
    groups = defaultdict(list)
    for zone, messages in zones:
        if messages:
            groups[tuple(messages)].append(zone)
    return groups


def _orders_without_artwork(statuses: dict[str, ZoneStatus]) -> list[list[tuple[str, OrderWithoutArtwork]]]:
    """Returns a list for each deal or single bid, which holds its lines with their zones."""
    orders = defaultdict(list)
    for zone, status in statuses.items():
        for line in status.without_artwork:
            orders[line.deal or line.bid_id].append((zone, line))
    return list(orders.values())


ROUTES = (Route("GET", "", home),)
