"""The first page: trouble, then the month's money, then what waits for the seller."""

from fastapi import Request, Response

from bannerd.daemon.actions import overview
from bannerd.daemon.admin.pages.rendering import render
from bannerd.daemon.admin.parameters import InContext
from bannerd.daemon.admin.routes import Route


def home(request: Request, context: InContext) -> Response:
    return render(request, "home", glances=overview.glances(context), sales=overview.sales(context))


ROUTES = (Route("GET", "", home),)
