"""The first page: trouble, then the month's money, then what waits for the seller."""

from fastapi import Request, Response

from bannerd.daemon.actions import local_time
from bannerd.daemon.actions.billing import overview
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import InContext
from bannerd.daemon.admin.routes import Route


def home(request: Request, context: InContext) -> Response:
    glances, months = overview.glances(context), overview.this_month_and_next(local_time.today(context))
    incomes = {month: overview.accounts(context, month) for month in months}
    return render(request, "home", glances=glances, incomes=incomes, sales=overview.sales(context))


ROUTES = (Route("GET", "", home),)
